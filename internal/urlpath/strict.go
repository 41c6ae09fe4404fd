package urlpath

// This file finds the paths that servers disagree on, for a router in front of them.

import (
	"net/url"
	"strings"
	"unicode"
)

// IsPlain is true of most paths, and false of all that Ambiguity refuses or that
// have a semicolon. It is quicker than either test.
func IsPlain(path string) bool {
	if strings.HasPrefix(path, ".") { // which has no slash before it
		return false
	}
	if len(path) < WordSize {
		return unusual(LastWord(path)|'a'*ones>>(8*len(path))) == 0 // letters fill the zeros before it
	}
	found := unusual(Word(path, len(path)-WordSize))
	for ; len(path) > WordSize; path = path[WordSize-1:] {
		found |= unusual(Word(path, 0))
	}
	return found == 0
}

// unusual is not zero if w has a byte that is not printable ASCII, a ";", a
// backslash, or a slash before a slash or a dot. Each term sets such a byte's top bit.
func unusual(w uint64) uint64 {
	return (w | (w + ones) | (w - ' '*ones) | (w ^ ';'*ones - ones) | (w ^ '\\'*ones - ones) | slashPairs(w)) & (0x80 * ones)
}

// Ambiguity says why a server might take a path for another, or returns "".
// path and raw are a URL's Path and RawPath.
func Ambiguity(path, raw string) string {
	switch {
	case IsPlain(path):
	case strings.ContainsFunc(path, unicode.IsControl):
		return "the path has a control character"
	case strings.Contains(path, `\`):
		return "the path has a backslash"
	case strings.Contains(path, "//") && strings.Contains(asSentOn(path, raw), "//"):
		return "the path has two slashes in a row"
	default:
		for rest, more := path, true; more; {
			var segment string
			segment, rest, more = strings.Cut(rest, "/")
			if name, _, _ := strings.Cut(segment, ";"); IsDots(name) {
				return `the path has a "." or ".." segment`
			}
		}
	}
	return ""
}

// StartsAsHost reports whether a proxy would send on a path that starts with "//".
func StartsAsHost(path, raw string) bool {
	return strings.HasPrefix(path, "//") && strings.HasPrefix(asSentOn(path, raw), "//")
}

// asSentOn returns the path that a proxy sends. If raw has a byte such as "|", that
// is escaped afresh, and each %2F becomes a slash.
func asSentOn(path, raw string) string { return (&url.URL{Path: path, RawPath: raw}).EscapedPath() }

// MayClimb reports whether a server that resolves the dots of a URL's path, once
// or before and after decoding it, could leave its root.
func MayClimb(path, raw string) bool {
	if !strings.Contains(path, "/..") {
		return false
	}
	for depth, encoded := 0, hasEncodedSlash(raw); path != ""; {
		var segment string
		switch segment, path = NextSegment(path); segment {
		case "", ".":
		case "..":
			if depth--; depth < 0 || encoded {
				return true
			}
		default:
			depth++
		}
	}
	return false
}

// WithoutSemicolons drops from each segment a ";" and what follows it, as servlet
// containers do. ends says where segments end: it is p.Cuts, or p.Text to let an
// encoded slash end one too.
func (p Path) WithoutSemicolons(ends string) Path {
	var text, cuts strings.Builder
	for at := 0; at < p.Len(); {
		kept, _, _ := strings.Cut(p.Text[at:], ";")
		text.WriteString(kept)
		cuts.WriteString(p.Cuts[at : at+len(kept)])
		at = SegmentEnd(ends, at+len(kept))
	}
	return Path{text.String(), cuts.String()}
}
