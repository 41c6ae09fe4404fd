package request

import (
	"context"
	"net/http"
)

// A Scope is a layer that hands a value of type T to those further in.
type Scope[T any] struct {
	Shared T
	Copy
}

type scopeKey[T any] struct{ Key }

// Value implements context.Context.
func (s *Scope[T]) Value(key any) any {
	if _, ok := key.(scopeKey[T]); ok {
		return &s.Shared
	}
	return s.Copy.Value(key)
}

// Enter returns a copy of req in whose context Find finds the scope's value.
// Call Leave once the copy has been served.
func (s *Scope[T]) Enter(req *http.Request) *http.Request { return s.Copy.Enter(req, s) }

// Find returns the value of the innermost Scope[T] that ctx is in, or nil.
func Find[T any](ctx context.Context) *T {
	value, _ := ctx.Value(scopeKey[T]{}).(*T)
	return value
}
