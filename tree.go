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
// Each node offers its text child, then the segments that have a regexp or more
// text, then its plain parameter, then the routes with a {name...} here, and last
// its catch-all. /pets/pug/toys follows "pets/" and "p", finds no child for
// "u", and backs up to "pets/", where the parameter takes "pug". Had the path
// ended there, it would have backed up again to /*file.
//
// A node can be reached at only one offset of a path, so none is visited twice.

import (
	"math/bits"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

type node struct {
	text       string // what leads here; empty for the root and after a wildcard
	head, mask uint64 // the first word of text, and the bytes of it that count

	// children differ in their first byte, and the heaviest come first. Holding
	// them by value saves a cache miss at each step down.
	children []node
	weight   int // the routes at or below this node

	param *node
	leaf  leaf  // of the routes that end here
	fork  *fork // set unless what follows is text alone, or a plain parameter alone
}

// A fork is a place where a dead end may leave something else to try.
// Its lists have the best first.
type fork struct {
	edges    []*edge
	spans    []*span
	catchAll leaf
}

// An edge is the rest of a segment that has a regexp, or text after a parameter.
type edge struct {
	segment pattern.Segment
	node    node
}

// A span is the rest of a route, from a {name...} that has more after it.
type span struct {
	rest pattern.Pattern
	leaf leaf
}

// A leaf lists the routes of one shape, the best first: that of the tree's own
// method, then in the tree for HEAD that of GET, then that of Any.
//
// The best may refuse a path that has its shape. Beside GET /{key+}, a mount at / still gets GET /.
type leaf struct {
	route *route // nil if there is none
	next  *leaf  // which does not change, as the copies of a tree share it
}

// best returns the first route of l that takes the path of s, or nil.
func (l *leaf) best(s *search) *route {
	if l.route != nil && l.route.refuses != refusesNothing {
		return l.ask(s)
	}
	return l.route
}

//go:noinline
func (l *leaf) ask(s *search) *route {
	return l.firstThatMatches(s.Routed, s.mayBeUnclean, pattern.Exact)
}

// firstThatMatches asks each route's own pattern, if the tree cannot know.
func (l *leaf) firstThatMatches(path urlpath.Path, mayHaveEmptyValue bool, c pattern.Case) *route {
	for ; l != nil && l.route != nil; l = l.next {
		if l.route.refuses == refusesNothing || l.route.refuses == refusesEmptyValue && !mayHaveEmptyValue {
			return l.route
		}
		var room [8]pattern.Bounds
		if _, ok := l.route.pattern().Locate(room[:0], path, 0, c); ok {
			return l.route
		}
	}
	return nil
}

// A search is what one match notes on its way. It stays on the stack, so nothing
// is allocated until the route is known.
type search struct {
	query
	root *node
	ends [24]uint32 // of the first wildcards' values

	// mayBeUnclean is set by an encoded slash, and by a value that could make the
	// path unclean. Most requests have neither, and are spared a scan.
	mayBeUnclean bool
}

// find returns the best route under root for path, or nil.
func (s *search) find(root *node, path urlpath.Path) *route {
	s.root, s.Routed = root, path
	return s.findFrom(0)
}

// findFrom is find, and notes the ends from the given wildcard on.
func (s *search) findFrom(wildcard int) *route {
	if !isRooted(s.Routed.Cuts) {
		return nil
	}
	return s.root.match(s.Routed.Cuts, len("/"), s, -wildcard)
}

// isRooted reports whether path starts with the slash that the root stands for.
func isRooted(path string) bool { return path != "" && path[0] == '/' }

func (n *node) isEmpty() bool {
	return n.children == nil && n.param == nil && n.leaf.route == nil && n.fork == nil
}

func (s *search) noteEnd(wildcard, end int) {
	if uint(wildcard) < uint(len(s.ends)) {
		s.ends[wildcard] = uint32(end)
	}
}

// noteAll notes the values of several wildcards, from the given one on.
func (s *search) noteAll(wildcard int, values []pattern.Bounds) {
	for i, value := range values {
		s.noteEnd(wildcard+i, value.End)
		s.mayBeUnclean = s.mayBeUnclean || couldBeUnclean(s.Routed.Cuts[value.Start])
	}
}

// couldBeUnclean reports whether a value that starts at this byte is empty or has a dot first.
func couldBeUnclean(first byte) bool { return first == '/' || first == '.' }

// takeRest returns the route of a catch-all's leaf, or nil, and notes that it ends the path.
func (s *search) takeRest(l *leaf, wildcard int) *route {
	if l.route == nil {
		return nil
	}
	s.noteEnd(wildcard, s.Routed.Len())
	s.mayBeUnclean = true
	return l.best(s)
}

// match returns the best route below n for path[at:], or nil.
// The path up to at has passed the given number of wildcards.
//
// The loop is in one piece and makes no call until there is a real choice, so
// that it runs in registers: that is a third of a request's time.
func (n *node) match(path string, at int, s *search, passed int) *route {
	last := urlpath.LastWord(path)
down:
	for uint(at) < uint(len(path)) {
		if n.fork != nil {
			child := n.childStarting(urlpath.WordAt(path, at, last))
			if child != nil || n.fork.edges != nil || n.fork.spans != nil || n.param != nil && n.fork.catchAll.route != nil {
				return n.matchEachWay(child, path, at, s, passed)
			}
			if n.param == nil {
				return s.takeRest(&n.fork.catchAll, passed)
			}
		}
		if n.param != nil {
			if couldBeUnclean(path[at]) {
				s.mayBeUnclean = true
			}
			for {
				found := urlpath.Slashes(urlpath.WordAt(path, at, last))
				if found != 0 {
					at += bits.TrailingZeros64(found) / 8
					break
				}
				if at += urlpath.WordSize; at >= len(path) {
					s.noteEnd(passed, len(path))
					return n.param.leaf.best(s)
				}
			}
			s.noteEnd(passed, at)
			n, passed = n.param, passed+1
			// Only text that starts with the slash just found can follow.
			// Often the slash is all of it, and there is nothing to compare.
			if len(n.children) == 1 && len(n.children[0].text) == 1 {
				n, at = &n.children[0], at+1
				continue
			}
		}
		next, children := urlpath.WordAt(path, at, last), n.children
		for i := range children {
			if next&children[i].mask != children[i].head {
				continue
			}
			n = &children[i]
			if len(n.text) > len(path)-at {
				return nil
			}
			for i := len(n.text) - urlpath.WordSize; i > 0; i -= urlpath.WordSize {
				if urlpath.Word(n.text, i) != urlpath.Word(path, at+i) {
					return nil
				}
			}
			at += len(n.text)
			continue down
		}
		return nil
	}
	if rt := n.leaf.best(s); rt != nil || n.fork == nil {
		return rt
	}
	return s.takeRest(&n.fork.catchAll, passed)
}

// matchEachWay is match at a fork. child is the one whose text may come next, if any.
func (n *node) matchEachWay(child *node, path string, at int, s *search, passed int) *route {
	if child != nil && strings.HasPrefix(path[at:], child.text) {
		if rt := child.match(path, at+len(child.text), s, passed); rt != nil {
			return rt
		}
	}
	var room [4]pattern.Bounds
	if n.param != nil || n.fork.edges != nil {
		end := urlpath.SegmentEnd(path, at)
		for _, e := range n.fork.edges {
			if values, ok := e.segment.Divide(room[:0], s.Routed.Text[:end], at, end < len(path), pattern.Exact); ok {
				s.noteAll(passed, values)
				if rt := e.node.match(path, end, s, passed+len(values)); rt != nil {
					return rt
				}
			}
		}
		if n.param != nil {
			s.noteAll(passed, []pattern.Bounds{{Start: at, End: end}})
			if rt := n.param.match(path, end, s, passed+1); rt != nil {
				return rt
			}
		}
	}
	for _, sp := range n.fork.spans {
		if values, ok := sp.rest.Locate(room[:0], s.Routed, at-len("/"), pattern.Exact); ok {
			s.noteAll(passed, values)
			if rt := sp.leaf.best(s); rt != nil {
				return rt
			}
		}
	}
	return s.takeRest(&n.fork.catchAll, passed)
}

// childStarting returns the child whose text starts as a word of the path does, or nil.
func (n *node) childStarting(word uint64) *node {
	for i := range n.children {
		if child := &n.children[i]; word&child.mask == child.head {
			return child
		}
	}
	return nil
}

func (n *node) child(first byte) *node {
	for i := range n.children {
		if child := &n.children[i]; byte(child.head) == first {
			return child
		}
	}
	return nil
}
