package httprouter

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

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"

	"github.com/julienschmidt/httprouter/internal/callsite"
	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/input"
)

// ToHTTP turns Middleware into net/http middleware, the first outermost.
// They get the Params in the request's context, if there are any.
func ToHTTP(mw ...Middleware) func(http.Handler) http.Handler {
	if hasNil(mw) {
		panic("httprouter: ToHTTP: nil middleware")
	}
	return (&layer{middleware: slices.Clone(mw), source: callsite.Caller()}).wrapHandler
}

func (l *layer) wrapHandler(next http.Handler) http.Handler {
	if p, ok := next.(*probe); ok {
		p.adapter = l
		return nil
	}
	handle := l.wrap(handlerHandle{next, fromToHTTP}.orNil())
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		handle(w, req, ParamsFromContext(req.Context()))
	})
}

// FromHandler returns the Handle that [Router.Handler] makes of h, for where a
// Handle is needed, as in [Router.Any] or a [Route]. h reads its Params with
// [ParamsFromContext]. The result is nil if h is.
func FromHandler(h http.Handler) Handle { return handlerHandle{h, fromRoute}.orNil() }

type handlerHandle struct {
	handler http.Handler
	origin  paramsOrigin
}

func (h handlerHandle) orNil() Handle {
	if isNilHandler(h.handler) {
		return nil
	}
	return h.serve
}

func (h handlerHandle) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if hasParams(req.Context(), ps) {
		h.handler.ServeHTTP(w, req)
		return
	}
	inner := req.WithContext(withParams(req.Context(), ps, h.origin))
	defer handback.Pass(req, inner).End()
	h.handler.ServeHTTP(w, inner)
}

func isNilHandler(h http.Handler) bool {
	f, isFunc := h.(http.HandlerFunc)
	return h == nil || isFunc && f == nil
}

// FromHTTP turns net/http middleware into a [Middleware], the first outermost. Each is
// called once, when the first chain needs it, however many chains, rules and routers
// hold the result. One that panics or returns nil then is tried again. It can read
// req.Pattern, and the route's Params with [ParamsFromContext].
//
// The middleware may call next twice, late, or on another goroutine, with any copy of
// the request and any context. The handle gets its own route's Params, the writer that
// was passed on, and a copy of the request that was passed on. [Middleware] says what
// is seen after next.
//
// Two kinds of middleware do not fit, as the router cannot tell which route their
// requests belong to, and next panics:
//
//   - One that serves requests of its own, as h2c.NewHandler does. Put it around the
//     router.
//   - One that passes on a new request, as from [http.NewRequest], whose context does
//     not derive from the old one's. If that context comes from another request that is
//     still running, the new request is taken for that one.
//
// While middleware has a request, the router notes its route in req.Response, a field
// that copies keep and servers do not use. The handle finds that field as the server
// left it. So the second kind works as FromHTTP(keepRoute(mw)), though req.PathValue is
// lost. If it replaces the writer too, put it around the router.
//
//	type keepingWriter struct {
//		http.ResponseWriter
//		original *http.Request
//	}
//
//	func (w keepingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
//
//	func keepRoute(mw func(http.Handler) http.Handler) func(http.Handler) http.Handler {
//		return func(next http.Handler) http.Handler {
//			inner := mw(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
//				kept := w.(keepingWriter)
//				req.Response, req.Pattern = kept.original.Response, kept.original.Pattern
//				next.ServeHTTP(kept.ResponseWriter, req)
//			}))
//			return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
//				inner.ServeHTTP(keepingWriter{w, req}, req)
//			})
//		}
//	}
func FromHTTP(mw ...func(http.Handler) http.Handler) Middleware {
	for _, wrap := range mw {
		if wrap == nil {
			panic("httprouter: FromHTTP: nil middleware")
		}
	}
	return (&httpStack{middleware: slices.Clone(mw), source: callsite.Caller()}).wrap
}

// An httpStack is the middleware of one call of FromHTTP.
type httpStack struct {
	middleware []func(http.Handler) http.Handler
	source     source

	building sync.Mutex
	handler  http.Handler // the exit, inside the middleware that has been called
	called   int
}

// build returns the exit inside the middleware, or nil if one returns that. One that
// fails is tried again by the next call, and those that have not are called only once.
func (s *httpStack) build() http.Handler {
	s.building.Lock()
	defer s.building.Unlock()
	if s.handler == nil {
		s.handler = http.HandlerFunc(s.exit)
	}
	for ; s.called < len(s.middleware); s.called++ {
		h := s.middleware[len(s.middleware)-1-s.called](s.handler)
		if isNilHandler(h) {
			return nil
		}
		s.handler = h
	}
	return s.handler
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
	f.Context, f.Shared.pattern, f.Shared.layer = req.Context(), req.Pattern, l
	inner := frame.Marked(f, req)
	defer handback.Pass(req, inner).Close(&f.Shared.Mark)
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
	case len(ps) <= 3:
		both := new(struct {
			call
			room [3]Param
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

const passedOnANewRequest = "passed on a request with no way on: the router cannot tell which route it belongs to. " +
	"It must be a copy of the one that the middleware got, or have a context that derives from that one's. " +
	"Put middleware that serves requests of its own, as h2c does, around the router"

// exit is the next of the innermost middleware.
func (s *httpStack) exit(w http.ResponseWriter, req *http.Request) {
	call, ok := frame.FindMarked(req, func(c *httpCall) bool { return c.layer.find(s) != nil })
	if !ok {
		panic(fmt.Sprintf("httprouter: a middleware of FromHTTP (%v) %s", s.source, passedOnANewRequest))
	}
	l := call.Shared.layer.find(s)
	last, _ := req.Context().(*frame.Frame[httpCall])
	isAsGiven := last == call.Frame || innermostParams(req.Context()) == &call.Shared.contextParams
	sharesFrame := isAsGiven && l.following != nil && call.ByMarker()
	if sharesFrame && !input.HasBody(req) {
		l.following.handler.ServeHTTP(w, req)
	} else if !sharesFrame || !handback.Lend(&call.Shared.Mark, l.following.handler, w, req) {
		l.leave(w, req, call, isAsGiven)
	}
}

// leave goes on to what follows l. isAsGiven says that the Params in the context are those of call.
func (l *httpLayer) leave(w http.ResponseWriter, req *http.Request, call frame.Found[httpCall], isAsGiven bool) {
	own := &call.Shared.contextParams
	inner, ps := call.Unmarked(req), own.params
	switch {
	case isAsGiven:
	case call.Encloses(req.Context()):
		// ToHTTP may have changed the Params, or a Router in the middleware put in those of its own route.
		ps = own.asEditedIn(req.Context())
	default:
		*inner = *inner.WithContext(frame.Restore(inner.Context(), call.Frame))
	}
	visible := ps
	if len(ps) == 0 {
		visible = ParamsFromContext(call.Context) // an outer router's, which only the middleware is not to see
	}
	if !sameParams(visible, own.params) || !isAsGiven {
		*inner = *inner.WithContext(context.WithValue(inner.Context(), ParamsKey, visible))
	}
	defer call.Shared.Locked(handback.Pass(req, inner).End)
	l.next(w, inner, ps)
}
