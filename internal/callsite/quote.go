package callsite

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Quote puts a pattern in quotes without doubling a regexp's backslashes, so
// that it can be searched for in the user's code.
func Quote(pattern string) string {
	if strconv.CanBackquote(pattern) {
		return `"` + pattern + `"`
	}
	return strconv.Quote(pattern)
}

// Printable quotes text that would break a line or a column.
func Printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}
