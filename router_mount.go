package httprouter

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Mount has h serve all that is under prefix, by any method: it is [Router.Any]
// on the prefix and /*. Under /admin, a request for /admin/users reaches h as a
// copy whose path is /users, and /admin is redirected to /admin/. Rules see the
// whole path. The prefix may have parameters, which h finds with [ParamsFromContext].
//
// If h is a *Router, it is part of the whole. Its route is chosen before any
// middleware runs, and the request's Pattern is the two joined. Its handles and
// rules get their own Params, and then the prefix's. Its redirects keep the
// prefix, and this router's audit, Lookup and URL look inside it.
//
// Mount panics as Any does, on a prefix with a catch-all or a {name...}, and on a
// router that would end up inside itself.
func (r *Router) Mount(prefix string, h http.Handler) { r.root().mount(caller(), prefix, h) }

// Mount is [Router.Mount] under the prefix.
func (g *Group) Mount(prefix string, h http.Handler) { g.mount(caller(), prefix, h) }

// A mount is what a route has in the place of a handle.
type mount struct {
	prefix  string // as it was written, without a trailing slash
	depth   int    // its segments
	handler http.Handler
	router  *Router // the handler, if it is one
}

func (g *Group) mount(at source, prefix string, h http.Handler) {
	under := g.group(at, "mount", prefix)
	inner, isRouter := h.(*Router)
	var err error
	switch {
	case isNilHandler(h), isRouter && inner == nil:
		err = errNilHandler
	case under.parsed.Has(pattern.CatchAll), under.parsed.Has(pattern.Span):
		err = errors.New("each segment of a prefix must take one of the path: write it without its catch-all or {name...}")
	case isRouter && inner.writable().holds(g.router.writable()):
		err = errors.New("the router would be mounted inside itself")
	}
	if err != nil {
		at.refuse("mount", g.join(prefix), err)
	}
	m := &mount{prefix: under.prefix, depth: len(under.parsed), handler: h, router: inner}
	under.add(at, Route{Method: AnyMethod, Path: "/*", Handle: m.serve}, routeKind{servesAny: true, mount: m})
}

// holds reports whether other is t, or is mounted in it at any depth.
func (t *table) holds(other *table) bool {
	return t == other || slices.ContainsFunc(t.ofAny, func(rt *route) bool {
		return rt.mountedRouter() != nil && rt.mountedRouter().readable().holds(other)
	})
}

func (rt *route) mountedRouter() *Router {
	if rt.mount == nil {
		return nil
	}
	return rt.mount.router
}

// A decision is what one router makes of a request. With those of the routers
// that are mounted on its way, it is all settled before any middleware runs.
type decision struct {
	router *Router
	query  *query
	route  *route // or else there is an answer
	params Params // the route's own
	answer answer

	setsPathValues bool // this router does, or one that it is mounted in

	// For a mount: what is cut off and what is left, and what a Router makes of that.
	base    request.Base
	rawRest string
	inner   *decision
}

func (r *Router) decide(q *query, base request.Base) *decision {
	d := r.decideEach(q, base)
	if last := d.last(); last != d && last.answer.location != "" {
		// Another mount may take the request that an inner redirect leads to.
		raw := strings.TrimPrefix(last.answer.location, base.Prefix)
		path, _ := url.PathUnescape(raw) // it was escaped here
		if next := r.decideEach(r.query(q.method, path, raw), base); next.last().route == nil && !next.follows(d) {
			last.answer = last.router.answerFor(last.query, request.Base{Unclean: true})
		}
	}
	for each, sets := d, false; each != nil; each = each.inner {
		sets = sets || each.router.SetPathValues
		if each.setsPathValues = sets; each.route != nil && each.route.savePath {
			each.params[len(each.params)-1].Value = d.pattern()
		}
	}
	return d
}

func (r *Router) decideEach(q *query, base request.Base) *decision {
	var s search
	d := &decision{router: r, query: q, route: s.find(&r.readable().tree(q.verb).root, q.path)}
	if d.route == nil {
		d.answer = r.answerFor(q, base)
		return d
	}
	if d.params = d.route.newParams(&s); d.route.mount == nil {
		return d
	}
	cut := urlpath.SegmentsEnd(q.path.Cuts, d.route.mount.depth)
	withSlash := q.path.Slice(0, cut+len("/"))
	d.base = request.Base{
		Prefix:  base.Prefix + q.path.Slice(0, cut).Escaped(),
		Unclean: base.Unclean || !urlpath.IsClean(withSlash.Cuts),
		Rest:    q.path.Text[cut:],
	}
	// If a %2F in the prefix separated, the rules have seen no split in which
	// those after it do not.
	if strings.HasPrefix(q.lastSplit().Cuts, withSlash.Cuts) && urlpath.UnescapesTo(q.raw, q.path.Text) {
		d.rawRest = urlpath.TrimRaw(q.raw, cut)
	}
	if inner := d.route.mount.router; inner != nil {
		d.inner = inner.decideEach(inner.query(q.method, d.base.Rest, d.rawRest), d.base)
	}
	return d
}

// last returns the decision of the innermost router.
func (d *decision) last() *decision {
	for d.inner != nil {
		d = d.inner
	}
	return d
}

// follows reports whether d passes all the mounts that other does.
func (d *decision) follows(other *decision) bool {
	return other.inner == nil || d.route == other.route && d.inner.follows(other.inner)
}

func (d *decision) uncleanOnTheWay() bool {
	return d != nil && (d.base.Unclean || d.inner.uncleanOnTheWay())
}

// pattern returns the paths of the routes on the way, joined, or "" if they end in none.
func (d *decision) pattern() string {
	switch {
	case d.last().route == nil:
		return ""
	case d.inner == nil:
		return d.route.path
	}
	return d.route.mount.prefix + d.inner.pattern()
}

// allParams returns the Params of the innermost handle, each route's as given by own.
func (d *decision) allParams(own func(*decision) Params) (all Params) {
	for ; d != nil; d = d.inner {
		all = joinParams(own(d), all)
	}
	return all
}

func joinParams(own, prefix Params) Params {
	if len(own)+len(prefix) == 0 {
		return nil
	}
	return slices.Clip(slices.Concat(own, prefix))
}

// serve runs the chain of d's router.
func (d *decision) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if d.route == nil {
		d.router.serveAnswer(w, req, ps, d.query, d.answer)
		return
	}
	handle := d.router.table.routeChain(d.route, d.query).handle
	if d.route.mount != nil {
		carried := &carriedDecision{decision: d}
		defer carried.Leave(req)
		req = carried.Enter(req, carried)
	}
	handle(w, req, ps)
}

type carriedDecision struct {
	request.Pass
	decision *decision
}

// serve is the inner end of a mount's chain. ps are the prefix's.
func (m *mount) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	carried, ok := request.FindPass(req, func(c *carriedDecision) bool { return c.decision.route.mount == m })
	if !ok {
		panic(fmt.Sprintf("httprouter: a middleware in front of the mount %s passed on a request that has no way on: %s",
			quote(m.prefix+"/"), wayOnAdvice))
	}
	d, h := carried.decision, m.handler
	if inner := d.inner; inner != nil {
		h = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			if m.router.PanicHandler != nil {
				defer m.router.handlePanic(w, req)
			}
			all := joinParams(inner.params, ps)
			if inner.setsPathValues {
				setPathValues(req, all)
			}
			inner.serve(w, req, all)
		})
	}
	cut, rest := withOwnPathValues(req), *req.URL
	cut.URL, rest.Path, rest.RawPath = &rest, d.base.Rest, d.rawRest
	scope := &request.Scope[request.Base]{Shared: d.base}
	defer scope.Leave(req)
	(&carrier{h}).serve(w, scope.Enter(cut), ps)
}

// lookupParams is a route's Params as Lookup gives them. As with upstream, it is
// the handle that adds the route's path.
func (d *decision) lookupParams() Params {
	if d.route.savePath {
		return d.params[:len(d.params)-1]
	}
	return d.params
}

// serveLookedUp is serve for what Lookup gave, which is the Params of every route on the way.
func (d *decision) serveLookedUp(w http.ResponseWriter, req *http.Request, ps Params) {
	first := *d
	for each := &first; each != nil; each = each.inner {
		own, n := ps, len(each.lookupParams())
		if each.inner != nil {
			inner := *each.inner
			cut := max(0, len(ps)-n)
			each.inner, own, ps = &inner, ps[cut:], ps[:cut]
		}
		each.params = joinParams(own, each.params[n:])
	}
	first.serve(w, req, first.params)
}
