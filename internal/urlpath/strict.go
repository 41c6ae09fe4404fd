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
	const tops = 0x80 * ones
	if strings.HasPrefix(path, ".") { // which has no slash before it
		return false
	}
	var found uint64
	for at := 0; ; at += WordSize - 1 {
		var w uint64
		switch {
		case at+WordSize <= len(path):
			w = Word(path, at)
		case len(path) >= WordSize:
			w = Word(path, len(path)-WordSize)
		default:
			w = LastWord(path) | 'a'*ones>>(8*len(path)) // which fills the zeros before it
		}
		// Each term sets a byte's top bit: not ASCII, DEL, a control, and so on.
		found |= w | (w + ones) | (w - ' '*ones) | zeros(w^';'*ones) | zeros(w^'\\'*ones) | Slashes(w)&Slashes(w>>8|ones)
		if at+WordSize >= len(path) {
			return found&tops == 0
		}
	}
}

func zeros(w uint64) uint64 { return (w - ones) &^ w }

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
