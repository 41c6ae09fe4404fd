package httprouter

import (
	"net/http"
	"slices"
)

// Handle serves a request that a route has matched. It is an
// [http.HandlerFunc] that also gets the values of the route's wildcards.
type Handle func(http.ResponseWriter, *http.Request, Params)

// Router is an [http.Handler] that sends each request through the rules that
// cover it to the route that matches it.
//
// The zero Router is ready to use, with every switch off. [New] turns on the
// usual ones.
type Router struct {
	// SaveMatchedRoutePath gives the routes registered while it is set one
	// more Param, which holds their pattern: see [Params.MatchedRoutePath].
	// The request's Pattern field has the same without it.
	SaveMatchedRoutePath bool

	// RedirectTrailingSlash redirects /docs/ to /docs when only the latter has
	// a route, and the other way round. The status is 301 for GET, and 308 for
	// other methods.
	RedirectTrailingSlash bool

	// RedirectFixedPath redirects a path with no route to the one it becomes
	// when cleaned and matched in any letter case: /a/../DOCS goes to /docs.
	// With RedirectTrailingSlash, the slash is mended in the same redirect.
	RedirectFixedPath bool

	// HandleMethodNotAllowed answers POST /docs with a 405 and an Allow header,
	// in place of a 404, when /docs has routes only for other methods.
	HandleMethodNotAllowed bool

	// HandleOPTIONS answers OPTIONS /docs with an Allow header, unless an
	// OPTIONS route matches it.
	HandleOPTIONS bool

	// GlobalOPTIONS, if set, finishes each reply that HandleOPTIONS makes.
	// The Allow header is already set.
	GlobalOPTIONS http.Handler

	// NotFound, if set, answers in place of [http.NotFound].
	NotFound http.Handler

	// MethodNotAllowed, if set, answers in place of the plain 405.
	// The Allow header is already set.
	MethodNotAllowed http.Handler

	// PanicHandler, if set, is called with the value of a panic in a handle or
	// in middleware, and should answer the request. It is outside all middleware.
	PanicHandler func(http.ResponseWriter, *http.Request, any)

	// ReuseParams makes a match allocate nothing. The Params given to a Handle
	// or a Middleware are then valid only until it returns. Those in the
	// request's context and those from Lookup are copies, and may be kept.
	ReuseParams bool

	// SetPathValues makes [http.Request.PathValue] return the route's Params.
	// It costs a map for each request that has any.
	SetPathValues bool

	table *table // nil until the first registration
}

// New returns a Router that redirects near misses, and answers OPTIONS and
// wrong methods by itself.
func New() *Router {
	return &Router{
		RedirectTrailingSlash:  true,
		RedirectFixedPath:      true,
		HandleMethodNotAllowed: true,
		HandleOPTIONS:          true,
	}
}

func (r *Router) readable() *table {
	if r.table == nil {
		return &emptyTable
	}
	return r.table
}

func (r *Router) writable() *table {
	if r.table == nil {
		r.table = new(table)
	}
	return r.table
}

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
// is nil, the path is malformed, or the method already has a route of that shape.
func (r *Router) Handle(method, path string, handle Handle) {
	r.root().addRoute(caller(), method, path, handle)
}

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
// The path must end with /*filepath: under /assets/*filepath, a request for
// /assets/css/site.css gets css/site.css. A missing file gets the file server's
// 404, and not the router's NotFound.
func (r *Router) ServeFiles(path string, root http.FileSystem) {
	at := caller()
	r.root().addRoute(at, http.MethodGet, path, fileHandle(at, path, root))
}

// Lookup returns the handle that would serve a request, with the middleware for
// that path around it, and the Params to call it with. If no route matches, the
// handle is nil, and the last result reports whether a redirect that adds or
// removes a trailing slash would reach one.
func (r *Router) Lookup(method, path string) (Handle, Params, bool) {
	t := r.readable()
	var s search
	rt := t.match(method, path, &s)
	if rt == nil {
		m := t.tree(method)
		if m == nil {
			return nil, nil, false
		}
		location, _ := m.slashRedirect(path)
		return nil, nil, location != ""
	}
	ps, handle := rt.newParams(path, &s), t.lookupChain(rt, path)
	if !rt.savePath {
		return handle, ps, false
	}
	// As with upstream, it is the handle that adds the route's path.
	saved := ps[len(ps)-1]
	if ps = slices.Clip(ps[:len(ps)-1]); len(ps) == 0 {
		ps = nil
	}
	return func(w http.ResponseWriter, req *http.Request, ps Params) {
		handle(w, req, append(slices.Clip(ps), saved))
	}, ps, false
}

// ServeHTTP sets req.Pattern to the path of the route that matches, or to "",
// and serves the request.
func (r *Router) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	if r.PanicHandler != nil {
		defer r.handlePanic(w, req)
	}
	t, path := r.readable(), req.URL.Path
	m := t.tree(req.Method)
	if m == nil {
		r.serveUnmatched(w, req)
		return
	}
	if m.static.mayHave(path) {
		if rt := *m.static.slot(path); rt != nil && rt.settled.built.Load() {
			req.Pattern = rt.path
			rt.settled.handle(w, req, nil)
			return
		}
	}

	// Match.
	var s search
	rt := s.find(&m.root, path)
	if rt == nil {
		r.serveUnmatched(w, req)
		return
	}
	c := &rt.settled
	if !c.built.Load() || s.mayBeUnclean {
		c = t.routeChain(rt, path)
	}

	// Capture.
	ps, borrowed := makeParams(int(rt.paramCount), r.ReuseParams || c.copiesParams)
	rt.capture(ps, path, &s)

	// Run the chain.
	routed := req.Pattern != ""
	if req.Pattern = rt.path; r.SetPathValues && ps != nil {
		serveWithPathValues(c.handle, w, req, ps, routed)
	} else {
		c.handle(w, req, ps)
	}
	if borrowed != nil {
		paramsPool.Put(borrowed)
	}
}

func (r *Router) handlePanic(w http.ResponseWriter, req *http.Request) {
	if cause := recover(); cause != nil {
		r.PanicHandler(w, req, cause)
	}
}
