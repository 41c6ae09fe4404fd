package httprouter

// This file compares patterns with patterns, to tell how a rule bears on all
// the paths of a route at once.

import "strings"

// A certainty says how many of a route's paths something holds for. Never and
// always are proved; sometimes is also the answer when neither can be.
type certainty uint8

const (
	never certainty = iota
	sometimes
	always
)

func alwaysIf(holds bool) certainty {
	if holds {
		return always
	}
	return never
}

func sometimesIf(holds bool) certainty { return min(sometimes, alwaysIf(holds)) }

// runsOn tells whether the rule covers, and does not except, the paths of rt as
// they are written. Other readings of an unclean path can only add to that.
func (r *Rule) runsOn(rt *route) certainty {
	return r.runsOnUnless(rt, func(pattern) bool { return false })
}

// runsOnUnless is runsOn, passing over the exceptions that moot rules out.
func (r *Rule) runsOnUnless(rt *route, moot func(exception pattern) bool) certainty {
	p := rt.pattern()
	runs := r.pattern.covers(p)
	if runs == never || !r.coversMethod(rt.method) {
		return never
	}
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(rt.method) {
			if excepted := e.pattern.contains(p); excepted == always {
				return never
			} else if excepted == sometimes && !moot(e.pattern) {
				runs = sometimes
			}
		}
	}
	return runs
}

// covers tells whether p matches the first segments of the route's paths.
func (p pattern) covers(route pattern) certainty {
	result := always
	for i := 0; i < len(p) && result != never; i++ {
		switch {
		case i == len(route):
			return never
		case p[i].kind == catchAllSegment:
			return result
		case route[i].kind == catchAllSegment:
			return sometimes
		}
		result = min(result, p[i].contains(&route[i], i < len(route)-1))
	}
	return result
}

// contains tells whether p matches the route's paths whole.
func (p pattern) contains(route pattern) certainty {
	if len(route) > len(p) && !p.hasCatchAll() {
		return never
	}
	return p.covers(route)
}

func (p pattern) hasCatchAll() bool {
	return len(p) > 0 && p[len(p)-1].kind == catchAllSegment
}

// contains tells whether s matches what one segment of a route matches.
func (s *segment) contains(route *segment, more bool) certainty {
	switch {
	case s.kind == starSegment:
		return always
	case route.kind == textSegment:
		return alwaysIf(s.matches(route.text, more))
	case s.kind == textSegment:
		return sometimesIf(route.matches(s.text, more))
	case !strings.HasPrefix(route.text, s.text):
		return sometimesIf(strings.HasPrefix(s.text, route.text))
	case s.constraint == nil, s.text == route.text && s.constraint.equal(route.constraint):
		return always
	default:
		return sometimes
	}
}
