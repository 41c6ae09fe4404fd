package httprouter

import (
	"errors"
	"net/http"
	"strings"
)

// HandleFunc registers h for a pattern of [http.ServeMux], with the meaning that
// it has there, whatever Templates is:
//
//	GET /users/{id}    one method; h calls req.PathValue("id")
//	/files/{path...}   every method, and the rest of the path
//	/static/           all that is under /static/
//	/docs/{$}          only /docs/
//
// h gets the request's whole path. HEAD, encoded slashes and redirects follow the
// router's fields: set HandleHEAD and KeepEncodedSlashes to match as ServeMux does.
// With RedirectFixedPath, h never gets a path such as /a/../b or //b.
// The route's path, as in req.Pattern and [Router.Remove], is the pattern without
// its method.
//
// HandleFunc panics as [Router.Handle] does, and on a pattern with a host, which
// is for package hosts.
func (r *Router) HandleFunc(pattern string, h func(http.ResponseWriter, *http.Request)) {
	r.root().handleFunc(caller(), pattern, h)
}

// HandleFunc is [Router.HandleFunc] under the prefix.
func (g *Group) HandleFunc(pattern string, h func(http.ResponseWriter, *http.Request)) {
	g.handleFunc(caller(), pattern, h)
}

func (g *Group) handleFunc(at source, pattern string, h func(http.ResponseWriter, *http.Request)) {
	row, kind := Route{Method: AnyMethod, Path: pattern}, routeKind{servesAny: true, isMux: true}
	if end := strings.IndexAny(pattern, " \t"); end >= 0 {
		if row.Path = strings.TrimLeft(pattern[end:], " \t"); end > 0 {
			row.Method, kind.servesAny = pattern[:end], false
		}
	}
	switch {
	case strings.ContainsAny(row.Method, `"(),/:;<=>?@[\]{}`):
		at.refuse("pattern", pattern, errors.New(`what stands before its space is not a method: write one method, or %20 for a space in a path`))
	case strings.Index(row.Path, "/") > 0:
		at.refuse("pattern", pattern, errors.New("it has a host: begin its path with /, and route by host with package hosts"))
	case h != nil:
		row.Handle = func(w http.ResponseWriter, req *http.Request, _ Params) { h(w, req) }
	}
	g.add(at, row, kind)
}
