// Package lazy has a value that is made when it is first needed.
package lazy

import (
	"sync"
	"sync/atomic"
)

// A Value is made once, by the first to ask. Unlike with sync.OnceValue, if that
// panics the next to ask tries again, so each failure has the stack that shows its cause.
type Value[T any] struct {
	value  T
	made   atomic.Bool // value may be read
	making sync.Mutex
}

// Peek returns the value if it has been made.
func (v *Value[T]) Peek() (value T, ok bool) {
	if v.made.Load() {
		return v.value, true
	}
	return value, false
}

// IsMade is false for a nil Value.
func (v *Value[T]) IsMade() bool { return v != nil && v.made.Load() }

// Get returns the value, which it has create make if need be.
func (v *Value[T]) Get(create func() T) T {
	if !v.made.Load() {
		v.make(create)
	}
	return v.value
}

func (v *Value[T]) make(create func() T) {
	v.making.Lock()
	defer v.making.Unlock()
	if !v.made.Load() {
		v.value = create()
		v.made.Store(true)
	}
}
