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
	route *route
	fork  *fork // set unless the way on is text alone, or a plain parameter alone
}

// A fork is a place where a dead end may leave something else to try.
type fork struct {
	regexps  []*regexpEdge // as they first appeared
	catchAll *route
}

type regexpEdge struct {
	constraint *pattern.Constraint
	node       node
}

// A search is what one match notes on its way. It stays on the stack, so nothing
// is allocated until the route is known.
type search struct {
	root *node
	ends [24]uint32 // of the first wildcards' values

	// mayBeUnclean is set by a value that could make the path unclean.
	// Most requests have none, and are spared a scan.
	mayBeUnclean bool
}

// find returns the best route under root for path, or nil.
func (s *search) find(root *node, path string) *route {
	s.root = root
	return root.match(path, 0, s, 0)
}

// repeatFrom searches again to note the ends from the given wildcard on, for a
// route that has more than there is room for.
func (s *search) repeatFrom(wildcard int, path string) { s.root.match(path, 0, s, -wildcard) }

func (s *search) noteEnd(wildcard, end int) {
	if uint(wildcard) < uint(len(s.ends)) {
		s.ends[wildcard] = uint32(end)
	}
}

// takeRest notes that the catch-all of rt, which may be nil, ends the path.
func (s *search) takeRest(rt *route, wildcard int, path string) *route {
	if rt != nil {
		s.noteEnd(wildcard, len(path))
		s.mayBeUnclean = true
	}
	return rt
}

// match returns the best route below n for path[at:], or nil.
// The path up to at has passed the given number of parameters.
//
// It goes straight down until it meets a fork. The loop is in one piece and makes
// no call, so that it runs in registers: that is a third of a request's time.
func (n *node) match(path string, at int, s *search, passed int) *route {
	last := urlpath.LastWord(path)
down:
	for uint(at) < uint(len(path)) {
		if n.fork != nil {
			return n.matchEachWay(path, at, s, passed)
		}
		if n.param != nil {
			if path[at]|1 == '/' { // the value is empty, or starts with a dot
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
					return n.param.route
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
			if n = &children[i]; next&n.mask != n.head {
				continue
			}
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
	if n.route == nil && n.fork != nil {
		return s.takeRest(n.fork.catchAll, passed, path)
	}
	return n.route
}

// matchEachWay is match at a fork.
func (n *node) matchEachWay(path string, at int, s *search, passed int) *route {
	if child := n.child(path[at]); child != nil && strings.HasPrefix(path[at:], child.text) {
		if rt := child.match(path, at+len(child.text), s, passed); rt != nil {
			return rt
		}
	}
	rt := n.matchParams(path, at, func(param *node, end int) *route {
		s.noteEnd(passed, end)
		s.mayBeUnclean = s.mayBeUnclean || path[at]|1 == '/'
		return param.match(path, end, s, passed+1)
	})
	if rt != nil {
		return rt
	}
	return s.takeRest(n.fork.catchAll, passed, path)
}

// matchParams tries n's parameters on path[at:], best first. It calls matchRest
// for each parameter that takes the segment, with where that ends.
func (n *node) matchParams(path string, at int, matchRest func(param *node, end int) *route) *route {
	var ways fork
	if n.fork != nil {
		ways = *n.fork
	}
	if n.param == nil && ways.regexps == nil {
		return nil
	}
	end := urlpath.SegmentEnd(path, at)
	for _, edge := range ways.regexps {
		if edge.constraint.Allows(path[at:end]) {
			if rt := matchRest(&edge.node, end); rt != nil {
				return rt
			}
		}
	}
	if n.param != nil {
		if rt := matchRest(n.param, end); rt != nil {
			return rt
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
