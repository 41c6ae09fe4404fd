package httprouter

// This file decides the answer to a request that no route matches.

import (
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/prefix"
)

// An answer is a router's own reply. It is decided before any middleware runs, so
// one that rewrites the request cannot change it.
type answer struct {
	status   int
	text     string    // the Location of a redirect, or else Allow
	fallback *fallback // that gives the 404 or the 405, if it is a group's
}

func (a answer) isRedirect() bool {
	return a.status == http.StatusMovedPermanently || a.status == http.StatusPermanentRedirect
}

func (a answer) layers() []*layer {
	if a.fallback == nil {
		return nil
	}
	return a.fallback.layers
}

func (r *Router) answerTo(m *match, outer *prefix.Cut) answer {
	if redirect := r.redirectOf(m, outer); redirect.isRedirect() {
		return redirect
	}
	a := answer{status: http.StatusNotFound}
	automatic := m.method == http.MethodOptions && r.HandleOPTIONS
	if automatic || r.HandleMethodNotAllowed {
		switch a.text = r.allow(m); {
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
func (r *Router) redirectOf(m *match, outer *prefix.Cut) answer {
	if m.method == http.MethodConnect || m.path.Cuts == "/" || m.noRedirect {
		return answer{}
	}
	to := m.table.tree(m.requestMethod).redirect(m.path, r.RedirectTrailingSlash, r.RedirectFixedPath)
	if to.Len() == 0 || !outer.IsClean() {
		return answer{}
	}
	before := outer.Escaped()
	switch {
	case before != "" && to.From(len("/")) == m.path:
		return answer{} // it would only put back a slash that was stripped with the prefix, and loop
	case m.method == http.MethodGet:
		return answer{status: http.StatusMovedPermanently, text: before + to.Escaped()}
	}
	return answer{status: http.StatusPermanentRedirect, text: before + to.Escaped()}
}

// allow returns the Allow header for a request that no route matches, or "" if
// no method's would. The path "*" stands for the whole server.
func (r *Router) allow(m *match) string {
	t, whole := m.table, m.path.Text == "*"
	methods := make([]string, 0, 8)
	for _, tree := range t.sorted {
		if tree.method != http.MethodOptions && (whole || tree.method != m.method && tree.serves(m.path)) {
			if methods = append(methods, tree.method); tree == t.get && r.HandleHEAD {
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

// isCarriedAnswer reports whether no chain can have the answer built in, so that it
// travels with the request. Clients choose a redirect's Location, a copy of a Router
// has its own handlers, and a group's With is built only once.
func (to *target) isCarriedAnswer(t *table) bool {
	return to.answer.isRedirect() || to.router != t.home || to.answer.layers() != nil
}

// answerChain returns the chain of an answer, or nil if it has no middleware.
func (t *table) answerChain(a answer, carried bool, q *query) *chain {
	var room [ranksOnStack]rank
	ranks, budget := room[:0], chaincache.Unmatched
	if len(t.rules) > 0 {
		ranks, budget = t.covering(ranks, q, budget)
	}
	if len(ranks) == 0 && a.layers() == nil {
		return nil
	}
	if carried {
		a.status, a.text = 0, ""
	}
	var parts [2 + ranksOnStack]int64
	key := chaincache.Key{Parts: append(parts[:0], -int64(a.status), 0), Text: a.text}
	if a.fallback != nil {
		key.Parts[1] = a.fallback.id
	}
	return t.keptChain(key, ranks, budget, func() end { return &answerEnd{a, t.home} })
}
