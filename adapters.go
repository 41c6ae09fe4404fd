package httprouter

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/request"
)

// FromHTTP turns net/http middleware into a [Middleware], the first outermost.
//
// The middleware can read the route's Params with [ParamsFromContext]. They
// travel to the handle in the request's context, so middleware that replaces
// the context must derive the new one from the old.
func FromHTTP(mw ...func(http.Handler) http.Handler) Middleware {
	for _, wrap := range mw {
		if wrap == nil {
			panic("httprouter: FromHTTP: nil middleware")
		}
	}
	mw = slices.Clone(mw)
	return func(next Handle) Handle {
		var h http.Handler = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			// The middleware may have passed on a copy of its own.
			defer request.RemoveUploads(req, req.MultipartForm)
			next(w, req, carriedParams(req))
		})
		for _, wrap := range slices.Backward(mw) {
			if h = wrap(h); isNilHandler(h) {
				return nil
			}
		}
		return (&carrier{handler: h}).serve
	}
}

// ToHTTP turns Middleware into net/http middleware, the first outermost.
// They get the Params in the request's context, if there are any.
func ToHTTP(mw ...Middleware) func(http.Handler) http.Handler {
	l := layer{middleware: slices.Clone(mw), source: caller()}
	if hasNil(mw) {
		panic("httprouter: ToHTTP: nil middleware")
	}
	return func(next http.Handler) http.Handler {
		handle := l.wrap(fromHandler(next))
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			handle(w, req, ParamsFromContext(req.Context()))
		})
	}
}

func isNilHandler(h http.Handler) bool {
	f, isFunc := h.(http.HandlerFunc)
	return h == nil || isFunc && f == nil
}

// fromHandler makes h a Handle, which is nil if h is.
func fromHandler(h http.Handler) Handle {
	if isNilHandler(h) {
		return nil
	}
	return (&carrier{handler: h, inherits: true}).serve
}

// fileHandle returns the handle of a ServeFiles route.
func fileHandle(at source, path string, root http.FileSystem) Handle {
	if !strings.HasSuffix(path, "/*filepath") {
		at.refuse("ServeFiles", path, errors.New("it must end with /*filepath"))
	}
	if root == nil {
		at.refuse("ServeFiles", path, errors.New("the file system is nil"))
	}
	files := http.FileServer(root)
	return func(w http.ResponseWriter, req *http.Request, ps Params) {
		// A copy, so that middleware still sees what the client asked for.
		inner, url := *req, *req.URL
		url.Path, url.RawPath = ps.ByName("filepath"), ""
		inner.URL = &url
		files.ServeHTTP(w, &inner)
	}
}
