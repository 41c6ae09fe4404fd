package httprouter

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/julienschmidt/httprouter/internal/callsite"
	"github.com/julienschmidt/httprouter/internal/methods"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Layer describes the middleware that one call added.
//
// Its Name, unless you gave one, is as in main.log+main.auth, also inside FromHTTP and
// FromSteps. The compiler chooses the names of closures, so name any layer that a test
// looks for.
//
// Always is what [Router.CheckGuard] looks for. It is also false if the router cannot
// tell, as with two different regexps.
//
//	route                     rule                    Always
//	/users/:id                /users                  true
//	/users/:id                /users/7                false
//	/users/:id                / except /users/new     only if /users/new has its own route for that method
//	Any on /users             GET /users              false
//	GET /users, HandleHEAD    / except HEAD /users    false
//	/Users, StrictPaths       /users                  true
type Layer struct {
	Name    string // from [Rule.Named] or [Group.Named], else the names of its functions
	Pattern string // the rule's, behind any mount's prefix; "" for With and Route.Middleware
	Source  string // file:line of the call that added it

	// Always is a promise that every request of the route, whatever its method
	// and however its path is spelled, runs the layer. It is false when only some of them may.
	Always bool
}

// RouteInfo describes a route, and the layers that its requests may run, leaving
// out spellings such as /a/../b.
type RouteInfo struct {
	Method, Path, Name string
	Layers             []Layer // outermost first
}

// Explanation describes what one request would run.
type Explanation struct {
	Route  string // the route's path; "" when none matches
	Params Params
	Status int     // the router's own answer; 0 when a route serves
	Layers []Layer // outermost first; without a route, none is Always
}

// Routes lists the routes by path, and then by method. Those of a mounted Router
// stand in its place, with their whole paths. It calls the function of each
// UsePerRoute, and panics if that does.
func (r *Router) Routes() []RouteInfo {
	all := r.endpoints(r.table(), false)
	infos := make([]RouteInfo, len(all))
	for i, e := range all {
		rt := e.last().route
		infos[i] = RouteInfo{rt.method, e.path, rt.name, describe(e.layers(""))}
	}
	slices.SortStableFunc(infos, func(a, b RouteInfo) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Method, b.Method))
	})
	return infos
}

// A layerUse is a layer as it bears on one route or request.
type layerUse struct {
	*layer
	pattern string
	always  bool
}

// layers returns what e's clean paths can reach, if its router is mounted under prefix.
func (e *endpoint) layers(prefix string) (layers []layerUse) {
	for _, rule := range e.nearRules() {
		if runs := e.reach(rule); runs != pattern.Never {
			layers = append(layers, rule.useUnder(prefix, runs == pattern.Always))
		}
	}
	if layers = appendUses(layers, e.route.layers, true); e.inner != nil {
		layers = append(layers, e.inner.layers(prefix+e.route.mount.prefix)...)
	}
	return layers
}

func (r *rule) useUnder(prefix string, always bool) layerUse {
	if prefix != "" && r.path == "/" {
		return layerUse{&r.layer, prefix, always}
	}
	return layerUse{&r.layer, prefix + r.path, always}
}

func appendUses(uses []layerUse, layers []*layer, always bool) []layerUse {
	for _, l := range layers {
		uses = append(uses, layerUse{l, "", always})
	}
	return uses
}

func describe(uses []layerUse) (layers []Layer) {
	for _, l := range uses {
		layers = append(layers, Layer{Name: l.displayName(), Pattern: l.pattern, Source: l.source.String(), Always: l.always})
	}
	return layers
}

// Explain tells what a request would run, without running any of it.
// The path is a request's URL.Path: decoded, and without a query.
//
// It uses the code that serves requests. The Status is 404 for a request that goes to
// NotFound, whatever that answers, and the Layers show what guards it.
func (r *Router) Explain(method, path string) Explanation {
	return r.explain(method, &url.URL{Path: path})
}

// ExplainRequest is [Router.Explain] for a whole request, so it sees encoded slashes.
func (r *Router) ExplainRequest(req *http.Request) Explanation {
	return r.explain(cmp.Or(req.Method, http.MethodGet), req.URL)
}

func (r *Router) explain(method string, u *url.URL) Explanation {
	first := r.resolveURL(r.table(), false, method, u)
	ex := Explanation{Route: first.pattern(), Status: first.last().answer.status}
	if ex.Route != "" {
		ex.Params = first.allParams(func(to *target) Params { return to.params })
	}
	var layers []layerUse
	prefix, strict := "", false
	for to := &first; to != nil && to.chain != nil; to = to.inner() {
		strict = strict || to.router.StrictPaths
		e := to.endpoint(strict)
		for _, rule := range to.chain.rules {
			if to.chain.layerOf(rule) != nil {
				layers = append(layers, rule.useUnder(prefix, e != nil && e.reach(rule) == pattern.Always))
			}
		}
		if to.route == nil {
			layers = appendUses(layers, to.answer.layers(), false)
		} else if layers = appendUses(layers, to.route.layers, e != nil); to.inner() != nil {
			prefix += to.route.mount.prefix
		}
	}
	ex.Layers = describe(layers)
	return ex
}

// String gives the route and its Params, or the status, and then a line for
// each layer.
func (e Explanation) String() string {
	var text strings.Builder
	if e.Route == "" {
		fmt.Fprintf(&text, "no route: %d %s", e.Status, http.StatusText(e.Status))
	} else {
		text.WriteString("route " + printable(e.Route))
	}
	for _, p := range e.Params {
		fmt.Fprintf(&text, " %s=%q", printable(p.Key), p.Value)
	}
	for i, l := range e.Layers {
		fmt.Fprintf(&text, "\n  %d. %s on %s (%s)", i+1, printable(l.Name), printable(cmp.Or(l.Pattern, "the route")), l.Source)
	}
	return text.String()
}

// WriteRoutes writes [Router.Routes] as an aligned table. A "?" follows each
// layer that is not Always.
func (r *Router) WriteRoutes(w io.Writer) error {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "METHOD\tPATH\tNAME\tLAYERS")
	for _, info := range r.Routes() {
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", printable(info.Method), printable(info.Path),
			printable(cmp.Or(info.Name, "-")), listLayers(info.Layers))
	}
	_ = columns.Flush() // a Builder does not fail
	_, err := io.WriteString(w, text.String())
	return err
}

func listLayers(layers []Layer) string {
	names := make([]string, len(layers))
	for i, l := range layers {
		if names[i] = printable(l.Name); !l.Always {
			names[i] += "?"
		}
	}
	return cmp.Or(strings.Join(names, " > "), "-")
}

// CheckGuard proves that every route is behind the middleware of that name, or is
// listed as open:
//
//	err := router.CheckGuard("auth", "POST /api/login", "/health", "/public/*")
//
// It reports, with its file and line, each other route that has no Always [Layer]
// of that name. An open entry is a route's whole path as it was registered, with or
// without a method, or a list of them as in "GET,POST /login". One that ends in /* and is
// no route's path stands for all the routes under it. So that the list stays true, CheckGuard
// also reports an entry that names no route, only guarded ones, or in that way every route.
//
// It looks inside mounted routers. One that has no routes, and any other mounted
// handler, is one route, such as "/debug/*". It returns nil if there is nothing to report.
//
// A route of [Router.Any] has the method *. GET("/") and HandleFunc("GET /") have one
// name here, so one entry opens both. A route that a [Router.UsePerRoute] leaves out
// must be listed as open. A mounted Router, or its draft, does not see the outer
// router's rules, so call CheckGuard on the outermost.
func (r *Router) CheckGuard(name string, open ...string) error {
	all := r.endpoints(r.table(), false)
	entries := make([]openEntry, len(open))
	for i, text := range open {
		entry := &entries[i]
		method, path := cutMethod(text)
		entry.methods, entry.path = methods.Split(method), path
		entry.isSubtree = strings.HasSuffix(entry.path, "/*") && !slices.ContainsFunc(all, entry.names)
	}
	var found problems
	anyIsOpen := false
	for _, e := range all {
		var layers []layerUse
		if err := catch(func() { layers = e.layers("") }); err != nil {
			found.add(e.last().route.source, "a UsePerRoute fails for route %s %s: %w", e.last().route.method, quote(e.path), err)
			continue
		}
		guarded := slices.ContainsFunc(layers, func(l layerUse) bool { return l.always && l.hasName(name) })
		listed := false
		for i := range entries {
			if entry := &entries[i]; entry.names(e) {
				listed, entry.isUsed, entry.isNeeded = true, true, entry.isNeeded || !guarded
			}
		}
		if rt := e.last().route; !guarded && !listed {
			found.add(rt.source, "route %s %s is not always behind %q; its layers: %s", rt.method, quote(e.path), name, listLayers(describe(layers)))
			anyIsOpen = true
		}
	}
	at := callsite.Caller()
	if anyIsOpen && !r.table().anyInside(func(t *table) bool { return t.hasLayer(name) }) {
		found.add(at, "no layer has the name %q: give it to the guard with Named, as in Use(…).Named(%q)", name, name)
	}
	for i, entry := range entries {
		switch {
		case !entry.isUsed:
			found.add(at, "the open entry %s names no route", quote(open[i]))
		case entry.isSubtree && !slices.ContainsFunc(all, func(e *endpoint) bool { return !entry.names(e) }):
			found.add(at, "the open entry %s is no route's path, and so stands for every route: list those that are open", quote(open[i]))
		case !entry.isNeeded:
			found.add(at, "the open entry %s names only routes that are behind %q", quote(open[i]), name)
		}
	}
	return errors.Join(found...)
}

func (t *table) hasLayer(name string) bool {
	isOwn := func(rt *route) bool {
		return slices.ContainsFunc(rt.layers, func(l *layer) bool { return l.hasName(name) })
	}
	return slices.ContainsFunc(t.routes, isOwn) || slices.ContainsFunc(t.rules, func(r *rule) bool { return r.hasName(name) })
}

type openEntry struct {
	methods                     []string // none for all; AnyMethod is that of a route of Any
	path                        string
	isSubtree, isUsed, isNeeded bool
}

func (o *openEntry) names(e *endpoint) bool {
	return (len(o.methods) == 0 || slices.Contains(o.methods, e.last().route.method)) &&
		(o.path == e.path || o.isSubtree && strings.HasPrefix(e.path, strings.TrimSuffix(o.path, "*")))
}
