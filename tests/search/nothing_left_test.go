package search

import (
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// After any history of changes, the routers serve as ones built from nothing, what was
// removed can be collected, and a warm request builds nothing.
func TestNothingIsLeft(t *testing.T) {
	search{focus: focus{nested: true, changed: true, atRest: true}, judge: judgeLeftovers, count: 130}.run(t)
}

func judgeLeftovers(s setup) *fault {
	sys := build(s.parts)
	sys.sendAll(s.requests)
	for _, c := range s.changes {
		for range c.times {
			sys.apply(c)
			sys.sendAll(s.requests)
		}
	}
	for _, judge := range []func(*system, []request) *fault{servesAsNew, buildsNothing, asksOncePerRoute, letsGo} {
		if f := judge(sys, s.requests); f != nil {
			return f
		}
	}
	return nil
}

func (s *system) sendAll(requests []request) {
	for _, r := range requests {
		send(s.entry, r)
	}
}

func servesAsNew(sys *system, requests []request) *fault {
	fresh := build(sys.liveParts())
	for _, r := range requests {
		if got, want := send(sys.entry, r), send(fresh.entry, r); !got.equal(want) {
			return faultf("a changed router serves otherwise than a new one", "%v gives %v\nand on a new one %v", r, got, want)
		}
	}
	return nil
}

// buildsNothing reports a route sooner than junk, which has the smaller budget.
func buildsNothing(sys *system, requests []request) (found *fault) {
	for _, r := range requests {
		before := sys.tally.middleware.Load()
		got := send(sys.entry, r)
		if sys.tally.middleware.Load() == before {
			continue
		}
		if r.isPlain() && len(got.routes(sys.ever)) > 0 {
			return faultf("a warm request for a route builds middleware", "%v gives %v", r, got)
		}
		found = faultf("a warm request for an answer or an odd path builds middleware", "%v gives %v", r, got)
	}
	return found
}

func asksOncePerRoute(sys *system, _ []request) *fault {
	for call, times := range sys.tally.perRoute {
		if times > sys.registrationsBehind(call) {
			return faultf("UsePerRoute's function runs twice for a route",
				"that of m%d has run %d times for %s %s", call.rule, times, call.method, call.path)
		}
	}
	return nil
}

// registrationsBehind returns how often a call may be made: again for each time that
// its rule, its route or a mount has been registered.
func (s *system) registrationsBehind(call perRouteCall) int {
	rules, routes, mounts := 0, 0, map[int]int{}
	for _, p := range s.ever {
		switch {
		case p.id == call.rule:
			rules++
		case p.isRoute() && p.method == call.method && strings.HasSuffix(call.path, p.path()):
			routes++
		}
		if p.hasInner() {
			mounts[p.id]++
		}
	}
	for _, times := range mounts {
		routes *= times
	}
	return rules * routes
}

// collections is enough of them to empty a sync.Pool, with some to spare.
const collections = 5

func letsGo(sys *system, _ []request) *fault {
	defer runtime.KeepAlive(sys)
	for _, r := range sys.routers { // a change without Update takes effect on the next request
		send(r, request{method: http.MethodGet, target: "/"})
	}
	isKept := func(r registered) bool { return !r.collected.Load() }
	for range collections {
		if !slices.ContainsFunc(sys.retired, isKept) {
			return nil
		}
		collect()
	}
	kept := filtered(sys.retired, isKept)
	if len(kept) == 0 {
		return nil
	}
	first := kept[max(slices.IndexFunc(kept, registered.isRoute), 0)] // a route, if there is one
	return faultf(first.noun()+" that is gone cannot be collected", "still held: %s", first.on(first.router.String()))
}

func (p part) noun() string {
	switch {
	case p.isRule():
		return "a rule"
	case p.isRoute():
		return "a route"
	}
	return "a group's 404 or 405"
}

// collect runs the garbage collector, and waits until it has come to its finalizers.
func collect() {
	finalized := make(chan struct{})
	runtime.SetFinalizer(new(*int), func(**int) { close(finalized) })
	for {
		runtime.GC()
		select {
		case <-finalized:
			return
		case <-time.After(10 * time.Millisecond):
		}
	}
}
