package httprouter

import (
	"slices"
	"strings"
)

// reach is Rule.runsOn for the audit. It also knows that a route never gets the
// paths that a better one takes: beside a route for /users/new, a rule or an
// exception on /users/new does not touch /users/:id.
func (t *table) reach(rule *Rule, rt *route) certainty {
	runs := rule.runsOnUnless(rt, func(exception pattern) bool { return t.shadowed(rt, exception, true) })
	if runs == sometimes && t.shadowed(rt, rule.pattern, false) {
		return never
	}
	return runs
}

// shadowed reports whether it can prove that other routes serve all the paths of
// rt that p matches, whole or by their first segments.
//
// Which of two routes wins does not depend on the path. So it is enough to find
// one path that another route wins, if that route matches all the rest too.
func (t *table) shadowed(rt *route, p pattern, whole bool) bool {
	own := rt.pattern()
	common := slices.Clone(own)
	for i := range p {
		if common[i].kind == catchAllSegment {
			if !whole {
				return false // p says nothing of how the path ends
			}
			common = append(common[:i], p[i:]...)
			break
		}
		if p[i].kind == catchAllSegment {
			break
		}
		if p[i].specificity() > common[i].specificity() {
			common[i] = p[i]
		}
	}
	sample := common.sample()
	winner := t.match(rt.method, sample, new(valueEnds))
	return winner != rt && own.matches(sample) && winner.pattern().contains(common) == always
}

// sample returns a path that p matches, unless a regexp refuses it.
func (p pattern) sample() string {
	var path strings.Builder
	for _, s := range p {
		path.WriteString("/" + s.text)
		if s.kind != textSegment {
			path.WriteString("0")
		}
	}
	return path.String()
}
