package httprouter

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A table holds all that is registered on a Router. It stands behind a pointer
// so that a Router has no lock in it and may be copied.
type table struct {
	methodTrees
	routes []*route // in order of registration
	rules  []*Rule  // likewise
	named  map[string]*route

	// serverAllowsOptions is Router.HandleOPTIONS as it was when the newest
	// method got its first route, which is what upstream's Allow for "*" shows.
	serverAllowsOptions bool

	// home is the router that the chains for requests with no route end in.
	// A copy of it has to travel with the request.
	home atomic.Pointer[Router]

	anySettled atomic.Bool
	indexing   sync.Mutex
	index      atomic.Pointer[ruleIndex] // built on demand; nil after a change of rules
}

// emptyTable stands in until the first registration, and is never written.
var emptyTable table

// methodTrees holds a tree for each method that has a route.
type methodTrees struct {
	get, post, put, delete, patch *methodTree

	byMethod map[string]*methodTree
	sorted   []*methodTree
}

// A methodTree holds the routes of one method.
type methodTree struct {
	static staticIndex
	root   node
	method string
}

// tree returns the routes of a method, or nil if it has none. The switch spares
// the usual methods the map.
func (t *methodTrees) tree(method string) *methodTree {
	switch method {
	case http.MethodGet:
		return t.get
	case http.MethodPost:
		return t.post
	case http.MethodPut:
		return t.put
	case http.MethodDelete:
		return t.delete
	case http.MethodPatch:
		return t.patch
	}
	return t.byMethod[method]
}

// match returns the route that serves a request, or nil.
func (t *table) match(method, path string, s *search) *route {
	if m := t.tree(method); m != nil {
		return s.find(&m.root, path)
	}
	return nil
}

func (m *methodTree) serves(path string) bool {
	return new(search).find(&m.root, path) != nil
}

// add inserts rt, whose pattern is p, or leaves the table as it was and says why not.
func (t *table) add(rt *route, p pattern.Pattern, handleOptions bool) error {
	if other := t.named[rt.name]; other != nil {
		return fmt.Errorf("the name %q belongs to %v", rt.name, other)
	}
	m := t.tree(rt.method)
	if m == nil {
		m = t.addTree(rt.method)
		t.serverAllowsOptions = handleOptions
	}
	slot := m.root.slot(rt.path, p)
	if other := *slot; other != nil {
		return fmt.Errorf("it has the same shape as %v", other)
	}
	*slot = rt
	if rt.isStatic() {
		m.static.add(rt)
	}
	if rt.name != "" {
		if t.named == nil {
			t.named = map[string]*route{}
		}
		t.named[rt.name] = rt
	}
	rt.id = int32(len(t.routes))
	t.routes = append(t.routes, rt)
	return nil
}

// truncate drops all but the first n routes, by adding those again.
func (t *table) truncate(n int, serverAllowsOptions bool) {
	kept := t.routes[:n]
	t.methodTrees, t.routes, t.named = methodTrees{}, nil, nil
	for _, rt := range kept {
		_ = t.add(rt, rt.pattern(), serverAllowsOptions) // each was accepted before
	}
}

func (t *methodTrees) addTree(method string) *methodTree {
	if t.byMethod == nil {
		t.byMethod = map[string]*methodTree{}
	}
	m, all := &methodTree{method: method}, t.byMethod
	all[method] = m
	t.get, t.post, t.put = all[http.MethodGet], all[http.MethodPost], all[http.MethodPut]
	t.delete, t.patch = all[http.MethodDelete], all[http.MethodPatch]
	t.sorted = append(t.sorted, m)
	slices.SortFunc(t.sorted, func(a, b *methodTree) int { return strings.Compare(a.method, b.method) })
	return m
}

// ruleIndex returns the index of the table's rules.
func (t *table) ruleIndex() *ruleIndex {
	if index := t.index.Load(); index != nil {
		return index
	}
	if len(t.rules) == 0 {
		return new(ruleIndex) // not kept, as t may be emptyTable
	}
	t.indexing.Lock()
	defer t.indexing.Unlock()
	if t.index.Load() == nil {
		t.index.Store(newRuleIndex(t.rules, len(t.routes)))
	}
	return t.index.Load()
}
