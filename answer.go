package httprouter

// This file decides the answer to a request that gets no route.

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/methods"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/response"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// An answer is a router's own reply. It is decided before any middleware runs, so
// one that rewrites the request cannot change it.
type answer struct {
	status   int
	isSpared bool      // it is a redirect that IgnoreTrailingSlash follows at once
	text     string    // the Location of a redirect, the reason for a refusal, or else Allow
	fallback *fallback // that gives the 404 or the 405, if it is a group's
}

func (a *answer) isRedirect() bool {
	return a.status == http.StatusMovedPermanently || a.status == http.StatusPermanentRedirect
}

func (a *answer) isRefusal() bool {
	return a.status == http.StatusBadRequest || a.status == http.StatusRequestURITooLong
}

func (a *answer) allow() string {
	if a.isRedirect() || a.isRefusal() {
		return ""
	}
	return a.text
}

func (a *answer) layers() []*layer {
	if a.fallback == nil {
		return nil
	}
	return a.fallback.layers
}

func badRequest(why string) answer { return answer{status: http.StatusBadRequest, text: why} }

// refusalOf returns the answer to a request whose path cannot be trusted, or the zero answer.
func refusalOf(m *match) answer {
	if m.isTooLong {
		return answer{status: http.StatusRequestURITooLong, text: "a path of over 16 KiB must be clean, with no %2F, and under StrictPaths no semicolon"}
	}
	// A proxy sends Opaque on in the place of the path that the rules have seen.
	if m.opaque && (m.strict || m.table.hasAnyRule()) {
		return badRequest("the request's target is not a path")
	}
	if m.strict {
		if why := urlpath.Ambiguity(m.Routed.Text, m.Raw); why != "" {
			return badRequest(why)
		}
	}
	return answer{}
}

// answerInPlaceOf returns the answer to a request that must not get the route it
// has matched, or the zero answer. in is set if that is a mount.
func (r *Router) answerInPlaceOf(m *match, in *mounted, outer *prefix.Cut) answer {
	switch {
	case m.route.kind == muxRoute && r.RedirectFixedPath && m.method != http.MethodConnect && !m.IsCleanAsSent():
		// Handlers that were written for ServeMux count on never getting such a path.
		return cmp.Or(r.redirectOf(m, outer, true), answer{status: http.StatusNotFound, fallback: m.table.fallbackFor(http.StatusNotFound, &m.query)})
	case in == nil || in.inner != nil:
	case urlpath.MayClimb(in.cut.Rest, in.rawRest):
		return badRequest(`the path has a ".." that could lead out of its prefix`)
	case m.strict && urlpath.StartsAsHost(in.cut.Rest, in.rawRest):
		return badRequest("the path has two slashes in a row")
	}
	if m.table.isBarePrefix(m.route, m.requestMethod, m.Routed) && !in.namesItsPath() {
		return r.redirectOf(m, outer, false)
	}
	return answer{}
}

// namesItsPath reports whether a mounted Router has a route that spells out the path.
func (in *mounted) namesItsPath() bool {
	return in != nil && in.inner != nil && in.inner.last().route != nil && in.inner.last().route.isLiteral()
}

// answerTo returns the answer to a request that no route matches.
func (r *Router) answerTo(m *match, outer *prefix.Cut) answer {
	if !m.tree.root.isEmpty() { // as it is for OPTIONS, in most tables
		if redirect := r.redirectOf(m, outer, r.RedirectFixedPath); redirect.isRedirect() {
			return redirect
		}
	}
	a := answer{status: http.StatusNotFound}
	automatic := m.method == http.MethodOptions && r.HandleOPTIONS
	if automatic || r.HandleMethodNotAllowed {
		switch a.text = r.allow(m, outer); {
		case a.text == "":
		case automatic:
			a.status = http.StatusOK
		default:
			a.status = http.StatusMethodNotAllowed
		}
	}
	a.fallback = m.table.fallbackFor(a.status, &m.query)
	return a
}

// redirectOf returns the redirect for a near miss, or the zero answer.
func (r *Router) redirectOf(m *match, outer *prefix.Cut, fixPath bool) answer {
	tree := m.tree
	to := r.nearMiss(tree, m.method, m, outer, fixPath)
	if to.Len() == 0 {
		return answer{}
	}
	a := answer{status: http.StatusPermanentRedirect, text: outer.Escaped() + to.Escaped()}
	if m.method == http.MethodGet {
		a.status = http.StatusMovedPermanently
	}
	a.isSpared = r.IgnoreTrailingSlash && !m.opaque && to == r.nearMiss(tree, m.method, m, outer, false)
	return a
}

func (r *Router) mendsSlash() bool { return r.RedirectTrailingSlash || r.IgnoreTrailingSlash }

func (q *query) mayRedirect(method string) bool {
	isForServer := method == http.MethodOptions && q.Routed.Cuts == "*"
	return method != http.MethodConnect && q.Routed.Cuts != "/" && !q.noRedirect && !isForServer
}

// nearMiss returns where the path of m is redirected for a method and its tree, or the empty path.
func (r *Router) nearMiss(tree *methodTree, method string, m *match, outer *prefix.Cut, fixPath bool) urlpath.Path {
	if !m.mayRedirect(method) {
		return urlpath.Path{}
	}
	var to urlpath.Path
	switch {
	case !fixPath:
	case m.hasOneReading():
		if tree.hasNothingNear(m.Routed) {
			return to
		}
	case !m.IsCleanAsSent():
		to = m.cleanedForMux(tree, r.mendsSlash())
	}
	if to.Len() == 0 {
		to = tree.redirect(m.Routed, r.mendsSlash(), fixPath)
	}
	if to.Len() == 0 && m.mayTakeShort(tree) {
		to = tree.short.redirect(m.Routed, r.mendsSlash(), fixPath)
	}
	// Putting back a slash that was stripped with the prefix would loop.
	if to.Len() == 0 || !outer.IsClean() || to.From(len("/")) == m.Routed && outer.Escaped() != "" {
		return urlpath.Path{}
	}
	return to
}

// cleanedForMux returns where ServeMux sends the unclean path of m, if that has a route,
// and either path has one from HandleFunc. Otherwise it returns the empty path.
func (m *match) cleanedForMux(tree *methodTree, fixSlash bool) urlpath.Path {
	to := m.CleanAsMux()
	rt := new(search).find(&tree.root, to)
	lacksSlash := rt == nil && !strings.HasSuffix(to.Cuts, "/") || rt != nil && m.table.isBarePrefix(rt, m.requestMethod, to)
	if fixSlash && lacksSlash {
		to = to.ToggleSlash()
		rt = new(search).find(&tree.root, to)
	}
	if rt == nil || m.route == nil && rt.kind != muxRoute {
		return urlpath.Path{}
	}
	return to
}

// An answerEnd is the end of an answer's chain.
type answerEnd struct {
	answer // with no status, if it is carried
	home   *Router
}

// answerEnd leaves out an answer that no chain can have built in, which is then carried
// by the request. Clients choose a redirect's Location, a copy of a Router has its own
// handlers, and a group's With is built only once.
func (to *target) answerEnd() answerEnd {
	e := answerEnd{to.answer, to.table.home}
	if e.isRedirect() || to.router != e.home || e.layers() != nil {
		e.answer = answer{fallback: e.fallback}
	}
	return e
}

func (e *answerEnd) isCarried() bool { return e.status == 0 }

func (e *answerEnd) isIn(t *table) bool {
	return e.fallback == nil || slices.Contains(t.fallbacks, e.fallback)
}

// appendIDs starts the key of its chain, with a number that no route has.
func (e *answerEnd) appendIDs(ids []int64) []int64 {
	if e.fallback != nil {
		return append(ids, -int64(e.status), e.fallback.id)
	}
	return append(ids, -int64(e.status))
}

// allow returns the Allow header for a request that no route matches, or "" if
// no method's would. The path "*" stands for the whole server.
func (r *Router) allow(m *match, outer *prefix.Cut) string {
	t, whole := m.table, m.Routed.Text == "*"
	var allowed methods.Set
	for _, tree := range t.trees {
		if tree.bit == methods.Options || tree == m.tree && !whole {
			continue
		}
		serves := whole || isRooted(m.Routed.Cuts) && tree.root.match(m.Routed.Cuts, len("/"), &m.search, 0) != nil
		if serves || r.servesOtherwise(tree, m, outer) {
			allowed.Add(tree.method, tree.bit)
			if tree == t.get && r.HandleHEAD {
				allowed.Bits |= methods.Head
			}
		}
	}
	if allowed.IsEmpty() {
		return ""
	}
	if whole && t.serverAllowsOptions || !whole && r.HandleOPTIONS {
		allowed.Bits |= methods.Options
	}
	if m.alsoAllow != nil {
		for _, method := range methods.Split(*m.alsoAllow) {
			allowed.Add(method, methods.BitOf(method))
		}
	}
	return allowed.Allow()
}

// servesOtherwise reports whether the tree has a short form for the path of m, or its other spelling.
func (r *Router) servesOtherwise(tree *methodTree, m *match, outer *prefix.Cut) bool {
	return m.mayTakeShort(tree) && r.shortRoute(tree, tree.method, m) != nil || r.IgnoreTrailingSlash && r.nearMiss(tree, tree.method, m, outer, false).Len() > 0
}

func (a *answer) write(r *Router, w http.ResponseWriter, req *http.Request) {
	switch {
	case a.isRedirect():
		response.Redirect(w, req, a.text, a.status)
		return
	case a.isRefusal():
		response.Refuse(w, a.status, a.text)
		return
	case a.text != "":
		w.Header()["Allow"] = []string{a.text}
	}
	switch h := a.handler(r); {
	case h == nil:
		response.Default(w, a.status)
	case r.BasePath != "" && prefix.Of(req) == nil:
		r.serveUnderBasePath(h, w, req)
	default:
		h.ServeHTTP(w, req)
	}
}

// serveUnderBasePath lets the redirects of h, as of a files.Server, keep BasePath.
func (r *Router) serveUnderBasePath(h http.Handler, w http.ResponseWriter, req *http.Request) {
	base := r.basePath(req.URL.Path)
	base.Minds = prefix.Last(req.Context()).Concerns()
	inner := req.WithContext(base.In(req.Context()))
	defer handback.Pass(req, inner).End()
	h.ServeHTTP(w, inner)
}

// handler returns the user's handler for the answer, or nil.
func (a *answer) handler(r *Router) http.Handler {
	switch {
	case a.fallback != nil:
		return a.fallback.handler
	case a.status == http.StatusOK:
		return r.GlobalOPTIONS
	case a.status == http.StatusMethodNotAllowed:
		return r.MethodNotAllowed
	}
	return r.NotFound
}
