package httprouter

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// A table holds all that is registered on a Router. It stands behind a pointer
// so that a Router has no lock in it and may be copied.
type table struct {
	common [commonMethods]*methodTree
	trees  []*methodTree // every method's, sorted by method
	routes []*route      // in order of registration
	rules  []*Rule       // likewise
	named  map[string]*route

	// serverAllowsOptions is Router.HandleOPTIONS as it was when the newest
	// method got its first route, which is what upstream's Allow for "*" shows.
	serverAllowsOptions bool

	anySettled atomic.Bool
	indexing   sync.Mutex
	index      atomic.Pointer[ruleIndex] // built on demand; nil after a change of rules
}

// emptyTable stands in until the first registration, and is never written.
var emptyTable table

// A methodTree holds the routes of one method.
type methodTree struct {
	root   node
	method string

	// static repeats the routes without wildcards, which win whenever they
	// match. Bit n of staticLengths is set if one has a length of n modulo 64,
	// which spares most other paths the map.
	static        map[string]*route
	staticLengths uint64
}

const commonMethods = 7

// commonIndex numbers the usual methods, since a switch is quicker than a map.
func commonIndex(method string) int {
	switch method {
	case http.MethodGet:
		return 0
	case http.MethodPost:
		return 1
	case http.MethodPut:
		return 2
	case http.MethodDelete:
		return 3
	case http.MethodPatch:
		return 4
	case http.MethodHead:
		return 5
	case http.MethodOptions:
		return 6
	}
	return -1
}

// tree returns the routes of a method, or nil if it has none.
func (t *table) tree(method string) *methodTree {
	if i := commonIndex(method); i >= 0 {
		return t.common[i]
	}
	if i, ok := t.searchTrees(method); ok {
		return t.trees[i]
	}
	return nil
}

func (t *table) searchTrees(method string) (int, bool) {
	return slices.BinarySearchFunc(t.trees, method, func(m *methodTree, method string) int {
		return strings.Compare(m.method, method)
	})
}

// match returns the route that serves a request, or nil.
func (t *table) match(method, path string, ends *valueEnds) *route {
	m := t.tree(method)
	if m == nil {
		return nil
	}
	if m.staticLengths&lengthBit(path) != 0 {
		if rt := m.static[path]; rt != nil {
			return rt
		}
	}
	return m.root.match(path, 0, ends, 0)
}

func (m *methodTree) serves(path string) bool {
	return m.root.match(path, 0, new(valueEnds), 0) != nil
}

func lengthBit(path string) uint64 { return 1 << (len(path) % 64) }

// add inserts rt, or leaves the table as it was and says why not.
func (t *table) add(rt *route, handleOptions bool) error {
	if other := t.named[rt.name]; other != nil {
		return fmt.Errorf("the name %q belongs to %v", rt.name, other)
	}
	m := t.tree(rt.method)
	if m == nil {
		m = t.addTree(rt.method)
		t.serverAllowsOptions = handleOptions
	}
	slot := m.root.slot(rt.path, rt.pattern)
	if other := *slot; other != nil {
		return fmt.Errorf("it has the same shape as %v", other)
	}
	*slot = rt
	if len(rt.wildcards) == 0 {
		m.static[rt.path] = rt
		m.staticLengths |= lengthBit(rt.path)
	}
	if rt.name != "" {
		if t.named == nil {
			t.named = map[string]*route{}
		}
		t.named[rt.name] = rt
	}
	rt.id = len(t.routes)
	t.routes = append(t.routes, rt)
	return nil
}

// truncate drops all but the first n routes, by adding those again.
func (t *table) truncate(n int, serverAllowsOptions bool) {
	kept := t.routes[:n]
	t.common, t.trees, t.routes, t.named = [commonMethods]*methodTree{}, nil, nil, nil
	for _, rt := range kept {
		_ = t.add(rt, serverAllowsOptions) // each was accepted before
	}
}

func (t *table) addTree(method string) *methodTree {
	m := &methodTree{method: method, static: map[string]*route{}}
	at, _ := t.searchTrees(method)
	t.trees = slices.Insert(t.trees, at, m)
	if i := commonIndex(method); i >= 0 {
		t.common[i] = m
	}
	return m
}

// ruleIndex returns the index of the table's rules, of which it must have some.
func (t *table) ruleIndex() *ruleIndex {
	if index := t.index.Load(); index != nil {
		return index
	}
	t.indexing.Lock()
	defer t.indexing.Unlock()
	if t.index.Load() == nil {
		t.index.Store(newRuleIndex(t.rules, len(t.routes)))
	}
	return t.index.Load()
}
