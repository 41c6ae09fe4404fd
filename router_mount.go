package httprouter

import (
	"errors"
	"net/http"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Mount has h serve all that is under prefix, by any method: it is [Router.Any]
// on the prefix and /*. Under /admin, a request for /admin/users reaches h as a
// copy whose path is /users, and /admin is redirected to /admin/. Rules see the
// whole path. The prefix may have parameters, which h finds with [ParamsFromContext].
//
// If h is a *Router, it is part of the whole. Its route is chosen before any
// middleware runs, and the request's Pattern is the two joined. Its handles and
// rules get their own Params, and then the prefix's. Its redirects keep the
// prefix, and this router's Routes, Explain, Check, CheckGuard, Lookup and URL look
// inside it. Any other handler never gets a path that climbs out of the prefix: that is a 400.
//
// Mount panics as Any does, on a prefix with a catch-all or a {name...}, and on a
// router that would end up inside itself.
func (r *Router) Mount(prefix string, h http.Handler) { r.root().mount(caller(), prefix, h) }

// Mount is [Router.Mount] under the prefix.
func (g *Group) Mount(prefix string, h http.Handler) { g.mount(caller(), prefix, h) }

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
		at.refuse("mount", g.join(prefix), err)
	}
	m := &mount{prefix: under.prefix, depth: len(under.parsed), handler: h, router: inner}
	under.add(at, Route{Method: AnyMethod, Path: "/*", Handle: m.serve}, routeKind{servesAny: true, mount: m})
}

// holds reports whether other is r, or is mounted in it at any depth.
func (r *Router) holds(other *Router) bool {
	chains := other.holder().latest.chains // which copies and drafts of a router share
	return r.holder().table().anyInside(func(t *table) bool { return t.chains == chains })
}
