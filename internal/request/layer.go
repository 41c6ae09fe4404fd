// Package request holds what the layers that serve one request share.
//
// A layer that hands something inwards passes on a [Copy] of the request, whose
// context is the layer itself. Each layer knows the one around it, and the
// outermost owns all that belongs to the request as a whole:
//
//	Logger ◄── FromHTTP ◄── FromSteps ◄── Steps
//	  └─ state: the query, the body, the form, uploads
//
// So it does not matter which copy was parsed, nor on which goroutine.
package request

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync/atomic"
)

// A Layer is one piece of our code that a request is passing through.
// It is packed, as its size is most of what a copy of a request costs.
type Layer struct {
	outer *Layer
	state atomic.Pointer[state] // once there is any

	body                io.ReadCloser // as in its Arrival
	hadForm, hadUploads bool

	phase atomic.Int32 // how many it is lent to, plus leaving and left once it is so
}

const (
	leaving = 1 << 29
	left    = 1 << 30
)

func (l *Layer) hasLeft() bool { return l.phase.Load() >= left }

func (l *Layer) arrive(a Arrival) { l.body, l.hadForm, l.hadUploads = a.body, a.hadForm, a.hadUploads }

// An Arrival is how a request stood when a layer got it.
type Arrival struct {
	hadForm    bool
	hadUploads bool // which are not this layer's to remove
	body       io.ReadCloser
}

// Arrive returns how req stands now.
func Arrive(req *http.Request) Arrival {
	return Arrival{HasForm(req), req.MultipartForm != nil, req.Body}
}

// Join puts l inside the layers of ctx that are still running.
func (l *Layer) Join(ctx context.Context, arrival Arrival) {
	l.arrive(arrival)
	l.outer = Innermost(ctx)
	for l.outer != nil && l.outer.hasLeft() {
		l.outer = l.outer.outer
	}
}

// Innermost returns the last layer that ctx has passed, or nil.
func Innermost(ctx context.Context) *Layer {
	if c := innermostCopy(ctx); c != nil {
		return &c.Layer
	}
	return nil
}

func (l *Layer) outermost() *Layer {
	for l.outer != nil {
		l = l.outer
	}
	return l
}

// End removes the uploads that were waiting for l to return.
func (l *Layer) End() {
	l.phase.Add(left)
	if s := l.outermost().state.Load(); s != nil {
		s.removeUploads(l)
	}
}

// A Copy is a layer, a copy of its request and that copy's context, all in one
// allocation. A type that embeds it can answer more keys in its own Value.
type Copy struct {
	context.Context
	Layer
	req http.Request
}

type copyKey struct{ Key }

// Value implements context.Context.
func (c *Copy) Value(key any) any {
	if _, ok := key.(copyKey); ok {
		return c
	}
	return c.Context.Value(key)
}

func innermostCopy(ctx context.Context) *Copy {
	c, _ := ctx.Value(copyKey{}).(*Copy)
	return c
}

// Enter returns a shallow copy of req whose context is self, the value that
// embeds c. Call Leave once the copy has been served.
func (c *Copy) Enter(req *http.Request, self context.Context) *http.Request {
	c.Context, c.req = req.Context(), *req.WithContext(self)
	if c.Join(c.Context, Arrive(req)); c.Refresh(&c.req) {
		c.arrive(Arrive(&c.req))
	}
	return &c.req
}

// Leave ends the layer that Enter was given req for. Middleware further out then
// learns which route matched, and finds a form that was read.
func (c *Copy) Leave(req *http.Request) {
	if req.Pattern == "" && c.req.Pattern != "" {
		req.Pattern = c.req.Pattern
	}
	HandBackForm(req, &c.req)
	c.Adopt(&c.req)
	c.End()
}

// HandBackForm gives req the form that was read on a copy of it.
func HandBackForm(req, copied *http.Request) {
	if HasForm(copied) && !HasForm(req) {
		req.Form, req.PostForm, req.MultipartForm = copied.Form, copied.PostForm, copied.MultipartForm
	}
}

// ClientLeft reports whether the request of ctx was cancelled from outside all
// our layers, as net/http does when the client hangs up.
func ClientLeft(ctx context.Context) bool {
	for c := innermostCopy(ctx); c != nil; c = innermostCopy(ctx) {
		ctx = c.Context
	}
	return errors.Is(ctx.Err(), context.Canceled)
}

// StatusClientLeft is what the access log shows when nobody was there for the
// answer. The number is nginx's.
const StatusClientLeft = 499

// Key is embedded in the context keys through which our layers find each other.
type Key struct{}

func (Key) isOurs() {}

// Resume returns ctx, which does not derive from earlier, with earlier's layers
// in place of any that it has itself.
func Resume(ctx, earlier context.Context) context.Context { return &resumed{ctx, earlier} }

type resumed struct {
	context.Context
	earlier context.Context
}

func (r *resumed) Value(key any) any {
	if _, ok := key.(interface{ isOurs() }); ok {
		return r.earlier.Value(key)
	}
	return r.Context.Value(key)
}
