package httprouter

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/lazy"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A table holds all that is registered on a Router, and what has been built for that.
type table struct {
	routeSet
	rules     []*rule     // in order of registration
	fallbacks []*fallback // likewise

	indexes *ruleIndexes // of the rules; tables that have the same rules share them
	built   *built       // shared with the table before it, unless that has anything that this one cannot use

	mustInherit bool  // built may have such things: see inherit
	generation  int64 // a higher one each time it inherits
	routerID    int64 // the same for all the tables of one router, its copies and its drafts

	// serverAllowsOptions is Router.HandleOPTIONS as it was when the newest
	// method got its first route, which is what upstream's Allow for "*" shows.
	serverAllowsOptions bool

	// home is the Router that made the first table. The chains of answers end in it,
	// and not in a copy of it, whose NotFound may be another.
	home *Router
}

func newTable(home *Router) *table {
	nothing := &built{chains: new(chaincache.Cache[chain]), layers: new(chaincache.Cache[perRouteLayer])}
	return &table{indexes: new(ruleIndexes), built: nothing, routerID: newID(), home: home}
}

// emptyTable stands in until the first registration.
var emptyTable = newTable(nil)

// A fallback is a group's NotFound or MethodNotAllowed.
type fallback struct {
	id      int64
	status  int
	path    string // the group's prefix, as it was written
	prefix  pattern.Pattern
	source  source
	handler http.Handler
	layers  []*layer
	layered lazy.Value[Handle]
}

func (rt *route) number() int64 { return rt.id }
func (r *rule) number() int64   { return r.id }

// findByID searches a list that is in order of registration.
func findByID[T interface{ number() int64 }](list []T, id int64) (found T) {
	if i, ok := slices.BinarySearchFunc(list, id, func(each T, id int64) int { return cmp.Compare(each.number(), id) }); ok {
		return list[i]
	}
	return found
}

func (rt *route) isIn(t *table) bool  { return findByID(t.routes, rt.id) != nil }
func (t *table) hasRule(r *rule) bool { return findByID(t.rules, r.id) != nil }

// draft returns a copy of t that can be changed while t serves.
func (t *table) draft() *table {
	d := *t
	d.routeSet, d.rules, d.fallbacks = t.cloneRoutes(), slices.Clone(t.rules), slices.Clone(t.fallbacks)
	return &d
}

// add inserts rt, whose pattern is p, or leaves the table as it was and says why not.
func (t *table) add(rt *route, p pattern.Pattern, handleOptions bool) error {
	methods := len(t.trees)
	err := t.insert(rt, p)
	if len(t.trees) > methods {
		t.serverAllowsOptions = handleOptions
	}
	return err
}

// ruleIndex returns the index of the table's rules, with StrictPaths or without.
func (t *table) ruleIndex(strict bool) *ruleIndex {
	return t.indexes.pick(strict).Get(func() *ruleIndex { return newRuleIndex(t.rules, strict) })
}

// prepareAs builds what requests have needed of old, so that none waits for it in t.
func (t *table) prepareAs(old *table) {
	t.ruleIndex(old.indexes.strict.IsMade())
	if old.indexes.exact.IsMade() {
		t.ruleIndex(false)
	}
	if old.headOrGET.IsMade() {
		t.tree(requestMethod{method: http.MethodHead, asGET: true})
	}
}

// anyInside reports whether f holds for t, or for a table that is mounted in it at any depth.
func (t *table) anyInside(f func(*table) bool) bool {
	return f(t) || slices.ContainsFunc(t.ofAny, func(rt *route) bool {
		return rt.mountedRouter() != nil && rt.mountedRouter().table().anyInside(f)
	})
}

// countRoutes counts those of mounted routers too.
func (t *table) countRoutes() (n int) {
	t.anyInside(func(each *table) bool { n += len(each.routes); return false })
	return n
}

// hasAnyRule looks in mounted routers too.
func (t *table) hasAnyRule() bool {
	return t.anyInside(func(each *table) bool { return len(each.rules) > 0 })
}

func (t *table) fallbackFor(status int, q *query) (best *fallback) {
	for _, f := range t.fallbacks {
		if f.status == status && (best == nil || pattern.CompareRules(f.prefix, best.prefix) >= 0) && f.prefix.MatchesStart(q.Routed) {
			best = f
		}
	}
	return best
}
