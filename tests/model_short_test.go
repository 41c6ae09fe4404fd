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

// lengthened is the path of the i-th visit, with a "*" for the last route's ** to take.
func (o outcome) lengthened(i int) string {
	v := o.last()
	full, have := v.parse(v.route.path), segments(v.routed(v.path))
	at := slices.IndexFunc(full, func(s segment) bool { return s.doubleStar })
	after := full[at].verb + strings.Join(append([]string{""}, have[len(have)-len(full[at+1:]):]...), "/")
	path := []rune(o.visits[i].path)
	cut := len(path) - len([]rune(after))
	if at == 0 && len(have) == len(full) { // the ** has left its slash
		return string(path[:cut]) + "*" + string(path[cut:])
	}
	return string(path[:cut]) + "/*" + string(path[cut:])
}

func (m *model) redirectsToFullForm(method, path string) bool {
	return (m.slash || m.ignore) && m.slashTarget(method, path) != "" || m.fix && m.fixedTarget(method, path) != ""
}
