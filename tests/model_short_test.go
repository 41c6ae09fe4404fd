package tests

// The model's ** where it takes no segment.

import (
	"slices"
	"strings"
)

// shortForm returns a pattern without its ** and that one's slash, or nil if it has none.
// A verb moves to the segment before.
func shortForm(pattern []segment) []segment {
	at := slices.IndexFunc(pattern, func(s segment) bool { return s.doubleStar })
	if at < 0 {
		return nil
	}
	gone, short := pattern[at], slices.Concat(pattern[:at], pattern[at+1:])
	if at == 0 {
		if gone.verb != "" || len(short) == 0 {
			short = slices.Insert(short, 0, segment{text: gone.verb})
		}
		short[0].emptyBefore = gone.closes
		return short
	}
	before := &short[at-1]
	if gone.opens {
		before.emptyAfter = gone.closes
	} else {
		before.closes = gone.closes
	}
	before.verb += gone.verb
	if before.kind == textKind {
		before.text += gone.verb
	} else if gone.verb != "" {
		before.kind, before.params = paramKind, slices.Clone(before.params)
		before.params[len(before.params)-1].after += gone.verb
	}
	return short
}

// shortForms returns a table of the routes that have a **, which reads each in its short form.
func (m *model) shortForms() *model {
	short := *m
	short.short, short.routes = true, nil
	for _, rt := range m.routes {
		if strings.Contains(rt.path, "**") && short.parse(rt.path) != nil {
			short.routes = append(short.routes, rt)
		}
	}
	return &short
}

// samplePaths returns enough paths of a pattern to stand for all: each segment takes each
// of its samples, while the others have their first.
func samplePaths(pattern []segment) (paths []string) {
	var first []string
	for _, s := range pattern {
		first = append(first, samples(s)[0])
	}
	for i, s := range pattern {
		for _, sample := range samples(s) {
			paths = append(paths, "/"+strings.Join(slices.Concat(first[:i], []string{sample}, first[i+1:]), "/"))
		}
	}
	return paths
}

// samples returns some of what a segment matches.
func samples(s segment) []string {
	values := []string{"z", "a", "b", "0", "Z_", "..."}
	if s.kind == spanKind || s.kind == restKind {
		values = append(values, "z/z", "z/z/z/z/z/z/z/z/z/z/z/z/z/z/z/z")
	}
	if s.kind == restKind {
		values = append(values, "z/")
	}
	all := []string{s.text}
	for _, p := range s.params {
		var longer []string
		for _, value := range values {
			for _, start := range all {
				if p.expr == "" || matchesWhole(p.expr, value) {
					longer = append(longer, start+value+p.after)
				}
			}
		}
		all = longer
	}
	return all
}
