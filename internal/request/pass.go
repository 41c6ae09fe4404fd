package request

import (
	"context"
	"io"
	"net/http"
)

// A Pass is a layer that can be found again behind middleware which replaces the
// context. It travels in the request's Response field, which every kind of copy
// keeps and a server never sets.
type Pass struct {
	Copy
	marker   http.Response  // its Body is the Holder
	Previous *http.Response // what marker took the place of
}

// A Holder is a value that embeds a Pass.
type Holder interface {
	context.Context
	io.ReadCloser
	pass() *Pass
}

func (p *Pass) pass() *Pass { return p }

// Read lets a Pass stand as an empty body.
func (*Pass) Read([]byte) (int, error) { return 0, io.EOF }

// Close does nothing.
func (*Pass) Close() error { return nil }

type passKey struct{ Key }

// Value implements context.Context.
func (p *Pass) Value(key any) any {
	if _, ok := key.(passKey); ok {
		return p
	}
	return p.Copy.Value(key)
}

// Enter is Copy.Enter for the value that embeds p.
func (p *Pass) Enter(req *http.Request, self Holder) *http.Request {
	p.marker.Body, p.Previous = self, req.Response
	inner := p.Copy.Enter(req, self)
	inner.Response = &p.marker
	return inner
}

// Lend tells p that req, which may be p's copy, is about to be served, perhaps
// on another goroutine. It returns the request to serve, which must be given to Return.
func (p *Pass) Lend(req *http.Request) *http.Request {
	if p.phase.Add(1) > leaving && req == &p.req {
		req = req.WithContext(req.Context()) // Leave may be reading it
	}
	p.Refresh(req)
	return req
}

// Return ends what Lend began.
func (p *Pass) Return(req *http.Request) {
	p.Adopt(req)
	p.phase.Add(-1)
}

// Leave is Copy.Leave, but does not look at a copy that is lent.
func (p *Pass) Leave(req *http.Request) {
	if p.phase.Add(leaving) == leaving {
		p.Copy.Leave(req)
	} else {
		p.End()
	}
}

// Previous returns what a request's Response was before it became marker, or nil
// if marker is not a pass's.
func Previous(marker *http.Response) *http.Response {
	if h, ok := marker.Body.(Holder); ok {
		return h.pass().Previous
	}
	return nil
}

// FindPass returns the innermost pass of req that is an H and that fits. What a
// copy carries comes before its context, which may be another request's.
func FindPass[H Holder](req *http.Request, fits func(H) bool) (_ H, ok bool) {
	for marker := req.Response; marker != nil; marker = Previous(marker) {
		if h, ok := marker.Body.(H); ok && fits(h) {
			return h, true
		}
	}
	for p := innermostPass(req.Context()); p != nil; p = innermostPass(p.Context) {
		if h, ok := p.marker.Body.(H); ok && fits(h) && p.admits(req) {
			return h, true
		}
	}
	var none H
	return none, false
}

func innermostPass(ctx context.Context) *Pass {
	p, _ := ctx.Value(passKey{}).(*Pass)
	return p
}

// Within reports whether ctx derives from p.
func (p *Pass) Within(ctx context.Context) bool {
	for each := innermostPass(ctx); each != nil; each = innermostPass(each.Context) {
		if each == p {
			return true
		}
	}
	return false
}

// admits reports whether req, which was made anew with a context that derives
// from p, can be taken for p's request. Once p has returned, the context may be
// one that was kept for other requests, so it must ask for the same thing.
func (p *Pass) admits(req *http.Request) bool {
	return !p.hasLeft() || req.URL != nil && req.Method == p.req.Method && req.URL.Path == p.req.URL.Path
}
