// Package handback makes our copies of a request transparent.
//
// With plain net/http, middleware sees after next what was changed in place further in.
// A layer that passes on a copy would hide that, so it hands the changes back:
//
//	inner := req.WithContext(f)
//	defer handback.Pass(req, inner).End()
//	next(w, inner)
//
// Only what has changed is written, as another goroutine may be reading the rest.
package handback

import (
	"context"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/input"
)

// A Copy is a request that a layer passes on in the place of the one that it was given.
type Copy struct {
	Changes
	share input.Share
}

// Pass starts a Copy, and takes a share in what is read from its body. What the
// layer itself has changed in inner is not handed back.
func Pass(given, inner *http.Request) *Copy {
	return new(Copy).start(given, inner) // which is inlined, and so on the caller's stack
}

func (c *Copy) start(given, inner *http.Request) *Copy {
	if input.HasBody(inner) {
		c.share = input.Join(given, inner)
	}
	c.Watch(given, inner)
	return c
}

// End hands the changes back, and ends the share.
func (c *Copy) End() {
	c.HandBack(c.share)
	c.share.Release()
}

// Close is End for a marked copy. If middleware has left it with a layer that is still
// running, it hands nothing back, as that may be writing.
func (c *Copy) Close(mark *frame.Mark) {
	mark.Close(c.inner, func(isLent bool) {
		if isLent {
			c.share.Drop()
		} else {
			c.End()
		}
	})
}

// Lend serves a request that has a body with h, in the frame of mark and with no copy. It
// does nothing, and reports false, if the request needs a copy for what has been read.
func Lend(mark *frame.Mark, h http.Handler, w http.ResponseWriter, req *http.Request) bool {
	// It takes a share, as h may parse an upload on a copy that middleware has made.
	var share input.Share
	if !mark.Lend(req, func() (ok bool) { share, ok = input.JoinIfUnread(req); return ok }) {
		return false
	}
	defer mark.TakeBack(req, func(isStillLent bool) {
		if isStillLent {
			share.Drop()
		} else {
			share.Release()
		}
	})
	h.ServeHTTP(w, req)
	return true
}

// Changes is a Copy for a layer that has its share by itself.
type Changes struct {
	given, inner *http.Request
	before       http.Request

	// KeepPathValues is set if the copy is there to keep its path values from the given request.
	KeepPathValues bool
	isClone        bool
}

// Watch notes inner as it is now.
func (c *Changes) Watch(given, inner *http.Request) {
	c.given, c.inner = given, inner
	c.before = *inner
}

// HandBack writes to the given request what has changed in the copy since Watch.
func (c *Changes) HandBack(share input.Share) {
	given, before, inner := c.given, &c.before, c.inner
	if before.Method != inner.Method && !c.changesHEADForServer() {
		given.Method = inner.Method
	}
	set(&given.URL, &before.URL, &inner.URL)
	set(&given.Proto, &before.Proto, &inner.Proto)
	set(&given.ProtoMajor, &before.ProtoMajor, &inner.ProtoMajor)
	set(&given.ProtoMinor, &before.ProtoMinor, &inner.ProtoMinor)
	set(&given.ContentLength, &before.ContentLength, &inner.ContentLength)
	set(&given.Close, &before.Close, &inner.Close)
	set(&given.Host, &before.Host, &inner.Host)
	set(&given.RemoteAddr, &before.RemoteAddr, &inner.RemoteAddr)
	set(&given.RequestURI, &before.RequestURI, &inner.RequestURI)
	set(&given.TLS, &before.TLS, &inner.TLS)
	if !input.SameMap(before.Header, inner.Header) {
		given.Header = inner.Header
	}
	if !input.SameMap(before.Trailer, inner.Trailer) {
		given.Trailer = inner.Trailer
	}
	if !slices.Equal(before.TransferEncoding, inner.TransferEncoding) {
		given.TransferEncoding = inner.TransferEncoding
	}
	if before.Pattern != inner.Pattern {
		given.Pattern = inner.Pattern
		c.handBackMuxValues()
	}
	share.HandBackForm(given, before, inner)

	defer func() { _ = recover() }() // a body or a context may be of a type that == cannot compare
	if before.Body != inner.Body && !c.awaitsContinueFromServer() {
		given.Body, given.GetBody = inner.Body, inner.GetBody
	} else if (before.GetBody == nil) != (inner.GetBody == nil) {
		given.GetBody = inner.GetBody
	}
	if before.Context() != inner.Context() {
		c.handBackContext()
	}
}

func set[T comparable](field, before, after *T) {
	if *after != *before {
		*field = *after
	}
}

// The server reads its own request again when it sends the header. There, the method
// decides whether a body follows, and the Body whether the client is still waiting to send one.

func (c *Changes) changesHEADForServer() bool {
	return (c.before.Method == http.MethodHead || c.inner.Method == http.MethodHead) && c.mayBeServers()
}

func (c *Changes) awaitsContinueFromServer() bool {
	return c.before.ProtoMajor == 1 && c.before.Header.Get("Expect") != "" && c.mayBeServers()
}

func (c *Changes) mayBeServers() bool {
	ctx := c.given.Context()
	return ctx.Value(http.ServerContextKey) != nil && frame.Find[context.Context](ctx) == nil
}

// handBackContext hides the frames that were made further in, which must not reach a later request.
func (c *Changes) handBackContext() {
	outer, ctx := c.given.Context(), c.inner.Context()
	if c.isClone {
		ctx = withValues{outer, context.WithoutCancel(ctx)}
	}
	*c.given = *c.given.WithContext(frame.Restore(ctx, outer))
}

// HandBackClone is HandBack for a copy that is a Clone, with a deadline that ends with its layer.
func (c *Changes) HandBackClone(share input.Share) {
	given, before := c.given, &c.before
	// A shallow copy would have shared these.
	copyEdits(given.Header, before.Header)
	copyEdits(given.Form, before.Form)
	copyEdits(given.PostForm, before.PostForm)
	if given.MultipartForm != nil && before.MultipartForm != nil {
		copyEdits(given.MultipartForm.Value, before.MultipartForm.Value)
		maps.DeleteFunc(given.MultipartForm.File, func(name string, _ []*multipart.FileHeader) bool { return before.MultipartForm.File[name] == nil })
	}
	if u := given.URL; u != nil && *u != *before.URL && u.String() != before.URL.String() {
		*u = *before.URL
	}
	c.isClone = true
	c.HandBack(share)
}

func copyEdits(given, clone map[string][]string) {
	if given != nil && clone != nil && len(given)+len(clone) > 0 && !maps.EqualFunc(given, clone, slices.Equal) {
		clear(given)
		maps.Copy(given, clone)
	}
}

// URL hands back the edits to a layer's own URL, which was as before. It differs from
// the given one in its path, which stays the layer's own unless it was edited too.
func URL(given *url.URL, before url.URL, own *url.URL) {
	if edited := *own; edited != before {
		if edited.Path == before.Path && edited.RawPath == before.RawPath {
			edited.Path, edited.RawPath = given.Path, given.RawPath
		}
		*given = edited
	}
}

// withValues is a context with the values of another.
type withValues struct {
	context.Context
	values context.Context
}

func (c withValues) Value(key any) any {
	if value := c.values.Value(key); value != nil {
		return value
	}
	return c.Context.Value(key) // which is how context.Cause finds its own
}

// handBackMuxValues hands back the path values that a ServeMux has set with its pattern.
func (c *Changes) handBackMuxValues() {
	if c.KeepPathValues {
		return
	}
	isShared := true // with the requests that the given one was copied from
	for _, rest := range strings.Split(c.inner.Pattern, "{")[1:] {
		name, _, _ := strings.Cut(rest, "}")
		name = strings.TrimSuffix(name, "...")
		if value := c.inner.PathValue(name); value != c.given.PathValue(name) {
			if isShared {
				*c.given, isShared = *WithOwnPathValues(c.given.Context(), c.given), false
			}
			c.given.SetPathValue(name, value)
		}
	}
}

// WithOwnPathValues is Clone for the path values alone, which shallow copies share.
// The rest stays shared: it is costly to copy, and trailers arrive later.
func WithOwnPathValues(ctx context.Context, req *http.Request) *http.Request {
	bare := *req
	bare.URL, bare.Header, bare.Trailer, bare.Form, bare.PostForm, bare.MultipartForm = nil, nil, nil, nil, nil, nil
	own := bare.Clone(ctx)
	own.URL, own.Header, own.Trailer = req.URL, req.Header, req.Trailer
	own.Form, own.PostForm, own.MultipartForm = req.Form, req.PostForm, req.MultipartForm
	return own
}
