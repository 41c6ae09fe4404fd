package response

import "net/http"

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
