package chaincache

import "testing"

func TestAChainIsKeptByItsTargetAndRules(t *testing.T) {
	var c Cache[int]
	c.Init(1, 2)
	rules := []int32{0, 1}
	kept := c.Add(7, rules, Routed, 2)
	rules[0] = 1 // callers reuse their slice
	if c.Find(7, []int32{0, 1}) != kept || c.Add(7, []int32{0, 1}, Unclean, 2) != kept {
		t.Error("the chain was not kept")
	}
	if c.Find(8, []int32{0, 1}) != nil || c.Find(7, rules) != nil || c.Find(7, nil) != nil {
		t.Error("found a chain that was never added")
	}
}

func TestASpentBudgetLeavesTheOthers(t *testing.T) {
	var c Cache[int]
	c.Init(0, 0)
	keeps := func(target int32, pays Budget, middleware int) bool {
		return c.Add(target, nil, pays, middleware) == c.Find(target, nil)
	}
	if !keeps(0, Unclean, junkAllowance-chainOverhead) || keeps(1, Unclean, 0) {
		t.Error("the budget is not junkAllowance")
	}
	if !keeps(2, Unmatched, 1) || !keeps(3, Routed, 1) || !keeps(4, Unlimited, 1<<30) {
		t.Error("another budget was spent too")
	}
}
