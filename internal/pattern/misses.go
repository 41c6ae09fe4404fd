package pattern

import (
	"iter"
	"path"
	"slices"
	"strings"
)

// This file finds where a rule stops short of a route, since it covers
// only whole segments.

// MayBeMissed is false if Misses finds nothing in p, whatever the rule.
func (p Pattern) MayBeMissed() bool {
	return slices.ContainsFunc(p, func(s Segment) bool { return s.After != "" || strings.ContainsAny(s.Text, ":.(") || s.mayBeVerb() })
}

// mayBeVerb is true of items:batchGet as it is read without templates, with a parameter after text.
func (s *Segment) mayBeVerb() bool {
	return !s.template && s.Kind == Param && s.Text != "" && s.Constraint == nil
}

// asTemplate returns s as a template would have it, if it may be a verb.
func (s *Segment) asTemplate() *Segment {
	if s.mayBeVerb() {
		return &Segment{Text: s.Text + ":" + s.Name}
	}
	return s
}

// isAsset is true of the endings of a page's own files: /app.js is no form of /app, as /app.json may be.
func (e ending) isAsset() bool {
	return e.wildcards == nil && slices.Contains(assetExtensions, Fold(path.Ext(e.text)))
}

var assetExtensions = strings.Fields(".css .gif .ico .jpeg .jpg .js .map .mjs .png .svg .ttf .wasm .webmanifest .webp .woff .woff2")

// Misses looks for paths of a route that p would cover but for a verb, an
// extension or a parenthesis on p's last segment, as /jobs/7 would cover
// /jobs/7:cancel. It returns a pattern for them, or nil.
func (p Pattern) Misses(route Pattern) Pattern {
	if route.Has(Span) {
		for n := 1; n <= len(p); n++ {
			if missed := p.Misses(route.widened(n)); missed != nil {
				return missed
			}
		}
		return nil
	}
	last := len(p) - 1
	if last < 0 || last >= len(route) || p[:last].covers(route) == Never {
		return nil
	}
	for stem, ending := range route[last].asTemplate().endings() {
		if missed, ok := p[last].missesBy(&stem, ending); ok && !ending.isAsset() {
			common, _ := p[:last].Within(route, false)
			common[last] = missed
			return common
		}
	}
	return nil
}

// MissesByCase reports whether p, which covers none of the route's paths, would
// cover some if it spelled its text as the route does.
func (p Pattern) MissesByCase(route Pattern) bool {
	covers := p.CoversIn(route, AnyCase)
	for i := 0; covers == Sometimes && i < min(len(p), len(route)); i++ {
		if p[i].Text != route[i].Text && strings.EqualFold(p[i].Text, route[i].Text) {
			return true
		}
	}
	return covers == Always
}

// An ending is the rest of a segment, from a colon, a dot or a parenthesis.
type ending struct {
	text      string
	wildcards []Wildcard
}

// endings yields each way to cut s before a verb, an extension or a parenthesis.
// A dot before a digit, as in v1.1, starts no extension.
func (s *Segment) endings() iter.Seq2[Segment, ending] {
	return func(yield func(Segment, ending) bool) {
		all := s.Wildcards()
		for passed := 0; passed <= len(all); passed++ {
			text := s.Text
			if passed > 0 {
				text = all[passed-1].After
			}
			for i := range len(text) {
				isExtension := text[i] == '.' && (i+1 == len(text) || text[i+1] < '0' || text[i+1] > '9')
				if text[i] != ':' && text[i] != '(' && !isExtension || passed+i == 0 {
					continue
				}
				stem := segmentOf(text[:i], nil)
				if passed > 0 {
					before := slices.Clone(all[:passed])
					before[passed-1].After = text[:i]
					stem = segmentOf(s.Text, before)
				}
				if !yield(stem, ending{text[i:], all[passed:]}) {
					return
				}
			}
		}
	}
}

func segmentOf(text string, wildcards []Wildcard) Segment {
	s := Segment{Text: text}
	if len(wildcards) > 0 {
		s.Kind, s.Wildcard = Param, wildcards[0]
	}
	if len(wildcards) > 1 {
		s.several, _ = newDivision(wildcards) // nil only makes s match more
	}
	return s
}

func (s *Segment) with(e ending) Segment {
	own := slices.Clone(s.Wildcards())
	if own == nil {
		return segmentOf(s.Text+e.text, e.wildcards)
	}
	own[len(own)-1].After += e.text
	return segmentOf(s.Text, append(own, e.wildcards...))
}

// missesBy returns the segments that s would match but for the ending.
func (s *Segment) missesBy(stem *Segment, e ending) (missed Segment, ok bool) {
	if s.Kind != Text && s.Kind != Param {
		return missed, false
	}
	switch matches := s.contains(stem, false); {
	case matches == Never:
		return missed, false
	case matches == Always:
		missed = stem.with(e)
	case s.Kind == Param && s.After != "", s.Kind == Text && strings.Contains(s.Text[len(stem.Text):], e.text[:1]):
		return missed, false // it is for another verb or extension
	default:
		missed = s.with(e)
	}
	if s.Constraint != nil && missed.Kind != Text { // which may take the ending in
		rest := Pattern{segmentOf(e.text, e.wildcards)}.Sample()[len("/"):]
		return missed, !s.Matches(s.Text+"0"+rest, false) && !s.Matches(s.Text+"a"+rest, false)
	}
	return missed, s.contains(&missed, true) != Always
}
