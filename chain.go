package httprouter

import (
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/request"
)

// A chain is a handle inside its middleware. It is built once, by the first
// request that needs it. If building panics, the next request tries again, so
// each one fails with the cause and with the stack that shows it.
type chain struct {
	handle       Handle
	copiesParams bool
	built        atomic.Bool // the fields above may be read
	building     sync.Mutex
}

func (c *chain) build(compose func() Handle) *chain {
	if c.built.Load() {
		return c
	}
	c.building.Lock()
	defer c.building.Unlock()
	if !c.built.Load() {
		c.handle = compose()
		c.copiesParams = request.ParamCopiers[request.MethodOf(c.handle)]
		c.built.Store(true)
	}
	return c
}

// A target is what stands at the inner end of a chain: a route, or else a
// router's own answer.
type target struct {
	route    *route
	table    *table
	fallback *fallback
	notFound bool // the router's own, for which nothing need be carried
}

func (t target) handle() Handle {
	switch f := t.fallback; {
	case t.route != nil:
		return t.route.ownChain()
	case f != nil:
		return f.layered.build(func() Handle { return wrapAll(f.layers, t.table.serveCarriedAnswer) }).handle
	case t.notFound:
		return t.table.home.serveNotFound
	default:
		return t.table.serveCarriedAnswer
	}
}

// id tells a target from the others of its table.
func (t target) id() int32 {
	switch {
	case t.route != nil:
		return t.route.id
	case t.fallback != nil:
		return -3 - t.fallback.id
	case t.notFound:
		return -2
	default:
		return -1
	}
}

// chain returns the chain that runs the given rules around a target.
func (index *ruleIndex) chain(to target, ranks []rank, pays chaincache.Budget) *chain {
	c := index.chains.Find(to.id(), ranks)
	if c == nil {
		c = index.chains.Add(to.id(), ranks, pays, index.layerCount(ranks))
	}
	return c.build(func() Handle {
		handle := to.handle()
		for _, r := range slices.Backward(ranks) {
			handle = index.rules[r].wrap(handle)
		}
		return handle
	})
}

func (index *ruleIndex) layerCount(ranks []rank) (n int) {
	for _, r := range ranks {
		n += len(index.rules[r].middleware)
	}
	return n
}

// ranksOnStack is how many rules a request can run without an allocation.
const ranksOnStack = 32

// routeChain returns the chain for a request that rt matches. If all the route's
// clean paths share it, it is settled there, and they skip the trie from now on.
func (t *table) routeChain(rt *route, q *query) *chain {
	if len(t.rules) == 0 {
		return t.settle(rt, rt.ownChain(), nil)
	}
	if rt.settled.built.Load() && !q.asGET && (rt.runsEveryRule || q.hasOneReading()) {
		return &rt.settled
	}
	index, to := t.ruleIndex(), target{route: rt}
	if v := rt.varies.Load(); v != nil && v.pivot != nil && !q.asGET && (q.knownClean || q.hasOneReading()) {
		return index.chainByText(rt, v, q)
	}
	var buf [ranksOnStack]rank
	ranks, pays := index.covering(buf[:0], q, chaincache.Routed)
	if pays != chaincache.Routed || q.asGET || index.findVariation(rt) {
		return index.chain(to, ranks, pays)
	}
	return t.settle(rt, index.chain(to, ranks, chaincache.Unlimited).handle, ranks)
}

func (t *table) settle(rt *route, handle Handle, ranks []rank) *chain {
	return rt.settled.build(func() Handle {
		t.anySettled.Store(true)
		rt.runsEveryRule = len(ranks) == len(t.rules)
		return handle
	})
}

// forgetChains makes a change of rules take effect on the next request.
func (t *table) forgetChains() {
	// Before the first request there is nothing to forget, which keeps a
	// program's start-up linear in its routes and rules.
	if t.index.Swap(nil) == nil && !t.anySettled.Load() {
		return
	}
	t.anySettled.Store(false)
	for _, rt := range t.routes {
		rt.settled = chain{}
		rt.varies.Store(nil)
	}
}

// lookupChain is routeChain outside a request. If the chain fails to build, it
// is the handle that panics.
func (t *table) lookupChain(rt *route, q *query) (handle Handle) {
	defer func() {
		if cause := recover(); cause != nil {
			handle = func(http.ResponseWriter, *http.Request, Params) { panic(cause) }
		}
	}()
	return t.routeChain(rt, q).handle
}
