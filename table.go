package httprouter

import (
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A table holds all that is registered on a Router.
type table struct {
	routeSet
	version   int64   // of the rules: a new one for each change
	rules     []*rule // in order of registration
	fallbacks []*fallback

	// serverAllowsOptions is Router.HandleOPTIONS as it was when the newest
	// method got its first route, which is what upstream's Allow for "*" shows.
	serverAllowsOptions bool

	// home is the Router that made the table. The chains of answers end in it, and
	// not in a copy of it, whose NotFound may be another.
	home   *Router
	chains *chaincache.Cache[chain]

	indexing sync.Mutex
	index    atomic.Pointer[ruleIndex] // nil until a request needs it
}

// emptyTable stands in until the first registration, and is never written.
var emptyTable table

// A fallback is a group's NotFound or MethodNotAllowed.
type fallback struct {
	id      int64
	status  int
	prefix  pattern.Pattern
	handler http.Handler
	layers  []*layer
	layered lazyHandle
}

var lastID atomic.Int64

// newID returns a number for a route, a rule, a fallback or a version, that no other has.
func newID() int64 { return lastID.Add(1) }

// add inserts rt, whose pattern is p, or leaves the table as it was and says why not.
func (t *table) add(rt *route, p pattern.Pattern, handleOptions bool) error {
	methods := len(t.sorted)
	err := t.insert(rt, p)
	if len(t.sorted) > methods {
		t.serverAllowsOptions = handleOptions
	}
	return err
}

// truncate drops all but the first n routes, by adding those again.
func (t *table) truncate(n int) {
	kept := t.routes[:n]
	t.routeSet = routeSet{}
	for _, rt := range kept {
		_ = t.insert(rt, rt.pattern()) // each was accepted before
	}
}

// rulesChanged makes a change of rules take effect on the next request.
func (t *table) rulesChanged() {
	t.version = newID()
	t.index.Store(nil)
}

// ruleIndex returns the index of the table's rules.
func (t *table) ruleIndex() *ruleIndex {
	if index := t.index.Load(); index != nil {
		return index
	}
	return buildOnce(&t.index, &t.indexing, func() *ruleIndex { return newRuleIndex(t.rules) })
}

func (t *table) fallbackFor(status int, q *query) (best *fallback) {
	for _, f := range t.fallbacks {
		if f.status == status && (best == nil || pattern.CompareRules(f.prefix, best.prefix) >= 0) && f.prefix.MatchesStart(q.path) {
			best = f
		}
	}
	return best
}
