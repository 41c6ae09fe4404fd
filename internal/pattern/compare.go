package pattern

// This file compares patterns with patterns, to tell how a rule bears on all
// the paths of a route at once.

import "strings"

// A certainty says how many of a route's paths something holds for. Never and
// Always are proved; sometimes is also the answer when neither can be.
type Certainty uint8

const (
	Never Certainty = iota
	Sometimes
	Always
)

func alwaysIf(holds bool) Certainty {
	if holds {
		return Always
	}
	return Never
}

func sometimesIf(holds bool) Certainty { return min(Sometimes, alwaysIf(holds)) }

// Covers tells whether p matches the first segments of the route's paths.
func (p Pattern) Covers(route Pattern) Certainty {
	result := Always
	for i := 0; i < len(p) && result != Never; i++ {
		switch {
		case i == len(route):
			return Never
		case p[i].Kind == CatchAll:
			return result
		case route[i].Kind == CatchAll:
			return Sometimes
		}
		result = min(result, p[i].Contains(&route[i], i < len(route)-1))
	}
	return result
}

// Contains tells whether p matches the route's paths whole.
func (p Pattern) Contains(route Pattern) Certainty {
	if len(route) > len(p) && !p.hasCatchAll() {
		return Never
	}
	return p.Covers(route)
}

func (p Pattern) hasCatchAll() bool {
	return len(p) > 0 && p[len(p)-1].Kind == CatchAll
}

// Contains tells whether s matches what one segment of a route matches.
func (s *Segment) Contains(route *Segment, more bool) Certainty {
	switch {
	case s.Kind == Star:
		return Always
	case route.Kind == Text:
		return alwaysIf(s.Matches(route.Text, more))
	case s.Kind == Text:
		return sometimesIf(route.Matches(s.Text, more))
	case !strings.HasPrefix(route.Text, s.Text):
		return sometimesIf(strings.HasPrefix(s.Text, route.Text))
	case s.Constraint == nil, s.Text == route.Text && s.Constraint.Equal(route.Constraint):
		return Always
	default:
		return Sometimes
	}
}

// Specificity orders the segments of rules.
func (s *Segment) Specificity() int {
	switch {
	case s.Kind == Text:
		return 4
	case s.Text != "":
		return 3
	case s.Constraint != nil:
		return 2
	case s.Kind == Param:
		return 1
	default:
		return 0
	}
}
