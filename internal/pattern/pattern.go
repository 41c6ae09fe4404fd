// Package pattern parses the paths of routes, rules and exceptions, matches them
// with requests, compares them with each other, and fills them in.
package pattern

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A Pattern is a parsed path. As in a path, a trailing slash makes an empty last segment.
// A {name=a/*} is the segments that it stands for, and text is decoded.
type Pattern []Segment

// A Kind is a sort of segment.
type Kind uint8

// The kinds, and how each is written.
const (
	Text     Kind = iota // text
	Param                // :name or {name}, with any regexp, text, and further {names}
	Star                 // * before the end
	Span                 // {name...}, {name+} or ** before the end, or with text after it
	CatchAll             // *, *name, {name...}, {name+} or ** at the end
)

// A Part is a segment's place in a {name=a/*}. Each of those segments has its
// Name, and the last has the text after its brace as After, even if it is Text.
type Part uint8

// The places.
const (
	Alone Part = iota
	JoinsNext
	EndsName
)

// A Segment is what stands between two slashes of a pattern.
type Segment struct {
	Text     string // all of a text segment, or what precedes its first wildcard; a slash in it is a %2F
	Wildcard        // the first, unless it is a text segment
	several  *division
	Width    int32 // its length as written, with its slash; the first of a {name=a/*} has it all
	Kind     Kind
	Part     Part

	// KeepsSlash is set for a catch-all whose value starts with the slash before it.
	KeepsSlash bool
	// NonEmpty is set for a plain parameter or a catch-all that takes no empty value.
	NonEmpty bool

	template   bool  // it was read as part of a template, or of ServeMux's pattern
	mux        bool  // of ServeMux's
	doubleStar bool  // it is the ** of a {name=a/**}
	respelled  bool  // Text may not be what follows its slash as written
	escaped    marks // those that its text has only by escapes
}

// A Wildcard takes one value from a path.
type Wildcard struct {
	Name       string // empty for a bare *
	Constraint *Constraint
	After      string // the text up to the next wildcard, or the end of the segment
}

// Wildcards returns the wildcards of s, from left to right.
func (s *Segment) Wildcards() []Wildcard {
	switch {
	case s.Kind == Text:
		return nil
	case s.several != nil:
		return s.several.wildcards
	}
	return []Wildcard{s.Wildcard}
}

// Wildcards returns the wildcards of p, from left to right.
func (p Pattern) Wildcards() (all []Wildcard) {
	for i := range p {
		all = append(all, p[i].Wildcards()...)
	}
	return all
}

// Names returns the name of each of p's values, which is empty for a bare *.
func (p Pattern) Names() (all []string) {
	for i := range p {
		switch p[i].Part {
		case Alone:
			for _, w := range p[i].Wildcards() {
				all = append(all, w.Name)
			}
		case EndsName:
			all = append(all, p[i].Name)
		}
	}
	return all
}

// CountNamed returns how many of p's values have a name.
func (p Pattern) CountNamed() int {
	return len(slices.DeleteFunc(p.Names(), func(name string) bool { return name == "" }))
}

// OddNames returns the names that seem to have taken in text, as :name.png has.
func (p Pattern) OddNames() (all []string) {
	for _, s := range p {
		if !s.template && !IsName("_"+s.Name) {
			all = append(all, s.Name)
		}
	}
	return all
}

// TakesAll reports whether s has one wildcard that takes whatever follows its Text.
func (s *Segment) TakesAll() bool { return s.Constraint == nil && s.After == "" }

// Has reports whether p has a segment of that kind.
func (p Pattern) Has(kind Kind) bool { return p.index(kind) >= 0 }

// EndsIn reports whether p's last segment is of that kind.
func (p Pattern) EndsIn(kind Kind) bool { return len(p) > 0 && p[len(p)-1].Kind == kind }

// MindsSlash reports whether p, as a rule's, might cover a path only with a trailing slash. A catch-all
// needs one, and the value in v:version may be empty only if more follows.
func (p Pattern) MindsSlash() bool {
	return p.EndsIn(CatchAll) || p.EndsIn(Param) && p[len(p)-1].Text != ""
}

// SlashDepths has bit n set if p may match a path of n segments, modulo 64, only once a slash is added.
func (p Pattern) SlashDepths() uint64 {
	switch last := &p[len(p)-1]; {
	case last.Kind != CatchAll && (last.Kind != Text || last.Text != ""):
		return 0
	case p.Has(Span):
		return math.MaxUint64
	}
	return 1 << ((len(p) - 1) % 64)
}

func (p Pattern) index(kind Kind) int {
	return slices.IndexFunc(p, func(s Segment) bool { return s.Kind == kind })
}

// HasBraces reports whether p has text that a template would take for a parameter.
func (p Pattern) HasBraces() bool {
	return slices.ContainsFunc(p, func(s Segment) bool {
		return !s.template && strings.Contains(s.Text, "{") && braces.MatchString(s.Text+":"+s.Name)
	})
}

// braces also matches {name=a and {name:[^, whose slash has ended the segment.
var braces = regexp.MustCompile(`\{(\$\}|[\pL_][\pL\d_.-]*(\+?\}|=|:.))`)

// HasEscapedSlash reports whether an escape gave p text that a Path's Cuts cannot
// tell from other text.
func (p Pattern) HasEscapedSlash() bool {
	for i := range p {
		if p[i].respelled && strings.ContainsAny(p[i].Text, "/"+urlpath.TextSlash) {
			return true
		}
	}
	return false
}

// Outline returns a path that has the Text of each segment after its slash, as in
// a Path's Cuts. If it can, that is written, which p was parsed from, and each
// segment takes up its Width. Otherwise it has nothing but the slashes and the text.
func (p Pattern) Outline(written string) (outline string, asWritten bool) {
	for i := range p {
		if p[i].respelled {
			return p.outline(), false
		}
	}
	return written, true
}

func (p Pattern) outline() string {
	var all strings.Builder
	for i := range p {
		all.WriteString("/" + urlpath.Segment(p[i].Text).Cuts)
	}
	return all.String()
}

// IsCheap reports whether parsing p's path again, with the one setting of
// templates, gives p and compiles no regexp, and no request needs p itself.
func (p Pattern) IsCheap(templates bool) bool {
	for i := range p {
		if s := &p[i]; s.template != templates || s.Constraint != nil || s.several != nil || s.respelled || s.NonEmpty {
			return false
		}
	}
	return true
}
