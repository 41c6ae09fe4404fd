package httprouter

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/methods"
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
//   - braces, or in an exception a verb such as /accounts:login, that were written without Templates;
//   - a template that was written for another router: /search?q={q}, /static* or /{id:int};
//   - a route of a mounted Router that an outer route hides;
//   - a group's NotFound or MethodNotAllowed that no request reaches, as beside a mount at /;
//   - one route name in two mounted routers;
//   - a misspelled method, such as get, DELTE or GET|POST;
//   - a route whose method is a list, or [AnyMethod], which serves only the method "*".
//
// A route such as /*file fits every rule, so it hides typos, which [Router.CheckGuard]
// still finds. NotFound is not a route, so a rule or an exception for files that only
// it serves is reported: mount the file server instead. Two different regexps are
// assumed to overlap, so write * in a rule that does not read the value. /app.js,
// /app.css, /app.png and the like are taken for files, and not for forms of /app.
//
// A rule's parameter is also reported if the route has * or a catch-all there, or if it
// lies inside a mounted Router, whose Params an outer rule does not get.
//
// The chain that Check builds for a route has the rules that cover all of its requests.
// Middleware that is in no such chain is called once, to see that it works. Requests
// still build these chains later, so Check does not find middleware that fails only
// when it is called again:
//
//   - those of a 404, a 405, a redirect and the reply to OPTIONS;
//   - those with a rule that covers only some requests of a route, as one on /teams/ops
//     does of /teams/:name;
//   - those of a path such as /a/../b, if that spelling brings in other rules.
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
	r.checkFallbacks(t, found)
	for _, rt := range t.routes {
		if rt.method == AnyMethod && !rt.servesAny {
			found.add(rt.source, "route %s has the method AnyMethod, which is for rules only: Any serves every method", quote(rt.path))
		}
		if odd := methods.MisspelledInRoute(rt.method, func(meant string) bool {
			return slices.ContainsFunc(t.routes, func(o *route) bool { return (o.method == meant || o.servesAny) && o.pattern().Resembles(rt.pattern()) })
		}); odd != "" {
			found.add(rt.source, "route %s %s: %s", printable(rt.method), quote(rt.path), odd)
		}
		for _, suspect := range rt.pattern().Suspects() {
			found.add(rt.source, "route %s %s: %s", rt.method, quote(rt.path), suspect)
		}
		if rt.pattern().HasBraces() {
			found.add(rt.source, "route %s %s %s", rt.method, quote(rt.path), bracesAreText)
		}
		if inner := rt.mountedRouter(); inner != nil && !checked[inner] {
			inner.check(strict, found, checked)
		}
	}
	return all
}

const bracesAreText = "has braces, which are only text without Templates: set Templates first, and write %7B for a brace that is text"

// hiddenBy returns the route of e's router that takes all of e's requests from its mount, or nil.
func (e *endpoint) hiddenBy() *route {
	if e.inner == nil || e.answersOnly {
		return nil
	}
	if rt := e.router.takesAll(e.table, e.methods(new(rule))[0], e.pattern); rt != e.route {
		return rt
	}
	return nil
}

// takesAll returns the route of t that wins a path of p, if it matches them all, or else nil.
func (r *Router) takesAll(t *table, method string, p pattern.Pattern) *route {
	var m match
	r.match(&m, t, method, p.Sample(), "")
	if m.route == nil || m.route.pattern().Contains(p) != pattern.Always {
		return nil
	}
	return m.route
}

// checkFallbacks reports those that a route of t leaves no request, in mounted routers too.
func (r *Router) checkFallbacks(t *table, found *problems) {
	t.eachFallback(nil, func(way trail, f *fallback) {
		under := append(slices.Clone(f.prefix), pattern.Segment{Kind: pattern.CatchAll})
		for _, mount := range slices.Backward(way) {
			under = mount.around(under)
		}
		rt := r.takesAll(t, unnamedMethod, under)
		if way == nil {
			rt = r.keepsFrom(t, f, under)
		}
		switch name := fmt.Sprintf("the %d handler of group %s", f.status, quote(cmp.Or(f.path, "/"))); {
		case way == nil && f.prefix.HasBraces():
			found.add(f.source, "%s %s", name, bracesAreText)
		case way == nil && f.status == http.StatusMethodNotAllowed && !r.HandleMethodNotAllowed:
			found.add(f.source, "%s gets no request: set HandleMethodNotAllowed", name)
		case rt != nil && (way == nil || rt != way[0]):
			found.add(f.source, "%s gets no request, as route %v takes them all: mount the group's routes as a Router of their own, and set it there", name, rt)
		}
	})
}

// keepsFrom returns a route of t that leaves f no path of under, if its bare prefix is no way to f either.
func (r *Router) keepsFrom(t *table, f *fallback, under pattern.Pattern) *route {
	othersGet405 := f.status == http.StatusNotFound && r.HandleMethodNotAllowed
	at := slices.IndexFunc(t.routes, func(rt *route) bool {
		return rt.endsInCatchAll && (rt.servesAny || othersGet405 && rt.method == http.MethodGet) && rt.pattern().Contains(under) == pattern.Always
	})
	if at < 0 || r.resolveURL(t, false, http.MethodGet, &url.URL{Path: cmp.Or(f.prefix.Sample(), "/")}).answer.fallback == f {
		return nil
	}
	return t.routes[at]
}

// eachFallback visits those of t and of the routers inside it, with the mounts that lead there.
func (t *table) eachFallback(way trail, visit func(trail, *fallback)) {
	for _, f := range t.fallbacks {
		visit(way, f)
	}
	for _, rt := range t.ofAny {
		if inner := rt.mountedRouter(); inner != nil {
			inner.table().eachFallback(append(way, rt), visit)
		}
	}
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
					try(t.perRouteLayer(r, e.trail()).get(), name)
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
	index := e.table.ruleIndex(e.strict)
	ranks := index.always(e.last().route, e.pattern)
	if e.answersOnly {
		ranks = index.onAnswers(ranks)
	}
	c := e.table.chainOf(index, ranks, e.trail(), nil, unlimited)
	c.handle()
	for _, r := range c.rules {
		built[c.layerOf(r)] = true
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

func (t *table) checkRules(all []*endpoint, strict bool, found *problems) {
	met, metInAnyCase := map[*rule][]*endpoint{}, map[*rule][]*endpoint{}
	for _, e := range all {
		for _, r := range t.ruleIndex(true).near(e.pattern, e.short) {
			switch {
			case !r.isForOPTIONS() && !slices.ContainsFunc(e.methods(r), r.coversMethod):
			case max(r.covers(e.pattern, strict), r.covers(e.short, strict)) != pattern.Never:
				met[r] = append(met[r], e)
			case slices.ContainsFunc(r.meanings, func(p pattern.Pattern) bool { return p.MissesByCase(e.pattern) }):
				metInAnyCase[r] = append(metInAnyCase[r], e)
			}
		}
	}
	templates := slices.DeleteFunc(slices.Clone(all), func(e *endpoint) bool { return !e.pattern.MayBeMissed() })
	for _, r := range t.rules {
		r.check(all, met[r], strict, found)
		for _, e := range templates {
			for _, p := range r.meanings {
				if missed := p.Misses(e.pattern); missed != nil && r.leavesOpen(e, missed, pattern.Always) {
					found.add(r.source, "rule %s misses route %v, since a rule covers whole segments: add one of the same name for it", quote(r.path), e)
					break
				}
			}
		}
		for _, e := range metInAnyCase[r] {
			if r.leavesOpen(e, e.pattern, r.covers(e.pattern, true)) {
				found.add(r.source, "rule %s misses route %v by letter case: spell it as the route does, or add one of the same name for it", quote(r.path), e)
			}
		}
	}
}

// isForOPTIONS is true of a rule that names OPTIONS, which the router answers for any route.
func (r *rule) isForOPTIONS() bool { return slices.Contains(r.methods, http.MethodOptions) }

// check looks at a rule, given all endpoints and those that it may cover, exceptions aside.
func (r *rule) check(all, met []*endpoint, strict bool, found *problems) {
	for _, suspect := range r.meanings[0].Suspects() {
		found.add(r.source, "rule %s %s: %s", r.method, quote(r.path), suspect)
	}
	if len(met) == 0 {
		found.add(r.source, "rule %s %s meets no route%s", r.method, quote(r.path), r.advise(r.methods, r.path, all, func(e *endpoint) bool {
			return r.covers(e.pattern, strict) != pattern.Never
		}))
		return
	}
	if odd := misspelled(r.methods, all); odd != "" {
		found.add(r.source, "rule %s %s: %s", printable(r.method), quote(r.path), odd)
	}
	isTemplate := func(e *endpoint) bool { return e.last().route.template }
	if r.meanings[0].HasBraces() && slices.ContainsFunc(met, isTemplate) {
		found.add(r.source, "rule %s was added without Templates, unlike a route that it covers: set Templates first, as an exception would take braces for text", quote(r.path))
	}
	for i := range r.exceptions {
		r.exceptions[i].check(r, all, met, strict, found)
	}
	for _, e := range met {
		p := r.meanings[slices.IndexFunc(r.meanings, func(p pattern.Pattern) bool {
			return max(p.CoversIn(e.pattern, caseOfRules(strict)), p.CoversIn(e.short, caseOfRules(strict))) != pattern.Never
		})]
		inSight := len(e.pattern) // how many segments the rule gets the Params of
		if e.inner != nil && !e.answersOnly {
			inSight = e.route.mount.depth
		}
		want, have := p.Misnamed(e.pattern, inSight)
		runs := want != ""
		if runs && !r.isForOPTIONS() {
			_ = catch(func() { runs = e.reach(r) != pattern.Never }) // checkBuilds reports a UsePerRoute that panics
		}
		if runs {
			found.add(r.source, "rule %s has a parameter %q where route %v %s", quote(r.path), want, e, have)
		}
	}
}

// advise says what to write for a rule or an exception of r that meets no route, if it can tell.
func (r *rule) advise(named methods.List, path string, all []*endpoint, fitsPath func(*endpoint) bool) string {
	switch {
	case named != nil && slices.ContainsFunc(all, fitsPath):
		return ": its path fits, and its method is the cause; " + cmp.Or(misspelled(named, all), "write a route's method, or for a guard, AnyMethod")
	case r.prefix != "" && strings.HasPrefix(path+"/", r.prefix+r.prefix+"/"):
		return fmt.Sprintf(": a group's rules and exceptions are relative to its prefix, so leave out %s", quote(r.prefix))
	}
	return ""
}

func misspelled(named methods.List, all []*endpoint) string {
	return named.Misspelled(func(method string) bool {
		return slices.ContainsFunc(all, func(e *endpoint) bool { return e.last().route.method == method })
	})
}

// check looks at an exception of r, given all endpoints and those that r may cover.
func (x *exception) check(r *rule, all, met []*endpoint, strict bool, found *problems) {
	fitsPath := func(e *endpoint) bool { return x.fitsPath(e) && r.covers(x.pattern, strict) != pattern.Never }
	switch {
	case x.pattern.HasBraces():
		found.add(x.source, "exception %s %s", quote(x.path), bracesAreText)
		return
	case !slices.ContainsFunc(met, func(e *endpoint) bool { return fitsPath(e) && x.fitsMethod(e, r) }):
		found.add(x.source, "exception %s %s meets no route under rule %s%s", x.method, quote(x.path), quote(r.path), r.advise(x.methods, x.path, met, fitsPath))
	case misspelled(x.methods, all) != "":
		found.add(x.source, "exception %s %s: %s", printable(x.method), quote(x.path), misspelled(x.methods, all))
	}
	for _, e := range met {
		if verb := x.pattern.VerbTakenForName(e.pattern); verb != "" && fitsPath(e) {
			found.add(x.source, "exception %s has a parameter in %q, so it opens every other verb too: set Templates first", quote(x.path), verb)
			break
		}
	}
	for _, name := range x.pattern.OddNames() {
		found.add(x.source, "exception %s has a wildcard named %q, which takes any value: all of that is its name. "+
			"Use a regexp, or Templates", quote(x.path), name)
	}
}

func (x *exception) fitsPath(e *endpoint) bool {
	return max(x.pattern.Contains(e.pattern), x.pattern.Contains(e.short)) != pattern.Never
}

func (x *exception) fitsMethod(e *endpoint, of *rule) bool {
	onOptions := of.coversMethod(http.MethodOptions) && slices.Contains(x.methods, http.MethodOptions) || of.isForOPTIONS() && x.methods == nil
	onItsOwn := slices.ContainsFunc(e.methods(of), func(method string) bool {
		return x.matchesMethod(e.router.method(method)) && of.coversMethod(method)
	})
	return onOptions || onItsOwn
}

// leavesOpen reports whether nothing makes up for r missing some paths of e: no
// exception of its own, and no rule of its name that covers them as surely as needed.
func (r *rule) leavesOpen(e *endpoint, missed pattern.Pattern, needed pattern.Certainty) bool {
	return slices.ContainsFunc(e.methods(r), func(method string) bool {
		excepted := slices.ContainsFunc(r.exceptions, func(x exception) bool {
			return x.matchesMethod(e.router.method(method)) && x.pattern.Contains(missed) == pattern.Always
		})
		return r.coversMethod(method) && !excepted && !slices.ContainsFunc(e.table.rules, func(other *rule) bool {
			covers := max(other.covers(missed, e.strict), other.covers(e.pattern, e.strict)) >= needed
			return covers && other.coversMethod(method) && other.displayName() == r.displayName()
		})
	})
}
