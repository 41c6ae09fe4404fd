package httprouter

// This file finds the path that a near miss is redirected to.

import (
	"strings"
	"unicode/utf8"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// hasNothingNear is true of most clean paths that have no route, and false of all that are
// redirected. Without a capital on either side, another letter case finds nothing new.
func (m *methodTree) hasNothingNear(path urlpath.Path) bool {
	return !m.hasCapitals && m.short == nil && !strings.HasSuffix(path.Cuts, "/") &&
		m.slashDepths>>(strings.Count(path.Cuts, "/")%64)&1 == 0 && urlpath.IsLowerASCII(path.Cuts)
}

// redirect returns a clean path with a route to send an unmatched one to, or the empty path.
func (m *methodTree) redirect(path urlpath.Path, trailingSlash, fixedPath bool) (to urlpath.Path) {
	if urlpath.IsClean(path.Cuts) {
		// Taking a slash off costs less than the search that rules out the rest.
		if trailingSlash && strings.HasSuffix(path.Cuts, "/") && m.serves(path.ToggleSlash()) {
			return path.ToggleSlash()
		}
		if fixedPath && !m.mayBeNear(path) {
			return to
		}
	}
	var onlySlash bool
	if trailingSlash {
		to, onlySlash = m.slashRedirect(path)
	}
	// A path that needs more than its slash mended is the fixer's first, as it
	// keeps the slash as it is when it can.
	if fixedPath && !onlySlash {
		if repaired := m.repairCase(path.Clean(), trailingSlash); repaired.Len() > 0 {
			return repaired
		}
	}
	return to
}

// slashRedirect returns path with its trailing slash added or removed, as a client
// would request it, or the empty path if no route serves that. onlySlash reports
// whether one would have served it before it was cleaned, too.
func (m *methodTree) slashRedirect(path urlpath.Path) (to urlpath.Path, onlySlash bool) {
	toggled := path.ToggleSlash()
	if !strings.HasPrefix(toggled.Cuts, "/") {
		return urlpath.Path{}, false
	}
	if to = toggled.Clean(); to.Cuts != "/" && strings.HasSuffix(toggled.Cuts, "/.") {
		to = to.ToggleSlash() // as http.Redirect cleans it
	}
	if !m.serves(to) {
		return urlpath.Path{}, false
	}
	return to, to == toggled || m.serves(toggled)
}

// repairCase returns a clean path respelled in the case of a route's text, or the
// empty path if no route is that close. It may add or remove a trailing slash too.
func (m *methodTree) repairCase(path urlpath.Path, trailingSlash bool) urlpath.Path {
	rt := new(caseSearch).find(&m.root, path)
	if trailingSlash && path.Cuts != "/" {
		toggled := path.ToggleSlash()
		other := new(caseSearch).find(&m.root, toggled)
		if other != nil && (rt == nil || pattern.IsLowerTwin(other.path, rt.path)) {
			rt, path = other, toggled
		}
	}
	if rt == nil {
		return urlpath.Path{}
	}
	return rt.pattern().Respell(path)
}

// mayBeNear is false only if no route matches path, in any case and with a
// slash more or less. It ends most 404s in one search instead of three.
func (m *methodTree) mayBeNear(path urlpath.Path) bool {
	var search caseSearch
	return search.find(&m.root, path) != nil || search.nearEnd
}

// A caseSearch matches text in any case, and otherwise as node.match does. It
// branches only into text that the tree has, so it too visits no node twice.
//
// Nodes divide text between bytes and case belongs to runes, so its place in the
// tree is a node and the end of that node's text that is still unread.
type caseSearch struct {
	path    urlpath.Path
	nearEnd bool // it has come within a byte of the path's end
}

func (s *caseSearch) find(root *node, path urlpath.Path) *route {
	s.path = path
	return s.match(root, "/", path.Cuts)
}

func (s *caseSearch) match(n *node, unread, path string) *route {
	for unread != "" && path != "" && unread[0]|path[0] < utf8.RuneSelf {
		if pattern.LowerASCII(unread[0]) != pattern.LowerASCII(path[0]) {
			return nil
		}
		unread, path = unread[1:], path[1:]
	}
	s.nearEnd = s.nearEnd || len(path) <= 1
	if path != "" && (unread != "" || n.children != nil) {
		if rt := s.matchRune(n, unread, path); rt != nil {
			return rt
		}
	}
	if unread != "" {
		return nil
	}
	rt := n.leaf.route
	if path != "" {
		rt = s.matchWildcards(n, s.path.Len()-len(path))
	}
	if rt != nil || n.fork == nil {
		return rt
	}
	// The path is clean, so no other value can be empty.
	return n.fork.catchAll.firstThatMatches(s.path, path == "", pattern.AnyCase)
}

// matchWildcards tries those of n but its catch-all on the path from at.
func (s *caseSearch) matchWildcards(n *node, at int) *route {
	if n.fork == nil && n.param == nil {
		return nil
	}
	end := urlpath.SegmentEnd(s.path.Cuts, at)
	rest := s.path.Cuts[end:]
	if n.fork == nil {
		return s.match(n.param, "", rest)
	}
	var room [4]pattern.Bounds
	for _, e := range n.fork.edges {
		if _, ok := e.segment.Divide(room[:0], s.path.Text[:end], at, rest != "", pattern.AnyCase); ok {
			if rt := s.match(&e.node, "", rest); rt != nil {
				return rt
			}
		}
	}
	if n.param != nil {
		if rt := s.match(n.param, "", rest); rt != nil {
			return rt
		}
	}
	for _, sp := range n.fork.spans {
		s.nearEnd = true // since it matches from there
		if _, ok := sp.rest.Locate(room[:0], s.path, at-len("/"), pattern.AnyCase); ok {
			return sp.leaf.route
		}
	}
	return nil
}

// matchRune tries each case of path's first rune as text.
func (s *caseSearch) matchRune(n *node, unread, path string) *route {
	cases, size := pattern.FirstInEachCase(path)
	for _, text := range cases {
		if n, unread, ok := n.read(unread, text); ok {
			if rt := s.match(n, unread, path[size:]); rt != nil {
				return rt
			}
		}
	}
	return nil
}

// read moves on through the tree by exactly text.
func (n *node) read(unread, text string) (_ *node, _ string, ok bool) {
	for i := range len(text) {
		if unread == "" {
			if n = n.child(text[i]); n == nil {
				return nil, "", false
			}
			unread = n.text
		}
		if unread[0] != text[i] {
			return nil, "", false
		}
		unread = unread[1:]
	}
	return n, unread, true
}
