package pattern

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
)

// A Constraint is a parameter's regexp. The nil Constraint allows every value.
type Constraint struct {
	expr  string
	shape string // the expression without its optional anchors
	whole *regexp.Regexp
	table *byteTable // if it can do whole's work
}

func newConstraint(expr string) (*Constraint, error) {
	if expr == "" {
		return nil, errors.New("bad regexp: it is empty")
	}
	// Alone first, so that the error quotes only what the user wrote.
	whole, err := regexp.Compile(expr)
	if err == nil {
		whole, err = regexp.Compile(`\A(?s:` + expr + `)\z`)
	}
	if err != nil {
		return nil, fmt.Errorf("bad regexp: %w", err)
	}
	return &Constraint{expr, trimAnchors(expr), whole, newByteTable(syntaxOf(expr))}, nil
}

// syntaxOf parses an expression that is known to compile.
func syntaxOf(expr string) *syntax.Regexp {
	re, _ := syntax.Parse(expr, syntax.Perl|syntax.DotNL)
	return re
}

func (c *Constraint) allows(value string) bool {
	switch {
	case c == nil:
		return true
	case c.table != nil:
		return c.table.matches(value)
	default:
		return c.whole.MatchString(value)
	}
}

func (c *Constraint) equal(other *Constraint) bool {
	return c == other || c != nil && other != nil && c.shape == other.shape
}

// indexClosing returns the index of the first unbalanced closing bracket in a regexp, or -1.
func indexClosing(expr string, opening, closing byte) int {
	depth := 0
	for i := 0; i < len(expr); i++ {
		switch expr[i] {
		case '\\', '[':
			i += tokenLen(expr[i:]) - 1
		case opening:
			depth++
		case closing:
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
// a quotation or a class as one, since a bracket in them is only text.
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
