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
	//
	// A redirect keeps the query, and always leads to a route. Its Location has only a
	// path and a query, and never starts with // or /\, which would lead to another site.
	// CONNECT, the path / and OPTIONS * are never redirected.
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
	// So may those of a [Context], and those behind package middleware's Timeout.
	//
	// Most matches then allocate nothing. Those that do are for an unclean path or an
	// encoded slash; a mount, HandleFunc or SetPathValues; a regexp beside another
	// parameter; or more than four parameters, either in one segment or from a {name...}
	// to the end of the pattern.
	ReuseParams bool

	// SetPathValues makes [http.Request.PathValue] return the route's Params.
	// It costs a map for each request that has any.
	//
	// Values that an outer mux set under other names can still be read, and that mux's own
	// request is not changed.
	SetPathValues bool

	// Templates lets you write paths as OpenAPI and Google's APIs do:
	//
	//	{name}          as :name, with any text around it: {id}.json, {sha}.{type}
	//	{name:regexp}   as :name(regexp); its own braces must pair up: {year:[0-9]{4}}
	//	{name...}       at the end: the rest of the path, without its first slash;
	//	                with more after it: one or more segments, none empty, . or ..
	//	{name+}         as {name...}, but never empty
	//	{name=a/*/**}   those segments as one value
	//	{$}             as the last segment: the trailing slash, which a rule ignores
	//	items:batchGet  itself, as a colon or a star inside a segment is text
	//	a%20b           "a b", as escapes in text are decoded
	//
	// Any other form panics, and the message says what to write. The field is read when a
	// route, a rule, an exception or a group is registered, from the router that registers
	// it. So what came before keeps its meaning, and a mounted router needs its own.
	//
	// :name, * and *name still work at the start of a segment. But /v:version is text,
	// /:id.json is refused, and a brace starts a parameter.
	//
	// A name is a letter or _, and then letters, digits, _ or -. In braces it may hold
	// dots: {book.name}.
	//
	// Two parameters need text between them, and one with text after it is never empty.
	// The first takes as much as it can: {x}.{y} divides a.b.json into a.b and json. A
	// regexp, with its anchors, sees only its own parameter's value.
	//
	// A pattern may have one {name...}, {name+}, ** or catch-all. It must start its
	// segment, and be the only parameter there. In a rule or an exception it must be at
	// the very end.
	//
	// In {name=...}, each segment is text or *, which takes one that is not empty, and the
	// last may be **. The braces must start a segment, and text or more segments may
	// follow them. They may stand in a rule, an exception or a prefix, wherever their
	// segments could. A value that can span segments keeps a %2F as it is, and {name=*}
	// and {name...} decode it.
	//
	//	/v1/{name=shelves/*}:move   /v1/shelves/1:move   name is shelves/1
	//	/v1/{parent=docs/**}/{id}   /v1/docs/a/b/c       parent is docs/a/b
	//	                            /v1/docs/c           parent is docs
	//
	// ** takes no segment only if no other route of the method matches, even by a redirect.
	// The value of {name=**} is then "". The request also runs the rules that it would with
	// a segment there, so an exception must match both paths, and opens none with a %2F. Behind a wrapper, as in
	// Mount("/a", mw(inner)), ** needs a segment if a rule or an exception of an outer router
	// is longer than the prefix. Outside braces, a * at the end takes the whole rest, where
	// Google's takes one segment.
	//
	// Patterns match the decoded path, so /jobs/7%3Acancel runs /jobs/{id}:cancel. Escapes
	// are decoded in a pattern's text, and not in a regexp: write %7B for a brace. A %
	// that starts no escape, as in 100%, leaves its text as it is written, up to the
	// nearest slash or brace. A %2F in text is a slash inside a segment, which only
	// KeepEncodedSlashes lets a request reach.
	Templates bool

	// KeepEncodedSlashes makes %2F text, and not a separator, when a route is
	// matched: /queues/%2F gives /queues/:name the value "/". So a value may hold
	// "../". Rules see the path both ways, whether or not it is set.
	//
	// Each value is decoded once, so a%252Fb gives "a%2Fb". Redirects keep a %2F encoded,
	// and [Router.URL] encodes a slash in a value. An exception that is to admit an
	// encoded slash must end in /*.
	KeepEncodedSlashes bool

	// HandleHEAD lets GET routes serve HEAD requests, unless a HEAD route is as
	// specific. Allow then lists HEAD beside GET, and an exception on GET takes in HEAD.
	// The handle still sees the method HEAD.
	HandleHEAD bool

	// BasePath is a prefix that a proxy or [http.StripPrefix] removes before the
	// router, such as "/app". Redirects and [Router.URL] put it back in front.
	// The redirects of a mounted router have the mount's prefix instead.
	//
	// Strip the prefix without its trailing slash, so that paths still start with one.
	// BasePath is never read from a header, and no value of it can make a redirect leave
	// the site.
	BasePath string

	// StrictPaths is for a router in front of other servers, which may read a path
	// otherwise than Go does. It also holds for the routers that are mounted in it.
	//
	//   - /a/../b, /a/..;/b and /a//b get a 400, as does a path with a backslash or a
	//     control character.
	//   - A rule on /admin also covers /Admin and /admin;x. Exceptions stay exact.
	//
	// The dots may be encoded, as in /a%2F%2e%2e/b. Two slashes count as they came, and as
	// a proxy would send them on: /app%2F/x gets a 400 under a mount at /app. Otherwise
	// %2F, %25 and ; are allowed. A rule's regexp ignores case only with (?i).
	//
	// Each 400 says why, and [Router.ExplainRequest] shows it. Like a 404, it runs inside
	// the rules that cover the path, so a guard may answer first.
	StrictPaths bool

	// IgnoreTrailingSlash serves /docs/ with the route for /docs, and the other way round,
	// where RedirectTrailingSlash would redirect, whether or not that is set. Rules and
	// the handle get a copy of the request whose URL has the route's spelling. RequestURI
	// stays as it was sent. A 405 and the reply to OPTIONS list the methods of both
	// spellings, so a preflight runs the rules of the spelling that was sent.
	//
	// These are still redirected:
	//
	//   - A GET or HEAD of /docs, for a route such as /docs/*file that ends in a
	//     catch-all, since a page's relative links need the slash. A mounted handler is
	//     such a route, and the route / of a mounted Router is not.
	//   - An unclean path that leads to a route of HandleFunc.
	//   - A request to a Router behind a wrapper, as in outer.Mount("/a", mw(inner)), if
	//     an outer router has an exception, or a rule that ends in a catch-all or in
	//     text and a parameter, as /v:version does. If the path can be read in several
	//     ways, as with %2F, any parameter at a rule's end counts. Those rules have seen
	//     only the spelling that was sent. The inner router learns of them from the
	//     request's context, so mw must not swap that for an unrelated one.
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
	if t.mustInherit && h.origin == nil { // a draft shares the router's chains until it is closed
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
