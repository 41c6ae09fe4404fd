package httprouter

import (
	"net/http"

	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// CleanPath returns the canonical form of the URL path p: it starts with a
// slash and has no empty, "." or ".." segment. A ".." removes the segment before
// it, if there is one. A path that ends in "/" or "/." keeps a trailing slash.
//
//	a//b/./c/..   becomes   /a/b
//	/../a/.       becomes   /a/
func CleanPath(p string) string { return urlpath.Of(p).Clean().Text }

// A verb is a request's method, under the switches of one router.
type verb struct {
	method string
	asGET  bool // it is HEAD, and HandleHEAD is set
}

func (r *Router) verb(method string) verb {
	return verb{method, r.HandleHEAD && method == http.MethodHead}
}

// A query is a request's method and path, as one router reads them.
type query struct {
	verb
	path urlpath.Path // the split that routes are matched on
	raw  string       // URL.RawPath

	// lastCuts are those of the last split. They are "" unless a slash was
	// encoded, as then there is only one.
	lastCuts string

	knownClean bool // it has one reading, if the text of its route is clean
}

// read fills in q for a URL's Path and RawPath.
func (q *query) read(r *Router, method, path, raw string) {
	q.verb, q.path = r.verb(method), urlpath.Of(path)
	if raw != "" {
		q.readRaw(r, raw)
	}
}

func (q *query) readRaw(r *Router, raw string) {
	q.raw = raw
	if last := urlpath.LastSplit(q.path.Text, raw); last.Cuts != last.Text {
		if q.lastCuts = last.Cuts; r.KeepEncodedSlashes {
			q.path = last
		}
	}
}

func (r *Router) query(method, path, raw string) *query {
	q := new(query)
	q.read(r, method, path, raw)
	return q
}

func (q *query) lastSplit() urlpath.Path {
	if q.lastCuts == "" {
		return q.path
	}
	return urlpath.Path{Text: q.path.Text, Cuts: q.lastCuts}
}

// hasOneReading is true of a clean path with no encoded slash.
func (q *query) hasOneReading() bool { return q.lastCuts == "" && urlpath.IsClean(q.path.Text) }

// base returns BasePath in a form that cannot lead to another site.
func (r *Router) base() request.Base {
	if r.BasePath == "" {
		return request.Base{}
	}
	return request.Base{Prefix: urlpath.Of(r.BasePath + "/").Clean().ToggleSlash().Escaped()}
}
