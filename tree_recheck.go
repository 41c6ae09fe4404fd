package httprouter

// This file deals with the routes that the tree can take for a match when they are
// none: one that refuses an empty value, and one with a %2F in its text.
//
// The * of /{name=a/*}/b shares its node with the parameter of /a/{id}/{x}, since
// what follows must settle which wins. So the tree finds the first for /a//b. Such a
// route is then asked whether it matches, and only if it does not is the search made
// again, asking each. That finds the second.

import (
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// isMisled reports whether the tree has found a route that does not match: for an
// empty value, or for text that only stands in for a slash.
func (s *search) isMisled(rt *route) bool {
	return (rt.hasTextSlash || rt.refusesEmpty && s.mayBeUnclean) && !rt.pattern().Matches(s.path)
}

// askEach is findFrom, but takes a route only if its own pattern matches.
func (s *search) askEach(wildcard int) *route {
	rt := s.root.firstBelow(s.path, len("/"))
	if rt != nil {
		var room [8]pattern.Bounds
		values, _ := rt.pattern().Locate(room[:0], s.path, 0, pattern.Exact)
		for i, value := range values {
			s.noteEnd(i-wildcard, value.End)
		}
		s.mayBeUnclean = true
	}
	return rt
}

// firstBelow has only to keep the order of the tree, as the routes do the matching.
func (n *node) firstBelow(path urlpath.Path, at int) (rt *route) {
	var f fork
	if n.fork != nil {
		f = *n.fork
	}
	if rest := path.Cuts[at:]; rest == "" {
		rt = n.firstThatMatches(n.route, path, pattern.Exact)
	} else {
		if child := n.child(rest[0]); child != nil && strings.HasPrefix(rest, child.text) {
			rt = child.firstBelow(path, at+len(child.text))
		}
		end := urlpath.SegmentEnd(path.Cuts, at)
		for i := 0; rt == nil && i < len(f.edges); i++ {
			rt = f.edges[i].node.firstBelow(path, end)
		}
		if rt == nil && n.param != nil {
			rt = n.param.firstBelow(path, end)
		}
		for i := 0; rt == nil && i < len(f.spans); i++ {
			rt = n.firstThatMatches(f.spans[i].route, path, pattern.Exact)
		}
	}
	if rt == nil {
		rt = n.firstThatMatches(f.catchAll, path, pattern.Exact)
	}
	return rt
}

// firstThatMatches tries rt, which n holds or is nil, and then those behind it.
func (n *node) firstThatMatches(rt *route, path urlpath.Path, c pattern.Case) *route {
	var room [8]pattern.Bounds
	for ; rt != nil; rt = n.fork.behind[rt] {
		if _, ok := rt.pattern().Locate(room[:0], path, 0, c); ok {
			return rt
		}
		if n.fork == nil {
			break
		}
	}
	return nil
}

// keepBehind keeps a route that lost its slot to one of its shape, for the paths
// which that one refuses: beside GET /{key+}, a mount at / still gets GET /.
// n is the root. Nodes may move, so it must come after the last use of the slot.
func (n *node) keepBehind(winner, loser *route) {
	if !winner.refusesEmpty {
		return
	}
	n, _ = n.follow(winner.path, winner.pattern())
	f := n.makeFork()
	if f.behind == nil {
		f.behind = map[*route]*route{}
	}
	// There are at most three, for HEAD: its own, GET's and Any's.
	if other := f.behind[winner]; other != nil && loser.servesAny {
		winner = other
	} else if other != nil {
		f.behind[loser] = other
	}
	f.behind[winner] = loser
}
