package chaincache

import "testing"

type chain struct{ stale bool }

func (c *chain) IsStale() bool { return c.stale }

func keyOf(parts ...int64) Key { return Key{Parts: parts} }

func TestAChainIsKeptByItsKey(t *testing.T) {
	var c Cache[*chain]
	key := keyOf(7, 0, 1)
	kept := c.Add(key, new(chain), Cost{Budget: Routed})
	key.Parts[1] = 1 // callers reuse their slice
	if c.Find(keyOf(7, 0, 1)) != kept || c.Add(keyOf(7, 0, 1), new(chain), Cost{Budget: Unclean}) != kept {
		t.Error("the chain was not kept")
	}
	if c.Find(keyOf(8, 0, 1)) != nil || c.Find(key) != nil || c.Find(keyOf(7)) != nil || c.Find(Key{[]int64{7, 0, 1}, "GET"}) != nil {
		t.Error("found a chain that was never added")
	}
}

func TestASpentBudgetLeavesTheOthers(t *testing.T) {
	var c Cache[*chain]
	var epoch int64
	keeps := func(target int64, pays Budget, middleware int) bool {
		return c.Add(keyOf(target), new(chain), Cost{Budget: pays, Middleware: middleware, Epoch: epoch}) == c.Find(keyOf(target))
	}
	if !keeps(0, Unclean, junkAllowance-chainOverhead) || keeps(1, Unclean, 0) {
		t.Error("the budget is not junkAllowance")
	}
	if !keeps(2, Unmatched, 1) || !keeps(3, Routed, 1) || !keeps(4, Unlimited, 1<<30) {
		t.Error("another budget was spent too")
	}
	c.Find(keyOf(0)).stale = true
	if epoch++; !keeps(1, Unclean, 0) || c.Find(keyOf(0)) != nil || c.Find(keyOf(2)) == nil {
		t.Error("a stale chain did not free its budget, and that alone")
	}
}
