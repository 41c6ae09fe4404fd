package pattern

// This file says which segments are the same, and which come first.

import (
	"cmp"
	"slices"
)

// SameShape reports whether two segments differ in nothing but their names.
func (s *Segment) SameShape(other *Segment) bool {
	return s.Kind == other.Kind && s.Text == other.Text && s.NonEmpty == other.NonEmpty && s.SameWildcards(other)
}

// SameShape reports whether two patterns differ in nothing but their names.
func (p Pattern) SameShape(other Pattern) bool {
	return slices.EqualFunc(p, other, func(a, b Segment) bool { return a.SameShape(&b) })
}

// Resembles is SameShape, whether or not a value may be empty.
func (p Pattern) Resembles(other Pattern) bool {
	return slices.EqualFunc(p, other, func(a, b Segment) bool {
		a.NonEmpty = b.NonEmpty
		return a.SameShape(&b)
	})
}

// SameWildcards is SameShape for what follows the first text.
func (s *Segment) SameWildcards(other *Segment) bool {
	return slices.EqualFunc(s.Wildcards(), other.Wildcards(), func(a, b Wildcard) bool {
		return a.After == b.After && a.Constraint.equal(b.Constraint)
	})
}

// Precedes reports whether a route with s beats one with other in its place:
// text, then more text before the first wildcard, then more after it, then a regexp.
func (s *Segment) Precedes(other *Segment) bool {
	return slices.Compare(s.precedence(), other.precedence()) > 0
}

func (s *Segment) precedence() []int {
	switch s.Kind {
	case Text:
		return []int{2}
	case Span:
		return []int{0}
	}
	after, hasRegexp := 0, 0
	for _, w := range s.Wildcards() {
		if after += len(w.After); w.Constraint != nil {
			hasRegexp = 1
		}
	}
	return []int{1, len(s.Text), after, hasRegexp}
}

// fromTheRight returns the segments by which a pattern that starts with a Span is
// compared with another, in that order. Text after the Span counts as it would
// after a parameter, and then the pattern has run out.
func (p Pattern) fromTheRight() Pattern {
	order := slices.Clone(p)
	slices.Reverse(order)
	for i := range order {
		s := &order[i]
		if s.Kind == Star || s.Kind == Span && s.After != "" {
			s.Kind = Param
		}
		s.NonEmpty = false // it has no bearing on which route wins
	}
	return order
}

// PlaceAmong returns where p, which starts with a Span, belongs among n others that do, and
// whether the one there has its shape. They are in the order in which a tree of their
// segments, from the right, would try them.
func (p Pattern) PlaceAmong(n int, other func(i int) Pattern) (at int, found bool) {
	own := p.fromTheRight()
	// Each step narrows [from:to] to those that are like own so far.
	from, to := 0, n
	for i := 0; from < to; i++ {
		theirs := func(at int) *Segment { // nil once it has run out
			if order := other(at).fromTheRight(); i < len(order) {
				return &order[i]
			}
			return nil
		}
		if i == len(own) {
			if theirs(to-1) == nil {
				return to - 1, true
			}
			return to, false
		}
		for from < to && theirs(from) != nil && !own[i].SameShape(theirs(from)) && !own[i].Precedes(theirs(from)) {
			from++
		}
		end := from
		for end < to && theirs(end) != nil && own[i].SameShape(theirs(end)) {
			end++
		}
		to = end
	}
	return from, false
}

// CompareRules puts the pattern of the less specific rule first.
func CompareRules(a, b Pattern) int {
	if c := cmp.Compare(len(a), len(b)); c != 0 {
		return c
	}
	for i := range a {
		if c := cmp.Compare(a[i].specificity(), b[i].specificity()); c != 0 {
			return c
		}
	}
	return 0
}

func (s *Segment) specificity() int {
	switch {
	case s.Kind == Text:
		return 4
	case s.Text != "" || s.After != "":
		return 3
	case s.Constraint != nil:
		return 2
	case s.Kind == Param:
		return 1
	default:
		return 0
	}
}
