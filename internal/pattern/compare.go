package pattern

// This file compares patterns with patterns, to tell how a rule bears on all
// the paths of a route at once.

import (
	"slices"
	"strings"
)

// A Certainty says how many of a route's paths something holds for. Never and
// Always are proved; Sometimes is also the answer when neither can be.
type Certainty uint8

// From the fewest paths to the most.
const (
	Never Certainty = iota
	Sometimes
	Always
)

// Either returns what holds for the paths of c and those of other together.
func (c Certainty) Either(other Certainty) Certainty {
	if c == other {
		return c
	}
	return Sometimes
}

func alwaysIf(holds bool) Certainty {
	if holds {
		return Always
	}
	return Never
}

func sometimesIf(holds bool) Certainty { return min(Sometimes, alwaysIf(holds)) }

// Covers tells whether p, which has no Span, matches the first segments of the
// route's paths.
func (p Pattern) Covers(route Pattern) Certainty { return p.CoversIn(route, Exact) }

// CoversIn is Covers with p's text compared in case c. The route's stays exact.
func (p Pattern) CoversIn(route Pattern, c Case) Certainty {
	if !route.Has(Span) {
		return p.coversIn(route, c)
	}
	// A Span of more segments than p has looks like one of that many.
	result := p.coversIn(route.widened(1), c)
	for n := 2; n <= len(p)+1; n++ {
		result = result.Either(p.coversIn(route.widened(n), c))
	}
	return result
}

// covers is Covers for a route with no Span.
func (p Pattern) covers(route Pattern) Certainty { return p.coversIn(route, Exact) }

func (p Pattern) coversIn(route Pattern, c Case) Certainty {
	result := Always
	for i := 0; i < len(p) && result != Never; i++ {
		switch {
		case i == len(route):
			return Never
		case p[i].Kind == CatchAll && p[i].NonEmpty:
			return min(result, route[i:].hasRest())
		case p[i].Kind == CatchAll:
			return result
		case route[i].Kind == CatchAll && route[i].NonEmpty && i == len(p)-1 && p[i].takesAnySegment():
			return result
		case route[i].Kind == CatchAll:
			return Sometimes
		}
		if more := i < len(route)-1; c == Exact {
			result = min(result, p[i].contains(&route[i], more))
		} else {
			result = min(result, p[i].containsInAnyCase(&route[i], more))
		}
	}
	return result
}

// hasRest tells whether p's paths have anything after their first slash.
func (p Pattern) hasRest() Certainty {
	switch {
	case len(p) > 1 || !p[0].Matches("", false):
		return Always
	case p[0].Kind == Text:
		return Never
	}
	return Sometimes
}

// takesAnySegment reports whether s fails only on the empty one after a trailing slash.
func (s *Segment) takesAnySegment() bool {
	return s.Kind == Param && s.Text == "" && s.TakesAll() && !s.NonEmpty
}

// widened returns p with n parameters in the place of its Span.
func (p Pattern) widened(n int) Pattern {
	at := p.index(Span)
	params := slices.Repeat(Pattern{{Kind: Param, NonEmpty: true, template: true}}, n)
	params[n-1].After = p[at].After
	return slices.Concat(p[:at], params, p[at+1:])
}

// Contains tells whether p matches the route's paths whole.
func (p Pattern) Contains(route Pattern) Certainty {
	switch {
	case p.Has(Span):
		return max(Sometimes, alwaysIf(p.SameShape(route)))
	case p.Has(CatchAll):
		return p.Covers(route)
	case len(route) > len(p):
		return Never
	case route.Has(Span):
		return min(Sometimes, p.covers(route.widened(1+len(p)-len(route))))
	case !route.Has(CatchAll):
	case route[len(route)-1].NonEmpty && p[len(route)-1:].hasRest() == Never:
		return Never
	default:
		return min(Sometimes, p.covers(route))
	}
	return p.covers(route)
}

// contains tells whether s matches what one segment of a route matches.
func (s *Segment) contains(route *Segment, more bool) Certainty {
	switch {
	case s.Kind == Star:
		return Always
	case route.Kind == Text:
		return alwaysIf(s.Matches(route.Text, more))
	case s.Kind == Text:
		return sometimesIf(route.Matches(s.Text, more))
	case s.NonEmpty && route.Matches("", more):
		return Sometimes
	}
	ours, theirs := s.lastText(), route.lastText()
	switch {
	case !strings.HasPrefix(route.Text, s.Text) && !strings.HasPrefix(s.Text, route.Text),
		!strings.HasSuffix(theirs, ours) && !strings.HasSuffix(ours, theirs):
		return Never
	case s.Text == route.Text && s.SameWildcards(route),
		s.Constraint == nil && s.several == nil && len(route.Text) >= len(s.Text) && len(theirs) >= len(ours):
		return Always
	default:
		return Sometimes
	}
}

func (s *Segment) lastText() string {
	all := s.Wildcards()
	return all[len(all)-1].After
}

// Within returns a pattern for at least those paths of route that p matches,
// whole or by their first segments. It fails if it cannot write one.
// p must not be Never to them.
func (p Pattern) Within(route Pattern, whole bool) (common Pattern, ok bool) {
	if route.Has(Span) {
		if !whole || p.Has(CatchAll) || p.Has(Span) {
			return slices.Clone(route), true
		}
		route = route.widened(1 + len(p) - len(route))
	}
	common = slices.Clone(route)
	for i := range p {
		switch {
		case p[i].Kind == CatchAll:
			return common, true
		case common[i].Kind == CatchAll:
			return append(common[:i], p[i:]...), whole // or else p says nothing of how the path ends
		case p[i].specificity() > common[i].specificity():
			common[i] = p[i]
		}
	}
	return common, true
}
