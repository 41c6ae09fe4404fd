// Package pattern parses, matches and compares the paths of routes and rules.
package pattern

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A pattern is the parsed path of a route, a rule or an exception.
// As in a path, a trailing slash makes an empty last segment.
type Pattern []Segment

type segmentKind uint8

const (
	Text     segmentKind = iota // text
	Param                       // :name, text:name, :name(regexp)
	Star                        // * before the end
	CatchAll                    // * or *name at the end
)

type Segment struct {
	Text       string // all of a text segment, or what precedes a parameter
	Name       string
	Constraint *Constraint
	Width      int32 // its length as written, with its slash
	Kind       segmentKind
}

// A constraint is a parameter's regexp. The nil constraint allows every value.
type Constraint struct {
	shape string // the expression without its optional anchors
	whole *regexp.Regexp
}

func (c *Constraint) Allows(value string) bool {
	return c == nil || c.whole.MatchString(value)
}

func (c *Constraint) Equal(other *Constraint) bool {
	return c == other || c != nil && other != nil && c.shape == other.shape
}

// Matches reports whether s matches one segment of a path.
// A parameter may be empty only when more segments follow.
func (s *Segment) Matches(text string, more bool) bool {
	switch s.Kind {
	case Text:
		return text == s.Text
	case Param:
		value, ok := strings.CutPrefix(text, s.Text)
		return ok && (more || value != "") && s.Constraint.Allows(value)
	default:
		return true
	}
}

// Matches reports whether p matches the whole of path, which starts with a slash.
func (p Pattern) Matches(path string) bool {
	for i := range p {
		if path == "" {
			return false
		}
		if p[i].Kind == CatchAll {
			return true
		}
		var text string
		text, path = urlpath.NextSegment(path)
		if !p[i].Matches(text, path != "") {
			return false
		}
	}
	return path == ""
}

var errNoLeadingSlash = errors.New("it must begin with /")

// Parse parses path, into room if it fits.
func Parse(room Pattern, path string) (Pattern, error) {
	if !strings.HasPrefix(path, "/") {
		return nil, errNoLeadingSlash
	}
	p := room[:0]
	if count := strings.Count(path, "/"); count > cap(p) {
		p = make(Pattern, 0, count)
	}
	for path != "" {
		s, rest, err := parseSegment(path)
		if err != nil {
			return nil, err
		}
		s.Width = int32(len(path) - len(rest))
		p, path = append(p, s), rest
	}
	return p, nil
}

// parseSegment parses the first segment of path. The rest, like path, starts
// with a slash unless it is empty.
func parseSegment(path string) (s Segment, rest string, err error) {
	text, rest := urlpath.NextSegment(path)
	at := indexWildcard(text)
	if at < 0 {
		return Segment{Kind: Text, Text: text}, rest, nil
	}
	s.Text, s.Name = text[:at], text[at+1:]
	hasRegexp := false
	if text[at] == ':' {
		s.Kind = Param
		s.Name, _, hasRegexp = strings.Cut(s.Name, "(")
	}
	switch {
	case indexWildcard(s.Name) >= 0:
		err = fmt.Errorf("segment %q has two wildcards", text)
	case s.Kind == Param && s.Name == "":
		err = errors.New("a parameter needs a name after its colon")
	case hasRegexp:
		s.Constraint, rest, err = parseConstraint(path[len("/:(")+len(s.Text)+len(s.Name):])
	case s.Kind == Param:
	case s.Text != "":
		err = fmt.Errorf("the catch-all in %q must come right after a /", text)
	case rest == "":
		s.Kind = CatchAll
	case s.Name == "":
		s.Kind = Star
	default:
		err = fmt.Errorf("the catch-all %q must be at the end", text)
	}
	return s, rest, err
}

func indexWildcard(text string) int {
	for i := range len(text) {
		if text[i] == ':' || text[i] == '*' {
			return i
		}
	}
	return -1
}

// parseConstraint parses what follows the parenthesis that opens a regexp.
func parseConstraint(source string) (c *Constraint, rest string, err error) {
	end := closingParen(source)
	if end < 0 {
		return nil, "", errors.New("bad regexp: it has no closing parenthesis")
	}
	expr, rest := source[:end], source[end+1:]
	if expr == "" {
		return nil, "", errors.New("bad regexp: it is empty")
	}
	if rest != "" && rest[0] != '/' {
		text, _, _ := strings.Cut(rest, "/")
		return nil, "", fmt.Errorf("text %q follows a regexp", text)
	}
	// Alone first, so that the error quotes only what the user wrote.
	whole, err := regexp.Compile(expr)
	if err == nil {
		whole, err = regexp.Compile(`\A(?s:` + expr + `)\z`)
	}
	if err != nil {
		return nil, "", fmt.Errorf("bad regexp: %w", err)
	}
	return &Constraint{shape: trimAnchors(expr), whole: whole}, rest, nil
}

// closingParen returns the index of the first unbalanced ")" in a regexp, or -1.
func closingParen(expr string) int {
	depth := 0
	for i := 0; i < len(expr); i += tokenLen(expr[i:]) {
		switch expr[i] {
		case '(':
			depth++
		case ')':
			if depth == 0 {
				return i
			}
			depth--
		}
	}
	return -1
}

// classSyntax matches a character class, in which a leading "]" is a member.
var classSyntax = regexp.MustCompile(`\A(?s)\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]`)

// tokenLen returns the length of the token that starts expr, taking an escape,
// a quotation or a class as one, since a parenthesis in them is only text.
func tokenLen(expr string) int {
	switch {
	case strings.HasPrefix(expr, `\Q`):
		_, rest, _ := strings.Cut(expr, `\E`)
		return len(expr) - len(rest)
	case expr[0] == '\\':
		return 2
	case expr[0] == '[':
		return max(1, len(classSyntax.FindString(expr)))
	default:
		return 1
	}
}

func trimAnchors(expr string) string {
	expr = strings.TrimPrefix(expr, "^")
	for i := 0; i < len(expr); i += tokenLen(expr[i:]) {
		if expr[i:] == "$" {
			return expr[:i]
		}
	}
	return expr
}
