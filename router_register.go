package httprouter

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// GET registers a route for GET requests. See [Router.Handle].
func (r *Router) GET(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodGet, path, handle)
}

// HEAD registers a route for HEAD requests. See [Router.Handle].
func (r *Router) HEAD(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodHead, path, handle)
}

// OPTIONS registers a route for OPTIONS requests. See [Router.Handle].
func (r *Router) OPTIONS(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodOptions, path, handle)
}

// POST registers a route for POST requests. See [Router.Handle].
func (r *Router) POST(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodPost, path, handle)
}

// PUT registers a route for PUT requests. See [Router.Handle].
func (r *Router) PUT(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodPut, path, handle)
}

// PATCH registers a route for PATCH requests. See [Router.Handle].
func (r *Router) PATCH(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodPatch, path, handle)
}

// DELETE registers a route for DELETE requests. See [Router.Handle].
func (r *Router) DELETE(path string, handle Handle) {
	r.root().addRoute(caller(), http.MethodDelete, path, handle)
}

// Handle registers a route for any one method. The package's documentation has
// the syntax of path.
//
// It panics, and leaves the router as it was, if the method is empty, the handle
// is nil, the path is malformed, or the method already has a route that
// differs only in the names of its parameters.
func (r *Router) Handle(method, path string, handle Handle) {
	r.root().addRoute(caller(), method, path, handle)
}

// Any registers a route for every method. The more specific pattern wins as
// always, and of two that differ only in their parameters' names, that of the
// request's own method. [Router.Routes] lists the route under [AnyMethod]. Any panics as [Router.Handle] does.
func (r *Router) Any(path string, handle Handle) { r.root().addAny(caller(), path, handle) }

// Handler registers an [http.Handler] as a route.
// It reads its Params with [ParamsFromContext].
func (r *Router) Handler(method, path string, handler http.Handler) {
	r.root().addRoute(caller(), method, path, FromHandler(handler))
}

// HandlerFunc is [Router.Handler] for a function.
func (r *Router) HandlerFunc(method, path string, handler http.HandlerFunc) {
	r.root().addRoute(caller(), method, path, FromHandler(handler))
}

// ServeFiles registers a GET route that serves root with [http.FileServer].
// The path must end with /*filepath, or in a template /{filepath...}. Under
// /assets/*filepath, a request for
// /assets/css/site.css gets css/site.css. A missing file gets the file server's
// 404, and not the router's NotFound.
func (r *Router) ServeFiles(path string, root http.FileSystem) {
	r.root().serveFiles(caller(), path, root)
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
func (r *Router) Add(routes ...Route) { r.root().addAll(caller(), routes) }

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
		added = append(added, g.add(at, row, routeKind{}))
	}
}

func (g *Group) addRoute(at source, method, path string, handle Handle) {
	g.add(at, Route{Method: method, Path: path, Handle: handle}, routeKind{})
}

func (g *Group) addAny(at source, path string, handle Handle) {
	g.add(at, Route{Method: AnyMethod, Path: path, Handle: handle}, routeKind{servesAny: true})
}

var errEmptyMethod = errors.New("the method is empty")

func (g *Group) add(at source, row Route, kind routeKind) (rt *route) {
	var room [8]pattern.Segment
	var p pattern.Pattern
	var err error
	h := g.router.edit(at)
	if row.Path = g.join(row.Path); kind.isMux {
		p, err = pattern.ParseMux(row.Path, g.parsed)
	} else {
		p, err = g.parse(room[:], row.Path)
	}
	switch {
	case row.Method == "":
		err = errEmptyMethod
	case row.Handle == nil:
		err = errors.New("the handle is nil")
	case hasNil(row.Middleware):
		err = errNilMiddleware
	case err == nil:
		rt = g.router.newRoute(at, row, kind, p, g.layersWith(at, row.Middleware))
		if err = h.latest.add(rt, p, g.router.HandleOPTIONS); err != nil && !kind.isMux {
			err = g.suggestTemplates(row.Path, err)
		}
	}
	if err != nil {
		at.refuse("route "+row.Method, row.Path, err)
	}
	h.noteAdded(&rt.identity)
	return rt
}

func (g *Group) serveFiles(at source, path string, root http.FileSystem) {
	slash := ""
	switch {
	case g.router.Templates && strings.HasSuffix(path, "/{filepath...}"):
		slash = "/"
	case !strings.HasSuffix(path, "/*filepath"):
		at.refuse("ServeFiles", path, errors.New("it must end with /*filepath, or with Templates, /{filepath...}"))
	}
	if root == nil {
		at.refuse("ServeFiles", path, errors.New("the file system is nil"))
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
