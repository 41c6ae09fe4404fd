package httprouter

import (
	"net/http"
	"slices"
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
	chains *chaincache.Cache[*chain]

	// Removing a route leaves a hole in routes, and leaves it in the trees. replant mends that.
	hasHoles bool
	removed  []*route          // those whose shape and name are still taken
	places   map[routeName]int // in routes

	indexing           sync.Mutex
	index, strictIndex atomic.Pointer[ruleIndex] // nil until a request needs it
}

type routeName struct{ method, path string }

// emptyTable stands in until the first registration, and is never written.
var emptyTable table

// A fallback is a group's NotFound or MethodNotAllowed.
type fallback struct {
	identity
	status  int
	prefix  pattern.Pattern
	handler http.Handler
	layers  []*layer
	layered lazyHandle
}

// An identity lets a chain name a route, a rule or a fallback in any table.
type identity struct {
	id   int64
	gone atomic.Bool // no table will have it again
}

func (i *identity) isGone() bool { return i.gone.Load() }

var lastID atomic.Int64

// newID returns a number for an identity or a version, that no other has.
func newID() int64 { return lastID.Add(1) }

// draft returns a copy of t that can be changed while t serves.
func (t *table) draft() *table {
	d := &table{
		version: t.version, rules: slices.Clone(t.rules), fallbacks: slices.Clone(t.fallbacks),
		serverAllowsOptions: t.serverAllowsOptions, home: t.home, chains: t.chains,
	}
	d.cloneFrom(&t.routeSet)
	d.index.Store(t.index.Load())
	d.strictIndex.Store(t.strictIndex.Load())
	return d
}

// add inserts rt, whose pattern is p, or leaves the table as it was and says why not.
func (t *table) add(rt *route, p pattern.Pattern, handleOptions bool) error {
	for _, removed := range t.removed {
		t.vacate(removed)
	}
	t.removed = nil
	methods := len(t.trees)
	if err := t.insert(rt, p); err != nil {
		return err
	}
	if len(t.trees) > methods {
		t.serverAllowsOptions = handleOptions
	}
	if t.places != nil {
		t.places[routeName{rt.method, rt.path}] = len(t.routes) - 1
	}
	return nil
}

// remove takes out the route of that method and path, and returns it, or nil.
func (t *table) remove(method, path string) *route {
	name := routeName{method, path}
	if t.hasHoles && t.places == nil { // one removal is not worth a map
		t.places = make(map[routeName]int, len(t.routes))
		for i, rt := range t.routes {
			if rt != nil {
				t.places[routeName{rt.method, rt.path}] = i
			}
		}
	}
	i, ok := t.places[name]
	if !ok && t.places != nil {
		return nil
	}
	if !ok || t.routes[i] == nil { // one text may have been registered with Templates and without
		for i = len(t.routes) - 1; i >= 0 && (t.routes[i] == nil || t.routes[i].path != path || t.routes[i].method != method); {
			i--
		}
	}
	if i < 0 {
		return nil
	}
	rt := t.routes[i]
	t.routes[i], t.hasHoles, t.removed = nil, true, append(t.removed, rt)
	return rt
}

// replant builds the trees anew, if they need it.
func (t *table) replant() {
	if !t.hasHoles {
		return
	}
	all := t.routes
	t.routeSet, t.hasHoles, t.removed, t.places = routeSet{routes: all[:0]}, false, nil, nil
	var room [8]pattern.Segment
	for _, rt := range all {
		if rt != nil {
			_ = t.insert(rt, rt.patternIn(room[:])) // each was accepted before
		}
	}
	clear(all[len(t.routes):])
}

// rulesChanged makes a change of rules take effect on the next request.
func (t *table) rulesChanged() {
	t.version = newID()
	t.index.Store(nil)
	t.strictIndex.Store(nil)
}

// ruleIndex returns the index of the table's rules, with StrictPaths or without.
func (t *table) ruleIndex(strict bool) *ruleIndex {
	kept := &t.index
	if strict {
		kept = &t.strictIndex
	}
	if index := kept.Load(); index != nil {
		return index
	}
	return buildOnce(kept, &t.indexing, func() *ruleIndex { return newRuleIndex(t.rules, strict) })
}

// prepareAs builds what requests have needed of old, so that none waits for it in t.
func (t *table) prepareAs(old *table) {
	t.ruleIndex(old.strictIndex.Load() != nil)
	if old.index.Load() != nil {
		t.ruleIndex(false)
	}
	if old.headOrGET.Load() != nil {
		t.headOrGETTree()
	}
}

// anyInside reports whether f holds for t, or for a table that is mounted in it at any depth.
func (t *table) anyInside(f func(*table) bool) bool {
	return f(t) || slices.ContainsFunc(t.ofAny, func(rt *route) bool {
		return rt.mountedRouter() != nil && rt.mountedRouter().table().anyInside(f)
	})
}

func (t *table) fallbackFor(status int, q *query) (best *fallback) {
	for _, f := range t.fallbacks {
		if f.status == status && (best == nil || pattern.CompareRules(f.prefix, best.prefix) >= 0) && f.prefix.MatchesStart(q.path) {
			best = f
		}
	}
	return best
}
