package httprouter

import "context"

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
