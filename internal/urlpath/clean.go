package urlpath

import "strings"

// Clean returns p with a slash in front, and no empty, "." or ".." segment.
// A path that ends in "/" or "/." keeps a trailing slash.
func (p Path) Clean() Path {
	if p = p.Rooted(); IsClean(p.Cuts) {
		return p
	}
	c := newCleaner(p)
	for c.unread > 0 {
		c.readSegment()
	}
	return c.result(p.Len())
}

// IsClean reports whether Clean would leave path as it is.
func IsClean(path string) bool {
	if path == "" || path[0] != '/' {
		return false
	}
	if path = skipPlainStart(path); path == "" {
		return true
	}
	for path = path[SegmentEnd(path, 0):]; path != ""; {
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
	path       Path
	unread     int    // path[:unread] is yet to be read
	cuts, text []byte // the result grows leftwards from the end; text is nil if it is the same
	start      int
	dotDots    int // ".." segments that have yet to remove one
}

func newCleaner(p Path) cleaner {
	c := cleaner{path: p, unread: p.Len(), cuts: make([]byte, p.Len()), start: p.Len()}
	if p.Text != p.Cuts {
		c.text = make([]byte, p.Len())
	}
	if strings.HasSuffix(p.Cuts, "/") || strings.HasSuffix(p.Cuts, "/.") {
		c.prepend(Of("/"))
	}
	return c
}

func (c *cleaner) prepend(p Path) {
	c.start -= p.Len()
	if copy(c.cuts[c.start:], p.Cuts); c.text != nil {
		copy(c.text[c.start:], p.Text)
	}
}

// readSegment takes in the last unread segment.
func (c *cleaner) readSegment() {
	slash := strings.LastIndexByte(c.path.Cuts[:c.unread], '/')
	switch segment := c.path.Slice(slash, c.unread); {
	case segment.Cuts == "/" || segment.Cuts == "/.":
	case segment.Cuts == "/..":
		c.dotDots++
	case c.dotDots > 0:
		c.dotDots--
	default:
		c.prepend(segment)
	}
	c.unread = slash
}

// result returns the unread segments as they are, and then at most limit of the
// others, cleaned.
func (c *cleaner) result(limit int) Path {
	unread, end := c.path.Slice(0, c.unread), c.start
	if end == len(c.cuts) {
		return Path{unread.Text + "/", unread.Cuts + "/"}
	}
	for ; end < len(c.cuts); end++ {
		if c.cuts[end] == '/' {
			if limit--; limit < 0 {
				break
			}
		}
	}
	cuts := unread.Cuts + string(c.cuts[c.start:end])
	if c.text == nil {
		return Of(cuts)
	}
	return Path{unread.Text + string(c.text[c.start:end]), cuts}
}
