// Package urlpath cuts and cleans the path of a request, and lists the ways in
// which a handler could read it.
package urlpath

import (
	"math/bits"
	"net/url"
	"strings"
)

// A Path is a decoded path, and where it is cut into segments. A slash that was
// sent as %2F may be text in a segment. For /a%2Fb/c, if it is:
//
//	Text   /a/b/c
//	Cuts   /a•b/c
//
// The two are of one length, so what is found in Cuts is taken from Text.
type Path struct{ Text, Cuts string }

// TextSlash stands in Cuts for a slash that does not separate.
const TextSlash = "\x00"

// Of returns the Path in which every slash of text separates.
func Of(text string) Path { return Path{text, text} }

// Segment returns the Path in which no slash of text separates.
func Segment(text string) Path { return Path{text, strings.ReplaceAll(text, "/", TextSlash)} }

// Join returns the parts one after another.
func Join(parts ...Path) Path {
	var text, cuts strings.Builder
	for _, p := range parts {
		text.WriteString(p.Text)
		cuts.WriteString(p.Cuts)
	}
	return Path{text.String(), cuts.String()}
}

// Len returns the length of p in bytes.
func (p Path) Len() int { return len(p.Cuts) }

// Slice returns the bytes of p from start up to end.
func (p Path) Slice(start, end int) Path { return Path{p.Text[start:end], p.Cuts[start:end]} }

// From returns the bytes of p from start on.
func (p Path) From(start int) Path { return Path{p.Text[start:], p.Cuts[start:]} }

// Rooted puts a slash in front of a path that has none.
func (p Path) Rooted() Path {
	if p.Cuts == "" || p.Cuts[0] != '/' {
		return Path{"/" + p.Text, "/" + p.Cuts}
	}
	return p
}

// ToggleSlash removes p's trailing slash, or adds one.
func (p Path) ToggleSlash() Path {
	switch {
	case strings.HasSuffix(p.Cuts, "/"):
		return p.Slice(0, p.Len()-1)
	case p.Cuts == p.Text:
		return Of(p.Text + "/")
	default:
		return Path{p.Text + "/", p.Cuts + "/"}
	}
}

// Escaped returns p as it is written in a URL.
func (p Path) Escaped() string {
	if p.Cuts == p.Text {
		if p.Text == "*" { // which net/url takes for the target of OPTIONS *
			return "%2A"
		}
		return (&url.URL{Path: p.Text}).EscapedPath()
	}
	var pieces []string
	start := 0
	for i := range p.Len() {
		if p.Cuts[i] != p.Text[i] {
			pieces, start = append(pieces, Of(p.Text[start:i]).Escaped()), i+1
		}
	}
	return strings.Join(append(pieces, Of(p.Text[start:]).Escaped()), "%2F")
}

// NextSegment cuts the first segment off a path that starts with a slash.
func NextSegment(path string) (text, rest string) {
	end := SegmentEnd(path, 1)
	return path[1:end], path[end:]
}

// SegmentEnd returns the index of the first slash from at on, or len(path).
func SegmentEnd(path string, at int) int {
	for ; at+WordSize <= len(path); at += WordSize {
		if found := Slashes(Word(path, at)); found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(path) && path[at] != '/' {
		at++
	}
	return at
}

// SegmentsEnd returns where the first n segments of a path that starts with a slash end.
func SegmentsEnd(path string, n int) (end int) {
	for ; n > 0 && end < len(path); n-- {
		end = SegmentEnd(path, end+1)
	}
	return end
}

// IsDots reports whether a segment is "." or "..".
func IsDots(text string) bool { return text == "." || text == ".." }
