package request

import (
	"context"
	"net/http"
)

// A Scope hands a value of type T to the layers further in, through a copy of
// the request and its context, all in one allocation.
type Scope[T any] struct {
	Copy
	ctx scopeContext[T]
}

type scopeContext[T any] struct {
	context.Context
	value T
}

type scopeKey[T any] struct{}

func (c *scopeContext[T]) Value(key any) any {
	if _, ok := key.(scopeKey[T]); ok {
		return &c.value
	}
	return c.Context.Value(key)
}

// Value returns the scope's value.
func (s *Scope[T]) Value() *T { return &s.ctx.value }

// Enter returns a copy of req in whose context Find finds the scope's value.
// Call Release once the copy has been served.
func (s *Scope[T]) Enter(req *http.Request) *http.Request {
	s.ctx.Context = req.Context()
	return s.Of(req, &s.ctx)
}

// Find returns the value of the innermost Scope[T] that req is in, or nil.
func Find[T any](req *http.Request) *T {
	value, _ := req.Context().Value(scopeKey[T]{}).(*T)
	return value
}
