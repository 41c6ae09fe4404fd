package pattern

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// A division shares out one segment among several parameters, as an anchored
// regexp with (.+) for each plain one would, in linear time.
type division struct {
	wildcards []Wildcard

	// If any has a regexp: a program for each value and each text between two.
	programs map[Case][]*syntax.Prog
}

func newDivision(wildcards []Wildcard) (*division, error) {
	d := &division{wildcards: append([]Wildcard(nil), wildcards...)}
	if !slices.ContainsFunc(wildcards, func(w Wildcard) bool { return w.Constraint != nil }) {
		return d, nil
	}
	d.programs = map[Case][]*syntax.Prog{}
	for c, flags := range map[Case]string{Exact: "", AnyCase: "(?i)"} {
		for i, w := range wildcards {
			expr := ".+"
			if w.Constraint != nil {
				expr = w.Constraint.expr
			}
			d.programs[c] = append(d.programs[c], compile(expr))
			if i == len(wildcards)-1 {
				break
			}
			if !utf8.ValidString(w.After) {
				return nil, errors.New("text beside a regexp must be UTF-8")
			}
			d.programs[c] = append(d.programs[c], compile(flags+regexp.QuoteMeta(w.After)))
		}
	}
	return d, nil
}

func compile(expr string) *syntax.Prog {
	prog, _ := syntax.Compile(syntaxOf(expr).Simplify()) // it fails on nothing that parses
	return prog
}

func (d *division) divide(found []Bounds, text string, start int, c Case) ([]Bounds, bool) {
	last := len(d.wildcards) - 1
	n := c.suffixLen(text[start:], d.wildcards[last].After)
	if n < 0 {
		return nil, false
	}
	end := len(text) - n
	if d.programs != nil {
		ends := runInTurn(d.programs[c], text[start:end])
		for i, from := 0, 0; i < len(ends); i, from = i+1, ends[i] {
			if i%2 == 0 {
				found = append(found, Bounds{start + from, start + ends[i]})
			}
		}
		return found, ends != nil
	}
	// The first value takes all it can, so each text stands as far right as it can.
	first := len(found)
	for i := last; i > 0; i-- {
		at := end - 1
		for ; at > start; at-- {
			if n = c.suffixLen(text[start:at], d.wildcards[i-1].After); n >= 0 {
				break
			}
		}
		if at <= start {
			return nil, false
		}
		found, end = append(found, Bounds{at, end}), at-n
	}
	found = append(found, Bounds{start, end})
	slices.Reverse(found[first:])
	return found, start < end
}
