package httprouter

// This file answers the requests that no route matches.

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// An answer is a router's own reply to a request that no route matches.
type answer struct {
	router   *Router
	status   int
	allow    string    // for a 405 or an OPTIONS reply
	location string    // for a redirect: an escaped path
	fallback *fallback // that gives the 404 or the 405, if it is a group's
}

// A fallback is a group's NotFound or MethodNotAllowed.
type fallback struct {
	status  int
	prefix  pattern.Pattern
	handler http.Handler
	layers  []*layer
	layered chain
	id      int32
}

// NotFound has h answer in place of the router's NotFound for the paths under
// the group's prefix. It runs inside the rules and the group's With. The most
// specific prefix wins, and of two that are alike, the later.
// It panics if h is nil, or if the prefix could not be the pattern of a rule.
func (g *Group) NotFound(h http.Handler) {
	g.addFallback(caller(), "NotFound", http.StatusNotFound, h)
}

// MethodNotAllowed is [Group.NotFound] for the router's MethodNotAllowed.
// The Allow header is already set when h runs.
func (g *Group) MethodNotAllowed(h http.Handler) {
	g.addFallback(caller(), "MethodNotAllowed", http.StatusMethodNotAllowed, h)
}

var errNilHandler = errors.New("the handler is nil")

func (g *Group) addFallback(at source, what string, status int, h http.Handler) {
	err := g.parsed.CheckPrefix()
	if isNilHandler(h) {
		err = errNilHandler
	}
	if err != nil {
		at.refuse(what+" under", g.prefix+"/", err)
	}
	t := g.router.writable()
	t.fallbacks = append(t.fallbacks, &fallback{status: status, prefix: g.parsed, handler: h, layers: g.layers, id: int32(len(t.fallbacks))})
}

func (t *table) fallbackFor(status int, q *query) (best *fallback) {
	for _, f := range t.fallbacks {
		if f.status == status && (best == nil || pattern.CompareRules(f.prefix, best.prefix) >= 0) && f.prefix.MatchesStart(q.path) {
			best = f
		}
	}
	return best
}

// answerFor decides the reply to a request that no route matches.
func (r *Router) answerFor(q *query, base request.Base) answer {
	t, a := r.readable(), answer{router: r, status: http.StatusNotFound}
	if q.method != http.MethodConnect && q.path.Cuts != "/" && !base.Unclean {
		if to := t.tree(q.verb).redirect(q.path, r.RedirectTrailingSlash, r.RedirectFixedPath); to.Len() > 0 && !loops(base, q, to) {
			a.status, a.location = http.StatusPermanentRedirect, base.Prefix+to.Escaped()
			if q.method == http.MethodGet {
				a.status = http.StatusMovedPermanently
			}
			return a
		}
	}
	automatic := q.method == http.MethodOptions && r.HandleOPTIONS
	if automatic || r.HandleMethodNotAllowed {
		switch a.allow = r.allow(q); {
		case a.allow == "":
		case automatic:
			a.status = http.StatusOK
		default:
			a.status = http.StatusMethodNotAllowed
		}
	}
	a.fallback = t.fallbackFor(a.status, q)
	return a
}

// loops reports whether a redirect would only put back a slash that was stripped
// along with the base.
func loops(base request.Base, q *query, to urlpath.Path) bool {
	return base.Prefix != "" && to.From(len("/")) == q.path
}

// allow returns the Allow header for a request that no route matches, or "" if
// no method's would. The path "*" stands for the whole server.
func (r *Router) allow(q *query) string {
	t, whole := r.readable(), q.path.Text == "*"
	methods := make([]string, 0, 8)
	for _, m := range t.sorted {
		if m.method != http.MethodOptions && (whole || m.method != q.method && m.serves(q.path)) {
			if methods = append(methods, m.method); m == t.get && r.HandleHEAD {
				methods = append(methods, http.MethodHead)
			}
		}
	}
	if len(methods) == 0 {
		return ""
	}
	if whole && t.serverAllowsOptions || !whole && r.HandleOPTIONS {
		methods = append(methods, http.MethodOptions)
	}
	slices.Sort(methods)
	return strings.Join(slices.Compact(methods), ", ")
}

// baseOf returns what r's redirects must put in front of a path. A router that
// is mounted behind other handlers learns it from the request.
func (r *Router) baseOf(req *http.Request) request.Base {
	if base := request.BaseOf(req); base != nil && r.BasePath == "" {
		return *base
	}
	return r.base()
}

// serveAnswer answers inside the rules that cover the request. The answer is
// decided first, so middleware that rewrites the request cannot change it.
func (r *Router) serveAnswer(w http.ResponseWriter, req *http.Request, ps Params, q *query, a answer) {
	t := r.readable()
	var buf [ranksOnStack]rank
	var ranks []rank
	pays := chaincache.Unmatched
	if len(t.rules) > 0 {
		ranks, pays = t.ruleIndex().covering(buf[:0], q, pays)
	}
	if len(ranks) == 0 && (a.fallback == nil || a.fallback.layers == nil) {
		a.write(w, req)
		return
	}
	to := target{table: t, fallback: a.fallback, notFound: a.status == http.StatusNotFound && a.fallback == nil && r == t.home}
	if !to.notFound {
		// Requests share the chain, so what differs goes with the request.
		carried := &carriedAnswer{answer: a}
		defer carried.Leave(req)
		req = carried.Enter(req, carried)
	}
	t.ruleIndex().chain(to, ranks, pays).handle(w, req, ps)
}

type carriedAnswer struct {
	request.Pass
	answer answer
}

func (t *table) serveCarriedAnswer(w http.ResponseWriter, req *http.Request, _ Params) {
	carried, ok := request.FindPass(req, func(c *carriedAnswer) bool { return c.answer.router.table == t })
	if ok {
		carried.answer.write(w, req)
		return
	}
	// A middleware has made a request of its own.
	r := t.home
	r.answerFor(r.query(req.Method, req.URL.Path, req.URL.RawPath), r.base()).write(w, req)
}

func (r *Router) serveNotFound(w http.ResponseWriter, req *http.Request, _ Params) {
	answer{router: r, status: http.StatusNotFound}.write(w, req)
}

func (a answer) write(w http.ResponseWriter, req *http.Request) {
	r := a.router
	if a.allow != "" {
		w.Header().Set("Allow", a.allow)
	}
	var h http.Handler
	switch {
	case a.location != "":
		response.Redirect(w, req, a.location, a.status)
		return
	case a.fallback != nil:
		h = a.fallback.handler
	case a.status == http.StatusOK:
		h = r.GlobalOPTIONS
	case a.status == http.StatusMethodNotAllowed:
		h = r.MethodNotAllowed
	default:
		h = r.NotFound
	}
	switch {
	case h == nil && a.status == http.StatusOK:
	case h == nil && a.status == http.StatusNotFound:
		http.NotFound(w, req)
	case h == nil:
		http.Error(w, http.StatusText(a.status), a.status)
	case r.BasePath != "" && request.BaseOf(req) == nil: // for h's own redirects
		base := r.base()
		base.Rest = req.URL.Path
		request.ServeUnder(base, h, w, req)
	default:
		h.ServeHTTP(w, req)
	}
}
