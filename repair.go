package httprouter

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// repairCase returns a clean path respelled in the case of a route's text, or
// "" if no route is that close. It may add or remove a trailing slash too.
func (m *methodTree) repairCase(path string, trailingSlash bool) string {
	rt := cursor{node: &m.root}.matchFold(path)
	if trailingSlash && path != "/" {
		toggled := toggleSlash(path)
		other := cursor{node: &m.root}.matchFold(toggled)
		if other != nil && (rt == nil || isLowerTwin(other.path, rt.path)) {
			rt, path = other, toggled
		}
	}
	if rt == nil {
		return ""
	}
	return rt.pattern.respell(path)
}

// isLowerTwin reports whether a and b first differ in one letter's case, with
// the lower in a. Upstream prefers that route even at the cost of a slash.
func isLowerTwin(a, b string) bool {
	at := sharedPrefixLen(a, b)
	for at > 0 && at < len(a) && !utf8.RuneStart(a[at]) {
		at--
	}
	inA, _ := utf8.DecodeRuneInString(a[at:])
	inB, _ := utf8.DecodeRuneInString(b[at:])
	return inA != inB && inA == unicode.ToLower(inB)
}

// A cursor is a place in the radix tree. Nodes divide text between bytes and
// case belongs to runes, so it may rest inside a node's text.
type cursor struct {
	node   *node
	unread string // the end of node.text
}

// matchFold is node.match for text in any case, and tries a node's ways in the
// same order. It branches only into text that the tree has, so it too visits no
// node twice.
func (c cursor) matchFold(path string) *route {
	for c.unread != "" && path != "" && c.unread[0]|path[0] < utf8.RuneSelf {
		if lowerASCII(c.unread[0]) != lowerASCII(path[0]) {
			return nil
		}
		c.unread, path = c.unread[1:], path[1:]
	}
	if path != "" {
		if rt := c.matchLetter(path); rt != nil {
			return rt
		}
	}
	if c.unread != "" {
		return nil
	}
	if path == "" {
		return c.node.routeAtEnd()
	}
	return c.node.matchWildcards(path, 0, func(param *node, end int) *route {
		return cursor{node: param}.matchFold(path[end:])
	})
}

// matchLetter tries each case of path's first rune as text, the lower first.
func (c cursor) matchLetter(path string) *route {
	r, size := utf8.DecodeRuneInString(path)
	if r == utf8.RuneError { // has no case, and may stand for any stray byte
		return c.matchText(path[:size], path[size:])
	}
	first := r
	if lower := unicode.ToLower(r); strings.EqualFold(string(lower), path[:size]) {
		first = lower
	}
	for r = first; ; {
		if rt := c.matchText(string(r), path[size:]); rt != nil {
			return rt
		}
		if r = unicode.SimpleFold(r); r == first {
			return nil
		}
	}
}

// matchText follows text exactly, and then the rest of the path in any case.
func (c cursor) matchText(text, rest string) *route {
	for i := range len(text) {
		if c.unread == "" {
			if c.node = c.node.child(text[i]); c.node == nil {
				return nil
			}
			c.unread = c.node.text
		}
		if c.unread[0] != text[i] {
			return nil
		}
		c.unread = c.unread[1:]
	}
	return c.matchFold(rest)
}

func lowerASCII(b byte) byte {
	if 'A' <= b && b <= 'Z' {
		return b + 'a' - 'A'
	}
	return b
}

// respell returns a path that p matches in some case, with p's own text in it.
func (p pattern) respell(path string) string {
	var out strings.Builder
	out.Grow(len(path))
	for i := range p {
		if p[i].kind == catchAllSegment {
			break
		}
		var value string
		value, path = nextSegment(path)
		for range p[i].text { // by runes: a letter's cases can differ in length
			_, size := utf8.DecodeRuneInString(value)
			value = value[size:]
		}
		out.WriteByte('/')
		out.WriteString(p[i].text)
		out.WriteString(value)
	}
	out.WriteString(path)
	return out.String()
}
