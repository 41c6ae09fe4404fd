package pattern

// This file reads what only a template has: braces and escapes.

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// endMark is the segment that stands for a trailing slash.
const endMark = "{$}"

// parseBraces reads a template's segment, which is given without its slash.
func (s *Segment) parseBraces(source string) (rest string, err error) {
	if source == endMark {
		s.respelled = true
		return "", nil
	}
	if s.Text, rest, err = cutText(source); err != nil || !strings.HasPrefix(rest, "{") {
		return rest, err
	}
	var room [2]Wildcard
	wildcards, spans := room[:0], ""
	for strings.HasPrefix(rest, "{") {
		if n := len(wildcards); n > 0 && wildcards[n-1].After == "" {
			return "", fmt.Errorf("two parameters need text between them: write {%s}-{name}, or one for both", wildcards[n-1].Name)
		}
		var w Wildcard
		var suffix string
		if w, suffix, rest, err = cutBraces(rest); err != nil {
			return "", err
		}
		if w.After, rest, err = cutText(rest); err != nil {
			return "", err
		}
		if wildcards = append(wildcards, w); suffix != "" {
			spans = suffix
		}
	}
	switch s.Wildcard, s.Kind = wildcards[0], Param; {
	case spans != "" && (s.Text != "" || len(wildcards) > 1):
		err = fmt.Errorf("{name%s} must start its segment, and be its only parameter: write /{name%[1]s} with only text after it", spans)
	case spans != "" && s.After == "" && rest == "":
		s.Kind, s.NonEmpty = CatchAll, spans == "+"
	case spans != "":
		s.Kind = Span
	case len(wildcards) > 1:
		s.several, err = newDivision(wildcards)
	}
	return rest, err
}

var endsText = [256]bool{'{': true, '}': true, '/': true}

// cutText cuts a template's text off source, up to a brace or a slash.
func cutText(source string) (text, rest string, err error) {
	i := 0
	for i < len(source) && !endsText[source[i]] {
		i++
	}
	if i < len(source) && source[i] == '}' {
		return "", "", errors.New(`a "}" closes nothing: write {name}`)
	}
	return source[:i], source[i:], nil
}

// cutBraces cuts {name}, {name:regexp}, {name...} or {name+} off source. suffix is
// what follows the name in the last two.
func cutBraces(source string) (w Wildcard, suffix, rest string, err error) {
	end := 1 + indexClosing(source[1:], '{', '}')
	if end == 0 {
		return w, "", "", errors.New(`a "{" is not closed: write {name}`)
	}
	name, expr, hasRegexp := strings.Cut(source[1:end], ":")
	if w.Name = strings.TrimSuffix(name, "..."); len(w.Name) == len(name) {
		w.Name = strings.TrimSuffix(name, "+")
	}
	switch suffix = name[len(w.Name):]; {
	case !isDottedName(w.Name):
		err = badBraces(source[:end+1], name)
	case hasRegexp && suffix != "":
		err = fmt.Errorf("a wildcard for several segments takes no regexp: write {%s}", name)
	case hasRegexp:
		if w.Constraint, err = newConstraint(expr); err != nil {
			err = fmt.Errorf("%w: write {%s}, or an RE2 expression after its colon", err, name)
		}
	}
	return w, suffix, source[end+1:], err
}

// badBraces refuses braces that start with no name.
func badBraces(braces, name string) error {
	switch before, _, joined := strings.Cut(name, "="); {
	case name == "$":
		return errors.New("{$} stands for a trailing slash: write /{$} at the very end")
	case joined && isDottedName(before):
		return fmt.Errorf("%s must start its segment, and be its only parameter: write /%[1]s with only text after it", braces)
	}
	return fmt.Errorf("in %s, %s, with single dots between them: write {name}, {name:regexp}, {name...}, {name+} or {name=text/*}", braces, nameSyntax)
}

// isDottedName is IsName for a name in braces, such as book.name.
func isDottedName(text string) bool {
	n := nameLen(text)
	if n == 0 || n == len(text) {
		return n > 0
	}
	return text[n] == '.' && !slices.ContainsFunc(strings.Split(text[n+1:], "."), func(part string) bool {
		return part == "" || !IsName("_"+part)
	})
}

// startsJoined reports whether path starts with /{name=.
func startsJoined(path string) bool {
	if !strings.HasPrefix(path, "/{") {
		return false
	}
	end := strings.IndexByte(path, '=')
	return end >= 0 && isDottedName(path[len("/{"):end])
}

// appendJoined appends the segments of the {name=a/*} that path starts with.
func (p Pattern) appendJoined(path string) (_ Pattern, rest string, err error) {
	name, rest, _ := strings.Cut(path[len("/{"):], "=")
	inside, rest, closed := strings.Cut(rest, "}")
	if !closed {
		return nil, "", fmt.Errorf(`a "{" is not closed: write {%s=text/*}`, name)
	}
	each := strings.Split(inside, "/")
	for i, text := range each {
		s := Segment{Wildcard: Wildcard{Name: name}, Part: JoinsNext, template: true, respelled: true}
		switch {
		case text == "*":
			s.Kind, s.NonEmpty = Param, true
		case text == "**" && i == len(each)-1:
			s.Kind, s.doubleStar = Span, true
		case text == "" || strings.ContainsAny(text, "*{"):
			return nil, "", fmt.Errorf("each segment of {%s=...} is text, *, or if it is the last, **: write them as in {%[1]s=text/*/**}", name)
		default:
			s.Text = text
		}
		p = append(p, s)
	}
	last := &p[len(p)-1]
	if last.After, rest, err = cutText(rest); err != nil {
		return nil, "", err
	}
	if strings.HasPrefix(rest, "{") {
		return nil, "", fmt.Errorf("{%s=...} must be the only parameter of its segments: write only text after it, or a slash", name)
	}
	last.Part = EndsName
	if inside == "*" {
		last.Part = Alone // it is a plain parameter
	}
	switch {
	case last.Kind == Text:
		last.Text += last.After
	case last.After != "":
		last.NonEmpty = false // which goes without saying, and must not make another shape
	case last.Kind == Span && rest == "":
		last.Kind, last.NonEmpty = CatchAll, true
	}
	return p, rest, nil
}

// decode replaces the escapes in p's text.
func (p Pattern) decode() (err error) {
	for i := 0; i < len(p) && err == nil; i++ {
		s := &p[i]
		written, plain := s.Text, s.marks()
		if s.Kind == Text { // of which After is the end
			s.Text = unescape(strings.TrimSuffix(s.Text, s.After)) + unescape(s.After)
		} else {
			s.Text = unescape(s.Text)
		}
		s.After, s.respelled = unescape(s.After), s.respelled || s.Text != written
		if s.several != nil {
			all := s.several.wildcards
			for j := range all {
				all[j].After = unescape(all[j].After)
			}
			s.several, err = newDivision(all)
		}
		s.escaped = s.marks() &^ plain
	}
	return err
}

// unescape leaves text as it is if any % in it starts no escape, as in 100%.
func unescape(text string) string {
	if decoded, err := url.PathUnescape(text); err == nil {
		return decoded
	}
	return text
}
