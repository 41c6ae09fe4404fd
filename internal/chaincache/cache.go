// Package chaincache keeps the chains of one table of routes, within budgets.
package chaincache

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// A Budget limits the chains that one kind of request may leave in the cache.
// Clients choose the paths, so without one they would choose how much is kept;
// and each kind has its own, so junk cannot crowd out real traffic.
type Budget uint8

// The kinds of request.
const (
	Routed    Budget = iota // clean paths of routes whose values decide the rules
	Unmatched               // clean paths that no route matches
	Unclean                 // paths with an empty, "." or ".." segment
	Encoded                 // paths with an encoded slash
	Unlimited               // the one chain of a route whose clean paths all run the same rules
)

// Budgets are counted in middleware, since each adds a closure to a chain.
const (
	chainOverhead  = 3 // what a chain weighs with nothing in it
	routeAllowance = 1 << 16
	perRoute       = 8 // added to routeAllowance
	junkAllowance  = 1 << 14
)

// spending is how much of each budget is used.
type spending [Unlimited + 1]int

// spend reports whether there is room for a chain, and if so counts it.
func (s *spending) spend(b Budget, weight, routes int) bool {
	allowance := junkAllowance
	if b == Routed {
		allowance = routeAllowance + perRoute*routes
	}
	if b != Unlimited && s[b]+weight > allowance {
		return false
	}
	s[b] += weight
	return true
}

// A Key names a chain: the numbers of its parts, and any text that it answers with.
type Key struct {
	Parts []int64
	Text  string
}

// A Cost is what keeping a chain takes, and from which budget.
type Cost struct {
	Budget     Budget
	Middleware int
	Routes     int // in the table and its mounts, which the Routed budget grows with
}

// A Cache is a hash table of chains that takes no lock to read. The zero Cache is empty.
type Cache[Chain any] struct {
	slots atomic.Pointer[[]atomic.Pointer[entry[Chain]]] // at most half full

	writing    sync.Mutex
	count      int
	spent      spending
	generation int32 // how many caches came before it

	heir       *Cache[Chain] // set by HandOver
	heirCanUse func(*Chain, Budget) bool
}

type entry[Chain any] struct {
	key        Key
	chain      *Chain
	weight     int32
	generation int32 // of the cache that paid for it
	budget     Budget
}

var seed = rand.Uint64()

// slot returns the place of key and what is there, or the empty place where it would be.
func slot[Chain any](slots []atomic.Pointer[entry[Chain]], key Key) (int, *entry[Chain]) {
	const goldenRatio = 0x9e3779b97f4a7c15 // its fraction, times 2^64
	hash := seed + uint64(len(key.Text))   // there are few texts, and clients choose none
	for _, part := range key.Parts {
		hash = bits.RotateLeft64(hash*goldenRatio, 32) ^ uint64(part)
	}
	first, _ := bits.Mul64(hash*goldenRatio, uint64(len(slots)))
	for i := int(first); ; i = (i + 1) & (len(slots) - 1) {
		if e := slots[i].Load(); e == nil || slices.Equal(e.key.Parts, key.Parts) && e.key.Text == key.Text {
			return i, e
		}
	}
}

// Find returns the chain that is kept for key, or nil.
func (c *Cache[Chain]) Find(key Key) *Chain {
	if slots := c.slots.Load(); slots != nil {
		if _, e := slot(*slots, key); e != nil {
			return e.chain
		}
	}
	return nil
}

// Add returns the chain that is kept for key, or else the given one, which it
// keeps if the budget allows.
func (c *Cache[Chain]) Add(key Key, chain *Chain, cost Cost) *Chain {
	c.writing.Lock()
	defer c.writing.Unlock()
	if kept := c.Find(key); kept != nil {
		return kept
	}
	if c.heir != nil && c.heirCanUse(chain, cost.Budget) {
		return c.heir.Add(key, chain, cost)
	}
	weight := chainOverhead + cost.Middleware
	if !c.spent.spend(cost.Budget, weight, cost.Routes) {
		return chain
	}
	if slots := c.slots.Load(); slots == nil || 2*c.count >= len(*slots) {
		c.fill(c.entries())
	}
	own := Key{append([]int64(nil), key.Parts...), string([]byte(key.Text))} // so that the caller's can stay on its stack
	c.put(*c.slots.Load(), &entry[Chain]{own, chain, int32(weight), c.generation, cost.Budget})
	return chain
}

// HandOver returns a cache for the next table, which has that many routes, with the
// chains of c that it can use. A late request of the old table adds such a chain
// to the new cache, so no chain is made twice.
//
// The new budgets are whole. So that memory stays bounded, it inherits no more than
// one budget's worth of each kind, the newest first.
func (c *Cache[Chain]) HandOver(routes int, canUse func(*Chain, Budget) bool) *Cache[Chain] {
	c.writing.Lock()
	defer c.writing.Unlock()
	all := c.entries()
	slices.SortFunc(all, func(a, b *entry[Chain]) int { return cmp.Compare(b.generation, a.generation) })
	var inherited spending
	c.heir, c.heirCanUse = &Cache[Chain]{generation: c.generation + 1}, canUse
	c.heir.fill(slices.DeleteFunc(all, func(e *entry[Chain]) bool {
		return !canUse(e.chain, e.budget) || !inherited.spend(e.budget, int(e.weight), routes)
	}))
	return c.heir
}

// DeleteFunc drops the chains for which del is true, and gives back what they cost.
func (c *Cache[Chain]) DeleteFunc(del func(*Chain) bool) {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.fill(slices.DeleteFunc(c.entries(), func(e *entry[Chain]) bool {
		gone := del(e.chain)
		if gone && e.generation == c.generation {
			c.spent[e.budget] -= int(e.weight)
		}
		return gone
	}))
}

func (c *Cache[Chain]) entries() []*entry[Chain] {
	all := make([]*entry[Chain], 0, c.count)
	if slots := c.slots.Load(); slots != nil {
		for i := range *slots {
			if e := (*slots)[i].Load(); e != nil {
				all = append(all, e)
			}
		}
	}
	return all
}

// fill gives c new slots with just these entries, and room for as many again.
func (c *Cache[Chain]) fill(entries []*entry[Chain]) {
	slots := make([]atomic.Pointer[entry[Chain]], 2<<bits.Len(uint(8+len(entries))))
	c.count = 0
	for _, e := range entries {
		c.put(slots, e)
	}
	c.slots.Store(&slots)
}

func (c *Cache[Chain]) put(slots []atomic.Pointer[entry[Chain]], e *entry[Chain]) {
	i, _ := slot(slots, e.key)
	slots[i].Store(e)
	c.count++
}
