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
	v := o.visits[i]
	path := v.routed(v.path)
	if i < len(o.visits)-1 {
		return prefixOf(v.route, path) + o.lengthened(i+1)
	}
	full, have := v.parse(v.route.path), segments(path)
	at := slices.IndexFunc(full, func(s segment) bool { return s.doubleStar })
	verb := full[at].verb
	tail := strings.Join(append([]string{""}, have[len(have)-len(full[at+1:]):]...), "/")
	head := strings.TrimSuffix(strings.TrimSuffix(path, tail), verb)
	if at == 0 {
		head = ""
	}
	return head + "/*" + verb + tail
}

func (m *model) redirectsToFullForm(method, path string) bool {
	return (m.slash || m.ignore) && m.slashTarget(method, path) != "" || m.fix && m.fixedTarget(method, path) != ""
}
