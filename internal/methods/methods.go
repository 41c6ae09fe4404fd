// Package methods has the lists of methods that rules name, and the sets that an Allow header does.
package methods

import (
	"net/http"
	"slices"
	"strings"
	"sync"
)

// Any stands for every method.
const Any = "*"

// A List is some methods, or if it is nil, all.
type List []string

// Split takes "POST,PUT" apart.
func Split(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' || r == '\t' })
}

// Parse reads a List. It fails if text names no method.
func Parse(text string) (_ List, ok bool) {
	list := Split(text)
	if slices.Contains(list, Any) {
		return nil, true
	}
	return list, len(list) > 0
}

// Has takes GET to stand for HEAD too if asGET is set.
func (l List) Has(method string, asGET bool) bool {
	return l == nil || slices.Contains(l, method) || asGET && slices.Contains(l, http.MethodGet)
}

// Bits has one for each of the usual methods.
type Bits uint8

// Those that the router adds by itself.
const (
	Options Bits = 1 << iota
	Head
)

var usual = [...]string{
	http.MethodOptions, http.MethodHead, http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch,
}

// BitOf returns 0 for a method that is not usual.
func BitOf(method string) Bits {
	if i := slices.Index(usual[:], method); i >= 0 {
		return 1 << i
	}
	return 0
}

// A Set is the methods of an Allow header. The zero Set is empty.
type Set struct {
	Bits   Bits
	others []string
}

// Add adds a method, given its BitOf.
func (s *Set) Add(method string, bit Bits) {
	s.Bits |= bit
	if bit == 0 {
		s.others = append(s.others, method)
	}
}

// IsEmpty reports whether s has no method.
func (s *Set) IsEmpty() bool { return s.Bits == 0 && s.others == nil }

// Allow returns the header's value.
func (s *Set) Allow() string {
	if s.others == nil {
		return usualAllows()[s.Bits]
	}
	return join(s.Bits, s.others)
}

func join(bits Bits, others []string) string {
	all := slices.Clone(others)
	for i, method := range usual {
		if bits&(1<<i) != 0 {
			all = append(all, method)
		}
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), ", ")
}

// usualAllows spares a preflight the sorting and joining, which was a sixth of it.
var usualAllows = sync.OnceValue(func() *[1 << len(usual)]string {
	all := new([1 << len(usual)]string)
	for bits := range all {
		all[bits] = join(Bits(bits), nil)
	}
	return all
})
