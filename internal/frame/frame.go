// Package frame carries what one layer hands to those further in.
//
// A frame is a small context around the one that the layer was given:
//
//	server's context ◄── Logger's ◄── FromHTTP's ◄── FromSteps' ◄── req.Context()
//
// Programs keep contexts and print them. So a frame never holds a request, a
// header, a body or a writer, unless it lets go of it when its layer returns.
package frame

import (
	"context"
	"fmt"
)

// A Frame is a context in which [Find] finds its Shared. It does not change once
// it is handed on; a T that takes something back guards that part by itself.
type Frame[T any] struct {
	context.Context
	Shared T
}

// New returns a frame inside outer. Fill in Shared before handing it on.
func New[T any](outer context.Context) *Frame[T] { return &Frame[T]{Context: outer} }

// Find returns what the innermost frame for a T shares, or nil.
func Find[T any](ctx context.Context) *T {
	shared, _ := ctx.Value(Key[T]{}).(*T)
	return shared
}

// Key is the context key of a *T.
type Key[T any] struct{}

func (Key[T]) isFrameKey() {}

// PublicKey is the one key of a frame that programs know. The router's package has its type, and sets it.
var PublicKey any

// MoreKeys lets what a frame shares answer context keys besides its own.
type MoreKeys interface {
	ValueFor(key any) (value any, ok bool)
}

// Value implements context.Context.
func (f *Frame[T]) Value(key any) any {
	if _, ok := key.(Key[T]); ok { // which is asked for most
		return &f.Shared
	}
	if more, ok := any(&f.Shared).(MoreKeys); ok {
		if value, ok := more.ValueFor(key); ok {
			return value
		}
	}
	switch key.(type) {
	case Key[Frame[T]]:
		return f
	case Key[context.Context]:
		return &f.Context
	}
	return f.Context.Value(key)
}

// String names the frame as the standard contexts name themselves.
func (f *Frame[T]) String() string {
	if outer, ok := f.Context.(fmt.Stringer); ok {
		return outer.String() + ".WithFrame"
	}
	return fmt.Sprintf("%T.WithFrame", f.Context)
}

// GoString keeps %#v from showing what the frame shares.
func (f *Frame[T]) GoString() string { return f.String() }

// Encloses reports whether ctx derives from f.
func (f *Frame[T]) Encloses(ctx context.Context) bool {
	if ctx == context.Context(f) {
		return true
	}
	each := Find[Frame[T]](ctx)
	for each != nil && each != f {
		each = Find[Frame[T]](each.Context)
	}
	return each != nil
}

// Outside returns the context that the outermost frame of ctx was made in.
func Outside(ctx context.Context) context.Context {
	for outer := &ctx; outer != nil; outer = Find[context.Context](ctx) {
		ctx = *outer
	}
	return ctx
}

// Restore returns ctx, which has been put in the place of lost, with the
// frames of lost in the place of any that it has itself.
func Restore(ctx, lost context.Context) context.Context {
	f := New[lostFrames](ctx)
	f.Shared.lost = lost
	return f
}

type lostFrames struct{ lost context.Context }

func (l *lostFrames) ValueFor(key any) (any, bool) {
	switch key.(type) {
	case Key[context.Context]:
		return &l.lost, true
	case interface{ isFrameKey() }:
		return l.lost.Value(key), true
	}
	if key == PublicKey {
		return l.lost.Value(key), true
	}
	return nil, false
}
