package urlpath

import (
	"iter"
	"slices"
	"strings"
)

// Sent is the path of a request, in each way that it can be cut into segments.
type Sent struct {
	Routed Path   // the split that routes are matched on
	Raw    string // URL.RawPath

	// lastCuts are those of the last split. They are "" unless a slash was
	// encoded, as then there is only one.
	lastCuts string
}

// ReadRaw takes in a URL's RawPath, once Routed has its Path.
func (s *Sent) ReadRaw(raw string, keepEncodedSlashes bool) {
	s.Raw = raw
	if last := LastSplit(s.Routed.Text, raw); last.Cuts != last.Text {
		s.lastCuts = last.Cuts
		if keepEncodedSlashes {
			s.Routed = last
		}
	}
}

// HasEncodedSlash reports whether ReadRaw has found one.
func (s *Sent) HasEncodedSlash() bool { return s.lastCuts != "" }

// Last returns the split in which no encoded slash separates.
func (s *Sent) Last() Path {
	if s.lastCuts == "" {
		return s.Routed
	}
	return Path{s.Routed.Text, s.lastCuts}
}

// IsCleanAsSent is also true of a path whose dots or doubled slashes came escaped.
func (s *Sent) IsCleanAsSent() bool {
	return IsClean(s.Routed.Cuts) || IsClean(s.Raw) && UnescapesTo(s.Raw, s.Routed.Text)
}

// RawFrom returns Raw without the first n bytes of the path, which end a segment. It is "" if a
// %2F in those separated, as no split then has the later ones as text.
func (s *Sent) RawFrom(n int) string {
	if s.Raw == "" || !strings.HasPrefix(s.Last().Cuts, s.Routed.Cuts[:n+len("/")]) || !UnescapesTo(s.Raw, s.Routed.Text) {
		return ""
	}
	return TrimRaw(s.Raw, n)
}

// Readings yields those of the path, and if asked, those without its semicolons too.
func (s *Sent) Readings(depth int, dropSemicolons bool) iter.Seq[Path] {
	return func(yield func(Path) bool) {
		last := s.Last()
		paths := append(make([]Path, 0, 3), last)
		if dropSemicolons {
			paths = slices.Compact(append(paths, last.WithoutSemicolons(last.Cuts), last.WithoutSemicolons(last.Text)))
		}
		for _, path := range paths {
			for reading := range Readings(path, depth) {
				if !yield(reading) {
					return
				}
			}
		}
	}
}
