package httprouter

import (
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A rule is the layer of one Use, and which requests it runs on.
type rule struct {
	layer
	id         int64
	method     string
	path       string
	pattern    pattern.Pattern
	exceptions []exception
}

// An exception takes the requests that it matches out of one rule.
type exception struct {
	method  string
	path    string
	pattern pattern.Pattern
	source  source
}

func (r *rule) coversMethod(method string) bool {
	return r.method == AnyMethod || r.method == method ||
		r.method == http.MethodGet && method == http.MethodHead
}

func (x *exception) matchesMethod(m requestMethod) bool {
	return x.method == AnyMethod || x.method == m.method || x.method == http.MethodGet && m.asGET
}

func (r *rule) excepts(m requestMethod, path urlpath.Path) bool {
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(m) && e.pattern.Matches(path) {
			return true
		}
	}
	return false
}

// compareRules puts the less specific rule first. Ties keep the order of
// registration, so it needs a stable sort.
func compareRules(a, b *rule) int {
	if c := pattern.CompareRules(a.pattern, b.pattern); c != 0 {
		return c
	}
	switch {
	case (a.method == AnyMethod) == (b.method == AnyMethod):
		return 0
	case a.method == AnyMethod:
		return -1
	default:
		return 1
	}
}

// methods returns enough of the methods that rt serves, without HandleHEAD, to
// stand for them all under a rule. The first is its own.
func (rt *route) methods(rule *rule) []string {
	if !rt.servesAny {
		return []string{rt.method}
	}
	const unnamed = "" // by any rule or route
	methods := []string{unnamed, http.MethodHead, rule.method}
	for _, e := range rule.exceptions {
		methods = append(methods, e.method)
	}
	return slices.DeleteFunc(methods, func(method string) bool { return method == AnyMethod })
}

// runsOn tells whether the rule covers, and does not except, the paths of rt as
// they are written, without HandleHEAD. Other readings can only add to that.
// p is rt's pattern.
func (r *rule) runsOn(rt *route, p pattern.Pattern) pattern.Certainty {
	var runs pattern.Certainty
	for i, method := range rt.methods(r) {
		if each := r.runsUnless(requestMethod{method: method}, p, nil); i == 0 {
			runs = each
		} else {
			runs = runs.Either(each)
		}
	}
	return runs
}

// runsUnless is runsOn for one method. It passes over the exceptions that
// bypassed, if set, rules out.
func (r *rule) runsUnless(m requestMethod, route pattern.Pattern, bypassed func(exception pattern.Pattern) bool) pattern.Certainty {
	runs := r.pattern.Covers(route)
	if runs == pattern.Never || !r.coversMethod(m.method) {
		return pattern.Never
	}
	for i := range r.exceptions {
		if e := &r.exceptions[i]; e.matchesMethod(m) {
			if excepted := e.pattern.Contains(route); excepted == pattern.Always {
				return pattern.Never
			} else if excepted == pattern.Sometimes && (bypassed == nil || !bypassed(e.pattern)) {
				runs = pattern.Sometimes
			}
		}
	}
	return runs
}
