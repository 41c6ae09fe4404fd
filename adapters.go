package httprouter

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/input"
)

// ToHTTP turns Middleware into net/http middleware, the first outermost.
// They get the Params in the request's context, if there are any.
func ToHTTP(mw ...Middleware) func(http.Handler) http.Handler {
	if hasNil(mw) {
		panic("httprouter: ToHTTP: nil middleware")
	}
	return (&layer{middleware: slices.Clone(mw), source: caller()}).wrapHandler
}

func (l *layer) wrapHandler(next http.Handler) http.Handler {
	if p, ok := next.(*probe); ok {
		p.adapter = l
		return nil
	}
	handle := l.wrap(FromHandler(next))
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		handle(w, req, ParamsFromContext(req.Context()))
	})
}

// FromHandler returns the Handle that [Router.Handler] makes of h, for where a
// Handle is needed, as in [Router.Any] or a [Route]. h reads its Params with
// [ParamsFromContext]. The result is nil if h is.
func FromHandler(h http.Handler) Handle {
	if isNilHandler(h) {
		return nil
	}
	return func(w http.ResponseWriter, req *http.Request, ps Params) {
		if hasParams(req.Context(), ps) {
			h.ServeHTTP(w, req)
			return
		}
		inner := req.WithContext(withParams(req.Context(), ps))
		defer input.Join(req, inner).Leave()
		h.ServeHTTP(w, inner)
	}
}

func isNilHandler(h http.Handler) bool {
	f, isFunc := h.(http.HandlerFunc)
	return h == nil || isFunc && f == nil
}

// net/http middleware is written to be called once, so FromHTTP builds it around
// one exit that all chains share. Which chain a request goes on in from that exit
// travels with the request, in a marked frame:
//
//	chain of /a ─► httpLayer ─┐                        ┌─► the rest of /a
//	                          ├─► middleware ─► exit ──┤
//	chain of /b ─► httpLayer ─┘                        └─► the rest of /b
//
// The frame never changes, so the middleware may call the exit twice, late, or
// from another goroutine.

// FromHTTP turns net/http middleware into a [Middleware], the first outermost.
// Each is called once, when the first chain needs it, however many chains and
// rules hold the result. It can read the route's Params with [ParamsFromContext].
//
// The middleware may pass on any copy of the request, with any context, at any
// time. If it makes a new request, as with [http.NewRequestWithContext], the context
// must derive from the old one's. Otherwise the router cannot tell which route the
// request belongs to, and next panics.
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
	if answersProbe(next, s) {
		return nil
	}
	l := &httpLayer{stack: s, handler: s.build(), next: next}
	if l.handler == nil {
		return nil
	}
	if following, ok := adapterOf(next).(*httpLayer); ok && following.find(s) == nil {
		l.following = following
	}
	return l.serve
}

// An httpLayer is the place of an httpStack in one chain.
type httpLayer struct {
	stack   *httpStack
	handler http.Handler
	next    Handle

	// following is the layer that next is, if it is one. Layers in a row can share a
	// frame, as long as each has another stack, and so its own exit.
	following *httpLayer
}

// find returns the layer of s among l and those that follow it, or nil.
func (l *httpLayer) find(s *httpStack) *httpLayer {
	for l != nil && l.stack != s {
		l = l.following
	}
	return l
}

// An httpCall is what the frame of an httpLayer shares.
type httpCall struct {
	frame.Mark
	contextParams
	layer *httpLayer
}

func (l *httpLayer) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if p, ok := w.(*probe); ok {
		p.adapter = l
		return
	}
	f := newHTTPCall(ps)
	f.Context, f.Shared.layer = req.Context(), l
	inner := frame.Marked(f, req)
	share := input.Join(req, inner)
	before := fieldsOf(inner)
	before.ctx = nil // which has our frame, and so stays inside
	defer f.Shared.Close(func() {
		before.copyChanges(req, inner)
		share.Leave()
	})
	l.handler.ServeHTTP(w, inner)
}

// newHTTPCall returns a frame with a copy of ps. A few share its allocation.
func newHTTPCall(ps Params) *frame.Frame[httpCall] {
	type call = frame.Frame[httpCall]
	var f *call
	var room Params
	switch {
	case len(ps) == 0:
		return new(call)
	case len(ps) <= 2:
		both := new(struct {
			call
			room [2]Param
		})
		f, room = &both.call, both.room[:0]
	case len(ps) <= 4:
		both := new(struct {
			call
			room [4]Param
		})
		f, room = &both.call, both.room[:0]
	default:
		both := new(struct {
			call
			room [8]Param
		})
		f, room = &both.call, both.room[:0]
	}
	f.Shared.params = slices.Clip(append(room, ps...))
	return f
}

const passedOnAStranger = "passed on a request with no way on: the router cannot tell which route it belongs to. " +
	"It must be a copy of the one that the middleware got, or have a context that derives from that one's. " +
	"Put middleware that serves requests of its own, as h2c does, around the router"

// exit is the next of the innermost middleware.
func (s *httpStack) exit(w http.ResponseWriter, req *http.Request) {
	call, ok := frame.FindMarked(req, func(c *httpCall) bool { return c.layer.find(s) != nil })
	if !ok {
		panic(fmt.Sprintf("httprouter: a middleware of FromHTTP (%v) %s", s.source, passedOnAStranger))
	}
	l, ps, hasFrame := call.Shared.layer.find(s), call.Shared.params, call.Encloses(req.Context())
	if hasFrame {
		ps = paramsInFrames(req.Context()) // which ToHTTP may have changed
	}
	// With a body, each layer has to look for an upload on its own copy.
	if l.following != nil && hasFrame && call.ByMarker() && sameParams(ps, call.Shared.params) && !input.HasBody(req) {
		l.following.handler.ServeHTTP(w, req)
		return
	}

	inner, visible := call.Unmarked(req), ps
	if len(ps) == 0 {
		visible = ParamsFromContext(call.Context) // an outer router's, which only the middleware is not to see
	}
	if !hasFrame {
		*inner = *inner.WithContext(frame.Restore(inner.Context(), call.Frame))
	}
	if !hasFrame || len(visible) > len(ps) {
		*inner = *inner.WithContext(context.WithValue(inner.Context(), ParamsKey, visible))
	}
	share := input.Join(req, inner)
	before := fieldsOf(inner)
	defer call.Shared.Locked(func() {
		before.copyChanges(req, inner)
		share.Leave()
	})
	l.next(w, inner, ps)
}
