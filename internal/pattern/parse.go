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
// wildcards, and escapes in text are decoded. If path starts with a prefix that
// was parsed before, those segments are read as they were then.
func Parse(room Pattern, path string, templates bool, prefix Pattern) (Pattern, error) {
	r := parser{templates: templates}
	return r.parse(room, path, prefix)
}

// A parser is one way to read a path.
type parser struct {
	templates, mux bool // the syntax of what follows the prefix

	// These are for Meanings.
	tryTemplate          func(segment string) bool // on one that is not in a template
	decodesAll, keepsAll bool                      // of the escapes, whatever the syntax
}

func (r *parser) parse(room Pattern, path string, prefix Pattern) (p Pattern, err error) {
	if !strings.HasPrefix(path, "/") {
		return nil, errors.New("it must begin with /")
	}
	p = room[:0]
	if count := strings.Count(path, "/"); count > cap(p) {
		p = make(Pattern, 0, count)
	}
	spans, escapes := false, !r.keepsAll && strings.Contains(path, "%")
	read := 0 // bytes, from the start of what is left of prefix
	for rest := ""; path != ""; path = rest {
		for len(prefix) > 0 && read >= int(prefix[0].Width) {
			read, prefix = read-int(prefix[0].Width), prefix[1:]
		}
		first := len(p)
		switch {
		case len(prefix) > 0:
			p, rest, err = r.appendEither(p, path, prefix[0].template)
		case r.mux:
			p, rest, err = p.appendMux(path)
		case r.tryTemplate != nil:
			p, rest, err = r.appendEither(p, path, r.templates)
		default:
			p, rest, err = p.appendNext(path, r.templates)
		}
		if err == nil && escapes && (p[first].template || r.decodesAll) {
			err = p[first:].decode()
		}
		if err != nil {
			return nil, err
		}
		kind := p[len(p)-1].Kind
		if spans && (kind == Span || kind == CatchAll) {
			return nil, errors.New("it has a second wildcard for several segments: write {name} for one of them")
		}
		width := len(path) - len(rest)
		p[first].Width, read, spans = int32(width), read+width, spans || kind == Span
	}
	return p, nil
}

// appendEither is appendNext, as a template if r is to try that and it parses.
func (r *parser) appendEither(p Pattern, path string, template bool) (_ Pattern, rest string, err error) {
	if r.tryTemplate != nil && !template && r.tryTemplate(path[:urlpath.SegmentEnd(path, 1)]) {
		if longer, rest, err := p.appendNext(path, true); err == nil {
			return longer, rest, nil
		}
	}
	return p.appendNext(path, template)
}

// appendNext appends the first segment of path, or all those of a {name=a/*}.
func (p Pattern) appendNext(path string, template bool) (_ Pattern, rest string, err error) {
	if template && startsJoined(path) {
		return p.appendJoined(path)
	}
	p = append(p, Segment{})
	s := &p[len(p)-1]
	s.template = template
	if template && !strings.HasPrefix(path, "/:") && !strings.HasPrefix(path, "/*") {
		rest, err = s.parseBraces(path[1:])
	} else {
		rest, err = s.parse(path)
	}
	return p, rest, err
}

// parse reads the first segment of path, in upstream's syntax. The rest, like path, starts with a
// slash unless it is empty.
func (s *Segment) parse(path string) (rest string, err error) {
	at := indexWildcardOrSlash(path[1:])
	if at == len(path[1:]) || path[1+at] == '/' {
		s.Text = path[1 : 1+at]
		return path[1+at:], nil
	}
	text, rest := urlpath.NextSegment(path)
	s.Text, s.Name = text[:at], text[at+1:]
	hasRegexp := false
	if text[at] == ':' {
		s.Kind = Param
		s.Name, _, hasRegexp = strings.Cut(s.Name, "(")
	}
	switch {
	case s.template && s.Name != "" && !IsName(s.Name):
		err = misplacedText(text)
	case indexWildcardOrSlash(s.Name) < len(s.Name):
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

// indexWildcardOrSlash returns len(text) if there is none.
func indexWildcardOrSlash(text string) int {
	for i := range len(text) {
		if text[i] == ':' || text[i] == '*' || text[i] == '/' {
			return i
		}
	}
	return len(text)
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

// IsName reports whether text is a name that a template allows after : or *.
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

// CheckPrefix returns an error if p cannot stand for the first segments of clean
// paths, as the pattern of a rule must. It passes over a last {$}.
func (p Pattern) CheckPrefix() error {
	for _, s := range p.WithoutEndMark() {
		switch {
		case s.Kind == Span && s.Part != Alone:
			return fmt.Errorf("here the ** of {%s=...} may stand only at the very end: write nothing after it, or * for one segment", s.Name)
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

// WithoutEndMark returns p without a last {$}. To a rule, that means as little as
// the trailing slash that it stands for.
func (p Pattern) WithoutEndMark() Pattern {
	if n := len(p) - 1; n >= 0 && p[n].Kind == Text && p[n].Text == "" && p[n].respelled {
		return p[:n]
	}
	return p
}
