package httprouter

import (
	"context"
	"net/http"
	"slices"
	"sync"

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
// [http.Handler] that is a route or is mounted, and inside [FromHTTP].
func ParamsFromContext(ctx context.Context) Params {
	switch c := ctx.(type) { // which saves putting them in an interface
	case *paramsContext:
		return c.params
	case *ticket:
		return c.params
	}
	ps, _ := ctx.Value(ParamsKey).(Params)
	return ps
}

// A paramsContext carries Params through net/http code.
type paramsContext struct {
	request.Copy
	params Params
}

// Value implements context.Context.
func (c *paramsContext) Value(key any) any {
	if value := paramsValue(&c.params, key); value != nil {
		return value
	}
	return c.Copy.Value(key)
}

// carriedKey finds the Params that we put in a context, whatever others store
// under ParamsKey.
type carriedKey struct{ request.Key }

func paramsValue(ps *Params, key any) any {
	switch key.(type) {
	case paramsKey:
		return *ps
	case carriedKey:
		return ps
	}
	return nil
}

func carriedParams(ctx context.Context) Params {
	if ps, ok := ctx.Value(carriedKey{}).(*Params); ok {
		return *ps
	}
	return nil
}

// sameParams is quick for Params that have only been handed on.
func sameParams(a, b Params) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// setPathValues gives req the Params as its path values.
func setPathValues(req *http.Request, ps Params) {
	for _, p := range slices.Backward(ps) { // so that the first of a name wins
		req.SetPathValue(p.Key, p.Value)
	}
}

// serveWithPathValues runs handle with the Params as the request's path values.
// Shallow copies share those, so if a router further out may have set some, it
// takes a copy that does not.
func serveWithPathValues(handle Handle, w http.ResponseWriter, req *http.Request, ps Params, routed bool) {
	if routed || slices.ContainsFunc(ps, func(p Param) bool { return req.PathValue(p.Key) != "" }) {
		own, layer := withOwnPathValues(req), new(request.Copy)
		defer layer.Leave(own)
		req = layer.Enter(own, layer)
	}
	setPathValues(req, ps)
	handle(w, req, ps)
}

// withOwnPathValues is Clone for the path values alone.
func withOwnPathValues(req *http.Request) *http.Request {
	bare := *req
	bare.URL, bare.Header, bare.Trailer, bare.Form, bare.PostForm, bare.MultipartForm = nil, nil, nil, nil, nil, nil
	own := bare.Clone(req.Context())
	own.URL, own.Header, own.Trailer = req.URL, req.Header, req.Trailer
	own.Form, own.PostForm, own.MultipartForm = req.Form, req.PostForm, req.MultipartForm
	return own
}

// Lending to these is safe without ReuseParams, and saves an allocation.
func init() {
	for _, h := range []Handle{new(pipeline).serve, new(carrier).serve, new(entrance).serve} {
		request.ParamCopiers[request.MethodOf(h)] = true
	}
}

// paramsPool holds the *Params that are lent for one request.
var paramsPool = sync.Pool{New: func() any { return new(Params) }}

// firstOf returns the first n of some borrowed Params, which it grows if need be.
func firstOf(ps *Params, n int) Params {
	if len(*ps) < n {
		*ps = make(Params, n)
	}
	return (*ps)[:n:n]
}
