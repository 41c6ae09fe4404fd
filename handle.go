package httprouter

import (
	"context"
	"net/http"
	"slices"
	"sync"

	"github.com/julienschmidt/httprouter/internal/frame"
)

// Handle serves a request that a route has matched. It is an
// [http.HandlerFunc] that also gets the values of the route's wildcards.
type Handle func(http.ResponseWriter, *http.Request, Params)

// Middleware wraps a handle in another.
//
// It is called when the router first wraps a handle in its middleware, and not for
// each request. That happens once or more for each route, and sometimes for two at
// the same time, so state that requests share, such as a rate limit, belongs outside
// the function.
//
// If it panics or returns nil, each request that needs it tries again, and panics with
// the cause. Other requests are served as usual.
//
// # After next
//
// As with plain net/http, middleware sees after next what was changed in place on the
// request further in, even if FromHTTP, steps, package middleware or package hosts
// passed on a copy in between. It does not see:
//
//   - anything from inside a mount, but for a parsed form;
//   - what a handle behind Timeout may still be writing, and Timeout's deadline;
//   - a call of SetPathValue, though it does see the path values of a ServeMux;
//   - the Form of a request with no body, though FormValue works.
//
// The server's own request keeps a method of HEAD, and a Body that waits for 100 Continue,
// since the server reads those again.
//
// Also as with plain net/http, middleware that calls next on another goroutine, or
// twice at once, should pass on a copy of the request if anything further in changes it
// in place. If it does not, and returns first, its own changes may not be seen further out.
type Middleware func(next Handle) Handle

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

// clone leaves no room to append in place, and costs less than slices.Clone.
func (ps Params) clone() Params {
	own := make(Params, len(ps))
	copy(own, ps)
	return own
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

func init() { frame.PublicKey = ParamsKey }

// ParamsFromContext returns the Params in ctx, or nil. They are there for an
// [http.Handler] that is a route or is mounted, and inside [FromHTTP].
//
// A handler may print or keep its request's context, or its Params. What the router
// puts there prints nothing of the request, and keeps no header, body or upload alive.
func ParamsFromContext(ctx context.Context) Params {
	if own := ownParams(ctx); own != nil {
		return own.params
	}
	ps, _ := ctx.Value(ParamsKey).(Params)
	return ps
}

// contextParams are Params in a frame. They are a copy, so they may be kept.
type contextParams struct {
	params  Params
	origin  paramsOrigin
	pattern string // the request's, if they are fromFromHTTP
}

type paramsOrigin uint8

const (
	fromFromHTTP paramsOrigin = iota // what that layer was given
	fromToHTTP                       // what its middleware has made of them
	fromRoute                        // what a Router gives an http.Handler
)

// A paramsList is a context key that notes the frames which it passes, up to one.
type paramsList struct {
	frame.Key[contextParams]
	upTo *contextParams
	all  []*contextParams
}

// ValueFor implements frame.MoreKeys.
func (c *contextParams) ValueFor(key any) (any, bool) {
	switch key := key.(type) {
	case paramsKey:
		return c.params, true
	case frame.Key[contextParams]:
		return c, true
	case *paramsList:
		key.all = append(key.all, c)
		return nil, c == key.upTo
	}
	return nil, false
}

// asEditedIn returns c's Params as ToHTTP has changed them further in. It stops at those of another route.
func (c *contextParams) asEditedIn(ctx context.Context) Params {
	ps, list := c.params, &paramsList{upTo: c}
	ctx.Value(list)
	for _, next := range slices.Backward(list.all) {
		isRerouted := next.origin == fromFromHTTP && next.pattern != c.pattern && !sameParams(next.params, ps)
		if next.origin == fromRoute || isRerouted {
			break
		}
		ps = next.params
	}
	return ps
}

// withParams returns a frame inside ctx that has a copy of ps.
func withParams(ctx context.Context, ps Params, origin paramsOrigin) context.Context {
	f := frame.New[contextParams](ctx)
	f.Shared = contextParams{params: ps.clone(), origin: origin}
	return f
}

// ownParams returns those of ctx if it is a frame that has some. That is usual, and spares a lookup.
func ownParams(ctx context.Context) *contextParams {
	switch f := ctx.(type) {
	case *frame.Frame[contextParams]:
		return &f.Shared
	case *frame.Frame[httpCall]:
		return &f.Shared.contextParams
	}
	return nil
}

// innermostParams returns the last that we put in ctx, whatever others store under ParamsKey.
func innermostParams(ctx context.Context) *contextParams {
	if own := ownParams(ctx); own != nil {
		return own
	}
	if found := frame.Find[contextParams](ctx); found != nil {
		return found
	}
	return &noParams
}

var noParams contextParams

// hasParams reports whether ctx needs no frame for ps. A route that has none
// leaves an outer router's in view, as upstream's does.
func hasParams(ctx context.Context, ps Params) bool {
	return len(ps) == 0 || sameParams(innermostParams(ctx).params, ps)
}

// lastingParams returns ps, which may be pooled, in a form that may be kept.
func lastingParams(ctx context.Context, ps Params) Params {
	if len(ps) == 0 {
		return nil
	}
	if copied := innermostParams(ctx).params; len(copied) == len(ps) && &copied[0] == &ps[0] {
		return ps
	}
	return ps.clone()
}

// sameParams is quick for Params that have only been handed on.
func sameParams(a, b Params) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// paramsPool holds the *Params that serve one request each, with ReuseParams.
var paramsPool = sync.Pool{New: func() any { return new(Params) }}

// firstOf returns the first n of some pooled Params, which it grows if need be.
func firstOf(ps *Params, n int) Params {
	if len(*ps) < n {
		*ps = make(Params, n)
	}
	return (*ps)[:n:n]
}
