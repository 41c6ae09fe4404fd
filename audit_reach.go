package httprouter

import (
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// reach is Rule.runsOn for the audit. It also knows that a route never gets the
// paths that a better one takes: beside a route for /users/new, a rule or an
// exception on /users/new does not touch /users/:id.
func (t *table) reach(rule *Rule, rt *route) pattern.Certainty {
	runs := rule.runsOnUnless(rt, func(exception pattern.Pattern) bool { return t.shadowed(rt, exception, true) })
	if runs == pattern.Sometimes && t.shadowed(rt, rule.pattern, false) {
		return pattern.Never
	}
	return runs
}

// shadowed reports whether it can prove that other routes serve all the paths of
// rt that p matches, whole or by their first segments.
//
// Which of two routes wins does not depend on the path. So it is enough to find
// one path that another route wins, if that route matches all the rest too.
func (t *table) shadowed(rt *route, p pattern.Pattern, whole bool) bool {
	own := rt.pattern()
	common := slices.Clone(own)
	for i := range p {
		if common[i].Kind == pattern.CatchAll {
			if !whole {
				return false // p says nothing of how the path ends
			}
			common = append(common[:i], p[i:]...)
			break
		}
		if p[i].Kind == pattern.CatchAll {
			break
		}
		if p[i].Specificity() > common[i].Specificity() {
			common[i] = p[i]
		}
	}
	sample := common.Sample()
	winner := t.match(rt.method, sample, new(search))
	return winner != rt && own.Matches(sample) && winner.pattern().Contains(common) == pattern.Always
}

// runsOn tells whether the rule covers, and does not except, the paths of rt as
// they are written. Other readings of an unclean path can only add to that.
func (r *Rule) runsOn(rt *route) pattern.Certainty {
	return r.runsOnUnless(rt, func(pattern.Pattern) bool { return false })
}

// runsOnUnless is runsOn, passing over the exceptions that bypassed rules out.
func (r *Rule) runsOnUnless(rt *route, bypassed func(exception pattern.Pattern) bool) pattern.Certainty {
	p := rt.pattern()
	runs := r.pattern.Covers(p)
	if runs == pattern.Never || !r.coversMethod(rt.method) {
		return pattern.Never
	}
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(rt.method) {
			if excepted := e.pattern.Contains(p); excepted == pattern.Always {
				return pattern.Never
			} else if excepted == pattern.Sometimes && !bypassed(e.pattern) {
				runs = pattern.Sometimes
			}
		}
	}
	return runs
}
