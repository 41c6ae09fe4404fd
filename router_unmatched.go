package httprouter

import (
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// An answer is the router's own reply to a request that no route matches.
type answer struct {
	router   *Router
	status   int
	allow    string // for a 405 or an OPTIONS reply
	location string // for a redirect: a path, not yet escaped
}

// answerFor decides the reply to a request that no route matches.
func (r *Router) answerFor(method, path string) answer {
	t := r.readable()
	if m := t.tree(method); m != nil && method != http.MethodConnect && path != "/" {
		if location := m.redirect(path, r.RedirectTrailingSlash, r.RedirectFixedPath); location != "" {
			if method == http.MethodGet {
				return answer{status: http.StatusMovedPermanently, location: location}
			}
			return answer{status: http.StatusPermanentRedirect, location: location}
		}
	}
	automatic := method == http.MethodOptions && r.HandleOPTIONS
	if automatic || r.HandleMethodNotAllowed {
		switch allow := r.allow(method, path); {
		case allow == "":
		case automatic:
			return answer{status: http.StatusOK, allow: allow}
		default:
			return answer{status: http.StatusMethodNotAllowed, allow: allow}
		}
	}
	return answer{status: http.StatusNotFound}
}

// allow returns the Allow header for a path that the tried method does not
// serve, or "" if no method does. The path "*" stands for the whole server.
func (r *Router) allow(tried, path string) string {
	t := r.readable()
	methods := make([]string, 0, 8)
	for _, m := range t.sorted {
		if m.method != http.MethodOptions && (path == "*" || m.method != tried && m.serves(path)) {
			methods = append(methods, m.method)
		}
	}
	if len(methods) == 0 {
		return ""
	}
	if path == "*" && t.serverAllowsOptions || path != "*" && r.HandleOPTIONS {
		methods = append(methods, http.MethodOptions)
		slices.Sort(methods)
	}
	return strings.Join(methods, ", ")
}

// serveUnmatched answers inside the rules that cover the request. The answer is
// decided first, so middleware that rewrites the request cannot change it.
func (r *Router) serveUnmatched(w http.ResponseWriter, req *http.Request) {
	req.Pattern = ""
	a := r.answerFor(req.Method, req.URL.Path)
	t := r.readable()
	if len(t.rules) == 0 {
		r.serveAnswer(w, req, a)
		return
	}
	if t.home.Load() == nil {
		t.home.CompareAndSwap(nil, r)
	}
	home := t.home.Load()
	to := target{router: home, notFound: a.status == http.StatusNotFound && r == home}
	switch chain := t.unmatchedChain(to, req.Method, req.URL.Path); {
	case chain == nil:
		r.serveAnswer(w, req, a)
	case to.notFound:
		chain(w, req, nil)
	default:
		// Requests share the chain, so what differs goes with the request.
		a.router = r
		scope := new(request.Scope[answer])
		scope.Shared = a
		defer scope.Leave(req)
		chain(w, scope.Enter(req), nil)
	}
}

// unmatchedChain returns nil if no rule covers the request.
func (t *table) unmatchedChain(to target, method, path string) Handle {
	index, clean := t.ruleIndex(), urlpath.IsClean(path)
	var buf [ranksOnStack]rank
	switch ranks := index.covering(buf[:0], method, path, clean); {
	case len(ranks) == 0:
		return nil
	case clean:
		return index.chain(to, ranks, chaincache.Unmatched).handle
	default:
		return index.chain(to, ranks, chaincache.Unclean).handle
	}
}

func (r *Router) serveCarriedAnswer(w http.ResponseWriter, req *http.Request, _ Params) {
	if a := request.Find[answer](req.Context()); a != nil {
		a.router.serveAnswer(w, req, *a)
		return
	}
	// A middleware dropped the context.
	r.serveAnswer(w, req, r.answerFor(req.Method, req.URL.Path))
}

func (r *Router) serveAnswer(w http.ResponseWriter, req *http.Request, a answer) {
	switch a.status {
	case http.StatusNotFound:
		r.serveNotFound(w, req, nil)
	case http.StatusOK:
		w.Header().Set("Allow", a.allow)
		if r.GlobalOPTIONS != nil {
			r.GlobalOPTIONS.ServeHTTP(w, req)
		}
	case http.StatusMethodNotAllowed:
		w.Header().Set("Allow", a.allow)
		if r.MethodNotAllowed != nil {
			r.MethodNotAllowed.ServeHTTP(w, req)
			return
		}
		http.Error(w, http.StatusText(a.status), a.status)
	default:
		sendRedirect(w, req, a.location, a.status)
	}
}

func (r *Router) serveNotFound(w http.ResponseWriter, req *http.Request, _ Params) {
	if r.NotFound != nil {
		r.NotFound.ServeHTTP(w, req)
		return
	}
	http.NotFound(w, req)
}
