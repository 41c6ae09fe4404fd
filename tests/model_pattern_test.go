package tests

// The model's patterns. Their regexps may hold no slash or brace, and must prefer
// a longer match to a shorter one.

import (
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
)

type segmentKind int

const (
	textKind segmentKind = iota
	paramKind
	starKind
	spanKind
	restKind
)

type segment struct {
	kind       segmentKind
	text       string // before the first parameter
	params     []param
	keepsSlash bool
	nonEmpty   bool
	fromRight  bool // see compared

	// In a {name=a/*}: whether it is the first, and on the last, the name and what follows the brace.
	opens        bool
	closes, verb string
	decodesSlash bool // it is all of a {name=*}
	doubleStar   bool

	// In a short form: the name of a {name=**} that stood next to it.
	emptyBefore, emptyAfter string
}

type param struct{ name, expr, after string }

func segments(path string) []string { return strings.Split(path, "/")[1:] }

var (
	braces = regexp.MustCompile(`\{(\w+(?:\.\w+)*)(\.\.\.|\+)?(?::([^}]*))?\}([^{]*)`)
	joined = regexp.MustCompile(`^\{([\w.]+)=([^}]*)\}(.*)`)
	piece  = regexp.MustCompile(`/(?:\{[\w.]+=[^}]*\})?[^/]*`)
)

// pieces is segments, but leaves a {name=a/*} whole.
func pieces(pattern string) (all []string) {
	for _, text := range piece.FindAllString(pattern, -1) {
		all = append(all, text[1:])
	}
	return all
}

func unescape(text string) string {
	if decoded, err := url.PathUnescape(strings.ReplaceAll(text, "%2F", encoded)); err == nil {
		return decoded
	}
	return text
}

// A syntax is a way to read a pattern. With braces, a segment that has any is a template.
type syntax struct {
	templates, braces bool
	escapes           escapes
}

type escapes int

const (
	decodedInTemplates escapes = iota
	allDecoded
	noneDecoded
)

func (x syntax) text(written string) string {
	if x.escapes == allDecoded || x.escapes == decodedInTemplates && x.templates {
		return unescape(written)
	}
	return written
}

// remembered spares the tests from parsing a pattern for each request.
func remembered[T any](read func(pattern string, templates bool) T) func(string, bool) T {
	kept := map[bool]*sync.Map{false: {}, true: {}}
	return func(pattern string, templates bool) T {
		result, ok := kept[templates].Load(pattern)
		if !ok {
			result, _ = kept[templates].LoadOrStore(pattern, read(pattern, templates))
		}
		return result.(T)
	}
}

var parsed = remembered(func(pattern string, templates bool) []segment {
	return syntax{templates, templates, decodedInTemplates}.parse(pattern)
})

func (m *model) parse(pattern string) []segment {
	if m.short {
		return shortForm(parsed(pattern, m.templates))
	}
	return parsed(pattern, m.templates)
}

var meant = remembered(func(pattern string, templates bool) (all [][]segment) {
	add := func(x syntax, pattern string) {
		if x.braces {
			pattern = strings.TrimSuffix(pattern, "{$}")
		}
		meaning := x.parse(strings.TrimSuffix(pattern, "/"))
		if !slices.ContainsFunc(all, func(other []segment) bool { return reflect.DeepEqual(other, meaning) }) {
			all = append(all, meaning)
		}
	}
	for _, braces := range []bool{templates, true} {
		for _, escapes := range []escapes{decodedInTemplates, allDecoded, noneDecoded} {
			add(syntax{templates, braces, escapes}, pattern)
		}
		add(syntax{templates, braces, allDecoded}, strings.ReplaceAll(pattern, "%2F", "/"))
	}
	for _, meaning := range all {
		if short := shortForm(meaning); short != nil {
			if last := short[len(short)-1]; last.kind == textKind && last.text == "" {
				short = short[:len(short)-1]
			}
			all = append(all, short)
		}
	}
	return all
})

// meanings returns a rule's pattern as it is written, and then all else that its
// author may have meant. A trailing slash means nothing.
func (m *model) meanings(pattern string) [][]segment { return meant(pattern, m.templates) }

func (x syntax) parse(pattern string) (all []segment) {
	each := segments(pattern)
	if x.braces {
		each = pieces(pattern)
	}
	for i, text := range each {
		if found := joined.FindStringSubmatch(text); found != nil && x.braces {
			all = append(all, x.parseJoined(found[1], found[2], found[3], i == len(each)-1)...)
		} else {
			all = append(all, x.parseSegment(text, i == len(each)-1))
		}
	}
	return all
}

func (x syntax) parseJoined(name, inside, verb string, last bool) (all []segment) {
	x.templates = true
	each := strings.Split(strings.NewReplacer("**", "{x+}", "*", "{x}").Replace(inside)+verb, "/")
	for i, text := range each {
		s := x.parseSegment(text, last && i == len(each)-1)
		s.nonEmpty, s.opens = true, i == 0
		all = append(all, s)
	}
	end := &all[len(all)-1]
	end.closes, end.verb = name, x.text(verb)
	end.decodesSlash, end.doubleStar = inside == "*", strings.HasSuffix(inside, "**")
	return all
}

func (x syntax) parseSegment(text string, last bool) (s segment) {
	x.templates = x.templates || x.braces && strings.Contains(text, "{")
	before, name, hasColon := strings.Cut(text, ":")
	switch {
	case strings.HasPrefix(text, "*") && last:
		return segment{kind: restKind, params: []param{{name: text[1:]}}, keepsSlash: true}
	case text == "*":
		return segment{kind: starKind, params: []param{{}}}
	case hasColon && (before == "" || !x.templates):
		name, expr, _ := strings.Cut(name, "(")
		return segment{kind: paramKind, text: x.text(before), params: []param{{name: name, expr: strings.TrimSuffix(expr, ")")}}}
	case !x.templates:
		return segment{text: x.text(text)}
	}
	s.text, _, _ = strings.Cut(text, "{")
	s.text = x.text(s.text)
	for _, found := range braces.FindAllStringSubmatch(text, -1) {
		s.kind, s.params = paramKind, append(s.params, param{found[1], found[3], x.text(found[4])})
		if found[2] != "" && last && found[4] == "" {
			s.kind, s.nonEmpty = restKind, found[2] == "+"
		} else if found[2] != "" {
			s.kind = spanKind
		}
	}
	return s
}

// shape is a pattern without its names.
func shape(pattern []segment) (text string) {
	for _, s := range pattern {
		text += fmt.Sprint("/", s.kind, s.text)
		for _, p := range s.params {
			text += "{" + p.expr + "}" + p.after
		}
	}
	return text
}

var compiled sync.Map

func matchesWhole(expr, value string) bool {
	re, ok := compiled.Load(expr)
	if !ok {
		re, _ = compiled.LoadOrStore(expr, regexp.MustCompile("^(?s:"+expr+")$"))
	}
	return re.(*regexp.Regexp).MatchString(value)
}

// matched is the Params that a pattern took, and the path in the pattern's case.
type matched struct{ params, spelled string }

func (m matched) then(next matched) matched {
	return matched{m.params + next.params, m.spelled + next.spelled}
}

func took(name, value string) matched {
	if name == "" {
		return matched{spelled: value}
	}
	return matched{" " + name + "=" + decode(value), value}
}

// match matches a pattern with all of a path, or with its first segments.
func match(pattern []segment, path string, whole, anyCase bool) (found matched, ok bool) {
	if !strings.HasPrefix(path, "/") {
		return found, false
	}
	have := segments(path)
	var outside matched // what was found before a {name=a/*}
	for i, s := range pattern {
		n := 1
		switch {
		case len(have) == 0:
			return found, false
		case s.kind == restKind && s.keepsSlash:
			return found.then(took(s.params[0].name, "/"+strings.Join(have, "/"))), true
		case s.kind == restKind:
			n = len(have)
		case s.kind == spanKind:
			n = max(1, len(have)-len(pattern[i+1:]))
		}
		text := strings.Join(have[:n], "/")
		have = have[n:]
		rest, ok := cutText(text, s.text, anyCase)
		if !ok {
			return found, false
		}
		mayBeEmpty := s.kind == starKind || s.kind == restKind || len(s.params) == 1 && s.params[0].after == "" && len(have) > 0
		values, ok := divide(s.params, rest, anyCase, func(value string) bool {
			if s.kind == spanKind {
				return clean("/"+value) == "/"+value && !strings.HasSuffix("/"+value, "/")
			}
			return value != "" || mayBeEmpty && !s.nonEmpty
		})
		if !ok {
			return found, false
		}
		if found = found.then(took(s.emptyBefore, "")); s.opens {
			outside = found
		}
		if found = found.then(took("", "/"+s.text)).then(values); s.closes != "" {
			value := strings.TrimSuffix(found.spelled[len(outside.spelled+"/"):], s.verb)
			if !s.decodesSlash {
				value = strings.ReplaceAll(value, encoded, "%2F")
			}
			found.params = outside.then(took(s.closes, value)).params
		}
		found = found.then(took(s.emptyAfter, ""))
	}
	return found, !whole || len(have) == 0
}

func cutText(have, text string, anyCase bool) (rest string, ok bool) {
	if !anyCase {
		return strings.CutPrefix(have, text)
	}
	letters := strings.Split(have, "")
	n := min(len([]rune(text)), len(letters))
	return strings.Join(letters[n:], ""), strings.EqualFold(strings.Join(letters[:n], ""), text)
}

// divide gives each parameter in turn the longest value that lets the rest match.
func divide(params []param, text string, anyCase bool, allowed func(string) bool) (matched, bool) {
	if len(params) == 0 {
		return matched{}, text == ""
	}
	p := params[0]
	for n := len(text); n >= 0; n-- {
		if rest, ok := cutText(text[n:], p.after, anyCase); ok {
			others, ok := divide(params[1:], rest, anyCase, allowed)
			if value := text[:n]; ok && allowed(value) && (p.expr == "" || matchesWhole(p.expr, decode(value))) {
				return took(p.name, value).then(took("", p.after)).then(others), true
			}
		}
	}
	return matched{}, false
}
