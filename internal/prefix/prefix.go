// Package prefix remembers what was cut from the front of a request's path, so
// that redirects and logs can put it back.
package prefix

import (
	"context"
	"net/http"
	"net/url"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A Cut is one prefix that was taken off a path. The nil Cut is none.
type Cut struct {
	Outer  *Cut         // what was taken off before
	Prefix urlpath.Path // without a trailing slash
	Rest   string       // the Path that was left
	IsBase bool         // it is a BasePath, which no router saw

	Minds Concerns // of the rules that have run
}

// Concerns are the ways in which rules might tell apart two paths under a prefix that one route serves.
type Concerns uint8

// The ways.
const (
	Slash  Concerns = 1 << iota // by a trailing slash
	Length                      // by one segment more
)

// In returns a frame inside ctx in which Of finds a copy of c.
func (c *Cut) In(ctx context.Context) context.Context {
	f := frame.New[Cut](ctx)
	f.Shared = *c
	return f
}

// Last returns the Cut that was made last on the way to ctx, or nil.
func Last(ctx context.Context) *Cut { return frame.Find[Cut](ctx) }

// Of returns the Cut that left req its path, or nil.
func Of(req *http.Request) *Cut {
	if req.URL == nil {
		return nil
	}
	return Last(req.Context()).Leaving(req.URL.Path)
}

// Leaving returns c, or the Cut before it, that left that path, or nil.
func (c *Cut) Leaving(path string) *Cut {
	for c != nil && c.Rest != path {
		c = c.Outer
	}
	return c
}

// Concerns is Minds, and none for no Cut.
func (c *Cut) Concerns() Concerns {
	if c == nil {
		return 0
	}
	return c.Minds
}

// Escaped returns all that has been cut, as it is written in a URL.
func (c *Cut) Escaped() string {
	if c == nil {
		return ""
	}
	return c.Outer.Escaped() + c.Prefix.Escaped()
}

// IsClean reports whether a client that is redirected would come back under the prefix.
func (c *Cut) IsClean() bool {
	return c == nil || urlpath.IsClean(c.Prefix.Cuts+"/") && c.Outer.IsClean()
}

// WholePath returns req's path as it was before any mount cut it.
func WholePath(req *http.Request) string {
	if req.URL == nil {
		return ""
	}
	path := req.URL.Path
	for c := Of(req); c != nil && !c.IsBase; c = c.Outer {
		path = c.Prefix.Text + path
	}
	return path
}

// Respelled returns a copy of req whose URL has an escaped path. RequestURI stays as it was sent.
func Respelled(req *http.Request, escaped string) *http.Request {
	u, ctx := *req.URL, req.Context()
	u.Path, _ = url.PathUnescape(escaped) // it was escaped here
	u.RawPath = ""
	if u.EscapedPath() != escaped {
		u.RawPath = escaped
	}
	if cut := Of(req); cut != nil {
		moved := *cut
		moved.Rest = u.Path
		ctx = moved.In(ctx)
	}
	inner := req.WithContext(ctx)
	inner.URL = &u
	return inner
}
