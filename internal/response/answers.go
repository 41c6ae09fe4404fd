package response

import (
	"fmt"
	"net/http"
	"strings"
)

// Redirect redirects to a clean, escaped path and the request's query. A clean
// path does not start with "//", and escaping hides a backslash, so the Location
// cannot name another site.
func Redirect(w http.ResponseWriter, req *http.Request, path string, status int) {
	http.Redirect(w, req, path+Query(req), status)
}

// Query returns the request's query with its "?", or "" if it has none.
func Query(req *http.Request) string {
	if req.URL.RawQuery == "" && !req.URL.ForceQuery {
		return ""
	}
	return "?" + req.URL.RawQuery
}

var notFoundLine, notAllowedLine = []byte("404 page not found\n"), []byte("Method Not Allowed\n")

// Default gives the answer that a router has no handler for: a 404, a 405, or the empty 200 to OPTIONS.
func Default(w http.ResponseWriter, status int) {
	switch status {
	case http.StatusNotFound:
		writeError(w, status, notFoundLine)
	case http.StatusMethodNotAllowed:
		writeError(w, status, notAllowedLine)
	}
}

// Refuse answers with a status and the reason for it.
func Refuse(w http.ResponseWriter, status int, why string) {
	writeError(w, status, fmt.Appendf(nil, "%d %s: %s\n", status, strings.ToLower(http.StatusText(status)), why))
}

// writeError answers as http.Error does for text, which is given with its newline. It
// spares each header's name a check, which was a fifth of a 405.
func writeError(w http.ResponseWriter, status int, line []byte) {
	h, values := w.Header(), []string{"text/plain; charset=utf-8", "nosniff"}
	delete(h, "Content-Length")
	h["Content-Type"], h["X-Content-Type-Options"] = values[:1:1], values[1:]
	w.WriteHeader(status)
	_, _ = w.Write(line) // a client that has gone cannot be told
}
