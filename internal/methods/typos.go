package methods

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// Misspelled says what to write for a method of l such as post, DELTE or ANY that no
// route has. It returns "" if there is none. One such as brew may be a mounted handler's own.
func (l List) Misspelled(hasRoute func(method string) bool) string {
	for _, method := range l {
		if !isOneWord(method) {
			return fmt.Sprintf("%q is not a method: put commas between methods, and nothing else", method)
		}
		meant := meantBy(method)
		isKnown := meant == anyInSource || slices.Contains(standard, meant) || slices.Contains(webDAV, meant)
		if meant != method && !hasRoute(method) && (isKnown || hasRoute(meant)) {
			return fmt.Sprintf("for the method %s, write %s", method, meant)
		}
	}
	return ""
}

// MisspelledInRoute says what to write for the method of a route, or "" if it seems right.
// One such as patch is taken for an alias if PATCH is on the same path.
func MisspelledInRoute(method string, isOnSamePath func(method string) bool) string {
	switch meant := meantBy(method); {
	case !isOneWord(method):
		return "a route has one method, with nothing around it, so register it once for each"
	case meant == anyInSource:
		return "to serve every method, call Any"
	case meant != method && slices.Contains(standard, meant) && !isOnSamePath(meant):
		return fmt.Sprintf("for the method %s, write %s", method, meant)
	}
	return ""
}

const anyInSource = "httprouter.AnyMethod"

var standard = append([]string{http.MethodConnect, http.MethodTrace}, usual[:]...)

var webDAV = []string{"COPY", "LOCK", "MKCOL", "MOVE", "PROPFIND", "PROPPATCH", "UNLOCK"} // RFC 4918

// isOneWord reports whether method is an HTTP token, with no | to make it look like a list.
func isOneWord(method string) bool {
	return !strings.ContainsFunc(method, func(r rune) bool {
		return r <= ' ' || r > '~' || strings.ContainsRune(`"(),/:;<=>?@[\]{}|`, r)
	})
}

// meantBy returns the method that its writer probably had in mind.
func meantBy(method string) string {
	upper := strings.ToUpper(method)
	if upper == "ANY" || upper == "ALL" {
		return anyInSource
	}
	if i := slices.IndexFunc(standard, func(known string) bool { return isSlipFor(upper, known) }); i >= 0 {
		return standard[i]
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
