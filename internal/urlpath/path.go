// Package urlpath cuts and cleans the path of a request.
package urlpath

import "strings"

// Clean returns the canonical form of the URL path p: it starts with a
// slash and has no empty, "." or ".." segment. A ".." removes the segment before
// it, if there is one. A path that ends in "/" or "/." keeps a trailing slash.
//
//	a//b/./c/..   becomes   /a/b
//	/../a/.       becomes   /a/
func Clean(p string) string {
	p = Rooted(p)
	if IsClean(p) {
		return p
	}
	c := newCleaner(p)
	for c.unread != "" {
		c.readSegment()
	}
	return string(c.cleaned())
}

// Rooted puts a slash in front of a path that has none.
func Rooted(path string) string {
	if path == "" || path[0] != '/' {
		return "/" + path
	}
	return path
}

// NextSegment cuts the first segment off a path that starts with a slash.
func NextSegment(path string) (text, rest string) {
	end := SegmentEnd(path, 1)
	return path[1:end], path[end:]
}

// SegmentEnd returns the index of the first slash from at on, or len(path).
func SegmentEnd(path string, at int) int {
	for at < len(path) && path[at] != '/' {
		at++
	}
	return at
}

func IsDots(text string) bool { return text == "." || text == ".." }

// IsClean reports whether Clean would leave path as it is.
func IsClean(path string) bool {
	if path == "" || path[0] != '/' {
		return false
	}
	if !mayBeUnclean(path) {
		return true
	}
	for path != "" {
		var text string
		text, path = NextSegment(path)
		if IsDots(text) || text == "" && path != "" {
			return false
		}
	}
	return true
}

// A cleaner cleans a path from the right. Whether a segment stays depends only
// on those after it, so one pass gives the clean form of every suffix in turn.
type cleaner struct {
	unread  string
	buf     []byte // the result grows leftwards from the end
	start   int
	dotDots int // ".." segments that have yet to remove one
}

func newCleaner(path string) cleaner {
	c := cleaner{unread: path, buf: make([]byte, len(path)), start: len(path)}
	if strings.HasSuffix(path, "/") || strings.HasSuffix(path, "/.") {
		c.prepend("/")
	}
	return c
}

func (c *cleaner) prepend(text string) {
	c.start -= len(text)
	copy(c.buf[c.start:], text)
}

// readSegment takes in the last unread segment.
func (c *cleaner) readSegment() {
	slash := strings.LastIndexByte(c.unread, '/')
	switch text := c.unread[slash:]; {
	case text == "/" || text == "/.":
	case text == "/..":
		c.dotDots++
	case c.dotDots > 0:
		c.dotDots--
	default:
		c.prepend(text)
	}
	c.unread = c.unread[:slash]
}

// cleaned returns the clean form of the segments read so far.
func (c *cleaner) cleaned() []byte {
	if c.start == len(c.buf) {
		return []byte{'/'}
	}
	return c.buf[c.start:]
}
