package pattern

// This file finds templates that parse, but were written for another router.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// marks has a bit for each byte of suspectMarks.
type marks uint8

const suspectMarks = "?#*"

var markAdvice = [len(suspectMarks)]string{
	`its "?" is text, and a request's path has no query: write the path alone and read the query in the handle, or write %3F`,
	`its "#" is text, and clients send no fragment: write the path alone, or write %23`,
	`a "*" after text is only text: write /{rest...} for the rest of the path, {name} for the rest of the segment, or %2A`,
}

// marks returns those that s's text has.
func (s *Segment) marks() (found marks) {
	text := s.Text
	for _, w := range s.Wildcards() {
		text += w.After
	}
	for i := range len(suspectMarks) {
		if strings.IndexByte(text, suspectMarks[i]) >= 0 {
			found |= 1 << i
		}
	}
	return found
}

// Suspects returns a clause for each likely mistake in the segments that were read
// as a template's, with what to write.
func (p Pattern) Suspects() (clauses []string) {
	var written marks
	for i := range p {
		s := &p[i]
		if !s.template || s.mux {
			continue
		}
		written |= s.marks() &^ s.escaped
		for _, w := range s.Wildcards() {
			if form := w.formForType(); form != "" {
				clauses = append(clauses, fmt.Sprintf("the regexp of %q matches only the text %q, and is no type: write %s", w.Name, w.Constraint.expr, form))
			}
		}
	}
	for i, advice := range markAdvice {
		if written&(1<<i) != 0 {
			clauses = append(clauses, advice)
		}
	}
	return slices.Compact(clauses)
}

// formForType returns what to write for w if its regexp is the name of a type, or else "".
func (w Wildcard) formForType() string {
	if w.Constraint == nil {
		return ""
	}
	var after string
	switch Fold(w.Constraint.expr) {
	case "int", "integer", "long", "int32", "int64", "uint", "uint32", "uint64":
		after = ":[0-9]+"
	case "float", "float32", "float64", "double", "decimal", "number":
		after = `:[0-9]+(\.[0-9]+)?`
	case "uuid", "guid":
		after = ":[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
	case "slug":
		after = ":[A-Za-z0-9_-]+"
	case "bool", "boolean":
		after = ":true|false"
	case "path":
		after = "..."
	case "str", "string":
	default:
		return ""
	}
	return "{" + w.Name + after + "}"
}

// VerbTakenForName returns the text of a segment of p, such as accounts:login, that was
// read with a parameter, though the route has that verb there as text. Otherwise it returns "".
func (p Pattern) VerbTakenForName(route Pattern) string {
	for i := range min(len(p), len(route)) {
		theirs := route[i].Text
		if route[i].Kind != Text {
			theirs = route[i].lastText()
		}
		if p[i].mayBeVerb() && route[i].template && strings.HasSuffix(theirs, ":"+p[i].Name) {
			return p[i].asTemplate().Text
		}
	}
	return ""
}

// Misnamed finds a parameter of a rule's pattern that its middleware would not find by that name, if it
// gets the values of the route's first inSight segments. It returns the name and why, or "".
func (p Pattern) Misnamed(route Pattern, inSight int) (name, why string) {
	for i := range min(len(p), len(route)) {
		theirs := route[i].Wildcards()
		if p[i].Kind == Param && theirs != nil {
			for _, ours := range p[i].Wildcards() {
				switch {
				case i >= inSight:
					return ours.Name, "is inside a mount, so the rule gets only the Params of its prefix"
				case !slices.ContainsFunc(theirs, func(w Wildcard) bool { return w.Name == ours.Name }):
					return ours.Name, fmt.Sprintf("has %q", cmp.Or(theirs[0].Name, "*"))
				}
			}
		}
		if route[i].Kind == Span {
			break
		}
	}
	return "", ""
}
