package request

import (
	"reflect"
	"slices"
)

// NewWith allocates a T together with a copy of params, which may be kept.
// Up to eight of them share the T's allocation.
func NewWith[T, P any](params []P) (*T, []P) {
	switch n := len(params); {
	case n == 0:
		return new(T), nil
	case n == 1:
		both := new(withRoom[T, [1]P])
		return &both.value, append(both.room[:0:n], params...)
	case n == 2:
		both := new(withRoom[T, [2]P])
		return &both.value, append(both.room[:0:n], params...)
	case n == 3:
		both := new(withRoom[T, [3]P])
		return &both.value, append(both.room[:0:n], params...)
	case n == 4:
		both := new(withRoom[T, [4]P])
		return &both.value, append(both.room[:0:n], params...)
	case n <= 8:
		both := new(withRoom[T, [8]P])
		return &both.value, append(both.room[:0:n], params...)
	default:
		return new(T), slices.Clone(params)
	}
}

type withRoom[T, Room any] struct {
	value T
	room  Room
}

// A Method stands for every value of one method, since those share their code.
type Method uintptr

// MethodOf returns the Method of f, which is a function.
func MethodOf(f any) Method { return Method(reflect.ValueOf(f).Pointer()) }

// ParamCopiers are our handles that use their Params only to copy them, so the
// router can lend them pooled ones. Packages add theirs as they are initialized.
var ParamCopiers = map[Method]bool{}
