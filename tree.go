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

import "strings"

type node struct {
	head, mask uint64
	text       string
	children   []node
	param      *node
	route      *route
	forks      bool
	weight     int32

	catchAll   *route
	regexps    []*node // as they first appeared
	constraint *constraint
}

// valueEnds records where the first wildcards of a match end. It stays on the
// stack, so nothing is allocated until the route is known. Values past it are
// found again by scanning.
type valueEnds [8]int

func (e *valueEnds) set(i, end int) {
	if uint(i) < uint(len(e)) {
		e[i] = end
	}
}

// match returns the best route below n for path[at:], or nil.
// The path up to at has passed the given number of wildcards.
//
// It goes straight down for as long as there is one way on. The loop is in one
// piece and makes no call, so that it runs in registers.
func (n *node) match(path string, at int, ends *valueEnds, passed int) *route {
	last := lastWord(path)
walk:
	for uint(at) < uint(len(path)) {
		if n.forks {
			return n.matchEachWay(path, at, ends, passed)
		}
		if n.param != nil {
			for {
				i := indexSlash(wordAt(path, at, last))
				if at += i; at >= len(path) {
					ends.set(passed, len(path))
					return n.param.route
				} else if i < wordSize {
					break
				}
			}
			ends.set(passed, at)
			n, passed = n.param, passed+1
		}
		next := wordAt(path, at, last)
		children := n.children
		for i := range children {
			if n = &children[i]; next&n.mask == n.head {
				if len(n.text) > len(path)-at {
					return nil
				}
				for i := len(n.text) - wordSize; i > 0; i -= wordSize {
					if word(n.text, i) != word(path, at+i) {
						return nil
					}
				}
				at += len(n.text)
				continue walk
			}
		}
		return nil
	}
	return n.routeAtEnd()
}

// matchEachWay is match where a dead end leaves something else to try.
func (n *node) matchEachWay(path string, at int, ends *valueEnds, passed int) *route {
	if child := n.child(path[at]); child != nil && strings.HasPrefix(path[at:], child.text) {
		if rt := child.match(path, at+len(child.text), ends, passed); rt != nil {
			return rt
		}
	}
	return n.matchWildcards(path, at, func(param *node, end int) *route {
		ends.set(passed, end)
		return param.match(path, end, ends, passed+1)
	})
}

// matchWildcards tries n's wildcards on path[at:], best first. It calls matchRest
// for each parameter that takes the segment, with where that ends.
func (n *node) matchWildcards(path string, at int, matchRest func(param *node, end int) *route) *route {
	if n.param == nil && n.regexps == nil {
		return n.catchAll
	}
	end := segmentEnd(path, at)
	for _, param := range n.regexps {
		if param.constraint.allows(path[at:end]) {
			if rt := matchRest(param, end); rt != nil {
				return rt
			}
		}
	}
	if n.param != nil {
		if rt := matchRest(n.param, end); rt != nil {
			return rt
		}
	}
	return n.catchAll
}

// routeAtEnd returns the route for a path that ends at n.
func (n *node) routeAtEnd() *route {
	if n.route != nil {
		return n.route
	}
	return n.catchAll
}

func (n *node) child(first byte) *node {
	for i := range n.children {
		if child := &n.children[i]; byte(child.head) == first {
			return child
		}
	}
	return nil
}
