package httprouter

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/callsite"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// GET registers a route for GET requests. See [Router.Handle].
func (r *Router) GET(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodGet, path, handle)
}

// HEAD registers a route for HEAD requests. See [Router.Handle].
func (r *Router) HEAD(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodHead, path, handle)
}

// OPTIONS registers a route for OPTIONS requests. See [Router.Handle].
func (r *Router) OPTIONS(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodOptions, path, handle)
}

// POST registers a route for POST requests. See [Router.Handle].
func (r *Router) POST(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodPost, path, handle)
}

// PUT registers a route for PUT requests. See [Router.Handle].
func (r *Router) PUT(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodPut, path, handle)
}

// PATCH registers a route for PATCH requests. See [Router.Handle].
func (r *Router) PATCH(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodPatch, path, handle)
}

// DELETE registers a route for DELETE requests. See [Router.Handle].
func (r *Router) DELETE(path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), http.MethodDelete, path, handle)
}

// Handle registers a route for any one method. The package's documentation has the
// syntax of path.
//
// A parameter can be empty in the middle of a path, but not at its end: /a/:x/b matches
// /a//b, and /a/:x does not match /a/.
//
// Regexps have Go's syntax. ^ and $ are optional, a dot matches a newline too, and /, :
// and * may appear. A catch-all takes no regexp: a parenthesis in *name is part of the
// name.
//
// Routes may overlap, and may give one position different names. Those that match a
// request are compared segment by segment from the left, and win in this order:
//
//   - Text.
//   - A parameter. The one with more text before it wins, then with more text after it,
//     then with a regexp, and last the one that was registered first in that position.
//     So /{id}.json beats /{id}.{type}, which beats /{id}.
//   - A {name...} with more after it. Two such routes are compared from the right in
//     the same way, and the one that runs out of segments first loses. So
//     /{doc...}:commit beats /{doc...}/{id}.
//   - A catch-all.
//
// {name=shelves/*} counts as the segments that it stands for. Between patterns that are
// alike, the request's own method comes first, then GET for a HEAD request under
// HandleHEAD, and then [Router.Any].
//
// Handle panics with the pattern and your file and line, and leaves the router as it
// was, if:
//
//   - the method already has a route that differs only in the names of its parameters;
//   - the method is empty, the handle is nil, or the path does not start with a slash;
//   - a colon has no name, or a regexp is empty or does not compile;
//   - a *name is not at the end, or not right after a slash;
//   - without Templates, a segment has two parameters, or text after a regexp.
func (r *Router) Handle(method, path string, handle Handle) {
	r.root().addRoute(callsite.Caller(), method, path, handle)
}

// Any registers a route for every method. The more specific pattern wins as
// always, and of two that differ only in their parameters' names, that of the
// request's own method. [Router.Routes] lists the route under [AnyMethod]. Any panics as [Router.Handle] does.
func (r *Router) Any(path string, handle Handle) { r.root().addAny(callsite.Caller(), path, handle) }

// Handler registers an [http.Handler] as a route.
// It reads its Params with [ParamsFromContext].
func (r *Router) Handler(method, path string, handler http.Handler) {
	r.root().addRoute(callsite.Caller(), method, path, FromHandler(handler))
}

// HandlerFunc is [Router.Handler] for a function.
func (r *Router) HandlerFunc(method, path string, handler http.HandlerFunc) {
	r.root().addRoute(callsite.Caller(), method, path, FromHandler(handler))
}

// ServeFiles registers a GET route that serves root with [http.FileServer].
// The path must end with /*filepath, or in a template /{filepath...}. Under
// /assets/*filepath, a request for
// /assets/css/site.css gets css/site.css. A missing file gets the file server's
// 404, and not the router's NotFound.
// That server lists folders and serves hidden files. Package files does neither.
func (r *Router) ServeFiles(path string, root http.FileSystem) {
	r.root().serveFiles(callsite.Caller(), path, root)
}

// Route is one row of a table of routes, for [Router.Add].
type Route struct {
	Method, Path string

	// Name is optional, and unique in a router. [Router.URL] finds a route by it.
	Name string

	Handle Handle

	// Middleware wraps this route only, the first outermost, inside every rule
	// and every With.
	Middleware []Middleware
}

// Add registers a table of routes. It panics as [Router.Handle] does, and on a
// name that is taken or a nil middleware; it then registers none of them.
func (r *Router) Add(routes ...Route) { r.root().addAll(callsite.Caller(), routes) }

func (g *Group) addAll(at source, routes []Route) {
	h := g.router.edit(at)
	t, serverAllowsOptions := h.latest, h.latest.serverAllowsOptions
	added := make([]*route, 0, len(routes))
	defer func() {
		if len(added) < len(routes) {
			for _, rt := range slices.Backward(added) {
				h.removeRoute(rt.method, rt.path)
			}
			t.serverAllowsOptions = serverAllowsOptions
		}
	}()
	for _, row := range routes {
		added = append(added, g.add(at, &routeSpec{Route: row}))
	}
}

func (g *Group) addRoute(at source, method, path string, handle Handle) {
	g.add(at, &routeSpec{Route: Route{Method: method, Path: path, Handle: handle}})
}

func (g *Group) addAny(at source, path string, handle Handle) {
	g.add(at, &routeSpec{Route: Route{Method: AnyMethod, Path: path, Handle: handle}, servesAny: true})
}

// A routeSpec is what a route is made from.
type routeSpec struct {
	Route
	kind      routeKind
	servesAny bool
	mount     *mount
}

// newRoute makes a route whose path has been parsed as p. It keeps no reference to p.
func (r *Router) newRoute(at source, spec *routeSpec, p pattern.Pattern, layers []*layer) *route {
	rt := &route{
		path:           spec.Path,
		kind:           spec.kind,
		endsInCatchAll: p.EndsIn(pattern.CatchAll),
		servesAny:      spec.servesAny,
		id:             newID(),
		method:         spec.Method,
		source:         at,
		template:       r.Templates,
		handle:         spec.Handle,
		routeExtras:    &noExtras,
	}
	rt.placeValues(p)
	if strings.Contains(rt.path, urlpath.TextSlash) || p.HasEscapedSlash() {
		rt.refuses = refusesOtherText
	}
	if r.SaveMatchedRoutePath {
		rt.paramCount++
	}
	if r.SaveMatchedRoutePath || !p.IsCheap(r.Templates) || layers != nil || spec.Name != "" || spec.mount != nil {
		rt.routeExtras = &routeExtras{
			name: spec.Name, savePath: r.SaveMatchedRoutePath, parsed: append(pattern.Pattern(nil), p...), layers: layers, mount: spec.mount,
		}
		if short := p.Short(); short != nil {
			rt.short = r.newRoute(at, spec, short, nil)
			rt.short.full = rt
		}
	}
	return rt
}

var errEmptyMethod = errors.New("the method is empty")

// add joins spec's path to the prefix, and registers it.
func (g *Group) add(at source, spec *routeSpec) (rt *route) {
	var room [8]pattern.Segment
	var p pattern.Pattern
	var err error
	t := g.router.edit(at).latest
	spec.Path = g.join(spec.Path)
	if spec.kind == muxRoute {
		p, err = pattern.ParseMux(spec.Path, g.parsed)
	} else {
		p, err = g.parse(room[:], spec.Path)
	}
	switch {
	case spec.Method == "":
		err = errEmptyMethod
	case spec.Handle == nil:
		err = errors.New("the handle is nil")
	case hasNil(spec.Middleware):
		err = errNilMiddleware
	case err == nil:
		rt = g.router.newRoute(at, spec, p, g.layersWith(at, spec.Middleware))
		err = t.add(rt, p, g.router.HandleOPTIONS)
		if err != nil && spec.kind != muxRoute {
			err = g.suggestTemplates(spec.Path, err)
		}
	}
	if err != nil {
		refuse(at, "route "+spec.Method, spec.Path, err)
	}
	return rt
}

func (g *Group) serveFiles(at source, path string, root http.FileSystem) {
	slash := ""
	switch {
	case g.router.Templates && strings.HasSuffix(path, "/{filepath...}"):
		slash = "/"
	case !strings.HasSuffix(path, "/*filepath"):
		refuse(at, "ServeFiles", path, errors.New("it must end with /*filepath, or with Templates, /{filepath...}"))
	}
	if root == nil {
		refuse(at, "ServeFiles", path, errors.New("the file system is nil"))
	}
	server := http.FileServer(root)
	g.addRoute(at, http.MethodGet, path, func(w http.ResponseWriter, req *http.Request, ps Params) {
		// A copy, so that middleware still sees what the client asked for.
		inner, url := *req, *req.URL
		url.Path, url.RawPath = slash+ps.ByName("filepath"), ""
		inner.URL = &url
		server.ServeHTTP(w, &inner)
	})
}

// Mount has h serve all that is under prefix, by any method: it is [Router.Any] on the
// prefix and /*. Under /admin, a request for /admin/users reaches h as a copy whose
// path is /users. Rules see the whole path, and cannot change the one that h gets.
// RawPath is cut too, and is empty if a %2F in the prefix was taken for a separator.
// The prefix may have parameters, which h finds with [ParamsFromContext].
//
// /admin is redirected to /admin/, even if a catch-all or a mount at / would match it.
// A route for /admin itself still wins. So beside a mount at /:lang, /favicon.ico needs
// a route of its own.
//
// If h is a *Router, it is part of the whole:
//
//   - Its route is chosen before any middleware runs. The request's Pattern is the two
//     joined, or "" if h has no route.
//   - Its handles and rules get their own Params, and then the prefix's. This router's
//     rules get only the prefix's.
//   - It follows its own fields. But this router's StrictPaths and SetPathValues hold
//     for both, and only this router's BasePath counts.
//   - Its 404s, 405s and Allow know nothing of an outer route under the same prefix.
//   - Its redirects keep the prefix. There are none under an unclean prefix, such as
//     /legacy//, nor to a path that another mount would answer with a 404.
//   - This router's Routes, Explain, Check, CheckGuard, Lookup and URL look inside it.
//
// Any other handler never gets a path that climbs out of the prefix: that is a 400. A
// Router that is wrapped in middleware counts as such a handler. ServeMux and chi do
// not know of the prefix, so their own redirects lose it.
//
// Mount panics as Any does, on a prefix with a catch-all or a {name...}, and on a
// router that would end up inside itself.
func (r *Router) Mount(prefix string, h http.Handler) { r.root().mount(callsite.Caller(), prefix, h) }

// Mount is [Router.Mount] under the prefix.
func (g *Group) Mount(prefix string, h http.Handler) { g.mount(callsite.Caller(), prefix, h) }

func (g *Group) mount(at source, prefix string, h http.Handler) {
	g.router.edit(at)
	under := g.group(at, "mount", prefix)
	inner, isRouter := h.(*Router)
	var err error
	switch {
	case isNilHandler(h), isRouter && inner == nil:
		err = errNilHandler
	case under.parsed.Has(pattern.CatchAll), under.parsed.Has(pattern.Span):
		err = errors.New("each segment of a prefix must take one of the path: write it without its catch-all or {name...}")
	case isRouter && inner.holds(g.router):
		err = errors.New("the router would be mounted inside itself")
	}
	if err != nil {
		refuse(at, "mount", g.join(prefix), err)
	}
	m := &mount{prefix: under.prefix, depth: len(under.parsed), handler: h, router: inner}
	under.add(at, &routeSpec{Route{Method: AnyMethod, Path: "/*", Handle: m.serve}, mountRoute, true, m})
}

// holds reports whether other is r, or is mounted in it at any depth.
func (r *Router) holds(other *Router) bool {
	routerID := other.holder().latest.routerID
	return r.holder().table().anyInside(func(t *table) bool { return t.routerID == routerID })
}

// HandleFunc registers h for a pattern of [http.ServeMux], with the meaning that it has
// there, whatever Templates is:
//
//	GET /users/{id}    one method; h calls req.PathValue("id")
//	/files/{path...}   every method, and the rest of the path
//	/static/           all that is under /static/
//	/docs/{$}          only /docs/
//
// A colon or a star is text. That holds for the route alone, so set [Router.Templates]
// if you write such a pattern in an exception or a group's prefix too.
//
// h gets the request's whole path, and its middleware can call PathValue too. The
// route's path, as in req.Pattern and [Router.Remove], is the pattern without its
// method.
//
// HEAD, encoded slashes, redirects, 404s and 405s follow the router's fields: set
// HandleHEAD and KeepEncodedSlashes to match as ServeMux does. One difference remains:
// ServeMux takes a segment that is only %2F for a trailing slash, and here /a/%2F gives
// /a/{x} the value "/".
//
// With RedirectFixedPath, h never gets a path such as /a/../b or //b. It is redirected
// to where ServeMux would send it, if that has a route, and otherwise gets the router's
// usual answer. As for a mount, /static is redirected to /static/.
//
// HandleFunc panics as [Router.Handle] does, on a pattern with an empty, "." or ".."
// segment, and on one with a host, which is for package hosts.
func (r *Router) HandleFunc(pattern string, h func(http.ResponseWriter, *http.Request)) {
	r.root().handleFunc(callsite.Caller(), pattern, h)
}

// HandleFunc is [Router.HandleFunc] under the prefix.
func (g *Group) HandleFunc(pattern string, h func(http.ResponseWriter, *http.Request)) {
	g.handleFunc(callsite.Caller(), pattern, h)
}

func (g *Group) handleFunc(at source, text string, h func(http.ResponseWriter, *http.Request)) {
	method, path, err := pattern.CutMux(text)
	if err != nil {
		refuse(at, "pattern", text, err)
	}
	spec := &routeSpec{Route: Route{Method: cmp.Or(method, AnyMethod), Path: path}, kind: muxRoute, servesAny: method == ""}
	if h != nil {
		spec.Handle = func(w http.ResponseWriter, req *http.Request, _ Params) { h(w, req) }
	}
	g.add(at, spec)
}
