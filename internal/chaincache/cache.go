// Package chaincache keeps chains of middleware, within budgets.
package chaincache

import (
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
	Shortcut                // slots that point to kept chains
	Unlimited               // settled chains, of which there is at most one to a route
)

// Budgets are counted in middleware, since each adds a closure to a chain.
const (
	chainOverhead  = 3 // what a chain weighs with nothing in it
	routeAllowance = 1 << 16
	perRoute       = 8 // added to routeAllowance
	junkAllowance  = 1 << 14
)

// slotAllowance is the Shortcut budget, which is counted in slots.
const slotAllowance = 1 << 18

// A Cache keeps a Chain for each target and list of rules, which it knows only
// as numbers. It is a hash table that only grows, so reading it takes no lock.
type Cache[Chain any] struct {
	buckets []atomic.Pointer[entry[Chain]]
	seed    uint64

	adding sync.Mutex
	left   [Unlimited]int
}

type entry[Chain any] struct {
	target int32
	rules  []int32
	chain  Chain
	next   *entry[Chain]
}

// Init sizes an empty cache for a table.
func (c *Cache[Chain]) Init(routeCount, ruleCount int) {
	c.buckets = make([]atomic.Pointer[entry[Chain]], 1<<bits.Len(uint(512+routeCount+2*ruleCount)))
	c.seed = rand.Uint64()
	for budget := range c.left {
		c.left[budget] = junkAllowance
	}
	c.left[Routed] = routeAllowance + perRoute*routeCount
	c.left[Shortcut] = slotAllowance
}

func (c *Cache[Chain]) bucket(target int32, rules []int32) *atomic.Pointer[entry[Chain]] {
	const goldenRatio = 0x9e3779b97f4a7c15 // its fraction, times 2^64
	hash := c.seed + uint64(target)
	for _, r := range rules {
		hash = bits.RotateLeft64(hash*goldenRatio, 32) ^ uint64(r)
	}
	i, _ := bits.Mul64(hash*goldenRatio, uint64(len(c.buckets)))
	return &c.buckets[i]
}

// Find returns the chain that is kept for a target and rules, or nil.
func (c *Cache[Chain]) Find(target int32, rules []int32) *Chain {
	for kept := c.bucket(target, rules).Load(); kept != nil; kept = kept.next {
		if kept.target == target && slices.Equal(kept.rules, rules) {
			return &kept.chain
		}
	}
	return nil
}

// Add returns the chain that is kept, or else a zero one, which it keeps if the
// budget can pay for that many middleware.
func (c *Cache[Chain]) Add(target int32, rules []int32, pays Budget, middleware int) *Chain {
	added := &entry[Chain]{target: target, rules: append([]int32(nil), rules...)}
	c.adding.Lock()
	defer c.adding.Unlock()
	if kept := c.Find(target, rules); kept != nil {
		return kept
	}
	if !c.spend(pays, chainOverhead+middleware) {
		return &added.chain
	}
	bucket := c.bucket(target, rules)
	added.next = bucket.Load()
	bucket.Store(added)
	return &added.chain
}

// Spend takes weight from a budget, and reports whether it had that much.
func (c *Cache[Chain]) Spend(pays Budget, weight int) bool {
	c.adding.Lock()
	defer c.adding.Unlock()
	return c.spend(pays, weight)
}

func (c *Cache[Chain]) spend(pays Budget, weight int) bool {
	if pays == Unlimited {
		return true
	}
	if weight > c.left[pays] {
		return false
	}
	c.left[pays] -= weight
	return true
}
