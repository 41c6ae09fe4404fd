package pattern

import (
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Bounds are where a wildcard's value starts and ends.
type Bounds struct{ Start, End int }

// Matches reports whether s, which is not a Span, matches one segment of a path.
// more says whether others follow it.
func (s *Segment) Matches(text string, more bool) bool { return s.MatchesIn(text, more, Exact) }

// MatchesIn is Matches with s's text compared in case c.
func (s *Segment) MatchesIn(text string, more bool, c Case) bool {
	switch s.Kind {
	case Text:
		return text == s.Text || c == AnyCase && c.prefixLen(text, s.Text) == len(text)
	case Param:
		var room [4]Bounds
		_, ok := s.locate(room[:0], text, 0, more, c)
		return ok
	default:
		return !s.NonEmpty || text != "" || more
	}
}

// locate is Divide for a whole segment, which starts at text[start].
func (s *Segment) locate(found []Bounds, text string, start int, more bool, c Case) ([]Bounds, bool) {
	n := c.prefixLen(text[start:], s.Text)
	switch {
	case n < 0:
		return nil, false
	case s.Kind == Text:
		return found, start+n == len(text)
	}
	return s.Divide(found, text, start+n, more, c)
}

// Divide matches the wildcards of s with text[start:], which is what follows
// s.Text in one segment of a path, and appends the bounds of their values.
// A value may be empty only if it ends its segment, alone, and more follow.
func (s *Segment) Divide(found []Bounds, text string, start int, more bool, c Case) ([]Bounds, bool) {
	if s.several != nil {
		return s.several.divide(found, text, start, c)
	}
	n := c.suffixLen(text[start:], s.After)
	end := len(text) - n
	if n < 0 || start == end && (!more || n > 0 || s.NonEmpty) || !s.Constraint.allows(text[start:end]) {
		return nil, false
	}
	return append(found, Bounds{start, end}), true
}

// Matches reports whether p matches the whole of path.
func (p Pattern) Matches(path urlpath.Path) bool {
	var room [8]Bounds
	_, ok := p.Locate(room[:0], path, 0, Exact)
	return ok
}

// MatchesStart reports whether p, which has no Span, matches the first segments of path.
func (p Pattern) MatchesStart(path urlpath.Path) bool {
	path = path.Rooted()
	for i := range p {
		if path.Len() == 0 {
			return false
		}
		end := urlpath.SegmentEnd(path.Cuts, 1)
		if !p[i].Matches(path.Text[1:end], end < path.Len()) {
			return false
		}
		path = path.From(end)
	}
	return true
}

// Locate matches p with all of path from the slash at the given offset, and
// appends the bounds of each wildcard's value.
func (p Pattern) Locate(found []Bounds, path urlpath.Path, at int, c Case) (_ []Bounds, ok bool) {
	for i := range p {
		if at == path.Len() {
			return nil, false
		}
		start := at + len("/")
		switch s := &p[i]; s.Kind {
		case CatchAll:
			if s.KeepsSlash {
				start = at
			}
			return append(found, Bounds{start, path.Len()}), !s.NonEmpty || start < path.Len()
		case Span:
			at = withoutLastSegments(path.Cuts, len(p)-i-1)
			// What follows is the likelier to fail, and the shorter.
			if _, ok = p[i+1:].Locate(found, path, max(at, 0), c); !ok || at < start {
				return nil, false
			}
			n := c.suffixLen(path.Text[start:at], s.After)
			value := path.Cuts[start-1 : at-max(n, 0)]
			ok = n >= 0 && urlpath.IsClean(value) && !strings.HasSuffix(value, "/") && !strings.Contains(path.Cuts[at-n:at], "/")
			found = append(found, Bounds{start, at - n})
		default:
			at = urlpath.SegmentEnd(path.Cuts, start)
			found, ok = s.locate(found, path.Text[:at], start, at < path.Len(), c)
		}
		if !ok {
			return nil, false
		}
	}
	return found, at == path.Len()
}

// withoutLastSegments returns the length of path without its last n segments,
// or -1 if it has fewer.
func withoutLastSegments(path string, n int) int {
	end := len(path)
	for ; n > 0 && end >= 0; n-- {
		end = strings.LastIndexByte(path[:end], '/')
	}
	return end
}
