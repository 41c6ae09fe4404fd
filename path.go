package httprouter

import (
	"strings"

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
}

// A query is what the two trees are asked: a method and a path, as one router reads them.
type query struct {
	requestMethod
	inherited
	path urlpath.Path // the split that routes are matched on
	raw  string       // URL.RawPath

	// lastCuts are those of the last split. They are "" unless a slash was
	// encoded, as then there is only one.
	lastCuts string

	// hasPlainValues spares a scan: the path has one reading, if the text of its route is clean.
	hasPlainValues bool

	isKnownClean bool // hasOneReading has been true of it
	isRefused    bool // it gets a 400
	isTooLong    bool // it gets a 414, and only its path and raw are filled in
	isShort      bool // its route's ** takes no segment
}

// inherited is what holds for a mounted router if it does for the one around it.
type inherited struct {
	opaque         bool // URL.Opaque is set
	strict         bool
	setsPathValues bool
	noRedirect     bool
	slashMatters   bool    // to the rules of a router that has had the request, and cannot run them again
	alsoAllow      *string // the methods of the other spelling, if that is in a mount
}

// readRaw takes in a URL's RawPath, once q has its Path.
func (q *query) readRaw(raw string, keepEncodedSlashes bool) {
	q.raw = raw
	if last := urlpath.LastSplit(q.path.Text, raw); last.Cuts != last.Text {
		if q.lastCuts = last.Cuts; keepEncodedSlashes {
			q.path = last
		}
	}
}

func (q *query) lastSplit() urlpath.Path {
	if q.lastCuts == "" {
		return q.path
	}
	return urlpath.Path{Text: q.path.Text, Cuts: q.lastCuts}
}

// maxAmbiguousPath is the longest path that may have several readings. Each reading
// is matched with the rules, so the work on a longer one would be many times its length.
const maxAmbiguousPath = 16 << 10

// hasOneReading is true of a clean path with no encoded slash, nor under StrictPaths a semicolon.
func (q *query) hasOneReading() bool {
	q.isKnownClean = q.isKnownClean || q.lastCuts == "" && !q.isTooLong && urlpath.IsClean(q.path.Text) && !q.dropsSemicolons()
	return q.isKnownClean
}

// firstSegments returns those that end within maxAmbiguousPath, as they are written.
func (q *query) firstSegments() urlpath.Path {
	return q.path.Slice(0, 1+strings.LastIndexByte(q.path.Text[:maxAmbiguousPath], '/')).Rooted()
}

// dropsSemicolons is false for a path that is refused, which no server will read.
func (q *query) dropsSemicolons() bool {
	return q.strict && !q.isRefused && strings.Contains(q.path.Text, ";")
}

// isCleanAsSent is also true of a path whose dots or doubled slashes came escaped.
func (q *query) isCleanAsSent() bool {
	return q.isKnownClean || urlpath.IsClean(q.path.Cuts) || urlpath.IsClean(q.raw) && urlpath.UnescapesTo(q.raw, q.path.Text)
}

// isCleanButForEncodedSlashes is true of a path that has some, and is clean if they are text.
func (q *query) isCleanButForEncodedSlashes() bool {
	return q.lastCuts != "" && urlpath.IsClean(q.lastCuts)
}
