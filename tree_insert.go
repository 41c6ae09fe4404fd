package httprouter

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// This file adds routes to the radix tree, and copies it.

// leafFor returns the leaf below n for a route with the given pattern, adding
// nodes as needed. It adds none if the leaf is there.
func (n *node) leafFor(path string, p pattern.Pattern) *leaf {
	n, rest := n.follow(path, p)
	switch {
	case rest == nil:
		return &n.leaf
	case rest[0].Kind == pattern.CatchAll:
		return &n.makeFork().catchAll
	}
	return n.makeFork().spanLeaf(rest)
}

// A shapeError is a route that repeats the shape of another.
type shapeError struct{ other *route }

func (e shapeError) Error() string { return fmt.Sprint("it has the same shape as ", e.other) }

// rankInLeaf is lower for the route that wins. Only the tree for HEAD has all three.
func (rt *route) rankInLeaf() int {
	switch {
	case rt.servesAny:
		return 2
	case rt.method == http.MethodGet:
		return 1
	}
	return 0
}

func (l *leaf) add(rt *route) error {
	switch {
	case l.route == nil:
		l.route = rt
	case l.route.rankInLeaf() > rt.rankInLeaf():
		*l = leaf{rt, copyOf(l)}
	case l.route.rankInLeaf() < rt.rankInLeaf():
		l.next = copyOf(cmp.Or(l.next, new(leaf)))
		return l.next.add(rt)
	case l.route.path == rt.path && l.route.template == rt.template:
		return fmt.Errorf("it is already registered, and so has the same shape as %v", l.route)
	default:
		return shapeError{l.route}
	}
	return nil
}

func (l *leaf) dropFirst() { *l = *cmp.Or(l.next, new(leaf)) }

// follow returns the node that holds a route, and the rest of p from any wildcard
// for several segments.
func (n *node) follow(path string, p pattern.Pattern) (_ *node, rest pattern.Pattern) {
	path, asWritten := p.Outline(path)
	at, end := len("/"), 0 // path[at:end] is text that has yet to be followed
	for i := range p {
		s := &p[i]
		textEnd := end + len("/") + len(s.Text)
		if end += int(s.Width); !asWritten {
			end = textEnd
		}
		switch s.Kind {
		case pattern.Text:
		case pattern.CatchAll, pattern.Span:
			return n.followText(path[at:textEnd]), p[i:]
		default:
			n, at = n.followText(path[at:textEnd]).followParams(s), end
		}
	}
	return n.followText(path[at:]), nil
}

func (n *node) followText(text string) *node {
	for text != "" {
		child := n.child(text[0])
		if child == nil {
			child = n.addChild(text)
		}
		if !strings.HasPrefix(text, child.text) {
			child.split(sharedPrefixLen(text, child.text))
		}
		text = text[len(child.text):]
		n = n.addWeight(child)
	}
	return n
}

func (n *node) addChild(text string) *node {
	if n.param != nil {
		n.makeFork()
	}
	n.children = append(n.children, node{})
	child := &n.children[len(n.children)-1]
	child.setText(text)
	return child
}

// split leaves n the first bytes of its text, and moves all else to a child.
func (n *node) split(at int) {
	// Room for two, as a sibling usually follows.
	*n = node{children: append(make([]node, 0, 2), *n), weight: n.weight}
	tail := &n.children[0]
	n.setText(tail.text[:at])
	tail.setText(tail.text[at:])
}

func (n *node) setText(text string) {
	n.text, n.head = text, urlpath.WordAt(text, 0, urlpath.LastWord(text))
	n.mask = 1<<(8*min(len(text), urlpath.WordSize)) - 1
}

// addWeight counts one more route below child, and returns where that moves it.
func (n *node) addWeight(child *node) *node {
	child.weight++
	for i := 0; &n.children[i] != child; i++ {
		if lighter := &n.children[i]; lighter.weight < child.weight {
			*lighter, *child = *child, *lighter
			return lighter
		}
	}
	return child
}

// followParams follows the rest of a segment, from its first parameter.
func (n *node) followParams(s *pattern.Segment) *node {
	if !s.TakesAll() {
		return n.makeFork().followEdge(s)
	}
	if n.children != nil {
		n.makeFork()
	}
	if n.param == nil {
		n.param = new(node)
	}
	return n.param
}

func (n *node) makeFork() *fork {
	if n.fork == nil {
		n.fork = new(fork)
	}
	return n.fork
}

func (f *fork) followEdge(s *pattern.Segment) *node {
	at := 0
	for ; at < len(f.edges) && !s.Precedes(&f.edges[at].segment); at++ {
		if e := f.edges[at]; e.segment.SameShape(s) {
			return &e.node
		}
	}
	f.edges = slices.Insert(f.edges, at, &edge{segment: *s})
	return &f.edges[at].node
}

func (f *fork) spanLeaf(rest pattern.Pattern) *leaf {
	at, found := rest.PlaceAmong(len(f.spans), func(i int) pattern.Pattern { return f.spans[i].rest })
	if !found {
		f.spans = slices.Insert(f.spans, at, &span{rest: append(pattern.Pattern(nil), rest...)})
	}
	return &f.spans[at].leaf
}

func sharedPrefixLen(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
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
		n.fork = &fork{edges: slices.Clone(f.edges), spans: slices.Clone(f.spans), catchAll: f.catchAll}
		for i, e := range f.edges {
			n.fork.edges[i] = copyOf(e)
			n.fork.edges[i].node.unshare()
		}
		for i, s := range f.spans {
			n.fork.spans[i] = copyOf(s)
		}
	}
}
