// Package pattern parses the paths of routes, rules and exceptions, matches them
// with requests, compares them with each other, and fills them in.
package pattern

import (
	"slices"
	"strings"
)

// A Pattern is a parsed path. As in a path, a trailing slash makes an empty last segment.
type Pattern []Segment

// A Kind is a sort of segment.
type Kind uint8

// The kinds, and how each is written.
const (
	Text     Kind = iota // text
	Param                // :name or {name}, with any regexp, text, and further {names}
	Star                 // * before the end
	Span                 // {name...} before the end, or with text after it
	CatchAll             // *, *name or {name...} at the end
)

// A Segment is what stands between two slashes of a pattern.
type Segment struct {
	Text     string // all of a text segment, or what precedes its first wildcard
	Wildcard        // the first, unless it is a text segment
	several  *division
	Width    int32 // its length as written, with its slash
	Kind     Kind

	// KeepsSlash is set for a catch-all whose value starts with the slash before it.
	KeepsSlash bool
	template   bool // it was read as part of a template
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

// TakesAll reports whether s has one wildcard that takes whatever follows its Text.
func (s *Segment) TakesAll() bool { return s.Constraint == nil && s.After == "" }

// Has reports whether p has a segment of that kind.
func (p Pattern) Has(kind Kind) bool { return p.index(kind) >= 0 }

func (p Pattern) index(kind Kind) int {
	return slices.IndexFunc(p, func(s Segment) bool { return s.Kind == kind })
}

// HasBraces reports whether p has text that a template would take for a parameter.
func (p Pattern) HasBraces() bool {
	return slices.ContainsFunc(p, func(s Segment) bool { return !s.template && strings.Contains(s.Text, "{") })
}

// IsCheap reports whether parsing p's path again, with the one setting of
// templates, gives p and compiles no regexp.
func (p Pattern) IsCheap(templates bool) bool {
	for i := range p {
		if s := &p[i]; s.template != templates || s.Constraint != nil || s.several != nil {
			return false
		}
	}
	return true
}
