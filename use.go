package httprouter

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/callsite"
	"github.com/julienschmidt/httprouter/internal/methods"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A Rule binds middleware to the requests that its method and pattern cover.
// [Router.Use] makes one.
type Rule struct {
	rule  *rule
	group Group // which exceptions are relative to
}

// Use adds a rule: mw runs, the first outermost, on every request of the method
// whose path starts with segments that the pattern matches. It does so whichever
// route serves the request, and around a 400, a 404, a 405, an automatic OPTIONS
// reply or a redirect. The Params are then nil, or in a mounted router, the prefix's.
//
//	/         covers everything
//	/a/b      covers /a/b, /a/b/ and /a/b/c, but not /a/bc
//	/a/:id    covers /a/1 and /a/1/x, but not /a/
//	/a/*      covers /a/ and /a/b/c, but not /a
//
// The method may be a list, as in "POST,PUT". A rule on GET also covers HEAD.
// A guard should use [AnyMethod].
//
// A rule also covers what its pattern may have been meant as: /users/{id} covers
// /users/7 even without Templates, and /pay%20slips covers "/pay slips".
//
// A parameter's name is only a label: middleware gets the Params of the route,
// which may name it otherwise, so a guard must refuse an empty value.
//
// The less specific rule runs first: the one with fewer segments, then from the
// left * before :name before :name(regexp) before text:name before text
// (a template's segment with text and parameters counts as text:name), then
// AnyMethod before one method, then the one added first.
//
// Use panics if the method is empty, if the pattern is malformed or has an
// empty, "." or ".." segment, or if there is no middleware or a nil one.
func (r *Router) Use(method, pattern string, mw ...Middleware) *Rule {
	return r.root().use(method, pattern, layer{middleware: slices.Clone(mw), source: callsite.Caller()})
}

// UsePerRoute is [Router.Use] for middleware that depends on its route, as for a
// permission or a metric's label. It calls build once for each route that the
// rule can cover, those of mounted routers too, when that route first needs it.
// build gets the route's Method, Path and Name as r's [Router.Routes] has them, and no Layers.
// If it returns nil, the rule leaves that route out. A path such as /files/../admin
// brings the route that matches it under a rule on /admin, so build may get any
// route that has a wildcard.
//
// The rule runs on routes only, as after [Rule.RoutesOnly].
//
// This gives each route a Prometheus counter, which is there with the value 0 after
// [Router.Check]:
//
//	func countByRoute(router *httprouter.Router, registry prometheus.Registerer) {
//		requests := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "requests_total"}, []string{"method", "route"})
//		registry.MustRegister(requests)
//
//		router.UsePerRoute(httprouter.AnyMethod, "/", func(route httprouter.RouteInfo) httprouter.Middleware {
//			counter := requests.WithLabelValues(route.Method, route.Path)
//			return func(next httprouter.Handle) httprouter.Handle {
//				return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
//					counter.Inc()
//					next(w, req, ps)
//				}
//			}
//		})
//	}
//
// build is called when its route is first requested, or listed by Routes, Explain,
// Check or CheckGuard. For a route that only an unclean path brings under the rule, it
// is called by the first such request, and not by Check.
//
// It is called again if it has panicked, and for a route that is registered again, even
// in a draft of [Router.Update] that is then dropped. It may be for one that a mounted
// Router is just removing. So it must not do what works only once, such as MustRegister.
// Nor may it call the router's Routes, Explain, Check or CheckGuard.
func (r *Router) UsePerRoute(method, pattern string, build func(RouteInfo) Middleware) *Rule {
	return r.root().use(method, pattern, layer{perRoute: build, source: callsite.Caller()})
}

func (g *Group) use(method, relative string, l layer) *Rule {
	h := g.router.edit(l.source)
	if relative == "/" && g.prefix != "" {
		relative = ""
	}
	path := g.join(relative)
	p, err := g.parseRule(path)
	named, ok := methods.Parse(method)
	switch {
	case !ok:
		err = errEmptyMethod
	case len(l.middleware) == 0 && l.perRoute == nil:
		err = errors.New("it has no middleware")
	case hasNil(l.middleware):
		err = errNilMiddleware
	}
	if err != nil {
		refuse(l.source, "rule "+method, path, err)
	}
	meanings := append([]pattern.Pattern{p}, pattern.Meanings(path, g.router.Templates, g.parsed)...)
	for _, each := range meanings {
		each.AllowEmptyParams()
		if short := each.Short(); short != nil {
			meanings = append(meanings, short.WithoutEndMark())
		}
	}
	added := &rule{
		layer: l, id: newID(), methods: named, method: method, path: path, prefix: g.prefix, routesOnly: l.perRoute != nil,
		meanings: meanings,
	}
	h.latest.rules = append(h.latest.rules, added)
	h.noteNewRules()
	return &Rule{added, *g}
}

// parseRule parses a pattern whose trailing slash means nothing.
func (g *Group) parseRule(path string) (pattern.Pattern, error) {
	if path == "/" {
		return nil, nil
	}
	p, err := g.parse(nil, strings.TrimSuffix(path, "/"))
	if err != nil {
		return nil, err
	}
	return p.WithoutEndMark(), p.CheckPrefix()
}

// Except takes requests out of this rule, and no other. An exception opens a
// door, so it is narrow: it matches the whole path, as a route does.
//
//	/login           that path only, and not /login/
//	/                the home page only
//	/public/*        a subtree
//	GET /users/new   that method only; HEAD too with [Router.HandleHEAD]
//	GET,POST /login  those methods only
//
// On a group's rule, the patterns are relative to the group's prefix.
// Except panics if a pattern is malformed or has an empty, "." or ".." segment.
func (r *Rule) Except(patterns ...string) *Rule {
	at := callsite.Caller()
	added := make([]exception, len(patterns))
	for i, text := range patterns {
		added[i].source = at
		if err := added[i].parse(text, &r.group); err != nil {
			refuse(at, "exception", text, err)
		}
	}
	r.group.router.edit(at).noteNewRules()
	r.rule.exceptions = append(r.rule.exceptions, added...)
	return r
}

func (x *exception) parse(text string, g *Group) (err error) {
	method, path := cutMethod(text)
	x.method, x.path = cmp.Or(method, AnyMethod), g.join(path)
	var ok bool
	if x.methods, ok = methods.Parse(x.method); !ok {
		return errEmptyMethod
	}
	if x.pattern, err = g.parse(nil, x.path); err != nil {
		return err
	}
	if strings.HasSuffix(x.path, "/") {
		return x.pattern[:len(x.pattern)-1].CheckPrefix()
	}
	return x.pattern.CheckPrefix()
}

// cutMethod takes "POST /login" apart. The method is "" if there is none.
func cutMethod(text string) (method, path string) {
	beforeSlash, _, _ := strings.Cut(text, "/")
	if end := strings.LastIndex(beforeSlash, " "); end > 0 {
		return strings.TrimRight(text[:end], " "), text[end+1:]
	}
	return "", text
}

// RoutesOnly keeps the rule off the requests that get no route: a 404, NotFound, a
// 405, a redirect and the reply to OPTIONS, in mounted routers too. It suits a
// redirect to a login page, which must not catch /favicon.ico. Do not use it for a
// guard if NotFound serves anything that needs one.
func (r *Rule) RoutesOnly() *Rule {
	r.group.router.edit(callsite.Caller()).noteNewRules()
	r.rule.routesOnly = true
	return r
}

// Named gives the rule the name by which [Router.CheckGuard] and
// [Router.RemoveRules] know it, and [Router.Routes] shows it.
func (r *Rule) Named(name string) *Rule {
	r.group.router.edit(callsite.Caller())
	r.rule.name = name
	return r
}
