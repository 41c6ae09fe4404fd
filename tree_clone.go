package httprouter

// This file copies the trees for a draft, which costs less than building them again.

import (
	"maps"
	"slices"
)

// cloneFrom makes t, which is empty, a copy of other that shares only its routes.
func (t *routeSet) cloneFrom(other *routeSet) {
	t.other = other.other.clone()
	for _, m := range other.trees {
		own := m.clone()
		t.putTree(&own)
	}
	t.routes, t.ofAny, t.named = slices.Clone(other.routes), slices.Clone(other.ofAny), maps.Clone(other.named)
	t.subtrees, t.subtreeDepths = slices.Clone(other.subtrees), other.subtreeDepths
}

func (m methodTree) clone() methodTree {
	m.static = m.static.Clone()
	m.root.unshare()
	return m
}

// unshare gives n, which is a shallow copy, its own nodes below it.
func (n *node) unshare() {
	n.children = slices.Clone(n.children)
	for i := range n.children {
		n.children[i].unshare()
	}
	if n.param != nil {
		n.param = copyOf(n.param)
		n.param.unshare()
	}
	if f := n.fork; f != nil {
		n.fork = &fork{edges: slices.Clone(f.edges), spans: slices.Clone(f.spans), catchAll: f.catchAll, behind: maps.Clone(f.behind)}
		for i, e := range f.edges {
			n.fork.edges[i] = copyOf(e)
			n.fork.edges[i].node.unshare()
		}
		for i, s := range f.spans {
			n.fork.spans[i] = copyOf(s)
		}
	}
}

func copyOf[T any](p *T) *T {
	own := *p
	return &own
}
