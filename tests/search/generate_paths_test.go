package search

// This file makes paths, patterns that are likely to match them, and odd spellings of them.

import (
	"fmt"
	"slices"
	"strings"
)

// A path is a list of plain segments. The last may be empty, for a trailing slash.
type path []string

func (p path) String() string { return "/" + strings.Join(p, "/") }

// A syntax is a set of the ways to write patterns.
type syntax uint8

const (
	upstreamSyntax syntax = 1 << iota
	templateSyntax
	muxSyntax

	colonSyntax = upstreamSyntax | templateSyntax
	braceSyntax = templateSyntax | muxSyntax
)

// A form stands for a segment in a pattern. N is replaced by a name, and S by the segment.
type form struct {
	text   string
	syntax syntax
	isTail bool // it takes the rest of the path
}

var regexpForms = []form{
	{":N([ab]+)", colonSyntax, false},
	{":N((ab?)+)", colonSyntax, false},
	{":N((a|ba)+b?)", colonSyntax, false},
	{"{N:a|b}", templateSyntax, false},
}

// formFamilies groups the forms that compete for a segment.
var formFamilies = [][]form{
	{{":N", colonSyntax, false}, {"*", colonSyntax, false}, {"{N}", braceSyntax, false}},
	regexpForms,
	{
		{"a:N", upstreamSyntax, false}, {"a{N}", templateSyntax, false}, {"{N}b", templateSyntax, false},
		{"{N}.{N_}", templateSyntax, false}, {"{N}:b", templateSyntax, false}, {"%61", braceSyntax, false},
	},
	{
		{"{N=*}", templateSyntax, false}, {"{N=S/*}", templateSyntax, false}, {"{N=S/**}", templateSyntax, false},
		{"{N...}", templateSyntax, false}, {"{N=S/**}", templateSyntax, true}, {"{N...}:b", templateSyntax, true},
	},
	{
		{"*N", colonSyntax, true}, {"*", colonSyntax, true}, {"{N...}", braceSyntax, true},
		{"{N+}", templateSyntax, true}, {"{$}", braceSyntax, true}, {"", muxSyntax, true},
	},
}

// syntaxOf returns the syntax of the router's patterns, other than those of HandleFunc.
func (g *generator) syntaxOf(sc *scope) syntax {
	switch {
	case g.muxOnly && sc.templates:
		return muxSyntax
	case g.muxOnly:
		return 0 // text, which is all that the two syntaxes share
	case sc.templates:
		return templateSyntax
	}
	return upstreamSyntax
}

func (g *generator) segment() string { return pick(g, g.segments...) }

func (g *generator) newPath() path {
	p := make(path, 1+g.IntN(g.length))
	for i := range p {
		p[i] = g.segment()
	}
	return p
}

// pathNear returns a path of the router, often with a small difference.
func (g *generator) pathNear(sc *scope) path {
	if len(sc.paths) == 0 || g.oneIn(8) {
		return g.newPath()
	}
	p := slices.Clone(pick(g, sc.paths...))
	last := len(p) - 1
	switch g.IntN(10) {
	case 0:
		p[g.IntN(len(p))] = g.segment()
	case 1:
		p = p[:max(last, 1)]
	case 2, 3:
		if p[last] != "" {
			p = append(p, pick(g, g.segment(), g.segment(), ""))
		}
	}
	return p
}

// pattern writes a path with some of its segments as parameters, whose names start with name.
func (g *generator) pattern(from path, syn syntax, name string) string {
	var text strings.Builder
	for i := 0; i < len(from); i++ {
		segment := from[i]
		if f, ok := g.form(syn, false); ok && segment != "" {
			segment = f.fill(fmt.Sprint(name, i), segment)
			i += strings.Count(segment, "/")
		}
		text.WriteString("/" + segment)
	}
	return text.String()
}

// wholePattern is pattern for where a catch-all may stand at the end.
func (g *generator) wholePattern(from path, syn syntax) string {
	if len(from) == 0 {
		return "/"
	}
	tail, ok := g.form(syn, true)
	if !ok {
		return g.pattern(from, syn, "x")
	}
	cut := g.IntN(len(from))
	return g.pattern(from[:cut], syn, "x") + "/" + tail.fill("rest", from[cut])
}

// form draws one of the set-up's forms, or reports that the segment is to stay text.
func (g *generator) form(syn syntax, isTail bool) (form, bool) {
	for range 3 {
		if f := pick(g, g.forms...); f.syntax&syn != 0 && f.isTail == isTail {
			return f, !g.oneIn(g.textOdds)
		}
	}
	return form{}, false
}

func (f form) fill(name, segment string) string {
	return strings.ReplaceAll(strings.ReplaceAll(f.text, "N", name), "S", segment)
}

// spelling writes a path as a request's target, as often as not in an odd way.
func (g *generator) spelling(p path) string {
	target := p.String()
	for range pick(g, 0, 0, 0, 1, 1, 2) {
		target = g.misspell(target)
	}
	return target + pick(g, "", "", "", "?q=1")
}

// oddSlashes are what may stand in the place of a slash.
var oddSlashes = []string{"//", "//", "/./", "/../", "/b/../", "/a/../", "%2F", "/%2F/", "/%2e/", "/b/%2e%2e/", "/b%2F..%2F", ";x/"}

func (g *generator) misspell(target string) string {
	switch g.IntN(8) {
	case 0, 1, 2:
		if trimmed, ok := strings.CutSuffix(target, "/"); ok && trimmed != "" {
			return trimmed
		}
		return target + "/"
	case 3:
		return target + pick(g, "/.", "/..", "/b/..", "//", "%2F", ";x")
	case 4:
		return strings.Replace(target, "/a", pick(g, "/A", "/%61"), 1)
	}
	at := strings.LastIndex(target[:1+g.IntN(len(target))], "/")
	odd := target[:at] + pick(g, oddSlashes...) + target[at+1:]
	if odd[0] != '/' {
		return "/" + odd
	}
	return odd
}
