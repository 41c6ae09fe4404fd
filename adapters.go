package httprouter

import (
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/request"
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
	if query, ok := next.(*nameQuery); ok {
		query.name = l.displayName()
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
	return (&carrier{h}).serve
}

// A carrier calls a net/http handler with the Params in the request's context.
type carrier struct{ handler http.Handler }

func (c *carrier) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	// A route that has none leaves an outer router's in view, as upstream's does.
	if len(ps) == 0 || sameParams(carriedParams(req.Context()), ps) {
		c.handler.ServeHTTP(w, req)
		return
	}
	ctx, params := request.NewWith[paramsContext](ps)
	ctx.params = params
	defer ctx.Leave(req)
	c.handler.ServeHTTP(w, ctx.Enter(req, ctx))
}

func isNilHandler(h http.Handler) bool {
	f, isFunc := h.(http.HandlerFunc)
	return h == nil || isFunc && f == nil
}
