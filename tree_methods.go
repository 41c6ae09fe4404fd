package httprouter

// This file keeps a tree for each method. A tree has every route that can serve
// its method, those of Any too, so one search settles which is the best.

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A routeSet is a table's routes, and the ways to find them.
type routeSet struct {
	get, post, put, delete, patch *methodTree

	trees []*methodTree // one for each method that has a route
	other methodTree    // for the methods that have no route of their own

	routes []*route // in order of registration
	ofAny  []*route // likewise
	named  map[string]*route

	subtrees      []*route
	subtreeDepths uint64 // bit n is set if the prefix of one has n segments, modulo 64

	building  sync.Mutex
	headOrGET atomic.Pointer[methodTree] // nil until a request needs it
}

// A methodTree holds the routes that serve one method.
type methodTree struct {
	// static has the routes without Params. One wins whenever it matches, so the
	// tree need not be asked.
	static urlpath.Index[route]
	root   node
	method string
	asGET  bool // it is for HEAD, and has the routes of GET too
}

// commonTree spares the usual methods a call and a map. It is nil for the others.
func (t *routeSet) commonTree(method string) *methodTree {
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
	return nil
}

// tree returns the routes that serve a method.
func (t *routeSet) tree(v requestMethod) *methodTree {
	if m := t.commonTree(v.method); m != nil {
		return m
	}
	if v.asGET && t.routes != nil {
		return t.headOrGETTree()
	}
	if m := t.ownTree(v.method); m != nil {
		return m
	}
	return &t.other
}

// ownTree returns nil for a method that has no route of its own. There are few
// methods, so this is quicker than a map.
func (t *routeSet) ownTree(method string) *methodTree {
	for _, m := range t.trees {
		if m.method == method {
			return m
		}
	}
	return nil
}

func (t *routeSet) headOrGETTree() *methodTree {
	return buildOnce(&t.headOrGET, &t.building, func() *methodTree {
		m := &methodTree{method: http.MethodHead, asGET: true}
		for _, rt := range t.routes {
			if rt.servesAny || rt.method == http.MethodGet || rt.method == http.MethodHead {
				_ = m.add(rt, rt.pattern()) // each was accepted before
			}
		}
		m.static = urlpath.Index[route]{} // whose chains are not for HEAD
		return m
	})
}

func buildOnce[T any](kept *atomic.Pointer[T], building *sync.Mutex, build func() *T) *T {
	if value := kept.Load(); value != nil {
		return value
	}
	building.Lock()
	defer building.Unlock()
	if kept.Load() == nil {
		kept.Store(build())
	}
	return kept.Load()
}

func (m *methodTree) serves(path urlpath.Path) bool { return new(search).find(&m.root, path) != nil }

// A shapeError is a route that repeats the shape of another.
type shapeError struct{ other *route }

func (e shapeError) Error() string { return fmt.Sprint("it has the same shape as ", e.other) }

// add inserts rt, whose pattern is p. Of routes with one shape it keeps that of
// its own method, then GET's, then Any's.
func (m *methodTree) add(rt *route, p pattern.Pattern) error {
	slot := m.root.slot(rt.path, p)
	other := *slot
	switch {
	case other == nil:
	case other.method == rt.method && other.servesAny == rt.servesAny:
		return shapeError{other}
	case rt.servesAny, !other.servesAny && other.method == m.method:
		m.root.keepBehind(other, rt)
		return nil
	}
	if *slot = rt; rt.isStatic() && !rt.servesAny && !rt.hasTextSlash {
		path, _ := p.Outline(rt.path)
		m.static.Add(path, rt)
	}
	if other != nil {
		m.root.keepBehind(rt, other)
	}
	return nil
}

// insert adds rt, whose pattern is p, or leaves the set as it was and says why not.
func (t *routeSet) insert(rt *route, p pattern.Pattern) error {
	if other := t.named[rt.name]; other != nil {
		return fmt.Errorf("the name %q belongs to %v", rt.name, other)
	}
	m := &t.other
	if !rt.servesAny {
		if m = t.ownTree(rt.method); m == nil {
			m = t.addTree(rt.method)
		}
	}
	if err := m.add(rt, p); err != nil {
		return err
	}
	if rt.servesAny {
		for _, m := range t.trees {
			_ = m.add(rt, p) // it repeats no other of Any, as t.other took it
		}
		t.ofAny = append(t.ofAny, rt)
	}
	if rt.name != "" {
		if t.named == nil {
			t.named = map[string]*route{}
		}
		t.named[rt.name] = rt
	}
	if rt.isSubtree {
		t.subtrees, t.subtreeDepths = append(t.subtrees, rt), t.subtreeDepths|1<<((len(p)-1)%64)
	}
	t.routes = append(t.routes, rt)
	if t.headOrGET.Load() != nil {
		t.headOrGET.Store(nil)
	}
	return nil
}

// vacate frees the shape and the name of rt for another route. The set is then good
// only for that: a search may find rt, or miss a route that rt stood in front of.
func (t *routeSet) vacate(rt *route) {
	m := &t.other
	if !rt.servesAny {
		m = t.ownTree(rt.method)
	}
	*m.root.slot(rt.path, rt.pattern()) = nil
	delete(t.named, rt.name)
}

// mayBeBarePrefix is true of every path that isBarePrefix is, and of few others.
func (t *routeSet) mayBeBarePrefix(path string) bool {
	return t.subtreeDepths != 0 && t.subtreeDepths>>(strings.Count(path, "/")%64)&1 != 0
}

// isBarePrefix reports whether a path that the catch-all rt matches lacks only a
// slash to be in a subtree further in.
func (t *routeSet) isBarePrefix(rt *route, m requestMethod, path urlpath.Path) bool {
	if !rt.endsInCatchAll || !t.mayBeBarePrefix(path.Cuts) || strings.HasSuffix(path.Cuts, "/") || !urlpath.IsClean(path.Cuts) {
		return false
	}
	withSlash := path.ToggleSlash()
	return new(search).find(&t.tree(m).root, withSlash) != rt && slices.ContainsFunc(t.subtrees, func(sub *route) bool {
		p := sub.pattern()
		return (sub.servesAny || methodList{sub.method}.has(m.method, m.asGET)) && len(p) == strings.Count(withSlash.Cuts, "/") && p.Matches(withSlash)
	})
}

func (t *routeSet) addTree(method string) *methodTree {
	m := &methodTree{method: method}
	for _, rt := range t.ofAny {
		_ = m.add(rt, rt.pattern()) // each was accepted before
	}
	t.putTree(m)
	return m
}

func (t *routeSet) putTree(m *methodTree) {
	t.trees = append(t.trees, m)
	t.get, t.post, t.put = t.ownTree(http.MethodGet), t.ownTree(http.MethodPost), t.ownTree(http.MethodPut)
	t.delete, t.patch = t.ownTree(http.MethodDelete), t.ownTree(http.MethodPatch)
}
