package httprouter

import (
	"context"
	"reflect"
	"slices"
	"sync"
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

// newWithParams allocates a T together with a copy of ps, which may be kept.
// Up to eight Params share the T's allocation.
func newWithParams[T any](ps Params) (*T, Params) {
	switch n := len(ps); {
	case n == 0:
		return new(T), nil
	case n <= 2:
		both := new(withRoom[T, [2]Param])
		return &both.value, append(both.room[:0:n], ps...)
	case n <= 4:
		both := new(withRoom[T, [4]Param])
		return &both.value, append(both.room[:0:n], ps...)
	case n <= 8:
		both := new(withRoom[T, [8]Param])
		return &both.value, append(both.room[:0:n], ps...)
	default:
		return new(T), slices.Clone(ps)
	}
}

type withRoom[T, Room any] struct {
	value T
	room  Room
}

// paramsPool holds the *Params that are lent for one request.
var paramsPool = sync.Pool{New: func() any { return new(Params) }}

// makeParams returns n Params, which are nil if n is 0. If it borrows them, it
// also returns what to put back in paramsPool.
func makeParams(n int, borrow bool) (ps Params, borrowed *Params) {
	switch {
	case n == 0:
		return nil, nil
	case !borrow:
		return make(Params, n), nil
	}
	if borrowed = paramsPool.Get().(*Params); len(*borrowed) < n {
		*borrowed = make(Params, n)
	}
	return (*borrowed)[:n:n], borrowed
}

// copiesParams reports whether h is one of our own handles that start by copying
// their Params. Lending to it is safe without ReuseParams, and makes a route of
// Steps or an http.Handler one allocation instead of two.
func copiesParams(h Handle) bool {
	code := reflect.ValueOf(h).Pointer() // all values of one method share their code
	return code == reflect.ValueOf(new(pipeline).serve).Pointer() || code == reflect.ValueOf(new(carrier).serve).Pointer()
}
