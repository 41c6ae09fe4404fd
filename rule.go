package httprouter

// This file says which requests one rule runs on.

import (
	"net/http"

	"github.com/julienschmidt/httprouter/internal/methods"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// AnyMethod is the method of a rule that covers requests of every method.
// It has no such meaning for a route: see [Router.Any].
const AnyMethod = "*"

// A rule is the layer of one Use, and which requests it runs on.
type rule struct {
	layer
	id         int64
	methods    methods.List
	method     string            // as it was written
	path       string            // likewise
	prefix     string            // of the group that it was added through
	meanings   []pattern.Pattern // the path as written, and then what else its author may have meant
	exceptions []exception
	routesOnly bool
}

// An exception takes the requests that it matches out of one rule.
type exception struct {
	methods methods.List
	method  string
	path    string
	pattern pattern.Pattern
	source  source
}

func (r *rule) coversMethod(method string) bool {
	return r.methods.Has(method, method == http.MethodHead)
}

func (x *exception) matchesMethod(m requestMethod) bool {
	return !m.skipsExceptions && x.methods.Has(m.method, m.asGET)
}

// admits reports whether a request that the rule's pattern covers has its method, and no exception.
func (r *rule) admits(m requestMethod, path urlpath.Path) bool {
	if !r.coversMethod(m.method) {
		return false
	}
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(m) && e.pattern.Matches(path) {
			return false
		}
	}
	return true
}

// compareRules puts the less specific rule first. Ties keep the order of
// registration, so it needs a stable sort.
func compareRules(a, b *rule) int {
	if c := pattern.CompareRules(a.meanings[0], b.meanings[0]); c != 0 {
		return c
	}
	return min(len(a.methods), 1) - min(len(b.methods), 1)
}

// caseOfRules is how a rule's text is compared, with StrictPaths or without.
func caseOfRules(strict bool) pattern.Case { return pattern.Case(strict) }

// covers tells whether the rule covers the paths of a route, methods and exceptions aside.
func (r *rule) covers(route pattern.Pattern, strict bool) (covers pattern.Certainty) {
	for _, p := range r.meanings {
		covers = max(covers, p.CoversIn(route, caseOfRules(strict)))
	}
	return covers
}

// runsOn tells whether the rule covers, and does not except, the paths of a route as
// they are written, without HandleHEAD. Other readings can only add to that.
func (r *rule) runsOn(methods []string, route pattern.Pattern, strict bool) pattern.Certainty {
	covers := r.covers(route, strict)
	runs := r.unlessExcepted(covers, requestMethod{method: methods[0]}, route, nil)
	for _, method := range methods[1:] {
		runs = runs.Either(r.unlessExcepted(covers, requestMethod{method: method}, route, nil))
	}
	return runs
}

// unlessExcepted is runsOn for one method, given what the rule covers. It passes over the
// exceptions that bypassed, if set, rules out.
func (r *rule) unlessExcepted(runs pattern.Certainty, m requestMethod, route pattern.Pattern, bypassed func(exception pattern.Pattern) bool) pattern.Certainty {
	if runs == pattern.Never || !r.coversMethod(m.method) {
		return pattern.Never
	}
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(m) {
			switch excepted := e.pattern.Contains(route); {
			case excepted == pattern.Always:
				return pattern.Never
			case excepted == pattern.Sometimes && (bypassed == nil || !bypassed(e.pattern)):
				runs = pattern.Sometimes
			}
		}
	}
	return runs
}
