package httprouter

// This file lends Params to a request, and copies them for what may outlive it.

import (
	"reflect"
	"slices"
	"sync"
)

// paramsPool holds the *Params that are lent for one request.
var paramsPool = sync.Pool{New: func() any { return new(Params) }}

// copiesParams reports whether h is one of our own handles that start by copying
// their Params. Lending to it is safe without ReuseParams, and makes a route of
// Steps or an http.Handler one allocation instead of two.
func copiesParams(h Handle) bool {
	code := reflect.ValueOf(h).Pointer() // all values of one method share their code
	return code == reflect.ValueOf(new(pipeline).serve).Pointer() || code == reflect.ValueOf(new(carrier).serve).Pointer()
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
