package httprouter

import (
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A lazyHandle is built once, by the first request that needs it. If building
// panics, the next request tries again, so each one fails with the cause and
// with the stack that shows it.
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

// A target is what stands at the inner end of a chain: a route, or else a
// router's own answer.
type target struct {
	route    *route
	router   *Router
	notFound bool
}

func (t target) handle() Handle {
	switch {
	case t.route != nil:
		return t.route.ownChain()
	case t.notFound:
		return t.router.serveNotFound
	default:
		return t.router.serveCarriedAnswer
	}
}

// A chain is a target inside one set of rules.
type chain struct {
	target target
	ranks  []rank
	handle lazyHandle
	next   *chain // in its bucket of the cache
}

// chain returns the handle that runs the given rules around a target.
func (index *ruleIndex) chain(to target, ranks []rank, pays budget) Handle {
	c := index.chains.find(to, ranks)
	if c == nil {
		c = index.chains.add(to, ranks, pays, index.layerCount(ranks))
	}
	return c.handle.get(func() Handle {
		handle := to.handle()
		for _, r := range slices.Backward(c.ranks) {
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

// usualRules is how many rules a request can run without an allocation.
const usualRules = 32

// routeChain returns the chain for a path that rt matches. If all the route's
// clean paths share it, it is settled there, and they skip the trie from now on.
func (t *table) routeChain(rt *route, path string) Handle {
	if len(t.rules) == 0 {
		return t.settle(rt, rt.ownChain())
	}
	index, clean := t.ruleIndex(), urlpath.IsClean(path)
	var buf [usualRules]rank
	ranks := index.covering(buf[:0], rt.method, path, clean)
	to := target{route: rt}
	switch {
	case !clean:
		return index.chain(to, ranks, uncleanBudget)
	case rt.varies.Load() || index.findVariation(rt):
		return index.chain(to, ranks, routeBudget)
	default:
		return t.settle(rt, index.chain(to, ranks, unlimited))
	}
}

// findVariation reports, and records in rt, whether its values decide which rules run.
func (index *ruleIndex) findVariation(rt *route) bool {
	if rt.settled.built.Load() {
		return false
	}
	for _, rule := range index.near(rt) {
		if rule.runsOn(rt) == pattern.Sometimes {
			rt.varies.Store(true)
			return true
		}
	}
	return false
}

func (t *table) settle(rt *route, handle Handle) Handle {
	return rt.settled.get(func() Handle {
		t.anySettled.Store(true)
		rt.lends = copiesParams(handle)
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
		rt.settled = lazyHandle{}
		rt.varies.Store(false)
	}
}

// lookupChain is routeChain outside a request. If the chain fails to build, it
// is the handle that panics.
func (t *table) lookupChain(rt *route, path string, plain bool) (handle Handle) {
	if plain && rt.settled.built.Load() {
		return rt.settled.handle
	}
	defer func() {
		if cause := recover(); cause != nil {
			handle = func(http.ResponseWriter, *http.Request, Params) { panic(cause) }
		}
	}()
	return t.routeChain(rt, path)
}
