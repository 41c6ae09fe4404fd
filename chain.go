package httprouter

// A chain is a route or an answer inside the rules that cover a request. The trie
// says which rules those are, and the table has the chain for them:
//
//	query ─► trie ─► rules ─► the table's cache ─► chain
//	  └─────────► the route's memo ────────────────┘
//
// Most routes run the same rules on all their clean paths. Once that is proved, the
// route's memo points to that chain, and its requests skip the trie and the cache.
//
// A table owns its chains, and they go when it does. When a rule changes or anything
// is removed, the next table inherits those that it can still use: see inherit.

import (
	"slices"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/lazy"
)

// built is all that has been built for a table.
type built struct {
	chains   *chaincache.Cache[chain]
	perRoute *chaincache.Cache[perRouteLayer]

	isHandedOver atomic.Bool  // to a later table
	tidiedAt     atomic.Int64 // the latest version of a mounted table that it was tidied for
}

func newBuilt() *built {
	return &built{chains: new(chaincache.Cache[chain]), perRoute: new(chaincache.Cache[perRouteLayer])}
}

type chain struct {
	lazyHandle lazy.Value[Handle]
	rules      []*rule          // outermost first
	perRoute   []*perRouteLayer // for those of them that are from UsePerRoute
	end        end
}

// An end stands inside all the rules of a chain. It is a *route or an *answerEnd.
type end interface {
	// ownHandle returns its handle, inside the layers that it has by With.
	ownHandle() Handle
	isIn(*table) bool
}

// handle returns the end inside the rules. The first call builds it.
func (c *chain) handle() Handle {
	if handle, ok := c.lazyHandle.Peek(); ok {
		return handle
	}
	return c.build()
}

func (c *chain) build() Handle {
	return c.lazyHandle.Get(func() Handle {
		handle := c.end.ownHandle()
		for _, r := range slices.Backward(c.rules) {
			if l := c.layerOf(r); l != nil {
				handle = l.wrap(handle)
			}
		}
		return handle
	})
}

// layerOf returns the layer that one of its rules has in c, or nil if that leaves the route out.
func (c *chain) layerOf(r *rule) *layer {
	if r.perRoute == nil {
		return &r.layer
	}
	return c.perRoute[slices.IndexFunc(c.perRoute, func(l *perRouteLayer) bool { return l.rule == r })].get()
}

// A memo is what one index of rules has proved about the clean paths of a route.
type memo struct {
	index  *lazyIndex
	chain  *chain // nil if they differ in their rules
	handle Handle // the chain's, if that was built when the memo was made
}

// memoOf returns rt's memo, or nil if that is not for t's rules. Tables share routes.
func (t *table) memoOf(rt *route, strict bool) *memo {
	if m := rt.memo.Load(); m != nil && m.index == t.indexes.pick(strict) {
		return m
	}
	return nil
}

func (t *table) remember(rt *route, strict bool, only *chain) {
	m := &memo{index: t.indexes.pick(strict), chain: only}
	if only != nil {
		m.handle, _ = only.lazyHandle.Peek()
	}
	rt.memo.Store(m)
	if t.built.isHandedOver.Load() { // so inherit may have passed rt already
		rt.memo.CompareAndSwap(m, nil)
	}
}

// fits reports whether q runs the one chain of its route's clean paths.
func (t *table) fits(q *query, only *chain) bool {
	if q.asGET { // which an exception may tell from GET
		return len(t.rules) == 0
	}
	// Other readings can only add rules.
	return len(only.rules) == len(t.rules) || q.hasPlainValues || q.hasOneReading()
}

// ranksOnStack is how many rules a request can run without an allocation.
const ranksOnStack = 16

// collect returns the chain for q, which t gives the first route of way, or if way is
// empty, the answer a. An answer with no middleware has none.
func (t *table) collect(q *query, way trail, a *answerEnd) *chain {
	var known *memo
	reachesRoute := way.reachesRoute()
	isTypical := reachesRoute && !q.isShort
	if isTypical {
		known = t.memoOf(way[0], q.strict)
	}
	if known != nil && known.chain != nil && t.fits(q, known.chain) {
		if known.handle == nil && known.chain.lazyHandle.IsMade() {
			t.remember(way[0], q.strict, known.chain)
		}
		return known.chain
	}
	// A route gets its memo from a clean path. So its own text is clean, and only its values could be otherwise.
	q.isKnownClean = q.isKnownClean || known != nil && q.hasPlainValues

	var room [ranksOnStack]rank
	index := t.ruleIndex(q.strict)
	ranks := index.covering(room[:0], q)
	if !reachesRoute {
		ranks = index.onAnswers(ranks)
	} else if q.isShort {
		ranks = index.addForShort(ranks, q.requestMethod, way.pattern())
	}
	switch {
	case way == nil && len(ranks) == 0 && a.layers() == nil:
		return nil
	case known != nil, !isTypical, len(t.rules) > 0 && (q.asGET || !q.hasOneReading()):
		return t.chainOf(index, ranks, way, a, q) // nothing is learnt about the route
	case index.variesOn(way[0]):
		t.remember(way[0], q.strict, nil)
		return t.chainOf(index, ranks, way, a, q)
	}
	only := t.chainOf(index, ranks, way, a, nil)
	t.remember(way[0], q.strict, only)
	return only
}

// budgetFor says which budget pays for a chain: see chainOf.
func budgetFor(q *query, way trail) chaincache.Budget {
	switch {
	case q == nil:
		return chaincache.Unlimited
	case q.hasOneReading() && way != nil:
		return chaincache.Routed
	case q.hasOneReading():
		return chaincache.Unmatched
	case q.isCleanButForEncodedSlashes():
		return chaincache.Encoded
	}
	return chaincache.Unclean
}

// chainOf returns the chain of some rules around the first route of way, or else around a.
// q is the request that needs it, or nil if those are the rules that always run on the route.
func (t *table) chainOf(index *ruleIndex, ranks []rank, way trail, a *answerEnd, q *query) *chain {
	if len(way) > 1 && !index.anyIsPerRoute(ranks) {
		way = way[:1] // one chain serves all of the mount
	}
	var room [4 + ranksOnStack]int64
	var key chaincache.Key
	if way != nil {
		key.Parts = way.appendIDs(room[:0])
	} else {
		key.Parts, key.Text = a.appendIDs(room[:0]), a.text
	}
	for _, r := range ranks {
		key.Parts = append(key.Parts, index.summaries[r].id)
	}
	if c := t.built.chains.Find(key); c != nil {
		return c
	}
	c := t.newChain(index, ranks, way, a)
	if q == nil && len(ranks) == 0 {
		return c // it builds nothing, so the memo is home enough
	}
	cost := chaincache.Cost{Budget: budgetFor(q, way)}
	for _, r := range c.rules {
		cost.Middleware += max(len(r.middleware), 1)
	}
	if cost.Budget == chaincache.Routed {
		cost.Routes = t.countRoutes()
	}
	return t.built.chains.Add(key, c, cost)
}

func (t *table) newChain(index *ruleIndex, ranks []rank, way trail, a *answerEnd) *chain {
	c := &chain{rules: make([]*rule, len(ranks))}
	if way != nil {
		c.end = way[0]
	} else {
		c.end = copyOf(a)
	}
	for i, rank := range ranks {
		c.rules[i] = index.rules[rank]
		if c.rules[i].perRoute != nil {
			c.perRoute = append(c.perRoute, t.perRouteLayer(c.rules[i], way))
		}
	}
	return c
}

// A perRouteLayer is what a UsePerRoute makes for one route. It knows a route
// inside a mount only by number, so that its own router alone keeps it alive.
type perRouteLayer struct {
	rule   *rule
	route  *route  // the table's own
	inside []int64 // if that is a mount: the routes on the way from there
	info   RouteInfo
	layer  lazy.Value[*layer]
}

// perRouteLayer returns the one that r has for the last route of way. It is not made yet.
func (t *table) perRouteLayer(r *rule, way trail) *perRouteLayer {
	ids, last := way.appendIDs([]int64{r.id}), way[len(way)-1]
	l := &perRouteLayer{rule: r, route: way[0], inside: ids[2:], info: RouteInfo{Method: last.method, Path: way.path(), Name: last.name}}
	return t.built.perRoute.Add(chaincache.Key{Parts: ids}, l, chaincache.Cost{Budget: chaincache.Unlimited})
}

// get returns the layer, or nil if the rule leaves the route out.
func (l *perRouteLayer) get() *layer {
	return l.layer.Get(func() *layer {
		if mw := l.rule.perRoute(l.info); mw != nil {
			return &layer{middleware: []Middleware{mw}, source: l.rule.source}
		}
		return nil
	})
}

// trail returns the way to its route, or nil if a mounted router no longer has that.
func (l *perRouteLayer) trail() trail {
	way := trail{l.route}
	for _, id := range l.inside {
		rt := findByID(way[len(way)-1].mountedRouter().table().routes, id)
		if rt == nil {
			return nil
		}
		way = append(way, rt)
	}
	return way
}

func (l *perRouteLayer) hasLostItsRoute() bool { return l.trail() == nil }

// tidyMounts drops what was built for the routes that mounted routers have removed,
// if version is news. They do not tell t, so it is a request that finds out.
func (t *table) tidyMounts(version int64) {
	if seen := t.built.tidiedAt.Load(); version > seen && t.built.tidiedAt.CompareAndSwap(seen, version) {
		t.built.perRoute.DeleteFunc((*perRouteLayer).hasLostItsRoute)
		t.built.chains.DeleteFunc(func(c *chain) bool { return c.perRoute != nil && c.perRoute[0].hasLostItsRoute() })
	}
}

// inherit gives t, which has shared what was built with an earlier table, its own:
// the part that it can still use. The rest goes with the earlier one.
func (t *table) inherit() {
	old, routes := t.built, t.countRoutes()
	old.isHandedOver.Store(true)
	for _, rt := range t.routes {
		if m := rt.memo.Load(); m != nil && !t.indexes.has(m.index) {
			rt.memo.Store(nil)
		}
	}
	t.built = &built{
		chains: old.chains.HandOver(routes, t.canUse),
		perRoute: old.perRoute.HandOver(routes, func(l *perRouteLayer, _ chaincache.Budget) bool {
			return t.hasRule(l.rule) && l.route.isIn(t) && !l.hasLostItsRoute()
		}),
	}
	t.version, t.mustInherit = newID(), false
}

// canUse reports whether a request of t might need c.
func (t *table) canUse(c *chain, budget chaincache.Budget) bool {
	rt, _ := c.end.(*route)
	if !c.end.isIn(t) {
		return false
	}
	if rt != nil && rt.memo.Load().isOf(t, c) {
		return true
	}
	way := trail{rt}
	if c.perRoute != nil {
		way = c.perRoute[0].trail()
	}
	if way == nil || slices.ContainsFunc(c.rules, func(r *rule) bool { return !t.hasRule(r) }) {
		return false
	}
	if budget != chaincache.Unlimited {
		return true
	}
	// No budget limits these, so one must go when a new rule runs on all of its route.
	index := t.ruleIndex(false)
	return !slices.ContainsFunc(index.always(way[len(way)-1], way.pattern()), func(r rank) bool { return !slices.Contains(c.rules, index.rules[r]) })
}

func (m *memo) isOf(t *table, c *chain) bool {
	return m != nil && m.chain == c && t.indexes.has(m.index)
}
