package httprouter

// This file keeps a tree for each method. A tree has every route that can serve
// its method, those of Any too, so one search settles which is the best.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/lazy"
	"github.com/julienschmidt/httprouter/internal/methods"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A routeSet is a table's routes, and the ways to find them.
type routeSet struct {
	get, post, put, delete, patch *methodTree

	trees     []*methodTree // one for each method that has a route
	other     methodTree    // for the methods that have no route of their own
	headOrGET *lazy.Value[*methodTree]

	routes []*route // in order of registration
	ofAny  []*route // likewise
	named  map[string]*route

	subtrees      []*route // those that keep their bare prefix: mounts, and from HandleFunc /a/ and /a/{$}
	subtreeDepths uint64   // bit n is set if the prefix of one has n segments; the last is for all deeper ones

	// Removing a route leaves a nil in routes, and the trees unfit to search until rebuild.
	needsRebuild bool
	positions    map[routeName][]int // in routes; made for the second removal
}

type routeName struct{ method, path string }

// A methodTree holds the routes that serve one method.
type methodTree struct {
	// static has the routes without Params. One wins whenever it matches, so the
	// tree need not be asked.
	static urlpath.Index[route]
	root   node
	method string
	bit    methods.Bits
	asGET  bool // it is for HEAD, and has the routes of GET too

	short *methodTree // the routes' short forms, which are tried last; nil if there are none

	// These let most 404s skip the search for a near miss.
	hasCapitals bool   // or letters past ASCII, in the text of a route
	slashDepths uint64 // bit n is set if a path of n segments, modulo 64, may match with one more slash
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
	if v.asGET && t.headOrGET != nil {
		return t.headOrGET.Get(t.newHeadOrGETTree)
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

func (t *routeSet) newHeadOrGETTree() *methodTree {
	m := &methodTree{method: http.MethodHead, asGET: true}
	for _, rt := range t.routes {
		if rt.servesAny || rt.method == http.MethodGet || rt.method == http.MethodHead {
			_ = m.add(rt, rt.pattern()) // each was accepted before
		}
	}
	return m
}

func (m *methodTree) serves(path urlpath.Path) bool { return new(search).find(&m.root, path) != nil }

// add inserts rt, whose pattern is p.
func (m *methodTree) add(rt *route, p pattern.Pattern) error {
	if err := m.root.leafFor(rt.path, p).add(rt); err != nil {
		return err
	}
	if rt.isStatic() && !rt.servesAny && !m.asGET { // a route's memo is not for HEAD as GET
		path, _ := p.Outline(rt.path)
		m.static.Add(path, rt)
	}
	m.hasCapitals = m.hasCapitals || !urlpath.IsLowerASCII(rt.path) || strings.Contains(rt.path, "%")
	m.slashDepths |= p.SlashDepths()
	if rt.short != nil {
		m.short = cmp.Or(m.short, new(methodTree))
		_ = m.short.root.leafFor(rt.path, rt.short.parsed).add(rt.short) // of two that are alike, the first wins
	}
	return nil
}

// insert adds rt, whose pattern is p, or leaves the set as it was and says why not.
func (t *routeSet) insert(rt *route, p pattern.Pattern) error {
	if other := t.named[rt.name]; other != nil {
		return fmt.Errorf("the name %q belongs to %v", rt.name, other)
	}
	if err := t.treeOf(rt).add(rt, p); err != nil {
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
	if rt.kind != plainRoute && (rt.endsInCatchAll || strings.HasSuffix(rt.path, "/{$}")) {
		t.subtrees = append(t.subtrees, rt)
		t.subtreeDepths |= 1 << min(len(p)-1, 63)
	}
	t.routes = append(t.routes, rt)
	if t.positions != nil {
		t.notePosition(len(t.routes) - 1)
	}
	if t.headOrGET == nil || t.headOrGET.IsMade() {
		t.headOrGET = new(lazy.Value[*methodTree])
	}
	return nil
}

// treeOf returns the tree in which rt must have a shape of its own. It adds one if need be.
func (t *routeSet) treeOf(rt *route) *methodTree {
	if rt.servesAny {
		return &t.other
	}
	m := t.ownTree(rt.method)
	if m == nil {
		m = &methodTree{method: rt.method, bit: methods.BitOf(rt.method)}
		for _, each := range t.ofAny {
			_ = m.add(each, each.pattern()) // each was accepted before
		}
		t.putTree(m)
	}
	return m
}

func (t *routeSet) putTree(m *methodTree) {
	t.trees = append(t.trees, m)
	t.get, t.post, t.put = t.ownTree(http.MethodGet), t.ownTree(http.MethodPost), t.ownTree(http.MethodPut)
	t.delete, t.patch = t.ownTree(http.MethodDelete), t.ownTree(http.MethodPatch)
}

// remove takes out the route of that method and path, and frees its shape and its name.
func (t *routeSet) remove(name routeName) bool {
	i := t.takePosition(name)
	if i < 0 {
		return false
	}
	var room [8]pattern.Segment
	rt := t.routes[i]
	t.treeOf(rt).root.leafFor(rt.path, rt.patternIn(room[:])).dropFirst()
	delete(t.named, rt.name)
	t.routes[i], t.needsRebuild = nil, true
	return true
}

// takePosition returns the index in routes of the last with that name, or -1. One
// text may have been registered with Templates and without.
func (t *routeSet) takePosition(name routeName) int {
	if !t.needsRebuild { // one removal is not worth a map
		i := len(t.routes) - 1
		for i >= 0 && (routeName{t.routes[i].method, t.routes[i].path}) != name {
			i--
		}
		return i
	}
	if t.positions == nil {
		t.positions = make(map[routeName][]int, len(t.routes))
		for i := range t.routes {
			t.notePosition(i)
		}
	}
	all := t.positions[name]
	if len(all) == 0 {
		return -1
	}
	t.positions[name] = all[:len(all)-1]
	return all[len(all)-1]
}

func (t *routeSet) notePosition(i int) {
	if rt := t.routes[i]; rt != nil {
		name := routeName{rt.method, rt.path}
		t.positions[name] = append(t.positions[name], i)
	}
}

// rebuild makes the trees anew, so that they are as if what was removed had never been there.
func (t *routeSet) rebuild() {
	all := t.routes
	*t = routeSet{routes: all[:0]}
	var room [8]pattern.Segment
	for _, rt := range all {
		if rt != nil {
			_ = t.insert(rt, rt.patternIn(room[:])) // each was accepted before
		}
	}
	clear(all[len(t.routes):])
}

// cloneRoutes returns a copy of t that shares only its routes. That costs less than building the trees again.
func (t *routeSet) cloneRoutes() routeSet {
	own := routeSet{
		other:         *t.other.clone(),
		headOrGET:     new(lazy.Value[*methodTree]),
		routes:        slices.Clone(t.routes),
		ofAny:         slices.Clone(t.ofAny),
		named:         maps.Clone(t.named),
		subtrees:      slices.Clone(t.subtrees),
		subtreeDepths: t.subtreeDepths,
	}
	for _, m := range t.trees {
		own.putTree(m.clone())
	}
	return own
}

func (m methodTree) clone() *methodTree {
	m.static = m.static.Clone()
	m.root.unshare()
	if m.short != nil {
		m.short = m.short.clone()
	}
	return &m
}

// mayBeBarePrefix is true of every path that isBarePrefix is, and of few others.
func (t *routeSet) mayBeBarePrefix(rt *route, path string) bool {
	depths := t.subtreeDepths
	if rt.mount != nil { // the subtree must lie deeper
		depths &= math.MaxUint64 << min(rt.mount.depth+1, 63)
	}
	return depths != 0 && depths>>min(strings.Count(path, "/"), 63)&1 != 0
}

// isBarePrefix reports whether a path that rt matches by a catch-all lacks only a
// slash to be in a subtree further in.
func (t *routeSet) isBarePrefix(rt *route, m requestMethod, path urlpath.Path) bool {
	if !rt.endsInCatchAll || !t.mayBeBarePrefix(rt, path.Cuts) || strings.HasSuffix(path.Cuts, "/") || !urlpath.IsClean(path.Cuts) {
		return false
	}
	withSlash := path.ToggleSlash()
	return new(search).find(&t.tree(m).root, withSlash) != rt && slices.ContainsFunc(t.subtrees, func(sub *route) bool {
		p := sub.pattern()
		return (sub.servesAny || methods.List{sub.method}.Has(m.method, m.asGET)) && len(p) == strings.Count(withSlash.Cuts, "/") && p.Matches(withSlash)
	})
}
