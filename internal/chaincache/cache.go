// Package chaincache keeps chains of middleware, within budgets.
package chaincache

import (
	"hash/maphash"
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

// A Key names a chain: the numbers of its parts, and any text that it answers with.
type Key struct {
	Parts []int64
	Text  string
}

// A Cost is what keeping a chain takes, and from which budget.
type Cost struct {
	Budget     Budget
	Middleware int
	Routes     int   // in the table and its mounts, which the Routed budget grows with
	Epoch      int64 // another number whenever chains may have become stale
}

// A Perishable is a chain, or a part of one, that can tell when it will not be needed again.
type Perishable interface {
	comparable
	IsStale() bool
}

// A Cache is a hash table of chains that takes no lock to read. It drops the stale ones
// when it runs short of room. The zero Cache is empty.
type Cache[Chain Perishable] struct {
	slots atomic.Pointer[[]atomic.Pointer[entry[Chain]]] // at most half full

	writing sync.Mutex
	count   int
	sweptIn int64 // an Epoch
	spent   [Unlimited + 1]int
}

type entry[Chain any] struct {
	key    Key
	chain  Chain
	budget Budget
	weight int32
}

var textSeed, partsSeed = maphash.MakeSeed(), rand.Uint64()

// slot returns the place of key and what is there, or the empty place where it would be.
func slot[Chain any](slots []atomic.Pointer[entry[Chain]], key Key) (int, *entry[Chain]) {
	const goldenRatio = 0x9e3779b97f4a7c15 // its fraction, times 2^64
	hash := partsSeed
	if key.Text != "" {
		hash = maphash.String(textSeed, key.Text)
	}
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
func (c *Cache[Chain]) Find(key Key) (none Chain) {
	if slots := c.slots.Load(); slots != nil {
		if _, e := slot(*slots, key); e != nil {
			return e.chain
		}
	}
	return none
}

// Add returns the chain that is kept for key, or else the given one, which it
// keeps if the budget allows.
func (c *Cache[Chain]) Add(key Key, chain Chain, cost Cost) Chain {
	c.writing.Lock()
	defer c.writing.Unlock()
	var none Chain
	if kept := c.Find(key); kept != none {
		return kept
	}
	allowance, weight := junkAllowance, chainOverhead+cost.Middleware
	if cost.Budget == Routed {
		allowance = routeAllowance + perRoute*cost.Routes
	}
	tooDear := func() bool { return cost.Budget != Unlimited && c.spent[cost.Budget]+weight > allowance }
	if slots := c.slots.Load(); slots == nil || 2*c.count >= len(*slots) || tooDear() && c.sweptIn != cost.Epoch {
		c.refill()
		c.sweptIn = cost.Epoch
	}
	if tooDear() {
		return chain
	}
	own := Key{append([]int64(nil), key.Parts...), string([]byte(key.Text))} // so that the caller's can stay on its stack
	c.put(*c.slots.Load(), &entry[Chain]{own, chain, cost.Budget, int32(weight)})
	return chain
}

// Sweep drops the chains that are stale, and gives back what they cost.
func (c *Cache[Chain]) Sweep() {
	c.writing.Lock()
	defer c.writing.Unlock()
	c.refill()
}

// refill moves the chains that are not stale to new slots, with room for as many again.
func (c *Cache[Chain]) refill() {
	kept := make([]*entry[Chain], 0, c.count)
	if old := c.slots.Load(); old != nil {
		for i := range *old {
			if e := (*old)[i].Load(); e != nil && !e.chain.IsStale() {
				kept = append(kept, e)
			}
		}
	}
	slots := make([]atomic.Pointer[entry[Chain]], 2<<bits.Len(uint(8+len(kept))))
	c.count, c.spent = 0, [len(c.spent)]int{}
	for _, e := range kept {
		c.put(slots, e)
	}
	c.slots.Store(&slots)
}

func (c *Cache[Chain]) put(slots []atomic.Pointer[entry[Chain]], e *entry[Chain]) {
	i, _ := slot(slots, e.key)
	slots[i].Store(e)
	c.count++
	c.spent[e.budget] += int(e.weight)
}
