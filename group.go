package httprouter

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/callsite"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A Group registers routes and rules on a [Router] under a common prefix, which
// may hold parameters. Its paths, patterns and exceptions are relative to the
// prefix, and "" names the prefix itself.
//
// Use follows paths and With follows routes: [Group.Use] covers all under the
// prefix, whoever registered it, while [Group.With] wraps only the routes that
// are registered through it.
type Group struct {
	router *Router
	prefix string          // without a trailing slash
	parsed pattern.Pattern // the prefix
	bare   bool            // no prefix was given, so "" names nothing
	layers []*layer        // from With, outermost first
	added  *layer          // by the With that returned the group
}

func (r *Router) root() *Group { return &Group{router: r, bare: true} }

// Group returns a group for the paths under prefix. A trailing slash in the
// prefix is ignored. It panics if the prefix is malformed.
func (r *Router) Group(prefix string) *Group {
	return r.root().group(callsite.Caller(), "group", prefix)
}

// With returns a group whose routes run mw, the first outermost, inside every
// rule. It panics if a middleware is nil.
//
// An outer With runs first, and none reaches another group. [Group.Named] gives it a
// name for [Router.CheckGuard].
func (r *Router) With(mw ...Middleware) *Group { return r.root().with(callsite.Caller(), mw) }

// Group returns a group under a further prefix, which keeps g's With.
func (g *Group) Group(prefix string) *Group { return g.group(callsite.Caller(), "group", prefix) }

// With returns a group whose routes run mw inside g's With. It leaves g as it is.
func (g *Group) With(mw ...Middleware) *Group { return g.with(callsite.Caller(), mw) }

// Named sets the name under which the middleware of the With that returned g is
// reported, and returns g. It panics if g did not come from a With that had any.
func (g *Group) Named(name string) *Group {
	at := callsite.Caller()
	g.router.edit(at)
	if g.added == nil {
		refuse(at, "Named", name, errors.New("it names a layer, so it must follow a With that has middleware"))
	}
	g.added.name = name
	return g
}

// Use is [Router.Use] under the prefix. The pattern "/" covers all of it.
func (g *Group) Use(method, pattern string, mw ...Middleware) *Rule {
	return g.use(method, pattern, layer{middleware: slices.Clone(mw), source: callsite.Caller()})
}

// UsePerRoute is [Router.UsePerRoute] under the prefix. build gets whole paths.
func (g *Group) UsePerRoute(method, pattern string, build func(RouteInfo) Middleware) *Rule {
	return g.use(method, pattern, layer{perRoute: build, source: callsite.Caller()})
}

// GET is [Router.GET] under the prefix.
func (g *Group) GET(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodGet, path, handle)
}

// HEAD is [Router.HEAD] under the prefix.
func (g *Group) HEAD(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodHead, path, handle)
}

// OPTIONS is [Router.OPTIONS] under the prefix.
func (g *Group) OPTIONS(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodOptions, path, handle)
}

// POST is [Router.POST] under the prefix.
func (g *Group) POST(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodPost, path, handle)
}

// PUT is [Router.PUT] under the prefix.
func (g *Group) PUT(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodPut, path, handle)
}

// PATCH is [Router.PATCH] under the prefix.
func (g *Group) PATCH(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodPatch, path, handle)
}

// DELETE is [Router.DELETE] under the prefix.
func (g *Group) DELETE(path string, handle Handle) {
	g.addRoute(callsite.Caller(), http.MethodDelete, path, handle)
}

// Handle is [Router.Handle] under the prefix.
func (g *Group) Handle(method, path string, handle Handle) {
	g.addRoute(callsite.Caller(), method, path, handle)
}

// Any is [Router.Any] under the prefix.
func (g *Group) Any(path string, handle Handle) { g.addAny(callsite.Caller(), path, handle) }

// Handler is [Router.Handler] under the prefix.
func (g *Group) Handler(method, path string, handler http.Handler) {
	g.addRoute(callsite.Caller(), method, path, FromHandler(handler))
}

// HandlerFunc is [Router.HandlerFunc] under the prefix.
func (g *Group) HandlerFunc(method, path string, handler http.HandlerFunc) {
	g.addRoute(callsite.Caller(), method, path, FromHandler(handler))
}

// ServeFiles is [Router.ServeFiles] under the prefix.
func (g *Group) ServeFiles(path string, root http.FileSystem) {
	g.serveFiles(callsite.Caller(), path, root)
}

// Add is [Router.Add] under the prefix.
func (g *Group) Add(routes ...Route) { g.addAll(callsite.Caller(), routes) }

// join puts the prefix before a relative path. One that lacks its leading slash
// is left as it is, for the parser to refuse.
func (g *Group) join(path string) string {
	switch {
	case path == "" && g.prefix == "" && !g.bare:
		return "/"
	case path == "" || path[0] == '/':
		return g.prefix + path
	default:
		return path
	}
}

// parse parses a path that join returned.
func (g *Group) parse(room pattern.Pattern, path string) (pattern.Pattern, error) {
	p, err := pattern.Parse(room, path, g.router.Templates, g.parsed)
	if err != nil {
		err = g.suggestTemplates(path, err)
	}
	return p, err
}

// suggestTemplates points to the switch, if err may come of a path that needs it.
func (g *Group) suggestTemplates(path string, err error) error {
	clashes := errors.Is(err, pattern.ErrTwoWildcards) || errors.As(err, new(shapeError)) && strings.Contains(path, ":")
	if g.router.Templates || !clashes && !strings.Contains(path, "{") {
		return err
	}
	return fmt.Errorf("%w; for paths such as /{id}.json and /items:batchGet, set Router.Templates", err)
}

// child returns a copy of g. It shares the router's table from now on, even with
// a copy of the router that is made before anything is registered.
func (g *Group) child() *Group {
	g.router.holder()
	child := *g
	child.added = nil
	return &child
}

func (g *Group) group(at source, what, prefix string) *Group {
	child := g.child()
	child.bare = false
	full := child.join(prefix)
	child.prefix = strings.TrimSuffix(full, "/")
	_, err := g.parse(nil, full)
	if err == nil && strings.HasSuffix(child.prefix, "/") {
		err = pattern.ErrEmptySegment
	}
	if err != nil {
		refuse(at, what, full, err)
	}
	child.parsed, _ = g.parse(nil, child.prefix) // nil for the empty prefix
	return child
}

func (g *Group) with(at source, mw []Middleware) *Group {
	if hasNil(mw) {
		refuse(at, "With under", g.prefix+"/", errNilMiddleware)
	}
	child := g.child()
	child.layers = g.layersWith(at, mw)
	if len(mw) > 0 {
		child.added = child.layers[len(g.layers)]
	}
	return child
}

// layersWith never appends in place: siblings share their parent's array.
func (g *Group) layersWith(at source, mw []Middleware) []*layer {
	if len(mw) == 0 {
		return g.layers
	}
	return append(slices.Clip(g.layers), &layer{middleware: slices.Clone(mw), source: at})
}

// NotFound has h answer in place of the router's NotFound for the paths under
// the group's prefix. It runs inside the rules and the group's With. The most
// specific prefix wins, and a second call for one prefix replaces the first.
// It panics if h is nil, or if the prefix could not be the pattern of a rule.
//
// It does not replace a 404 that a handle or a mounted Router gives.
func (g *Group) NotFound(h http.Handler) {
	g.addFallback(callsite.Caller(), "NotFound", http.StatusNotFound, h)
}

// MethodNotAllowed is [Group.NotFound] for the router's MethodNotAllowed.
// The Allow header is already set when h runs.
func (g *Group) MethodNotAllowed(h http.Handler) {
	g.addFallback(callsite.Caller(), "MethodNotAllowed", http.StatusMethodNotAllowed, h)
}

var errNilHandler = errors.New("the handler is nil")

func (g *Group) addFallback(at source, what string, status int, h http.Handler) {
	err := g.parsed.CheckPrefix()
	if isNilHandler(h) {
		err = errNilHandler
	}
	if err != nil {
		refuse(at, what+" under", g.prefix+"/", err)
	}
	held := g.router.edit(at)
	t := held.latest
	if i := slices.IndexFunc(t.fallbacks, func(f *fallback) bool { return f.status == status && f.prefix.SameShape(g.parsed) }); i >= 0 {
		t.fallbacks = slices.Delete(t.fallbacks, i, i+1)
		held.noteOutdated()
	}
	t.fallbacks = append(t.fallbacks, &fallback{id: newID(), status: status, path: g.prefix, prefix: g.parsed, source: at, handler: h, layers: g.layers})
}
