package urlpath

import (
	"net/url"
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

// Forms returns, in room, the paths whose Readings are those of s: Last, and if asked, that without its semicolons.
func (s *Sent) Forms(room []Path, dropSemicolons bool) []Path {
	last := s.Last()
	if !dropSemicolons {
		return append(room, last)
	}
	return slices.Compact(append(room, last, last.WithoutSemicolons(last.Cuts), last.WithoutSemicolons(last.Text)))
}

// A Gap is text to put into a path. It is counted from the end, where a mount cuts nothing.
// The zero Gap is none.
type Gap struct {
	Text    string
	FromEnd int
}

// With returns s with the text of g in it, and no Raw.
func (s *Sent) With(g Gap) Sent {
	insert := func(text string) string {
		if text == "" {
			return ""
		}
		return text[:len(text)-g.FromEnd] + g.Text + text[len(text)-g.FromEnd:]
	}
	return Sent{Routed: Path{insert(s.Routed.Text), insert(s.Routed.Cuts)}, lastCuts: insert(s.lastCuts)}
}

// CleanAsMux returns Routed as http.ServeMux cleans it: while it is still escaped, if that gives a clean path.
func (s *Sent) CleanAsMux() Path {
	keepsEncodedSlashes := s.Routed == s.Last()
	if keepsEncodedSlashes && s.Raw != "" && UnescapesTo(s.Raw, s.Routed.Text) {
		raw := Of(s.Raw).cleanAsMux().Text
		text, _ := url.PathUnescape(raw) // it has the escapes of one that unescapes
		if clean := LastSplit(text, raw); IsClean(clean.Cuts) {
			return clean
		}
	}
	return s.Routed.cleanAsMux()
}

// cleanAsMux is Clean, but a last "/." leaves no slash.
func (p Path) cleanAsMux() Path {
	clean := p.Clean()
	if strings.HasSuffix(p.Cuts, "/.") && clean.Cuts != "/" {
		return clean.ToggleSlash()
	}
	return clean
}
