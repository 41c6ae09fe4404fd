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
// A table owns its chains, in its built, and they go when it does. The next table shares
// that if it only adds routes. Otherwise it inherits what it can still use: see inherit.
// The layers of With are not part of this: they are built once, and go with their route.

import (
	"slices"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/lazy"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// built is all that has been built for a table.
type built struct {
	chains *chaincache.Cache[chain]
	layers *chaincache.Cache[perRouteLayer]

	isHandedOver atomic.Bool  // to a later table
	tidiedAt     atomic.Int64 // the latest generation of a mounted table that it was tidied for
}

type chain struct {
	lazyHandle lazy.Value[Handle]
	rules      []*rule          // outermost first
	made       []*perRouteLayer // for those of them that are from UsePerRoute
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
	return c.made[slices.IndexFunc(c.made, func(l *perRouteLayer) bool { return l.rule == r })].get()
}

// A memo is what one index of rules has proved about the clean paths of a route.
type memo struct {
	index  *lazyIndex
	chain  *chain // their sole chain, or nil if they differ in their rules
	handle Handle // the chain's, if that was built when the memo was made
}

// memoOf returns rt's memo, or nil if that is not for t's rules. Tables share routes.
func (t *table) memoOf(rt *route, strict bool) *memo {
	if m := rt.memo.Load(); m != nil && m.index == t.indexes.pick(strict) {
		return m
	}
	return nil
}

func (t *table) remember(rt *route, strict bool, m memo) *memo {
	m.index = t.indexes.pick(strict)
	if m.chain != nil {
		m.handle, _ = m.chain.lazyHandle.Peek()
	}
	rt.memo.Store(&m)
	if t.built.isHandedOver.Load() { // so inherit may already have cleared this route's
		rt.memo.CompareAndSwap(&m, nil)
	}
	return &m
}

// soleChain returns the chain that all clean paths of rt share, if they do and q runs it, or else nil.
func (t *table) soleChain(rt *route, q *query) *chain {
	m := t.memoOf(rt, q.strict)
	if m != nil && q.hasPlainValues {
		q.isKnownClean = true // as only a clean path makes a memo, the route's text is clean
	}
	switch {
	case len(t.rules) == 0:
	case q.asGET: // which an exception may tell from GET
		return nil
	case m != nil && m.chain != nil && len(m.chain.rules) == len(t.rules): // no other reading can add one
	case !q.isKnownClean && !q.hasOneReading():
		return nil
	}
	if m == nil {
		var learnt memo
		if index := t.ruleIndex(q.strict); !index.variesOn(rt) {
			learnt.chain = t.chainOf(index, index.covering(nil, q), trail{rt}, nil, unlimited)
		}
		return t.remember(rt, q.strict, learnt).chain
	}
	if m.handle == nil && m.chain != nil && m.chain.lazyHandle.IsMade() {
		t.remember(rt, q.strict, *m)
	}
	return m.chain
}

// ranksOnStack is how many rules a request can run without an allocation.
const ranksOnStack = 16

// collect returns the chain for q, which t gives the first route of way, or if way is empty,
// the answer a. An answer with no middleware has none. See target for gap.
func (t *table) collect(q *query, way trail, gap urlpath.Gap, a *answerEnd) *chain {
	reachesRoute := way.reachesRoute()
	if reachesRoute && gap.Text == "" {
		if c := t.soleChain(way[0], q); c != nil {
			return c
		}
	}
	var room [ranksOnStack]rank
	index := t.ruleIndex(q.strict)
	ranks := index.covering(room[:0], q)
	if gap.Text != "" {
		ranks = index.addForLonger(ranks, q, gap)
	}
	if !reachesRoute {
		ranks = index.onAnswers(ranks)
	}
	if way == nil && len(ranks) == 0 && a.layers() == nil {
		return nil
	}
	return t.chainOf(index, ranks, way, a, func() chaincache.Budget { return q.budget(way != nil) })
}

// budget says which pays for the chain of q.
func (q *query) budget(isMatched bool) chaincache.Budget {
	switch {
	case q.hasOneReading() && isMatched:
		return chaincache.Routed
	case q.hasOneReading():
		return chaincache.Unmatched
	case q.HasEncodedSlash() && urlpath.IsClean(q.Last().Cuts):
		return chaincache.Encoded
	}
	return chaincache.Unclean
}

// unlimited is the budget for the rules that always run on a route.
func unlimited() chaincache.Budget { return chaincache.Unlimited }

// chainOf returns the chain of some rules around the first route of way, or else around a.
func (t *table) chainOf(index *ruleIndex, ranks []rank, way trail, a *answerEnd, budget func() chaincache.Budget) *chain {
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
	c, cost := t.newChain(index, ranks, way, a), chaincache.Cost{Budget: budget()}
	if cost.Budget == chaincache.Unlimited && len(ranks) == 0 {
		return c // it builds nothing, so it need not outlast its memo
	}
	for _, r := range c.rules {
		cost.Middleware += max(len(r.middleware), 1)
	}
	if cost.Budget == chaincache.Routed {
		cost.Routes = t.countRoutes()
	}
	c = t.built.chains.Add(key, c, cost)
	if c.made != nil {
		t.tidyAgainFor(c.made[0])
	}
	return c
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
			c.made = append(c.made, t.perRouteLayer(c.rules[i], way))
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
	last := way[len(way)-1]
	l := &perRouteLayer{rule: r, route: way[0], inside: way[1:].appendIDs(nil), info: RouteInfo{Method: last.method, Path: way.path(), Name: last.name}}
	defer t.tidyAgainFor(l)
	return t.built.layers.Add(chaincache.Key{Parts: way.appendIDs([]int64{r.id})}, l, chaincache.Cost{Budget: chaincache.Unlimited})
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
// if generation is news. They do not tell t, so it is a request that finds out.
func (t *table) tidyMounts(generation int64) {
	if seen := t.built.tidiedAt.Load(); generation > seen && t.built.tidiedAt.CompareAndSwap(seen, generation) {
		t.built.layers.DeleteFunc((*perRouteLayer).hasLostItsRoute)
		t.built.chains.DeleteFunc(func(c *chain) bool { return c.made != nil && c.made[0].hasLostItsRoute() })
	}
}

// tidyAgainFor has the next request repeat tidyMounts, if l was added too late for that.
func (t *table) tidyAgainFor(l *perRouteLayer) {
	if l.hasLostItsRoute() {
		t.built.tidiedAt.Store(0)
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
	t.built = &built{chains: old.chains.HandOver(routes, t.canUse), layers: old.layers.HandOver(routes, t.canUseLayer)}
	t.generation, t.mustInherit = newID(), false
}

func (t *table) canUseLayer(l *perRouteLayer, _ chaincache.Budget) bool {
	return t.hasRule(l.rule) && l.route.isIn(t) && !l.hasLostItsRoute()
}

// canUse reports whether a request of t might need c.
func (t *table) canUse(c *chain, budget chaincache.Budget) bool {
	var way trail
	if c.made != nil {
		way = c.made[0].trail()
	}
	hasLostRule := slices.ContainsFunc(c.rules, func(r *rule) bool { return !t.hasRule(r) })
	if hasLostRule || !c.end.isIn(t) || c.made != nil && way == nil {
		return false
	}
	if budget != chaincache.Unlimited {
		return true
	}
	// No budget limits these, so one must go when a new rule runs on all of its route.
	rt := c.end.(*route)
	if m := rt.memo.Load(); m != nil && m.chain == c && t.indexes.has(m.index) {
		return true // the rules are as they were
	}
	if way == nil {
		way = trail{rt}
	}
	index := t.ruleIndex(false)
	isNew := func(r rank) bool { return !slices.Contains(c.rules, index.rules[r]) }
	return !slices.ContainsFunc(index.always(way[len(way)-1], way.pattern()), isNew)
}
