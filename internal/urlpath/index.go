package urlpath

import (
	"iter"
	"math/bits"
	"slices"
)

// An Index finds a value by a path or a segment. The zero Index is empty.
//
// It is a hash table of its own, which is quicker than a map for short keys.
// Clients cannot add keys, so the hash can be weak and needs no seed.
type Index[T any] struct {
	lengths uint64 // bit n is set if some key has a length of n modulo 64
	slots   []slot[T]
	count   int
}

type slot[T any] struct {
	key   string
	value *T
}

// MayHave is false for most keys that x lacks. It is quicker than a call of Find.
func (x *Index[T]) MayHave(key string) bool { return x.lengths>>(uint(len(key))%64)&1 != 0 }

// Find returns the value for key, or nil.
func (x *Index[T]) Find(key string) *T {
	if x.count == 0 {
		return nil
	}
	return x.slot(key).value
}

// slot returns the place of key, or the empty one where it would be.
func (x *Index[T]) slot(key string) *slot[T] {
	const goldenRatio = 0x9e3779b97f4a7c15 // its fraction, times 2^64
	hash := LastWord(key) + uint64(len(key))
	for rest := key; len(rest) > WordSize; rest = rest[WordSize:] {
		hash = bits.RotateLeft64(hash, 13) ^ Word(rest, 0)
	}
	first, _ := bits.Mul64(hash*goldenRatio, uint64(len(x.slots)))
	for i := int(first); ; i = (i + 1) & (len(x.slots) - 1) {
		if s := &x.slots[i]; s.value == nil || s.key == key {
			return s
		}
	}
}

// Add gives a key that has no value one that is not nil.
func (x *Index[T]) Add(key string, value *T) {
	if x.count++; 3*x.count > len(x.slots) {
		old := x.slots
		x.slots = make([]slot[T], max(4, 2*len(old)))
		for _, kept := range old {
			if kept.value != nil {
				*x.slot(kept.key) = kept
			}
		}
	}
	*x.slot(key) = slot[T]{key, value}
	x.lengths |= 1 << (uint(len(key)) % 64)
}

// Clone returns a copy of x that has the same values.
func (x Index[T]) Clone() Index[T] {
	x.slots = slices.Clone(x.slots)
	return x
}

// Len returns the number of keys.
func (x *Index[T]) Len() int { return x.count }

// Values yields the values, in no order.
func (x *Index[T]) Values() iter.Seq[*T] {
	return func(yield func(*T) bool) {
		for _, s := range x.slots {
			if s.value != nil && !yield(s.value) {
				return
			}
		}
	}
}
