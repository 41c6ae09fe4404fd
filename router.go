package httprouter

import (
	"net/http"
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

	// ReuseParams spares a match the allocation of its Params. Those given to a
	// Handle or a Middleware are then valid only until it returns. Those in the
	// request's context and those from Lookup are copies, and may be kept.
	ReuseParams bool

	// SetPathValues makes [http.Request.PathValue] return the route's Params.
	// It costs a map for each request that has any.
	SetPathValues bool

	// Templates has paths written as OpenAPI writes them: /users/{id},
	// /{id}.json, /items:batchGet and /v2/{name...}/tags. The package's
	// documentation has the syntax. It is read when a route, a rule, an exception
	// or a group is registered.
	Templates bool

	// KeepEncodedSlashes makes %2F text, and not a separator, when a route is
	// matched: /queues/%2F gives /queues/:name the value "/". So a value may hold
	// "../". Rules see the path both ways, whether or not it is set.
	KeepEncodedSlashes bool

	// HandleHEAD lets GET routes serve HEAD requests, unless a HEAD route is as
	// specific. Allow then lists HEAD beside GET, and an exception on GET takes in HEAD.
	HandleHEAD bool

	// BasePath is a prefix that a proxy or [http.StripPrefix] removes before the
	// router, such as "/app". Redirects and [Router.URL] put it back in front.
	// The redirects of a mounted router have the mount's prefix instead.
	BasePath string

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
		r.table = &table{home: r}
	}
	return r.table
}

// Lookup returns the handle that would serve a request, with the middleware for
// that path around it, and the Params to call it with. If no route matches, the
// handle is nil, and the last result reports whether a redirect that adds or
// removes a trailing slash would reach one.
//
// The path is a request's URL.Path, which is decoded, so each slash separates.
func (r *Router) Lookup(method, path string) (Handle, Params, bool) {
	var q query
	var s search
	q.read(r, method, path, "")
	t := r.readable()
	switch rt := s.find(&t.tree(q.verb).root, q.path); {
	case rt == nil:
		return nil, nil, t.nearBySlash(&q)
	case rt.mount == nil && !rt.savePath:
		return t.lookupChain(rt, &q), rt.newParams(&s), false
	}
	d := r.decide(r.query(method, path, ""), r.base())
	if last := d.last(); last.route == nil {
		return nil, nil, !d.uncleanOnTheWay() && last.router.readable().nearBySlash(last.query)
	}
	return d.serveLookedUp, d.allParams((*decision).lookupParams), false
}

func (t *table) nearBySlash(q *query) bool {
	to, _ := t.tree(q.verb).slashRedirect(q.path)
	return to.Len() > 0
}

// ServeHTTP sets req.Pattern to the path of the route that matches, or to "",
// and serves the request.
func (r *Router) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	if r.PanicHandler != nil {
		defer r.handlePanic(w, req)
	}
	t, url, asGET := r.readable(), req.URL, false
	routes := t.commonTree(req.Method)
	if routes == nil {
		v := r.verb(req.Method)
		routes, asGET = t.tree(v), v.asGET
	}
	if routes.static.MayHave(url.Path) && url.RawPath == "" {
		if rt := routes.static.Find(url.Path); rt != nil && rt.settled.built.Load() {
			req.Pattern = rt.path
			rt.settled.handle(w, req, nil)
			return
		}
	}

	// Match.
	var s search
	if s.root, s.path.Text, s.path.Cuts = &routes.root, url.Path, url.Path; url.RawPath != "" {
		s.readRaw(r, url.RawPath)
		s.mayBeUnclean = s.lastCuts != ""
	}
	rt := routes.root.match(s.path.Cuts, 0, &s, 0)
	if rt == nil || rt.needsDecision {
		s.verb = verb{req.Method, asGET}
		r.serveOtherwise(w, req, &s.query, rt != nil)
		return
	}
	c := &rt.settled
	if !c.built.Load() || asGET || s.mayBeUnclean && !rt.runsEveryRule {
		s.verb, s.knownClean = verb{req.Method, asGET}, !s.mayBeUnclean
		c = t.routeChain(rt, &s.query)
	}

	// Capture.
	var ps Params
	var borrowed *Params
	if n := int(rt.paramCount); n > 0 && (r.ReuseParams || c.copiesParams) {
		borrowed = paramsPool.Get().(*Params)
		ps = firstOf(borrowed, n)
	} else if n > 0 {
		ps = make(Params, n)
	}
	rt.capture(ps, &s)

	// Run the chain.
	if r.SetPathValues {
		r.run(c.handle, w, req, ps, rt.path)
	} else {
		req.Pattern = rt.path
		c.handle(w, req, ps)
	}
	if borrowed != nil {
		paramsPool.Put(borrowed)
	}
}

// serveOtherwise serves a request that no route matches, or that needs a decision.
func (r *Router) serveOtherwise(w http.ResponseWriter, req *http.Request, q *query, matched bool) {
	if !matched {
		req.Pattern = ""
		r.serveAnswer(w, req, nil, q, r.answerFor(q, r.baseOf(req)))
		return
	}
	own := *q // a copy, so that q can stay on the stack
	d := r.decide(&own, r.baseOf(req))
	r.run(d.serve, w, req, d.params, d.pattern())
}

// run sets the request's Pattern and path values, and calls a chain.
func (r *Router) run(chain Handle, w http.ResponseWriter, req *http.Request, ps Params, pattern string) {
	routed := req.Pattern != "" // by a router further out
	if req.Pattern = pattern; r.SetPathValues && ps != nil {
		serveWithPathValues(chain, w, req, ps, routed)
	} else {
		chain(w, req, ps)
	}
}

func (r *Router) handlePanic(w http.ResponseWriter, req *http.Request) {
	if cause := recover(); cause != nil {
		r.PanicHandler(w, req, cause)
	}
}
