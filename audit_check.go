package httprouter

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Check builds every route's chain, and reports these likely mistakes, each with
// its file and line:
//
//   - a middleware that panics or returns nil when it is built;
//   - a rule or an exception that meets no route, which is usually a typo (one
//     on OPTIONS may meet a route of any method);
//   - a rule's :name where a route that it covers has another name, so that the
//     middleware would read "";
//   - a route whose method is [AnyMethod], which serves only the method "*".
//
// It returns nil if there are none. Call it in a test, or at start-up.
func (r *Router) Check() error {
	t := r.readable()
	var problems []error
	report := func(at source, format string, args ...any) {
		problems = append(problems, fmt.Errorf("%v: "+format, append([]any{at}, args...)...))
	}
	t.checkBuilds(report)
	met := t.routesMet()
	for _, rule := range t.rules {
		t.checkRule(rule, met[rule], report)
	}
	for _, rt := range t.routes {
		if rt.method == AnyMethod {
			report(rt.source, "route %s has the method AnyMethod, which is for rules only", quote(rt.path))
		}
	}
	return errors.Join(problems...)
}

type reporter func(at source, format string, args ...any)

func (t *table) checkBuilds(report reporter) {
	tried := map[*layer]bool{}
	try := func(l *layer, next Handle) {
		if tried[l] {
			return
		}
		tried[l] = true
		if err := catch(func() { l.wrap(next) }); err != nil {
			report(l.source, "middleware %s fails to build: %w", l.displayName(), err)
		}
	}
	// Where a chain is not whole or not the only one, its layers are built one
	// by one, which names each that fails.
	for _, rt := range t.routes {
		if catch(func() { t.prebuild(rt) }) == nil && rt.settled.built.Load() {
			continue
		}
		for _, rule := range t.ruleIndex().near(rt) {
			if rule.runsOn(rt) != pattern.Never {
				try(&rule.layer, rt.handle)
			}
		}
		if !rt.layered.built.Load() {
			for _, l := range rt.layers {
				try(l, rt.handle)
			}
		}
	}
}

// prebuild builds the chain that most of rt's requests will use.
func (t *table) prebuild(rt *route) {
	if len(t.rules) == 0 {
		t.settle(rt, rt.ownChain())
		return
	}
	index := t.ruleIndex()
	var ranks []rank
	for r, rule := range index.near(rt) {
		if rule.runsOn(rt) == pattern.Always {
			ranks = append(ranks, r)
		}
	}
	handle := index.chain(target{route: rt}, ranks, chaincache.Unlimited).handle
	if !index.findVariation(rt) && urlpath.IsClean(rt.pattern().Sample()) {
		t.settle(rt, handle)
	}
}

// catch returns f's panic as an error.
func catch(f func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = cause
		default:
			err = fmt.Errorf("%v", cause)
		}
	}()
	f()
	return nil
}

// routesMet returns the routes that each rule may cover, exceptions aside.
func (t *table) routesMet() map[*Rule][]*route {
	met, index := map[*Rule][]*route{}, t.ruleIndex()
	for _, rt := range t.routes {
		for _, rule := range index.near(rt) {
			if (rule.method == http.MethodOptions || rule.coversMethod(rt.method)) && rule.pattern.Covers(rt.pattern()) != pattern.Never {
				met[rule] = append(met[rule], rt)
			}
		}
	}
	return met
}

func (t *table) checkRule(rule *Rule, met []*route, report reporter) {
	if len(met) == 0 {
		report(rule.source, "rule %s %s meets no route", rule.method, quote(rule.path))
		return
	}
	for _, e := range rule.exceptions {
		if rule.pattern.Covers(e.pattern) == pattern.Never || !slices.ContainsFunc(met, func(rt *route) bool { return e.meets(rt, rule) }) {
			report(e.source, "exception %s %s meets no route under rule %s", e.method, quote(e.path), quote(rule.path))
		}
	}
	for _, rt := range met {
		if want, have, ok := rule.misnames(rt); ok && (rule.method == http.MethodOptions || t.reach(rule, rt) != pattern.Never) {
			report(rule.source, "rule %s has a parameter %q where route %v has %q", quote(rule.path), want, rt, have)
		}
	}
}

func (e *exception) meets(rt *route, of *Rule) bool {
	onOptions := of.coversMethod(http.MethodOptions) && e.method == http.MethodOptions ||
		of.method == http.MethodOptions && e.method == AnyMethod
	return (onOptions || e.matchesMethod(rt.method) && of.coversMethod(rt.method)) && e.pattern.Contains(rt.pattern()) != pattern.Never
}

// misnames finds a parameter of the rule that rt has under another name.
func (r *Rule) misnames(rt *route) (want, have string, found bool) {
	p := rt.pattern()
	for i := range min(len(r.pattern), len(p)) {
		ours, theirs := &r.pattern[i], &p[i]
		if ours.Kind == pattern.Param && theirs.Kind != pattern.Text && ours.Name != theirs.Name {
			return ours.Name, cmp.Or(theirs.Name, "*"), true
		}
	}
	return "", "", false
}
