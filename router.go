package httprouter

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
)

// Router is an [http.Handler] that sends each request through the rules that
// cover it to the route that matches it.
//
// The zero Router is ready to use, with every bool field false. [New] turns on the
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

	// Templates lets you write paths as OpenAPI does: /users/{id},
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

	// StrictPaths is for a router in front of other servers, which may read a path
	// otherwise than Go does. It also holds for the routers that are mounted in it.
	//
	//   - /a/../b, /a/..;/b and /a//b get a 400, as does a path with a backslash or a
	//     control character.
	//   - A rule on /admin also covers /Admin and /admin;x. Exceptions stay exact.
	StrictPaths bool

	// IgnoreTrailingSlash serves /docs/ with the route for /docs, and the other way
	// round, where RedirectTrailingSlash would redirect. Rules and the handle get a
	// copy of the request that has the route's spelling. A 405 and the reply to
	// OPTIONS list the methods of both spellings.
	IgnoreTrailingSlash bool

	// held is a *holder, from the first registration on. Unlike an atomic.Pointer, it
	// lets a Router be copied.
	held atomic.Value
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

// A holder is how a Router and its copies reach their table. An Update changes a
// copy of the table, under a holder of its own, and then swaps it in:
//
//	Router ─► holder ─► table ─┬─► routes, rules, chains
//	draft  ─► holder ─► copy ──┘
type holder struct {
	current atomic.Pointer[table] // latest, or nil until that has settled after a change
	mu      sync.Mutex            // for settling, and for swapping
	latest  *table                // nil once a draft is closed

	updating sync.Mutex
	frozen   atomic.Pointer[error] // why it takes no change now
	origin   *holder               // whose draft it is, if it is one
}

// table returns what is registered now.
func (r *Router) table() *table {
	if h, ok := r.held.Load().(*holder); ok {
		return h.table()
	}
	return emptyTable
}

func (h *holder) table() *table {
	if t := h.current.Load(); t != nil {
		return t
	}
	return h.settle()
}

// settle does, once for any number of changes, the work that they have left.
func (h *holder) settle() *table {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.latest == nil {
		return h.origin.table()
	}
	if h.current.Load() == nil {
		h.publish(h.latest)
	}
	return h.latest
}

// publish makes t, which no request has, the one to serve with. h.mu must be held.
func (h *holder) publish(t *table) {
	if t.needsRebuild {
		t.rebuild()
	}
	if t.mustInherit && h.origin == nil { // a draft shares the router's chains to the end
		t.inherit()
	}
	h.latest = t
	h.current.Store(t)
}

// noteOutdated notes a change after which some chains may be of no use.
func (h *holder) noteOutdated() {
	h.latest.mustInherit = true
	h.current.Store(nil)
}

func (h *holder) noteNewRules() {
	h.latest.indexes = new(ruleIndexes)
	h.noteOutdated()
}

// holder returns r's holder, which it makes if need be. From then on, copies of r share its table.
func (r *Router) holder() *holder {
	if h, ok := r.held.Load().(*holder); ok {
		return h
	}
	firstChange.Lock()
	defer firstChange.Unlock()
	if r.held.Load() == nil {
		r.held.Store(&holder{latest: newTable(r)})
	}
	return r.held.Load().(*holder)
}

// firstChange lets a Router's field be written only once, so that Update may copy it.
var firstChange sync.Mutex

// edit returns the holder for a change that is made at the given place, or refuses it.
func (r *Router) edit(at source) *holder {
	h := r.holder()
	if why := h.frozen.Load(); why != nil {
		panic(fmt.Sprintf("%sa change at %v: %v", refusalPrefix, at, *why))
	}
	return h
}
