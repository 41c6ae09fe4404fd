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
	onlyIn atomic.Int64 // the version of the rules in which it is its route's only chain; set once it is built
	rules  []*rule      // outermost first
	end    end
}

// An end is what stands inside all the rules of a chain.
type end interface {
	// ownHandle returns its handle, inside the layers that it has by With.
	ownHandle() Handle
	trail() trail // nil for an answer
	isGone() bool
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
	if !c.built.Load() {
		c.build()
	}
	return c.handle
}

func (c *chain) build() {
	c.get(func() Handle {
		handle := c.end.ownHandle()
		for _, r := range slices.Backward(c.rules) {
			if l := r.layerOn(c.end.trail()); l != nil {
				handle = l.wrap(handle)
			}
		}
		return handle
	})
}

// ranksOnStack is how many rules a request can run without an allocation.
const ranksOnStack = 16

// versionFor tells the rules as StrictPaths has them from the same rules without it.
func (t *table) versionFor(strict bool) int64 {
	if strict {
		return -t.version
	}
	return t.version
}

// onlyChain returns the chain of all rt's clean paths, if it is known that there is
// only one, and that is built.
func (t *table) onlyChain(rt *route, strict bool) *chain {
	if c := rt.only.Load(); c != nil && c.onlyIn.Load() == t.versionFor(strict) {
		return c
	}
	return nil
}

// routeChain returns the chain for a request that rt matches.
func (t *table) routeChain(rt *route, q *query) *chain {
	// With rules, a route remembers a chain, or that it has several, only after a
	// clean path. So its own text is clean, and plain values make a clean path.
	c, version := t.onlyChain(rt, q.strict), t.versionFor(q.strict)
	switch {
	case c != nil && (len(t.rules) == 0 || !q.asGET && (q.hasPlainValues || len(c.rules) == len(t.rules) || q.hasOneReading())):
		return c
	case len(t.rules) == 0:
		if c = rt.only.Load(); c == nil || len(c.rules) > 0 {
			c = &chain{end: rt}
		}
	default:
		var room [ranksOnStack]rank
		var parts [1 + ranksOnStack]int64
		index, key, own := t.ruleIndex(q.strict), trail{rt}.key(parts[:0]), func() end { return rt }
		if q.hasPlainValues && rt.variesIn.Load() == version {
			return t.keptChain(index, key, index.covering(room[:0], q.requestMethod, q.path), chaincache.Routed, own)
		}
		ranks, budget := covering(index, room[:0], q, chaincache.Routed)
		if budget != chaincache.Routed || q.asGET || t.rulesVary(rt, q.strict) {
			return t.keptChain(index, key, ranks, budget, own)
		}
		c = t.keptChain(index, key, ranks, chaincache.Unlimited, own)
	}
	if rt.mount != nil && len(c.rules) == 0 && rt.layers == nil {
		c.Handle() // no request would, as there is nothing to run
	}
	rt.only.Store(c)
	if c.built.Load() {
		c.onlyIn.Store(version)
	}
	return c
}

// mountChain is routeChain for a mounted Router, in which the request ends at the
// route that way leads to, or with an answer if way is only the mount.
func (t *table) mountChain(way trail, q *query) *chain {
	index := t.ruleIndex(q.strict)
	if !index.hasPerRoute && (len(way) > 1 || !index.hasRoutesOnly) {
		return t.routeChain(way[0], q)
	}
	var room [ranksOnStack]rank
	ranks, budget := covering(index, room[:0], q, chaincache.Routed)
	if len(way) == 1 {
		ranks = index.onAnswers(ranks)
	}
	return t.trailChain(index, way, ranks, budget)
}

// rulesVary reports whether rt's clean paths differ in their rules. It must have such paths.
func (t *table) rulesVary(rt *route, strict bool) bool {
	if rt.variesIn.Load() == t.versionFor(strict) {
		return true
	}
	own := rt.pattern()
	for _, r := range t.ruleIndex(strict).near(own) {
		if r.runsOn(rt, own, strict) == pattern.Sometimes {
			rt.variesIn.Store(t.versionFor(strict))
			return true
		}
	}
	return false
}

// covering returns the ranks of the rules that run on q, and which budget pays for
// their chain: the given one, unless the path has more than one reading.
func covering(index *ruleIndex, room []rank, q *query, budget chaincache.Budget) ([]rank, chaincache.Budget) {
	switch {
	case q.hasOneReading():
		return index.covering(room, q.requestMethod, q.path), budget
	case q.lastCuts != "" && urlpath.IsClean(q.lastCuts):
		return index.coveringAny(room, q), chaincache.Encoded
	default:
		return index.coveringAny(room, q), chaincache.Unclean
	}
}

// trailChain returns the chain of some rules around t's route way[0]. If one of them
// is built for each route inside that, so is the chain.
func (t *table) trailChain(index *ruleIndex, way trail, ranks []rank, budget chaincache.Budget) *chain {
	if len(way) > 1 && !slices.ContainsFunc(ranks, func(r rank) bool { return index.rules[r].perRoute != nil }) {
		way = way[:1]
	}
	var room [4 + ranksOnStack]int64
	key := way.key(room[:0])
	return t.keptChain(index, key, ranks, budget, func() end {
		if len(way) == 1 {
			return way[0]
		}
		return append(trail(nil), way...)
	})
}

// keptChain returns the chain of some rules around the end that key names.
func (t *table) keptChain(index *ruleIndex, key chaincache.Key, ranks []rank, budget chaincache.Budget, newEnd func() end) *chain {
	for _, r := range ranks {
		key.Parts = append(key.Parts, index.brief[r].id)
	}
	if c := t.chains.Find(key); c != nil {
		return c
	}
	c, cost := &chain{end: newEnd(), rules: make([]*rule, len(ranks))}, chaincache.Cost{Budget: budget, Epoch: lastID.Load()}
	if budget == chaincache.Routed {
		t.anyInside(func(each *table) bool { cost.Routes += len(each.routes); return false })
	}
	for i, r := range ranks {
		c.rules[i] = index.rules[r]
		cost.Middleware += max(len(c.rules[i].middleware), 1)
	}
	return t.chains.Add(key, c, cost)
}

// IsStale implements chaincache.Perishable.
func (c *chain) IsStale() bool { return c.end.isGone() || slices.ContainsFunc(c.rules, (*rule).isGone) }

// sweep lets go of all that was built for routes and rules that are gone.
func (t *table) sweep() {
	t.chains.Sweep()
	for _, r := range t.rules {
		if r.perRoute != nil {
			r.madeLayers.Sweep()
		}
	}
	for _, rt := range t.routes {
		if c := rt.only.Load(); c != nil && c.IsStale() {
			rt.only.CompareAndSwap(c, nil)
		}
	}
}

// A trail is the mounts that lead from one router to a route, and then that route.
// It is the end of a chain that differs with the route inside a mount.
type trail []*route

func (t trail) ownHandle() Handle { return t[0].ownHandle() }
func (t trail) trail() trail      { return t }
func (t trail) isGone() bool      { return slices.ContainsFunc(t, (*route).isGone) }

// path returns the paths of the routes, joined.
func (t trail) path() string {
	if len(t) == 1 {
		return t[0].path
	}
	return t[0].mount.prefix + t[1:].path()
}

func (t trail) key(room []int64) chaincache.Key {
	for _, rt := range t {
		room = append(room, rt.id)
	}
	return chaincache.Key{Parts: room}
}

// A madeLayer is what a rule has made for the route at the end of a trail.
type madeLayer struct {
	trail trail
	get   func() *layer
}

// IsStale implements chaincache.Perishable.
func (m *madeLayer) IsStale() bool { return m.trail.isGone() }

// layerOn returns the rule's layer for the route that t leads to, or nil if it has none.
func (r *rule) layerOn(t trail) *layer {
	if r.perRoute == nil {
		return &r.layer
	}
	made := &madeLayer{t, sync.OnceValue(func() *layer {
		rt := t[len(t)-1]
		if mw := r.perRoute(RouteInfo{Method: rt.method, Path: t.path(), Name: rt.name}); mw != nil {
			return &layer{middleware: []Middleware{mw}, source: r.source}
		}
		return nil
	})}
	return r.madeLayers.Add(t.key(nil), made, chaincache.Cost{Budget: chaincache.Unlimited}).get()
}
