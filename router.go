package httprouter

import (
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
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

// table returns what is registered now.
func (r *Router) table() *table {
	if h, ok := r.held.Load().(*holder); ok {
		return h.table()
	}
	return &emptyTable
}

// holder returns r's holder, which it makes if need be. From then on, copies of r share its table.
func (r *Router) holder() *holder {
	if h, ok := r.held.Load().(*holder); ok {
		return h
	}
	firstChange.Lock()
	defer firstChange.Unlock()
	if r.held.Load() == nil {
		r.held.Store(&holder{latest: &table{version: newID(), home: r, chains: new(chaincache.Cache[*chain])}})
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

// A Router reaches its table through a holder, which its copies share. An Update
// changes a copy of the table, under a holder of its own, and then swaps it in:
//
//	Router ─► holder ─► table ─┬─► routes, rules, chains
//	draft  ─► holder ─► copy ──┘
//
// The two tables share all that the Update leaves alone, so no chain is built again.

type holder struct {
	current atomic.Pointer[table] // latest, or nil while that has to be replanted
	mu      sync.Mutex            // for replanting, and for swapping
	latest  *table                // nil once a draft is closed

	updating sync.Mutex
	frozen   atomic.Pointer[error] // why it takes no change now

	// For a draft: whose it is, and what it has added and removed.
	origin         *holder
	added, removed []*identity
}

var (
	errUpdating    = errors.New("the router is in an Update: change the draft, and not the router or its groups and rules")
	errDraftClosed = errors.New("it belongs to the draft of an Update that has returned: call Update again")
)

// table returns the table to serve with.
func (h *holder) table() *table {
	if t := h.current.Load(); t != nil {
		return t
	}
	return h.replant()
}

func (h *holder) replant() *table {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.latest == nil {
		return h.origin.table()
	}
	if h.current.Load() == nil {
		if h.latest.replant(); h.origin == nil {
			h.latest.sweep()
		}
		h.current.Store(h.latest)
	}
	return h.latest
}

// noteAdded lets a failed Update drop the chains that were made for part.
func (h *holder) noteAdded(part *identity) {
	if h.origin != nil {
		h.added = append(h.added, part)
	}
}

// noteRemoved has the chains of part dropped, unless an Update yet fails.
func (h *holder) noteRemoved(part *identity) {
	if h.origin != nil {
		h.removed = append(h.removed, part)
	} else {
		part.gone.Store(true)
	}
}

func (h *holder) removeRoute(method, path string) bool {
	rt := h.latest.remove(method, path)
	if rt != nil {
		h.noteRemoved(&rt.identity)
		h.current.Store(nil)
	}
	return rt != nil
}

// openDraft freezes h until closeDraft.
func (h *holder) openDraft() *holder {
	h.frozen.Store(&errUpdating)
	return &holder{latest: h.table().draft(), origin: h}
}

// closeDraft makes the draft's table h's, or else drops it.
func (h *holder) closeDraft(draft *holder, keep bool) {
	defer h.frozen.Store(nil)
	draft.frozen.Store(&errDraftClosed)
	old, dropped := h.table(), draft.added
	if keep {
		t := draft.table()
		t.prepareAs(old)
		h.mu.Lock()
		h.latest, dropped = t, nil
		h.current.Store(t)
		h.mu.Unlock()
		for _, part := range draft.added {
			h.noteAdded(part)
		}
		for _, part := range draft.removed {
			h.noteRemoved(part)
		}
	}
	for _, part := range dropped {
		part.gone.Store(true)
	}
	if len(dropped)+len(draft.removed) > 0 {
		h.table().sweep()
	}
	draft.mu.Lock()
	defer draft.mu.Unlock()
	draft.latest, draft.added, draft.removed = nil, nil, nil
	draft.current.Store(nil)
}
