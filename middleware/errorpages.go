package middleware

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/input"
	"github.com/julienschmidt/httprouter/internal/response"
)

// ErrorPages replaces the body of each response whose status is in pages with
// what that handler writes. The status stays, whichever the page sets, and so do
// the headers that do not describe the old body, such as Allow.
// It panics on a nil page, or on a status that is not a final one.
//
// A page may call [http.ServeFile]. If that refuses the request's path, the page is run
// again with the path /.
func ErrorPages(pages map[int]http.Handler) httprouter.Middleware {
	for status, page := range pages {
		if page == nil || !response.ValidAnswer(status) {
			panic(fmt.Sprintf("middleware: ErrorPages: %d needs to be a final status, with a page that is not nil", status))
		}
	}
	pages = maps.Clone(pages)
	dropListed := func(status int) int {
		if pages[status] != nil {
			return 0
		}
		return status
	}
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			res := &response.Writer{Map: dropListed}
			outside := response.Remember(w.Header())
			next(res.Wrap(w), req, ps)
			if page := pages[res.Status()]; page != nil {
				outside.ForgetBody(w.Header())
				servePage(page, res.Status(), w, req)
			}
		}
	}
}

func servePage(page http.Handler, status int, w http.ResponseWriter, req *http.Request) {
	// The page's own steps must not replace the error that it is the page for.
	given := req
	req = given.Clone(response.NewOutcome(given.Context(), w, given))
	defer input.Join(given, req).Release()
	frame.Unmark(req)
	// The conditions were about another resource, and a page that is a file
	// would answer them with no body, or part of one.
	for _, name := range [...]string{"If-Match", "If-Modified-Since", "If-None-Match", "If-Range", "If-Unmodified-Since", "Range"} {
		req.Header.Del(name)
	}

	// http.ServeFile judges the request's path, whichever file it is given. A
	// page that shows the path should get the true one, so that is tried first.
	segments := strings.FieldsFunc(req.URL.Path, func(r rune) bool { return r == '/' || r == '\\' })
	if strings.HasSuffix(req.URL.Path, "/index.html") || slices.Contains(segments, "..") {
		before := w.Header().Clone()
		if tryPage(page, status, w, req, http.StatusMovedPermanently, http.StatusBadRequest) {
			return
		}
		response.Replace(w.Header(), before)
		req.URL.Path, req.URL.RawPath = "/", ""
	}
	tryPage(page, status, w, req)
}

// tryPage sends the page with the given status. It sends nothing, and returns
// false, if the page's own status is one of the refusals.
func tryPage(page http.Handler, status int, w http.ResponseWriter, req *http.Request, refusals ...int) bool {
	res := &response.Writer{Map: func(own int) int {
		switch {
		case response.Informational(own):
			return own
		case slices.Contains(refusals, own):
			return 0
		}
		return status
	}}
	if page.ServeHTTP(res.Wrap(w), req); res.Status() == 0 {
		w.WriteHeader(status)
	}
	return !slices.Contains(refusals, res.Status())
}
