package request

import "net/http"

// A Base is what was cut from the front of a request's path on its way to a
// handler, which that handler's redirects must put back.
type Base struct {
	Prefix  string // escaped, and without a trailing slash
	Unclean bool   // a client would not come back to the prefix, so there is no redirecting
	Rest    string // the Path that was left
}

// BaseOf returns req's Base, or nil if there is none or its path has changed since.
func BaseOf(req *http.Request) *Base {
	if base := Find[Base](req.Context()); base != nil && base.Rest == req.URL.Path {
		return base
	}
	return nil
}

// ServeUnder has h serve a copy of req that has the given Base.
func ServeUnder(base Base, h http.Handler, w http.ResponseWriter, req *http.Request) {
	scope := &Scope[Base]{Shared: base}
	defer scope.Leave(req)
	h.ServeHTTP(w, scope.Enter(req))
}
