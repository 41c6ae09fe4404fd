package httprouter

// The radix tree finds the one route that serves a path. Routes share a node
// for as long as they share text, and a wildcard hangs off the node where it
// starts. For /pets/popular, /pets/photos, /pets/:id/toys and /*file:
//
//	/ ─┬─ pets/ ─┬─ p ─┬─ opular     /pets/popular
//	   │         │     └─ hotos      /pets/photos
//	   │         └─ : ─── /toys      /pets/:id/toys
//	   └─ *                          /*file
//
// Each node offers its text child, then its regexps, then its parameter, then
// its catch-all. /pets/pug/toys follows "/", "pets/" and "p", finds no child for
// "u", and backs up to "pets/", where the parameter takes "pug". Had the path
// ended there, it would have backed up again to /*file.
//
// A node can be reached at only one offset of a path, so none is visited twice.

import (
	"slices"
	"strings"
)

type node struct {
	text string // what leads here; empty for the root and after a wildcard

	// children is indexed by a child's first byte less lowest, with gaps.
	children []*node
	lowest   byte

	params     []*node // the regexps as they first appeared, then the plain one
	constraint *constraint
	catchAll   *route
	route      *route
}

// valueEnds records where the first wildcards of a match end. It stays on the
// stack, so nothing is allocated until the route is known. Values past it are
// found again by scanning.
type valueEnds [8]int

// match returns the best route below n for path[at:], or nil.
// The path up to at has passed the given number of wildcards.
//
// It calls itself only where a dead end would have something else to try.
func (n *node) match(path string, at int, ends *valueEnds, passed int) *route {
	for at < len(path) {
		if child := n.child(path[at]); child != nil && strings.HasPrefix(path[at:], child.text) {
			if n.params == nil && n.catchAll == nil {
				n, at = child, at+len(child.text)
				continue
			}
			if rt := child.match(path, at+len(child.text), ends, passed); rt != nil {
				return rt
			}
		}
		if n.params == nil {
			return n.catchAll
		}
		end := segmentEnd(path, at)
		if passed < len(ends) {
			ends[passed] = end
		}
		passed++
		if only := n.params[0]; only.constraint == nil && n.catchAll == nil {
			n, at = only, end
			continue
		}
		for _, param := range n.params {
			if param.constraint.allows(path[at:end]) {
				if rt := param.match(path, end, ends, passed); rt != nil {
					return rt
				}
			}
		}
		return n.catchAll
	}
	return n.routeAtEnd()
}

// routeAtEnd returns the route for a path that ends at n.
func (n *node) routeAtEnd() *route {
	if n.route != nil {
		return n.route
	}
	return n.catchAll
}

func (n *node) child(first byte) *node {
	if i := int(first - n.lowest); i < len(n.children) {
		return n.children[i]
	}
	return nil
}

// slot returns the place below n for a route with the given pattern, adding
// nodes as needed. It adds none if the place is taken.
func (n *node) slot(path string, p pattern) **route {
	at, end := 0, 0 // path[at:end] is text that has yet to be followed
	for i := range p {
		s := &p[i]
		textEnd := end + len("/") + len(s.text)
		end += s.width
		switch s.kind {
		case textSegment:
		case catchAllSegment:
			return &n.followText(path[at:textEnd]).catchAll
		default:
			n, at = n.followText(path[at:textEnd]).followParam(s.constraint), end
		}
	}
	return &n.followText(path[at:]).route
}

func (n *node) followText(text string) *node {
	for text != "" {
		child := n.child(text[0])
		if child == nil {
			child = &node{text: text}
			n.setChild(child)
		}
		shared := sharedPrefixLen(text, child.text)
		if shared < len(child.text) {
			tail := child
			child = &node{text: tail.text[:shared]}
			tail.text = tail.text[shared:]
			child.setChild(tail)
			n.setChild(child)
		}
		n, text = child, text[shared:]
	}
	return n
}

func (n *node) setChild(child *node) {
	first := child.text[0]
	if n.children == nil {
		n.lowest = first
	}
	lowest := min(n.lowest, first)
	size := max(int(n.lowest)+len(n.children), int(first)+1) - int(lowest)
	if size > len(n.children) {
		grown := make([]*node, size)
		copy(grown[n.lowest-lowest:], n.children)
		n.children, n.lowest = grown, lowest
	}
	n.children[first-n.lowest] = child
}

func (n *node) followParam(c *constraint) *node {
	i := 0
	for ; i < len(n.params); i++ {
		existing := n.params[i]
		if existing.constraint.equal(c) {
			return existing
		}
		if existing.constraint == nil {
			break
		}
	}
	n.params = slices.Insert(n.params, i, &node{constraint: c})
	return n.params[i]
}

func sharedPrefixLen(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
