package httprouter

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// redirect returns a clean path with a route to send an unmatched one to, or "".
func (m *methodTree) redirect(path string, trailingSlash, fixedPath bool) string {
	if fixedPath && urlpath.IsClean(path) && !m.mayBeNear(path) {
		return ""
	}
	var location string
	var onlySlash bool
	if trailingSlash {
		location, onlySlash = m.slashRedirect(path)
	}
	// A path that needs more than its slash mended is the fixer's first, as it
	// keeps the slash as it is when it can.
	if fixedPath && !onlySlash {
		if repaired := m.repairCase(CleanPath(path), trailingSlash); repaired != "" {
			return repaired
		}
	}
	return location
}

// slashRedirect returns path with its trailing slash added or removed, as a
// client would request it, or "" if no route serves that. onlySlash reports
// whether one would have served it before it was cleaned, too.
func (m *methodTree) slashRedirect(path string) (location string, onlySlash bool) {
	toggled := toggleSlash(path)
	if !strings.HasPrefix(toggled, "/") {
		return "", false
	}
	location = CleanPath(toggled)
	if location != "/" && strings.HasSuffix(toggled, "/.") {
		location = toggleSlash(location) // as http.Redirect cleans it
	}
	if !m.serves(location) {
		return "", false
	}
	return location, location == toggled || m.serves(toggled)
}

func toggleSlash(path string) string {
	if trimmed, ok := strings.CutSuffix(path, "/"); ok {
		return trimmed
	}
	return path + "/"
}

// sendRedirect redirects to a clean path and the request's query. A clean path
// does not start with "//", and escaping hides a backslash, so the Location
// cannot name another site.
func sendRedirect(w http.ResponseWriter, req *http.Request, path string, status int) {
	location := url.URL{Path: path, RawQuery: req.URL.RawQuery, ForceQuery: req.URL.ForceQuery}
	http.Redirect(w, req, location.RequestURI(), status)
}
