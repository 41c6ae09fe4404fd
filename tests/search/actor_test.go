package search

// This file has the handles and middleware of a set-up, which note what they see.

import (
	"fmt"
	"io"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter"
)

// An actor is the code that one registration gives to a router. Nothing else refers to
// it, so it can be collected just when the router has let go of that code.
type actor struct {
	part
	tally *tally
}

// A tally counts what the routers of a system have had built.
type tally struct {
	middleware atomic.Int64

	mu       sync.Mutex
	perRoute map[perRouteCall]int
}

// A perRouteCall is one of the function of a UsePerRoute.
type perRouteCall struct {
	rule         int
	method, path string
}

func newTally() *tally { return &tally{perRoute: map[perRouteCall]int{}} }

func newActor(p part, t *tally) (a *actor, collected *atomic.Bool) {
	a, collected = &actor{p, t}, new(atomic.Bool)
	if p.call != setField {
		runtime.SetFinalizer(a, func(*actor) { collected.Store(true) })
	}
	return a, collected
}

func (a *actor) handle(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	traceOf(req).visit(place{a.id, 0, inHandle}, req, ps, a.edits)
	_, _ = io.WriteString(w, "served")
}

func (a *actor) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	a.handle(w, req, httprouter.ParamsFromContext(req.Context()))
}

// serveAsInMux reads its values as a handler that was written for ServeMux does.
func (a *actor) serveAsInMux(w http.ResponseWriter, req *http.Request) {
	var values httprouter.Params
	for _, name := range []string{"g0", "x0", "x1", "x2", "x3", "x4", "rest"} {
		if value := req.PathValue(name); value != "" {
			values = append(values, httprouter.Param{Key: name, Value: value})
		}
	}
	a.handle(w, req, values)
}

// announce notes that a route has been reached, in front of a handler that is not ours.
func (a *actor) announce(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		traceOf(req).visit(place{a.id, 0, inHandle}, req, ps, nil)
		next(w, req, ps)
	}
}

func (a *actor) perRoute(route httprouter.RouteInfo) httprouter.Middleware {
	a.tally.mu.Lock()
	defer a.tally.mu.Unlock()
	a.tally.perRoute[perRouteCall{a.id, route.Method, route.Path}]++
	stack := a.middleware()
	return func(next httprouter.Handle) httprouter.Handle { return wrap(stack, next) }
}

func (a *actor) middleware() (stack []httprouter.Middleware) {
	for _, l := range a.layers {
		mw := l.kind.middleware(a.codeOf(l))
		stack = append(stack, func(next httprouter.Handle) httprouter.Handle {
			a.tally.middleware.Add(1)
			return mw(next)
		})
	}
	return stack
}

func (a *actor) codeOf(l layer) code {
	return func(req *http.Request, ps httprouter.Params, next func(*http.Request)) {
		t := traceOf(req)
		if l.watches {
			t.visit(place{a.id, l.id, beforeNext}, req, ps, l.before)
		}
		if l.copies {
			next(req.WithContext(req.Context()))
		} else {
			next(req)
		}
		if l.watches && t.isDetailed {
			t.visit(place{a.id, l.id, afterNext}, req, ps, l.after)
		}
	}
}

// A place is a point in the code of an actor.
type place struct {
	part, layer int
	moment      moment
}

type moment int

const (
	inHandle moment = iota
	beforeNext
	afterNext
)

func (p place) String() string {
	switch p.moment {
	case inHandle:
		return fmt.Sprint("h", p.part)
	case beforeNext:
		return layerLabel(p.part, p.layer)
	}
	return layerLabel(p.part, p.layer) + " after next"
}

func layerLabel(part, layer int) string { return fmt.Sprintf("m%d%c", part, 'a'+layer) }
