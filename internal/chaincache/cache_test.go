package chaincache

import "testing"

type chain struct{ gone bool }

func isUsable(c *chain, _ Budget) bool { return !c.gone }

func keyOf(parts ...int64) Key { return Key{Parts: parts} }

func keeps(c *Cache[chain], target int64, pays Budget, middleware int) bool {
	return c.Add(keyOf(target), new(chain), Cost{Budget: pays, Middleware: middleware}) == c.Find(keyOf(target))
}

const wholeBudget = junkAllowance - chainOverhead

func TestAChainIsKeptByItsKey(t *testing.T) {
	var c Cache[chain]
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
	c := new(Cache[chain])
	if !keeps(c, 0, Unclean, wholeBudget) || keeps(c, 1, Unclean, 0) {
		t.Error("the budget is not junkAllowance")
	}
	if !keeps(c, 2, Unmatched, 1) || !keeps(c, 3, Routed, 1) || !keeps(c, 4, Unlimited, 1<<30) {
		t.Error("another budget was spent too")
	}
	c.Find(keyOf(0)).gone = true
	c.DeleteFunc(func(each *chain) bool { return each.gone })
	if !keeps(c, 1, Unclean, 0) || c.Find(keyOf(0)) != nil || c.Find(keyOf(2)) == nil {
		t.Error("a deleted chain did not free its budget, and that alone")
	}
}

func TestAnHeirHasItsWholeBudgetAndInheritsNoMoreThanThat(t *testing.T) {
	c := new(Cache[chain])
	for i := range int64(4) {
		if !keeps(c, i, Unclean, wholeBudget) {
			t.Fatalf("cache %d has no room of its own", i)
		}
		if c = c.HandOver(0, isUsable); c.Find(keyOf(i)) == nil || c.Find(keyOf(i-1)) != nil {
			t.Fatalf("cache %d did not hand over the newest chain, and that alone", i)
		}
	}
}

func TestALateChainIsSharedWithEveryHeirThatCanUseIt(t *testing.T) {
	first := new(Cache[chain])
	second := first.HandOver(0, isUsable)
	third := second.HandOver(0, func(*chain, Budget) bool { return false })
	late := first.Add(keyOf(1), new(chain), Cost{})
	if second.Add(keyOf(1), new(chain), Cost{}) != late || first.Add(keyOf(1), new(chain), Cost{}) != late || third.Find(keyOf(1)) != nil {
		t.Error("the chain is not in the last cache that can use it")
	}
}
