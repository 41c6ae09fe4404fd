package pattern

// This file compares text in any letter case.

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Case says how a pattern's text is compared. Regexps are the same in both.
type Case bool

// The two ways.
const (
	Exact   Case = false
	AnyCase Case = true
)

// Fold returns one spelling for all the texts that differ from this one only in
// case, as strings.EqualFold has it. Bytes that are not UTF-8 stay as they are, so
// unlike EqualFold it tells them apart. Lower-case ASCII is returned as it is.
func Fold(text string) string {
	var folded strings.Builder
	copied := 0
	for i, r := range text {
		if to := foldRune(r); to != r {
			if copied == 0 {
				folded.Grow(len(text))
			}
			folded.WriteString(text[copied:i])
			folded.WriteRune(to)
			copied = i + utf8.RuneLen(r)
		}
	}
	if copied == 0 {
		return text
	}
	folded.WriteString(text[copied:])
	return folded.String()
}

// foldRune picks the least of r's cases, but for ASCII the lower.
func foldRune(r rune) rune {
	least := r
	if r >= utf8.RuneSelf {
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
	}
	if 'A' <= least && least <= 'Z' {
		return least + 'a' - 'A'
	}
	return least
}

// prefixLen returns how many bytes at the start of text spell prefix, or -1.
// The cases of one letter can differ in length.
func (c Case) prefixLen(text, prefix string) int {
	if strings.HasPrefix(text, prefix) {
		return len(prefix)
	}
	if c == Exact {
		return -1
	}
	return foldedLen(text, prefix, func(s string) (letter, rest string) {
		_, size := utf8.DecodeRuneInString(s)
		return s[:size], s[size:]
	})
}

// suffixLen is prefixLen for the end of text.
func (c Case) suffixLen(text, suffix string) int {
	if strings.HasSuffix(text, suffix) {
		return len(suffix)
	}
	if c == Exact {
		return -1
	}
	return foldedLen(text, suffix, func(s string) (letter, rest string) {
		_, size := utf8.DecodeLastRuneInString(s)
		return s[len(s)-size:], s[:len(s)-size]
	})
}

func foldedLen(text, want string, next func(string) (letter, rest string)) int {
	rest := text
	for want != "" {
		var a, b string
		a, rest = next(rest)
		b, want = next(want)
		if a != b && (!utf8.ValidString(a) || !utf8.ValidString(b) || !strings.EqualFold(a, b)) {
			return -1
		}
	}
	return len(text) - len(rest)
}

// FirstInEachCase returns the first letter of text in each of its cases, the lower first, and its size.
func FirstInEachCase(text string) (cases []string, size int) {
	if text[0] < utf8.RuneSelf {
		return asciiCases[text[0]], 1
	}
	_, size = utf8.DecodeRuneInString(text)
	return casesOf(text[:size]), size
}

// casesOf returns one rune, or one stray byte, in each of its cases, the lower first.
func casesOf(letter string) []string {
	r, _ := utf8.DecodeRuneInString(letter)
	if lower := unicode.ToLower(r); lower != r && strings.EqualFold(string(lower), letter) {
		r, letter = lower, string(lower)
	}
	cases := []string{letter}
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		cases = append(cases, string(other))
	}
	return cases
}

// asciiCases saves working out casesOf at each node, which was a third of a 404.
var asciiCases = func() (all [utf8.RuneSelf][]string) {
	for b := range all {
		all[b] = casesOf(string(rune(b)))
	}
	return all
}()

// LowerASCII returns b, or if it is a capital, its lower case.
func LowerASCII(b byte) byte {
	if 'A' <= b && b <= 'Z' {
		return b + 'a' - 'A'
	}
	return b
}

// IsLowerTwin reports whether a and b first differ in one letter's case, with
// the lower in a. Upstream prefers that route even at the cost of a slash.
func IsLowerTwin(a, b string) bool {
	for a != "" && b != "" {
		inA, sizeA := utf8.DecodeRuneInString(a)
		inB, sizeB := utf8.DecodeRuneInString(b)
		if a[:sizeA] != b[:sizeB] {
			return inA != inB && inA == unicode.ToLower(inB)
		}
		a, b = a[sizeA:], b[sizeB:]
	}
	return false
}
