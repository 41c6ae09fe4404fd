package httprouter

// net/http middleware is written to be called once, so FromHTTP builds it around
// one exit that all chains share. Which way a request goes on from that exit
// travels with the request, in a ticket:
//
//	chain of /a ─► entrance ─┐                        ┌─► the rest of /a
//	                         ├─► middleware ─► exit ──┤
//	chain of /b ─► entrance ─┘                        └─► the rest of /b
//
// A way on never changes once it is in a ticket, so the middleware may call the
// exit twice, late, or from another goroutine.

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/request"
)

// FromHTTP turns net/http middleware into a [Middleware], the first outermost.
// Each is called once, when the first chain needs it, however many chains and
// rules hold the result. It can read the route's Params with [ParamsFromContext].
//
// The middleware may pass on any copy of the request, with any context, at any
// time. If it makes a request from nothing, the context must derive from the
// old one: otherwise there is no telling where to go on to, and next panics.
func FromHTTP(mw ...func(http.Handler) http.Handler) Middleware {
	for _, wrap := range mw {
		if wrap == nil {
			panic("httprouter: FromHTTP: nil middleware")
		}
	}
	s := &httpStack{middleware: slices.Clone(mw), source: caller()}
	s.build = sync.OnceValue(s.compose)
	return s.wrap
}

// An httpStack is the middleware of one call of FromHTTP.
type httpStack struct {
	middleware []func(http.Handler) http.Handler
	source     source
	build      func() http.Handler
}

func (s *httpStack) compose() http.Handler {
	var h http.Handler = http.HandlerFunc(s.exit)
	for _, wrap := range slices.Backward(s.middleware) {
		if h = wrap(h); isNilHandler(h) {
			return nil
		}
	}
	return h
}

func (s *httpStack) wrap(next Handle) Handle {
	if isNameQuery(next) {
		return answerNameQuery(next, s.middleware)
	}
	h := s.build()
	if h == nil {
		return nil
	}
	return (&entrance{s, h, next}).serve
}

// An entrance is the place of an httpStack in one chain.
type entrance struct {
	stack   *httpStack
	handler http.Handler
	next    Handle
}

func (e *entrance) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if t := ownTicket(req); t != nil && sameParams(t.params, ps) && t.add(e, req) {
		e.handler.ServeHTTP(w, req)
		return
	}
	t, params := request.NewWith[ticket](ps)
	t.params = params
	t.entrances[0].Store(e)
	defer t.Leave(req)
	e.handler.ServeHTTP(w, t.Enter(req, t))
}

// A ticket holds a request's Params, and the entrances that it has come in by.
// Stacks that follow one another share it, and so one allocation.
type ticket struct {
	request.Pass
	params    Params
	entrances [3]atomic.Pointer[entrance]
}

// Value implements context.Context.
func (t *ticket) Value(key any) any {
	if value := paramsValue(&t.params, key); value != nil {
		return value
	}
	return t.Pass.Value(key)
}

// ownTicket returns req's ticket, unless a layer of another kind has come since.
func ownTicket(req *http.Request) *ticket {
	if req.Response == nil {
		return nil
	}
	t, ok := req.Response.Body.(*ticket)
	if ctx := req.Context(); !ok || ctx != context.Context(t) && request.Innermost(ctx) != &t.Layer || t.hiddenParams() != nil {
		return nil
	}
	return t
}

// add notes e in req's ticket t. It fails if t is full, or if the exit of e's
// stack already leads elsewhere for req.
func (t *ticket) add(e *entrance, req *http.Request) bool {
	if _, known := e.stack.carriedTicket(req); known != nil {
		return known == e && t.entrance(e.stack) == e
	}
	for i := range t.entrances {
		if slot := &t.entrances[i]; slot.Load() == nil && slot.CompareAndSwap(nil, e) {
			return true
		} else if other := slot.Load(); other.stack == e.stack {
			return other == e
		}
	}
	return false
}

func (t *ticket) entrance(s *httpStack) *entrance {
	for i := range t.entrances {
		if e := t.entrances[i].Load(); e == nil || e.stack == s {
			return e
		}
	}
	return nil
}

// hiddenParams returns an outer router's Params, if t hides them with none.
func (t *ticket) hiddenParams() Params {
	if len(t.params) > 0 {
		return nil
	}
	return ParamsFromContext(t.Context)
}

func (s *httpStack) carriedTicket(req *http.Request) (*ticket, *entrance) {
	for marker := req.Response; marker != nil; {
		t, ok := marker.Body.(*ticket)
		if !ok {
			marker = request.Previous(marker)
		} else if e := t.entrance(s); e != nil {
			return t, e
		} else {
			marker = t.Previous
		}
	}
	return nil, nil
}

const wayOnAdvice = "it must be a copy of the one that it got, or have a context that derives from that one's"

func (s *httpStack) exit(w http.ResponseWriter, req *http.Request) {
	t, e := s.carriedTicket(req)
	if t == nil {
		var ok bool
		if t, ok = request.FindPass(req, func(t *ticket) bool { return t.entrance(s) != nil }); !ok {
			panic(fmt.Sprintf("httprouter: a middleware of FromHTTP (%v) passed on a request that has no way on: %s", s.source, wayOnAdvice))
		}
		e = t.entrance(s)
	}
	ctx, ps := req.Context(), t.params
	restored := t.hiddenParams()
	switch {
	case ctx == context.Context(t):
	case t.Within(ctx):
		ps = carriedParams(ctx) // which ToHTTP may have changed
	default:
		ctx = context.WithValue(request.Resume(ctx, t), ParamsKey, ps)
		req = req.WithContext(ctx)
	}
	if restored != nil && len(ps) == 0 {
		req = req.WithContext(context.WithValue(ctx, ParamsKey, restored))
	}
	req = t.Lend(req)
	defer t.Return(req)
	e.next(w, req, ps)
}
