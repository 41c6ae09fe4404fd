package middleware

import (
	"fmt"
	"maps"
	"net/http"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
)

// ErrorPages replaces the body of each response whose status is in pages with
// what that handler writes. The status stays, whichever the page sets, and so do
// the headers that do not describe the old body, such as Allow.
// It panics on a nil page, or on a status that is not a final one.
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
			next(res.Wrap(w), req, ps)
			if page := pages[res.Status()]; page != nil {
				res.ForgetBody()
				servePage(page, res.Status(), w, req)
			}
		}
	}
}

func servePage(page http.Handler, status int, w http.ResponseWriter, req *http.Request) {
	// The conditions were about another resource, and a page that is a file
	// would answer them with no body, or part of one.
	req = req.Clone(req.Context())
	for _, name := range [...]string{"If-Match", "If-Modified-Since", "If-None-Match", "If-Range", "If-Unmodified-Since", "Range"} {
		req.Header.Del(name)
	}
	defer request.RemoveUploads(req, req.MultipartForm)
	res := &response.Writer{Map: func(own int) int {
		if response.Informational(own) {
			return own
		}
		return status
	}}
	if page.ServeHTTP(res.Wrap(w), req); res.Status() == 0 {
		w.WriteHeader(status)
	}
}
