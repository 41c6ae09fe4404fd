package httprouter

// A chain is a route or an answer inside the rules that cover a request. The
// trie says which rules those are, and the table's cache has the chain for them:
//
//	query ─► trie ─► rules ─► cache ─► chain
//
// Most routes run the same rules on all their clean paths. Once that is proved,
// the route remembers its only chain, and its requests skip the trie and the cache.

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

type chain struct {
	lazyHandle
	onlyIn atomic.Int64 // the version of the rules in which it is its route's only chain
	rules  []*rule      // outermost first
	end    end
}

// An end is what stands inside all the rules of a chain.
type end interface {
	// ownHandle returns its handle, inside the layers that it has by With.
	ownHandle() Handle
}

// A lazyHandle is built once, by the first request that needs it. If building
// panics, the next request tries again, so each one fails with the cause and with
// the stack that shows it.
type lazyHandle struct {
	handle   Handle
	built    atomic.Bool // handle may be read
	building sync.Mutex
}

func (l *lazyHandle) get(build func() Handle) Handle {
	if l.built.Load() {
		return l.handle
	}
	l.building.Lock()
	defer l.building.Unlock()
	if !l.built.Load() {
		l.handle = build()
		l.built.Store(true)
	}
	return l.handle
}

// Handle returns the end inside the rules.
func (c *chain) Handle() Handle {
	if c.built.Load() {
		return c.handle
	}
	return c.build()
}

func (c *chain) build() Handle {
	return c.get(func() Handle {
		handle := c.end.ownHandle()
		for _, r := range slices.Backward(c.rules) {
			handle = r.wrap(handle)
		}
		return handle
	})
}

// ranksOnStack is how many rules a request can run without an allocation.
const ranksOnStack = 32

// onlyChain returns the chain of all rt's clean paths, if it is known that there is only one.
func (t *table) onlyChain(rt *route) *chain {
	if c := rt.only.Load(); c != nil && c.onlyIn.Load() == t.version {
		return c
	}
	return nil
}

// routeChain returns the chain for a request that rt matches.
func (t *table) routeChain(rt *route, q *query) *chain {
	c := t.onlyChain(rt)
	switch {
	case len(t.rules) == 0 && c == nil:
		return t.remember(rt, &chain{end: rt})
	case len(t.rules) == 0:
		return c
	case c != nil && !q.asGET && (len(c.rules) == len(t.rules) || q.hasOneReading()):
		return c
	}
	var room [ranksOnStack]rank
	ranks, budget := t.covering(room[:0], q, chaincache.Routed)
	if budget != chaincache.Routed || q.asGET || t.rulesVary(rt) {
		return t.keptRouteChain(rt, ranks, budget)
	}
	return t.remember(rt, t.keptRouteChain(rt, ranks, chaincache.Unlimited))
}

func (t *table) remember(rt *route, only *chain) *chain {
	only.onlyIn.Store(t.version)
	rt.only.Store(only)
	return only
}

// rulesVary reports whether rt's clean paths differ in their rules. It must have such paths.
func (t *table) rulesVary(rt *route) bool {
	if rt.variesIn.Load() == t.version {
		return true
	}
	own := rt.pattern()
	for _, r := range t.ruleIndex().near(own) {
		if r.runsOn(rt, own) == pattern.Sometimes {
			rt.variesIn.Store(t.version)
			return true
		}
	}
	return false
}

// covering returns the ranks of the rules that run on q, and which budget pays for
// their chain: the given one, unless the path has more than one reading.
func (t *table) covering(room []rank, q *query, budget chaincache.Budget) ([]rank, chaincache.Budget) {
	switch index := t.ruleIndex(); {
	case q.hasOneReading():
		return index.covering(room, q.requestMethod, q.path), budget
	case q.lastCuts != "" && urlpath.IsClean(q.lastCuts):
		return index.coveringAny(room, q.requestMethod, q.lastSplit()), chaincache.Encoded
	default:
		return index.coveringAny(room, q.requestMethod, q.lastSplit()), chaincache.Unclean
	}
}

func (t *table) keptRouteChain(rt *route, ranks []rank, budget chaincache.Budget) *chain {
	var room [1 + ranksOnStack]int64
	return t.keptChain(chaincache.Key{Parts: append(room[:0], rt.id)}, ranks, budget, func() end { return rt })
}

// keptChain returns the chain of some rules around the end that key names.
func (t *table) keptChain(key chaincache.Key, ranks []rank, budget chaincache.Budget, newEnd func() end) *chain {
	index := t.ruleIndex()
	for _, r := range ranks {
		key.Parts = append(key.Parts, index.rules[r].id)
	}
	if c := t.chains.Find(key); c != nil {
		return c
	}
	c, cost := &chain{end: newEnd(), rules: make([]*rule, len(ranks))}, chaincache.Cost{Budget: budget, Routes: len(t.routes)}
	for i, r := range ranks {
		c.rules[i] = index.rules[r]
		cost.Middleware += len(c.rules[i].middleware)
	}
	return t.chains.Add(key, c, cost)
}

// prebuild builds the chain that most of rt's requests will use, and returns its rules.
func (t *table) prebuild(rt *route) []*rule {
	own := rt.pattern()
	var ranks []rank
	for rank, r := range t.ruleIndex().near(own) {
		if r.runsOn(rt, own) == pattern.Always {
			ranks = append(ranks, rank)
		}
	}
	c := t.keptRouteChain(rt, ranks, chaincache.Unlimited)
	c.Handle()
	return c.rules
}
