package httprouter

import (
	"net/http"
	"slices"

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
