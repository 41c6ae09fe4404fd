package httprouter

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// A budget limits the chains that one kind of request may leave in the cache.
// Clients choose the paths, so without one they would choose how much is kept;
// and each kind has its own, so junk cannot crowd out real traffic.
type budget uint8

const (
	routeBudget     budget = iota // clean paths of routes whose values decide the rules
	unmatchedBudget               // clean paths that no route matches
	uncleanBudget
	unlimited // settled chains, of which there is at most one to a route
)

// Budgets are counted in middleware, since each adds a closure to a chain.
const (
	chainOverhead  = 3 // what a chain weighs with nothing in it
	routeAllowance = 1 << 16
	perRoute       = 8 // added to routeAllowance
	junkAllowance  = 1 << 14
)

// A chainCache keeps chains by their target and rules. It is a hash table that
// only grows, so reading it takes no lock.
type chainCache struct {
	buckets []atomic.Pointer[chain]
	seed    uint64

	adding sync.Mutex
	left   [unlimited]int
}

func (c *chainCache) init(routeCount, ruleCount int) {
	c.buckets = make([]atomic.Pointer[chain], 1<<bits.Len(uint(512+routeCount+2*ruleCount)))
	c.seed = rand.Uint64()
	c.left = [unlimited]int{
		routeBudget:     routeAllowance + perRoute*routeCount,
		unmatchedBudget: junkAllowance,
		uncleanBudget:   junkAllowance,
	}
}

func (c *chainCache) bucket(to target, ranks []rank) *atomic.Pointer[chain] {
	hash := c.seed
	if to.route != nil {
		hash += uint64(to.route.id)
	}
	for _, r := range ranks {
		hash = bits.RotateLeft64(hash*goldenRatio, 32) ^ uint64(r)
	}
	return &c.buckets[scatter(hash, len(c.buckets))]
}

func (c *chainCache) find(to target, ranks []rank) *chain {
	for kept := c.bucket(to, ranks).Load(); kept != nil; kept = kept.next {
		if kept.target == to && slices.Equal(kept.ranks, ranks) {
			return kept
		}
	}
	return nil
}

// add returns a chain that may be yet to build, and keeps it if the budget allows.
func (c *chainCache) add(to target, ranks []rank, pays budget, layers int) *chain {
	added := &chain{target: to, ranks: append([]rank(nil), ranks...)}
	c.adding.Lock()
	defer c.adding.Unlock()
	if kept := c.find(to, ranks); kept != nil {
		return kept
	}
	if pays != unlimited {
		weight := chainOverhead + layers
		if weight > c.left[pays] {
			return added
		}
		c.left[pays] -= weight
	}
	bucket := c.bucket(to, ranks)
	added.next = bucket.Load()
	bucket.Store(added)
	return added
}
