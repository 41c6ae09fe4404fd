package httprouter

// This file takes a method and a path to their target, through every mount,
// before any middleware runs. ServeHTTP, Lookup, URL and the audit all come here.
// For /api/users/7, with a Router mounted at /api:
//
//	target: route /api/*, the chain of the outer rules
//	   └─ mounted: /api is cut, /users/7 is left
//	         └─ target: route /users/:id, id=7, the chain of the inner rules

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A target is what one router does with a request.
type target struct {
	router  *Router
	table   *table // only until it is resolved: an old table leads to later ones, which a long request must not keep
	route   *route // or else there is an answer
	params  Params // the route's own
	answer  answer
	chain   *chain   // nil for an answer with no middleware
	mounted *mounted // if the route is a mount

	// spelling is the escaped path that stands in for the request's, if
	// IgnoreTrailingSlash has spared it a redirect.
	spelling string

	setsPathValues bool

	// gap is set if the ** of the last route takes no segment. It is where one would be.
	gap urlpath.Gap
}

// mounted is what a mount's handler gets.
type mounted struct {
	mount   *mount
	cut     prefix.Cut
	rawRest string  // URL.RawPath without the prefix
	inner   *target // if the handler is a Router
}

// newMounted gives a Router its target, in the same allocation.
func newMounted(mt *mount) *mounted {
	if mt.router == nil {
		return &mounted{mount: mt}
	}
	both := new(struct {
		mounted
		target target
	})
	both.mount, both.inner = mt, &both.target
	return &both.mounted
}

// A match is a query, and what one table's tree has found for it.
type match struct {
	search
	table *table
	tree  *methodTree
	route *route
}

func (r *Router) method(method string) requestMethod {
	return requestMethod{method: method, asGET: r.HandleHEAD && method == http.MethodHead}
}

// match fills in m for a URL's Path and RawPath.
func (r *Router) match(m *match, t *table, method, path, raw string) {
	m.table, m.requestMethod, m.Routed = t, r.method(method), urlpath.Of(path)
	m.strict = m.strict || r.StrictPaths
	if len(path) > maxAmbiguousPath && m.isAmbiguous(raw) && t.hasAnyRule() {
		m.Raw, m.isTooLong = raw, true
		return
	}
	if raw != "" {
		m.ReadRaw(raw, r.KeepEncodedSlashes)
	}
	m.tree = t.tree(m.requestMethod)
	m.route = m.find(&m.tree.root, m.Routed)
}

// resolveURL is resolve for a request that is not being served.
func (r *Router) resolveURL(t *table, strict bool, method string, u *url.URL) (to target) {
	var m match
	m.strict, m.opaque = strict, u.Opaque != ""
	r.match(&m, t, method, u.Path, u.RawPath)
	r.resolve(&to, &m, r.basePath(u.Path))
	return to
}

// resolve fills in the target of a request that r has been given and has matched.
// outer is what was cut from its path before that.
//
// The request must see all the tables on its way as they stood at one instant. They
// did if none has been replaced once the last is read. Otherwise it starts over.
func (r *Router) resolve(to *target, m *match, outer *prefix.Cut) {
	for given := m.inherited; !r.tryToResolve(to, m, outer); {
		asked := m.query
		*to, *m = target{}, match{}
		m.inherited = given
		r.match(m, r.table(), asked.method, asked.Routed.Text, asked.Raw)
	}
	for each := to; each != nil; each = each.inner() {
		each.table = nil
		if each.route != nil && each.route.savePath {
			each.params[len(each.params)-1].Value = to.pattern()
		}
	}
}

// tryToResolve reports whether the tables that it has read are all still current.
func (r *Router) tryToResolve(to *target, m *match, outer *prefix.Cut) bool {
	r.resolveInside(to, m, outer)
	if a := &to.last().answer; a.isSpared || to.inner() != nil && a.isRedirect() {
		first := *to
		var followed target
		*to = r.followRedirect(m, first, &followed, outer)
		return first.isCurrent() && followed.isCurrent() && to.isCurrent()
	}
	readOnlyOne := to.route != nil && to.inner() == nil || m.table.ofAny == nil
	return readOnlyOne || to.isCurrent()
}

func (to *target) isCurrent() bool {
	for ; to != nil; to = to.inner() {
		if to.table != to.router.table() {
			return false
		}
	}
	return true
}

// followRedirect fills in where the redirect that m was given leads. It returns that
// target if IgnoreTrailingSlash spares the client the way. A mounted router gives
// no redirect to a path that another mount would take and have no route for.
func (r *Router) followRedirect(m *match, to target, followed *target, outer *prefix.Cut) target {
	redirect := to.last().answer
	followed.spelling = strings.TrimPrefix(redirect.text, outer.Escaped())
	path, _ := url.PathUnescape(followed.spelling) // it was escaped here
	var next match
	next.strict, next.outerMinds = m.strict, m.outerMinds
	r.match(&next, m.table, m.method, path, followed.spelling)
	r.resolveInside(followed, &next, outer)

	var stayed target
	m.noRedirect = true
	switch last := followed.last(); {
	case last.route == nil && !followed.follows(&to):
		r.resolveInside(&stayed, m, outer)
		return stayed
	case !redirect.isSpared, m.outerMinds&prefix.Slash != 0, followed.needsRedirectFrom(m):
		return to
	case last.route == nil && !last.answer.isRedirect():
		// A mount has refused the method. The spelling that was asked for may have others.
		if also := last.answer.allow(); also != "" {
			m.alsoAllow = &also
		}
		if r.resolveInside(&stayed, m, outer); stayed.last().answer.allow() != "" {
			return stayed
		}
	}
	return *followed
}

// needsRedirectFrom reports whether the route that a redirect of m leads to counts on its
// clients having followed it.
func (to *target) needsRedirectFrom(m *match) bool {
	rt := to.last().route
	switch {
	case rt == nil:
		return false
	case rt.kind == muxRoute && !urlpath.IsClean(m.Routed.Cuts):
		return true
	}
	// The relative links of a subtree's front page need the slash.
	isPage := m.method == http.MethodGet || m.method == http.MethodHead
	return isPage && rt.endsInCatchAll && strings.HasSuffix(to.spelling, "/") &&
		strings.Count(to.spelling, "/") == len(to.appendTrail(nil).pattern())
}

// resolveInside is resolve for any router on the request's way.
func (r *Router) resolveInside(to *target, m *match, outer *prefix.Cut) {
	m.strict = m.strict || r.StrictPaths
	m.setsPathValues = m.setsPathValues || r.SetPathValues
	t, rt := m.table, m.route
	to.router, to.table, to.setsPathValues = r, t, m.setsPathValues
	if m.strict || m.opaque || m.isTooLong {
		to.answer = refusalOf(m)
	}
	if rt == nil && to.answer.status == 0 && m.mayTakeShort(m.tree) {
		rt = r.shortRoute(m.tree, m.method, m)
		m.route = rt
	}
	switch {
	case to.answer.status != 0:
	case rt == nil:
		to.answer = r.answerTo(m, outer)
	case rt.kind == mountRoute:
		to.mounted = rt.mount.resolve(m, outer)
		fallthrough
	case rt.kind == muxRoute, rt.endsInCatchAll:
		to.answer = r.answerInPlaceOf(m, to.mounted, outer)
	}
	if to.answer.status != 0 {
		to.mounted, m.isRefused = nil, to.answer.isRefusal()
		if len(t.rules) > 0 || to.answer.layers() != nil {
			end := to.answerEnd()
			to.chain = t.collect(&m.query, nil, urlpath.Gap{}, &end)
		}
		return
	}

	to.params = rt.newParams(&m.search)
	if rt.full != nil {
		rt = rt.full
		to.gap = rt.parsed.Gap(m.Routed)
	}
	to.route = rt
	to.setsPathValues = to.setsPathValues || rt.kind == muxRoute
	m.hasPlainValues = !m.mayBeUnclean && !m.strict && !m.HasEncodedSlash()
	way := append(make(trail, 0, 4), rt)
	if to.last().route != nil {
		way = to.inner().appendTrail(way)
	}
	if to.inner() != nil && t.ruleIndex(m.strict).hasPerRoute {
		for each := to.inner(); each != nil; each = each.inner() {
			t.tidyMounts(each.table.generation)
		}
	}
	to.chain = t.collect(&m.query, way, to.last().gap, nil)
}

// mayTakeShort is false behind a wrapper whose router may have a guard on just the longer paths.
func (q *query) mayTakeShort(tree *methodTree) bool {
	return tree.short != nil && q.outerMinds&prefix.Length == 0
}

// shortRoute returns the short form in a method's tree that matches m, or nil. It takes no
// path from another route, not even one that would be redirected there.
func (r *Router) shortRoute(tree *methodTree, method string, m *match) *route {
	if m.mayRedirect(method) && tree.redirect(m.Routed, r.mendsSlash(), r.RedirectFixedPath).Len() > 0 {
		return nil
	}
	return m.find(&tree.short.root, m.Routed)
}

// resolve cuts the prefix from a request that the mount has matched, and goes on
// into its Router, if it has one.
func (mt *mount) resolve(m *match, outer *prefix.Cut) *mounted {
	end := urlpath.SegmentsEnd(m.Routed.Cuts, mt.depth)
	in := newMounted(mt)
	in.cut = prefix.Cut{Outer: outer, Prefix: m.Routed.Slice(0, end), Rest: m.Routed.Text[end:]}
	in.cut.Minds = m.table.ruleIndex(m.strict).concernsBelow(mt.depth, &m.query) | m.outerMinds | outer.Concerns()
	in.rawRest = m.RawFrom(end)
	if r := mt.router; r != nil {
		var inner match
		inner.inherited = m.inherited
		r.match(&inner, r.table(), m.method, in.cut.Rest, in.rawRest)
		r.resolveInside(in.inner, &inner, &in.cut)
	}
	return in
}

// basePath returns BasePath, in a form that cannot lead to another site, as cut from path.
func (r *Router) basePath(path string) *prefix.Cut {
	if r.BasePath == "" {
		return nil
	}
	return &prefix.Cut{Prefix: urlpath.Of(r.BasePath + "/").Clean().ToggleSlash(), Rest: path, IsBase: true}
}

// inner returns the target of the mounted Router, or nil if there is none.
func (to *target) inner() *target {
	if to.mounted == nil {
		return nil
	}
	return to.mounted.inner
}

// last returns the target of the innermost router.
func (to *target) last() *target {
	for to.inner() != nil {
		to = to.inner()
	}
	return to
}

func (to *target) appendTrail(t trail) trail {
	for ; to != nil; to = to.inner() {
		t = append(t, to.route)
	}
	return t
}

// follows reports whether to passes all the mounts that other does.
func (to *target) follows(other *target) bool {
	return other.inner() == nil || to.route == other.route && to.inner().follows(other.inner())
}

// pattern returns the paths of the routes on the way, joined, or "" if they end in none.
func (to *target) pattern() string {
	switch inner := to.inner(); {
	case to.last().route == nil:
		return ""
	case inner != nil:
		return to.route.mount.prefix + inner.pattern()
	}
	return to.route.path
}

// allParams returns the Params of the innermost handle, each route's as given by own.
func (to *target) allParams(own func(*target) Params) (all Params) {
	for ; to != nil; to = to.inner() {
		all = joinParams(own(to), all)
	}
	return all
}

// joinParams returns nil if there are none.
func joinParams(own, prefix Params) Params {
	if len(prefix) == 0 && len(own) > 0 {
		return slices.Clip(own)
	}
	return slices.Clip(slices.Concat(own, prefix))
}
