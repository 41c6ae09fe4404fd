package httprouter

import (
	"context"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/request"
)

// Param is the value that one wildcard of a route took from the path.
type Param struct {
	Key   string
	Value string
}

// Params holds a request's values in the order of the route's wildcards.
// For the route /:user/*file and the path /ann/a/b they are
// {"user", "ann"} and {"file", "/a/b"}. A route without any gets nil.
type Params []Param

// ByName returns the first value with the given key, or "" if there is none.
func (ps Params) ByName(name string) string {
	value, _ := ps.lookup(name)
	return value
}

func (ps Params) lookup(name string) (value string, ok bool) {
	for i := range ps {
		if ps[i].Key == name {
			return ps[i].Value, true
		}
	}
	return "", false
}

// MatchedRoutePathParam is the key of the Param that
// [Router.SaveMatchedRoutePath] adds.
var MatchedRoutePathParam = "$matchedRoutePath"

// MatchedRoutePath returns the pattern of the route, such as /users/:id, if
// [Router.SaveMatchedRoutePath] was set when it was registered, and otherwise "".
func (ps Params) MatchedRoutePath() string {
	return ps.ByName(MatchedRoutePathParam)
}

type paramsKey struct{}

// ParamsKey is the key of the [Params] in a request's context.
var ParamsKey = paramsKey{}

// ParamsFromContext returns the Params in ctx, or nil. They are there for an
// [http.Handler] that is registered as a route, and inside [FromHTTP].
func ParamsFromContext(ctx context.Context) Params {
	if c, ok := ctx.(*paramsContext); ok {
		return c.params // without the allocation of putting them in an interface
	}
	ps, _ := ctx.Value(ParamsKey).(Params)
	return ps
}

// A paramsContext carries Params through net/http code. It holds the request
// that has it for a context, so that the two are one allocation.
type paramsContext struct {
	context.Context
	params Params
	req    request.Copy
}

// carrierKey finds the paramsContext itself, whatever others store under ParamsKey.
type carrierKey struct{}

func (c *paramsContext) Value(key any) any {
	switch key.(type) {
	case paramsKey:
		return c.params
	case carrierKey:
		return c
	}
	return c.Context.Value(key)
}

// carriedParams returns the Params that withParams last put in req's context.
func carriedParams(req *http.Request) Params {
	if c, ok := req.Context().Value(carrierKey{}).(*paramsContext); ok {
		return c.params
	}
	return nil
}

// serveWithParams calls h with a request whose context carries ps.
func serveWithParams(h http.Handler, w http.ResponseWriter, req *http.Request, ps Params) {
	if slices.Equal(carriedParams(req), ps) {
		h.ServeHTTP(w, req)
		return
	}
	c, params := newWithParams[paramsContext](ps)
	c.Context, c.params = req.Context(), params
	defer c.req.Release()
	h.ServeHTTP(w, c.req.Of(req, c))
}

// newWithParams allocates a T together with a copy of ps, which outlives the
// request even under ReuseParams. Up to eight Params share the T's allocation.
func newWithParams[T any](ps Params) (*T, Params) {
	switch n := len(ps); {
	case n == 0:
		return new(T), nil
	case n <= 2:
		both := new(struct {
			value T
			room  [2]Param
		})
		return &both.value, append(both.room[:0:n], ps...)
	case n <= 8:
		both := new(struct {
			value T
			room  [8]Param
		})
		return &both.value, append(both.room[:0:n], ps...)
	default:
		return new(T), slices.Clip(slices.Clone(ps))
	}
}
