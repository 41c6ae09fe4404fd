package methods

import (
	"fmt"
	"slices"
	"strings"
)

// Misspelled says what to write for a method of l such as post, DELTE or ANY that no
// route has. It returns "" if there is none.
func (l List) Misspelled(hasRoute func(method string) bool) string {
	for _, method := range l {
		if meant := meantBy(method); meant != method && !hasRoute(method) {
			return fmt.Sprintf("for the method %s, write %s", method, meant)
		}
	}
	return ""
}

// MisspelledInRoute says what to write for the method of a route, or "" if it seems right.
func MisspelledInRoute(method string) string {
	switch meant := meantBy(method); {
	case len(Split(method)) > 1:
		return "a route has one method, so register it once for each"
	case meant == anyInSource:
		return "to serve every method, call Any"
	case meant != method && slices.Contains(usual[:], meant):
		return fmt.Sprintf("for the method %s, write %s", method, meant)
	}
	return ""
}

const anyInSource = "httprouter.AnyMethod"

// meantBy returns the method that its writer probably had in mind.
func meantBy(method string) string {
	upper := strings.ToUpper(method)
	if upper == "ANY" || upper == "ALL" {
		return anyInSource
	}
	if i := slices.IndexFunc(usual[:], func(known string) bool { return isSlipFor(upper, known) }); i >= 0 {
		return usual[i]
	}
	return upper
}

// isSlipFor reports whether typed is word with a letter missing or doubled, or with two
// swapped. Another letter makes another word, as in SET and WATCH.
func isSlipFor(typed, word string) bool {
	for i := range len(word) {
		missing, doubled := word[:i]+word[i+1:], word[:i+1]+word[i:]
		if typed == missing || typed == doubled || i > 0 && typed == word[:i-1]+word[i:i+1]+word[i-1:i]+word[i+1:] {
			return true
		}
	}
	return false
}
