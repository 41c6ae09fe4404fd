package httprouter

// This file tells how a rule bears on all the requests of a route at once.

import (
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// An endpoint is a route as one router sees it: its own, or one inside its mounts.
type endpoint struct {
	router  *Router
	table   *table // which an Update may have replaced since
	strict  bool   // StrictPaths holds for the router
	route   *route
	inner   *endpoint // if the route is a mounted Router
	path    string    // of the routes on the way, joined
	pattern pattern.Pattern
	short   pattern.Pattern // its short form, or else the same

	// answersOnly is set if the route stands for all of a mounted Router that has none.
	answersOnly bool
}

func (r *Router) endpoint(t *table, strict bool, rt *route, inner *endpoint) *endpoint {
	e := &endpoint{router: r, table: t, strict: strict || r.StrictPaths, route: rt, inner: inner}
	if inner != nil {
		e.path, e.answersOnly = rt.mount.prefix+inner.path, inner.answersOnly
		e.pattern, e.short = rt.around(inner.pattern), rt.around(inner.short)
		return e
	}
	e.path, e.pattern = rt.path, rt.pattern()
	e.short = e.pattern
	if rt.short != nil {
		e.short = rt.short.parsed
	}
	return e
}

// endpoints lists those of t, which is r's. strict says that r is mounted under StrictPaths.
func (r *Router) endpoints(t *table, strict bool) (all []*endpoint) {
	strict = strict || r.StrictPaths
	for _, rt := range t.routes {
		mounted := rt.mountedRouter()
		if mounted == nil {
			all = append(all, r.endpoint(t, strict, rt, nil))
			continue
		}
		its := mounted.table()
		inside := mounted.endpoints(its, strict)
		if inside == nil {
			whole := mounted.endpoint(its, strict, &route{method: AnyMethod, path: "/*", servesAny: true, source: rt.source, routeExtras: &noExtras}, nil)
			whole.answersOnly, inside = true, []*endpoint{whole}
		}
		for _, inner := range inside {
			all = append(all, r.endpoint(t, strict, rt, inner))
		}
	}
	return all
}

// endpoint returns where the target leads, or nil if that is to no route.
func (to *target) endpoint(strict bool) *endpoint {
	if to == nil || to.last().route == nil {
		return nil
	}
	strict = strict || to.router.StrictPaths
	return to.router.endpoint(to.router.table(), strict, to.route, to.inner().endpoint(strict))
}

func (e *endpoint) trail() (t trail) {
	for ; e != nil; e = e.inner {
		t = append(t, e.route)
	}
	return t
}

// nearRules yields, in order, the rules of e's router that might cover it.
func (e *endpoint) nearRules() iter.Seq2[rank, *rule] {
	return e.table.ruleIndex(e.strict).near(e.pattern, e.short)
}

func (e *endpoint) last() *endpoint {
	for e.inner != nil {
		e = e.inner
	}
	return e
}

// is takes a route that an Update has registered again for the same.
func (e *endpoint) is(other *endpoint) bool {
	a, b := e.route, other.route
	same := a.path == b.path && a.method == b.method && a.servesAny == b.servesAny && a.template == b.template
	return same && (e.inner == nil) == (other.inner == nil) && (e.inner == nil || e.inner.is(other.inner))
}

func (e *endpoint) String() string {
	rt := e.last().route
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(e.path), rt.source)
}

// methods is route.methods with HandleHEAD. For a route of Any, it adds each method that
// has a tree on the way, since which route wins may differ from one tree to the next.
func (e *endpoint) methods(rule *rule) []string {
	last := e.last()
	methods := last.route.methods(rule)
	if last.route.servesAny {
		for ; e != nil; e = e.inner {
			for _, tree := range e.table.trees {
				methods = append(methods, tree.method)
			}
		}
	} else if last.route.method == http.MethodGet && last.router.HandleHEAD {
		methods = append(methods, http.MethodHead)
	}
	return methods
}

// reach is rule.runsOn for the audit, for a rule of e's router. It also knows
// that a route never gets the requests that a better one takes: beside a route
// for /users/new, a rule or an exception on /users/new does not touch /users/:id.
func (e *endpoint) reach(rule *rule) pattern.Certainty {
	if rule.routesOnly && e.answersOnly {
		return pattern.Never
	}
	methods := e.methods(rule)
	reach := e.reachBy(methods[0], rule)
	for _, method := range methods[1:] {
		if !e.shadowed(method, e.pattern, true) {
			reach = reach.Either(e.reachBy(method, rule))
		}
	}
	if e.last().route.short != nil {
		short := *e
		short.pattern = e.short
		covers := max(rule.covers(e.pattern, e.strict), rule.covers(e.short, e.strict)) // see addForLonger
		for _, method := range methods {
			if !short.shadowed(method, e.short, true) {
				longer := rule.unlessExcepted(rule.covers(e.pattern, e.strict), e.router.method(method), e.pattern, nil)
				reach = reach.Either(max(longer, short.unlessExcepted(covers, method, rule)))
			}
		}
	}
	if reach != pattern.Never && rule.perRoute != nil && e.table.perRouteLayer(rule, e.trail()).get() == nil {
		return pattern.Never
	}
	return reach
}

// reachBy is reach for one method, without a short form.
func (e *endpoint) reachBy(method string, rule *rule) pattern.Certainty {
	runs := e.unlessExcepted(rule.covers(e.pattern, e.strict), method, rule)
	if runs == pattern.Sometimes && e.shadowsRule(method, rule) {
		return pattern.Never
	}
	return runs
}

func (e *endpoint) unlessExcepted(covers pattern.Certainty, method string, rule *rule) pattern.Certainty {
	return rule.unlessExcepted(covers, e.router.method(method), e.pattern, func(x pattern.Pattern) bool { return e.shadowed(method, x, true) })
}

// shadowsRule is shadowed for all that a rule covers. Under StrictPaths that takes in
// other letter cases, which the better route does not match.
func (e *endpoint) shadowsRule(method string, r *rule) bool {
	return !e.strict && !slices.ContainsFunc(r.meanings, func(p pattern.Pattern) bool {
		return p.Covers(e.pattern) != pattern.Never && !e.shadowed(method, p, false)
	})
}

// shadowed reports whether it can prove that other routes serve all the requests
// of e that p matches, whole or by their first segments.
//
// Which of two routes wins does not depend on the path. So it is enough to find
// one path that another route wins, if that route matches all the rest too.
func (e *endpoint) shadowed(method string, p pattern.Pattern, whole bool) bool {
	common, ok := p.Within(e.pattern, whole)
	if !ok {
		return false
	}
	sample := common.Sample()
	if !e.pattern.Matches(urlpath.Of(sample)) {
		return false
	}
	to := e.router.resolveURL(e.table, e.strict, method, &url.URL{Path: sample})
	winner := to.endpoint(e.strict)
	return winner != nil && to.spelling == "" && !winner.is(e) && winner.pattern.Contains(common) == pattern.Always && e.splitsAs(winner)
}

// splitsAs reports whether two endpoints match on the same split of a path,
// from the router where their ways part.
func (e *endpoint) splitsAs(other *endpoint) bool {
	if e.route == other.route {
		return e.inner.splitsAs(other.inner)
	}
	for _, each := range []*endpoint{e, other} {
		for ; each != nil; each = each.inner {
			if each.router.KeepEncodedSlashes != e.router.KeepEncodedSlashes {
				return false
			}
		}
	}
	return true
}
