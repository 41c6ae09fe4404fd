package httprouter

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Check builds every route's chain, and reports likely mistakes, each with its file
// and line, in mounted routers too. It returns nil if there are none. Call it in a
// test, or at start-up. It finds:
//
//   - a middleware that panics or returns nil when it is built;
//   - a rule or an exception that fits no route, which is usually a typo (one on
//     OPTIONS may fit a route of any method);
//   - a rule with :user over a route with :id, whose middleware would read "";
//   - an exception such as /files/:name.png, where ".png" is part of the name;
//   - a rule that only looks as if it covered a route: one on /items does not cover
//     /Items, /items.json, /items:batchGet or /items(7). This is not reported
//     if a rule of the same name does cover the route;
//   - a rule with braces that was added without Templates, over a route that was added with it;
//   - a template that was written for another router: /search?q={q}, /static* or /{id:int};
//   - a route of a mounted Router that an outer route hides;
//   - one route name in two mounted routers;
//   - a route whose method is [AnyMethod], which serves only the method "*".
func (r *Router) Check() error {
	var found problems
	checkNames(r.check(false, &found, map[*Router]bool{}), &found)
	return errors.Join(found...)
}

type problems []error

func (p *problems) add(at source, format string, args ...any) {
	*p = append(*p, fmt.Errorf("%v: "+format, append([]any{at}, args...)...))
}

// check returns the endpoints that it has checked.
func (r *Router) check(strict bool, found *problems, checked map[*Router]bool) []*endpoint {
	t := r.table()
	checked[r], strict = true, strict || r.StrictPaths
	all := r.endpoints(t, strict)
	t.checkBuilds(all, found)
	t.checkRules(all, strict, found)
	for _, e := range all {
		if other := e.hiddenBy(); other != nil {
			found.add(e.last().route.source, "route %s %s gets no request, as route %v takes them all: register it on the outer router",
				e.last().route.method, quote(e.path), other)
		}
	}
	for _, rt := range t.routes {
		if rt.method == AnyMethod && !rt.servesAny {
			found.add(rt.source, "route %s has the method AnyMethod, which is for rules only: Any serves every method", quote(rt.path))
		}
		for _, suspect := range rt.pattern().Suspects() {
			found.add(rt.source, "route %s %s: %s", rt.method, quote(rt.path), suspect)
		}
		if inner := rt.mountedRouter(); inner != nil && !checked[inner] {
			inner.check(strict, found, checked)
		}
	}
	return all
}

// hiddenBy returns the route of e's router that takes all of e's requests from its mount, or nil.
func (e *endpoint) hiddenBy() *route {
	if e.inner == nil || e.answersOnly {
		return nil
	}
	var m match
	e.router.match(&m, e.table, e.methods(new(rule))[0], e.pattern.Sample(), "")
	if m.route == nil || m.route == e.route || m.route.pattern().Contains(e.pattern) != pattern.Always {
		return nil
	}
	return m.route
}

// checkNames reports the names that URL would find in more than one mounted router.
func checkNames(all []*endpoint, found *problems) {
	first, reported := map[string]*endpoint{}, map[*route]bool{}
	for _, e := range all {
		switch rt := e.last().route; {
		case e.inner == nil || rt.name == "":
		case first[rt.name] == nil:
			first[rt.name] = e
		case first[rt.name].last().route != rt && !reported[rt]:
			reported[rt] = true
			found.add(rt.source, "the name %q of route %s %s also belongs to %v, which URL finds first: rename one", rt.name, rt.method, quote(e.path), first[rt.name])
		}
	}
}

// checkBuilds builds the chain of each endpoint, and then by itself each layer
// that is in none of those that were built, which names any that fails.
func (t *table) checkBuilds(all []*endpoint, found *problems) {
	built := map[*layer]bool{}
	try := func(l *layer, name func() string) {
		if l == nil || built[l] {
			return
		}
		built[l] = true
		if err := catch(func() { l.wrap(func(http.ResponseWriter, *http.Request, Params) {}) }); err != nil {
			found.add(l.source, "middleware %s fails to build: %w", name(), err)
		}
	}
	var failed problems
	for _, e := range all {
		if err := catch(func() { e.prebuild(built) }); err != nil {
			failed.add(e.route.source, "the middleware of route %v fails to build: %w", e, err)
		}
	}
	// A layer may fail only when it is built again, as if it registers a metric.
	defer func(before int) {
		if len(*found) == before {
			*found = append(*found, failed...)
		}
	}(len(*found))
	for _, r := range t.rules {
		try(&r.layer, r.displayName)
	}
	for _, e := range all {
		for _, r := range e.nearRules() {
			if r.perRoute == nil {
				continue
			}
			name := func() string { return fmt.Sprint(r.displayName(), " for route ", e) }
			if err := catch(func() {
				if e.reach(r) != pattern.Never {
					try(r.layerOn(e.trail()), name)
				}
			}); err != nil {
				found.add(r.source, "middleware %s fails to build: %w", name(), err)
			}
		}
		for _, l := range e.route.layers {
			try(l, l.displayName)
		}
	}
	for _, f := range t.fallbacks {
		for _, l := range f.layers {
			try(l, l.displayName)
		}
	}
}

// prebuild builds the chain that most of e's requests will use, and notes its layers.
func (e *endpoint) prebuild(built map[*layer]bool) {
	var ranks []rank
	for rank, r := range e.nearRules() {
		if r.runsOn(e.last().route, e.pattern, e.strict) == pattern.Always && (!r.routesOnly || !e.answersOnly) {
			ranks = append(ranks, rank)
		}
	}
	c := e.table.trailChain(e.table.ruleIndex(e.strict), e.trail(), ranks, chaincache.Unlimited)
	c.Handle()
	for _, r := range c.rules {
		built[r.layerOn(c.end.trail())] = true
	}
	for _, l := range e.route.layers {
		built[l] = true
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
