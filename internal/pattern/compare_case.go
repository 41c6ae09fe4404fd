package pattern

// This file compares a segment whose text matches in any case with a route's.

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// containsInAnyCase is contains with s's text in any case.
func (s *Segment) containsInAnyCase(route *Segment, more bool) Certainty {
	if route.Kind == Text {
		return alwaysIf(s.MatchesIn(route.Text, more, AnyCase))
	}
	ours, valid := s.folded()
	theirs, alsoValid := route.folded()
	switch {
	case !valid || !alsoValid: // a part of a letter has no case, but the letter may
		return max(Sometimes, s.contains(route, more))
	case s.Kind != Text:
		return ours.contains(&theirs, more)
	case !strings.ContainsFunc(s.Text, func(r rune) bool { return unicode.SimpleFold(r) != r }):
		return s.contains(route, more)
	}
	// Some spelling of the text must fit the route's text, and then its regexps.
	loose := route.withoutRegexps()
	values, ok := loose.locate(nil, s.Text, 0, more, AnyCase)
	if ok && len(values) == 1 {
		ok = route.Constraint.mayAllowInSomeCase(s.Text[values[0].Start:values[0].End])
	}
	return sometimesIf(ok)
}

// folded returns s with its text folded, for comparing only, and whether that is all UTF-8.
func (s *Segment) folded() (_ Segment, valid bool) {
	valid = utf8.ValidString(s.Text)
	folded := s.withEach(func(w *Wildcard) { w.After, valid = Fold(w.After), valid && utf8.ValidString(w.After) })
	folded.Text = Fold(s.Text)
	return folded, valid
}

func (s *Segment) withoutRegexps() Segment {
	return s.withEach(func(w *Wildcard) { w.Constraint = nil })
}

// withEach returns a copy of s with a change to each wildcard. If it has several,
// it matches as if they had no regexps.
func (s *Segment) withEach(change func(*Wildcard)) Segment {
	changed, all := *s, slices.Clone(s.Wildcards())
	for i := range all {
		change(&all[i])
	}
	if len(all) > 0 {
		changed.Wildcard = all[0]
	}
	if len(all) > 1 {
		changed.several = &division{wildcards: all}
	}
	return changed
}

// mayAllowInSomeCase is false only if value has a letter that c allows nowhere in
// any case, as [0-9]+ allows none of "new".
func (c *Constraint) mayAllowInSomeCase(value string) bool {
	if c == nil || c.table == nil {
		return true
	}
	return !strings.ContainsFunc(value, func(r rune) bool {
		for other := unicode.SimpleFold(r); c.table.classesOf[string(other)[0]] == 0; other = unicode.SimpleFold(other) {
			if other == r {
				return true
			}
		}
		return false
	})
}
