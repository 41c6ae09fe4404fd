package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Errors that callers may want to say more about.
var (
	ErrTwoWildcards = errors.New("two wildcards")
	ErrEmptySegment = errors.New("it has an empty segment")
)

// Parse parses path, into room if it fits. With templates, braces mark the
// wildcards. If path starts with a prefix that was parsed before, those segments
// are read as they were then.
func Parse(room Pattern, path string, templates bool, prefix Pattern) (Pattern, error) {
	if !strings.HasPrefix(path, "/") {
		return nil, errors.New("it must begin with /")
	}
	p := room[:0]
	if count := strings.Count(path, "/"); count > cap(p) {
		p = make(Pattern, 0, count)
	}
	spans := false
	for path != "" {
		p = append(p, Segment{template: templates})
		s := &p[len(p)-1]
		if len(p) <= len(prefix) {
			s.template = prefix[len(p)-1].template
		}
		rest, err := s.parse(path)
		if err != nil {
			return nil, err
		}
		if spans && (s.Kind == Span || s.Kind == CatchAll) {
			return nil, errors.New("it has a second wildcard for several segments: write {name} for one of them")
		}
		s.Width, spans, path = int32(len(path)-len(rest)), spans || s.Kind == Span, rest
	}
	return p, nil
}

// parse reads the first segment of path. The rest, like path, starts with a
// slash unless it is empty.
func (s *Segment) parse(path string) (rest string, err error) {
	text, rest := urlpath.NextSegment(path)
	at := indexWildcard(text)
	switch {
	case s.template && at != 0:
		return s.parseBraces(path[1:])
	case at < 0:
		s.Text = text
		return rest, nil
	}
	s.Text, s.Name = text[:at], text[at+1:]
	hasRegexp := false
	if text[at] == ':' {
		s.Kind = Param
		s.Name, _, hasRegexp = strings.Cut(s.Name, "(")
	}
	switch {
	case s.template && s.Name != "" && !IsName(s.Name):
		err = misplacedText(text)
	case indexWildcard(s.Name) >= 0:
		err = fmt.Errorf("segment %q has %w", text, ErrTwoWildcards)
	case s.Kind == Param && s.Name == "":
		err = errors.New("a parameter needs a name after its colon")
	case hasRegexp:
		rest, err = s.parseRegexp(path[len("/:(")+len(s.Text)+len(s.Name):])
	case s.Kind == Param:
	case s.Text != "":
		err = fmt.Errorf("the catch-all in %q must come right after a /", text)
	case rest == "":
		s.Kind, s.KeepsSlash = CatchAll, true
	case s.Name == "":
		s.Kind = Star
	case s.template:
		err = fmt.Errorf("the catch-all %q must be at the end: write {%s...}", text, s.Name)
	default:
		err = fmt.Errorf("the catch-all %q must be at the end", text)
	}
	return rest, err
}

func indexWildcard(text string) int {
	for i := range len(text) {
		if text[i] == ':' || text[i] == '*' {
			return i
		}
	}
	return -1
}

// parseRegexp reads what follows the parenthesis that opens a regexp.
func (s *Segment) parseRegexp(source string) (rest string, err error) {
	end := indexClosing(source, '(', ')')
	if end < 0 {
		return "", errors.New("bad regexp: it has no closing parenthesis")
	}
	expr, rest := source[:end], source[end+1:]
	if text, _, _ := strings.Cut(rest, "/"); text != "" && expr != "" {
		if s.template {
			return "", fmt.Errorf("text %q follows a regexp: write {%s:%s}%s", text, s.Name, expr, text)
		}
		return "", fmt.Errorf("text %q follows a regexp", text)
	}
	s.Constraint, err = newConstraint(expr)
	return rest, err
}

// IsName reports whether text is a name that a template allows.
func IsName(text string) bool { return text != "" && nameLen(text) == len(text) }

func nameLen(text string) int {
	for i, r := range text {
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsDigit(r) && r != '-') {
			return i
		}
	}
	return len(text)
}

const nameSyntax = `a name is a letter or "_", then letters, digits, "_" or "-"`

// colonName is a :name at the start of a segment, or after a mark that sets it apart.
var colonName = regexp.MustCompile(`(^|[.,@_-]):([\pL_](?:[\pL\d_-]*[\pL\d])?)`)

// misplacedText refuses a template's segment that starts with : or * and has more than a name.
func misplacedText(text string) error {
	advice := colonName.ReplaceAllString(text, "$1{$2}")
	if n := nameLen(text[1:]); text[0] == '*' {
		advice = "{" + cmp.Or(text[1:1+n], "name") + "...}" + text[1+n:]
	} else if advice[0] == ':' {
		advice = "{name}"
	}
	return fmt.Errorf("in %q, %s: write %s", text, nameSyntax, advice)
}

// parseBraces reads a template's segment, which is given without its slash.
func (s *Segment) parseBraces(source string) (rest string, err error) {
	if s.Text, rest, err = cutText(source); err != nil || !strings.HasPrefix(rest, "{") {
		return rest, err
	}
	var room [2]Wildcard
	wildcards, spans := room[:0], false
	for strings.HasPrefix(rest, "{") {
		if n := len(wildcards); n > 0 && wildcards[n-1].After == "" {
			return "", fmt.Errorf("two parameters need text between them: write {%s}-{name}, or one for both", wildcards[n-1].Name)
		}
		var w Wildcard
		var dots bool
		if w, dots, rest, err = cutBraces(rest); err != nil {
			return "", err
		}
		if w.After, rest, err = cutText(rest); err != nil {
			return "", err
		}
		wildcards, spans = append(wildcards, w), spans || dots
	}
	switch s.Wildcard, s.Kind = wildcards[0], Param; {
	case spans && (s.Text != "" || len(wildcards) > 1):
		err = errors.New("{name...} must start its segment, and be its only parameter: write /{name...} with only text after it")
	case spans && s.After == "" && rest == "":
		s.Kind = CatchAll
	case spans:
		s.Kind = Span
	case len(wildcards) > 1:
		s.several, err = newDivision(wildcards)
	}
	return rest, err
}

// cutText cuts a template's text off source, up to a brace or a slash.
func cutText(source string) (text, rest string, err error) {
	for i := range len(source) {
		switch source[i] {
		case '{', '/':
			return source[:i], source[i:], nil
		case '}':
			return "", "", errors.New(`a "}" closes nothing: write {name}`)
		}
	}
	return source, "", nil
}

// cutBraces cuts {name}, {name:regexp} or {name...} off source.
func cutBraces(source string) (w Wildcard, dots bool, rest string, err error) {
	end := 1 + indexClosing(source[1:], '{', '}')
	if end == 0 {
		return w, false, "", errors.New(`a "{" is not closed: write {name}`)
	}
	name, expr, hasRegexp := strings.Cut(source[1:end], ":")
	w.Name, dots = strings.CutSuffix(name, "...")
	switch {
	case name == "$":
		err = errors.New("a route matches only its own path: write it without {$}")
	case !IsName(w.Name):
		err = fmt.Errorf("in %s, %s: write {name}, {name:regexp} or {name...}", source[:end+1], nameSyntax)
	case hasRegexp && dots:
		err = fmt.Errorf("a wildcard for several segments takes no regexp: write {%s}", name)
	case hasRegexp:
		if w.Constraint, err = newConstraint(expr); err != nil {
			err = fmt.Errorf("%w: write {%s}, or an RE2 expression after its colon", err, name)
		}
	}
	return w, dots, source[end+1:], err
}

// CheckPrefix returns an error if p cannot stand for the first segments of clean
// paths, as the pattern of a rule must.
func (p Pattern) CheckPrefix() error {
	for _, s := range p {
		switch {
		case s.Kind == Span:
			return fmt.Errorf("here {%s...} may stand only at the very end: write nothing after it, or {%[1]s} for one segment", s.Name)
		case s.Kind != Text:
		case s.Text == "":
			return ErrEmptySegment
		case urlpath.IsDots(s.Text):
			return fmt.Errorf("it has a %q segment", s.Text)
		}
	}
	return nil
}
