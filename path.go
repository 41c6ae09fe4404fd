package httprouter

import (
	"strings"

	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// CleanPath returns the canonical form of the URL path p: it starts with a
// slash and has no empty, "." or ".." segment. A ".." removes the segment before
// it, if there is one. A path that ends in "/" or "/." keeps a trailing slash.
//
//	a//b/./c/..   becomes   /a/b
//	/../a/.       becomes   /a/
func CleanPath(p string) string { return urlpath.Of(p).Clean().Text }

// A requestMethod is a request's method, under the switches of one router.
type requestMethod struct {
	method string
	asGET  bool // it is HEAD, and HandleHEAD is set

	skipsExceptions bool // no exception matches it
}

// A query is what the two trees are asked: a method and a path, as one router reads them.
type query struct {
	requestMethod
	inherited
	urlpath.Sent

	// These two spare the path a scan.
	hasPlainValues bool // it has one reading, if the text of its route is clean
	isKnownClean   bool // it has one reading

	isRefused bool // it gets a 400 or a 414
	isTooLong bool // so it was neither split nor matched
}

// inherited is what holds for a mounted router if it does for the one around it.
type inherited struct {
	opaque         bool // URL.Opaque is set
	strict         bool
	setsPathValues bool
	noRedirect     bool
	outerMinds     prefix.Concerns // of the routers that have had the request, and cannot run their rules again
	alsoAllow      *string         // the methods of the other spelling, if that is in a mount
}

// maxAmbiguousPath is the longest path that may have several readings. Each reading
// is matched with the rules, so the work on a longer one would be many times its length.
const maxAmbiguousPath = 16 << 10

// hasOneReading is true of a clean path with no encoded slash, nor under StrictPaths a semicolon.
func (q *query) hasOneReading() bool {
	if !q.isKnownClean && !q.isTooLong {
		q.isKnownClean = !q.HasEncodedSlash() && urlpath.IsClean(q.Routed.Text) && !q.dropsSemicolons()
	}
	return q.isKnownClean
}

// isAmbiguous is the opposite of hasOneReading, before ReadRaw and without its cost.
func (q *query) isAmbiguous(raw string) bool {
	return !urlpath.IsClean(q.Routed.Text) || q.dropsSemicolons() || urlpath.EncodesSlash(raw, q.Routed.Text)
}

// dropsSemicolons is false for a path that is refused, which no server will read.
func (q *query) dropsSemicolons() bool {
	return q.strict && !q.isRefused && strings.Contains(q.Routed.Text, ";")
}
