package search

// This file makes a failing set-up as small as it can be.

import "slices"

// shrink takes one thing after another out of a set-up, as long as the same kind of fault stays.
func shrink(s setup, found *fault, judge func(setup) *fault) (setup, *fault) {
	for shrunk := true; shrunk; {
		shrunk = false
		// After a success, the next candidate to try has moved to the same index.
		for i, candidates := 0, s.smaller(); i < len(candidates); {
			if f := judge(candidates[i]); f != nil && f.kind == found.kind {
				s, found, shrunk = candidates[i], f, true
				candidates = s.smaller()
			} else {
				i++
			}
		}
	}
	return s, found
}

func (s setup) smaller() (all []setup) {
	for _, changes := range smallerLists(s.changes, change.smaller) {
		all = append(all, setup{s.parts, changes, s.requests})
	}
	for _, requests := range smallerLists(s.requests, request.smaller) {
		all = append(all, setup{s.parts, s.changes, requests})
	}
	for _, parts := range smallerLists(s.parts, part.smaller) {
		all = append(all, setup{parts, s.changes, s.requests})
	}
	return all
}

// shorterLists returns the list without each of its elements.
func shorterLists[T any](list []T) (all [][]T) {
	for i := range list {
		all = append(all, slices.Concat(list[:i], list[i+1:]))
	}
	return all
}

// smallerLists returns the shorter lists, and then those in which one element is smaller.
func smallerLists[T any](list []T, smaller func(T) []T) [][]T {
	all := shorterLists(list)
	for i, each := range list {
		for _, small := range smaller(each) {
			all = append(all, slices.Concat(list[:i], []T{small}, list[i+1:]))
		}
	}
	return all
}

// variants collects altered copies of a value.
type variants[T any] struct {
	of  T
	all []T
}

func (v *variants[T]) add(alter func(*T)) {
	altered := v.of
	alter(&altered)
	v.all = append(v.all, altered)
}

func (p part) smaller() []part {
	v := variants[part]{of: p}
	for _, layers := range smallerLists(p.layers, layer.smaller) {
		if len(layers) > 0 || !p.isRule() {
			v.add(func(p *part) { p.layers = layers })
		}
	}
	for _, except := range shorterLists(p.except) {
		v.add(func(p *part) { p.except = except })
	}
	for _, edits := range shorterLists(p.edits) {
		v.add(func(p *part) { p.edits = edits })
	}
	if p.routesOnly {
		v.add(func(p *part) { p.routesOnly = false })
	}
	if p.group != "" && !p.isFallback() && len(p.except) == 0 {
		v.add(func(p *part) { p.group, p.pattern = "", p.group+p.pattern })
	}
	if simpler, ok := simplerCalls[p.call]; ok {
		v.add(func(p *part) { p.call = simpler })
	}
	return v.all
}

var simplerCalls = map[call]call{
	usePerRoute: use, mountWrapped: mountRouter,
	handle: shortcut, handler: shortcut, handlerFunc: shortcut, add: shortcut, serveFiles: shortcut,
}

func (l layer) smaller() []layer {
	v := variants[layer]{of: l}
	for _, before := range shorterLists(l.before) {
		v.add(func(l *layer) { l.before = before })
	}
	for _, after := range shorterLists(l.after) {
		v.add(func(l *layer) { l.after = after })
	}
	if l.copies {
		v.add(func(l *layer) { l.copies = false })
	}
	if l.kind != plain {
		v.add(func(l *layer) { l.kind = plain })
	}
	return v.all
}

func (c change) smaller() []change {
	v := variants[change]{of: c}
	if c.times > 1 {
		v.add(func(c *change) { c.times = 1 })
		v.add(func(c *change) { c.times = c.times * 3 / 4 })
	}
	for _, p := range c.part.smaller() {
		v.add(func(c *change) { c.part = p })
	}
	return v.all
}

func (r request) smaller() []request {
	if r.hasBody {
		return []request{{method: r.method, target: r.target}}
	}
	return nil
}
