package response

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/prefix"
)

// An Outcome takes an error outwards, past middleware that cannot return one.
// The layer that reports it may be on another goroutine, and may be late.
type Outcome struct {
	err atomic.Pointer[error]

	// These tell which response and request it is for, and keep neither alive.
	header                     uintptr
	method, path, pattern, uri string
}

// NewOutcome returns a frame inside ctx that takes the error of answering req on w.
func NewOutcome(ctx context.Context, w http.ResponseWriter, req *http.Request) *frame.Frame[Outcome] {
	f := frame.New[Outcome](ctx)
	o := &f.Shared
	o.header, o.method, o.path, o.pattern, o.uri = headerID(w), req.Method, prefix.WholePath(req), req.Pattern, req.RequestURI
	return f
}

// headerID is the same for a writer and those that wrap it.
func headerID(w http.ResponseWriter) uintptr { return reflect.ValueOf(w.Header()).Pointer() }

// isFor tells the request of o from one that a handle serves by the way, with the
// same context. Middleware may change the writer, the path, or both.
func (o *Outcome) isFor(w http.ResponseWriter, req *http.Request) bool {
	isCopy := o.uri != "" && req.RequestURI == o.uri && req.Pattern == o.pattern
	return headerID(w) == o.header || isCopy || req.Method == o.method && prefix.WholePath(req) == o.path
}

// Take returns the error last reported, or nil, and forgets it.
func (o *Outcome) Take() error {
	if err := o.err.Swap(nil); err != nil {
		return *err
	}
	return nil
}

// Report gives err, which may be nil, to the innermost Outcome of req.
func Report(w http.ResponseWriter, req *http.Request, err error) {
	switch o := frame.Find[Outcome](req.Context()); {
	case o == nil, err == nil && o.err.Load() == nil, !o.isFor(w, req):
	case err == nil:
		o.err.Store(nil)
	default:
		failure := err // so that only a failure allocates
		o.err.Store(&failure)
	}
}

// StatusClientLeft is what the access log shows when nobody was there for the
// answer. The number is nginx's.
const StatusClientLeft = 499

// ClientLeft reports whether the request of ctx was cancelled from outside all
// our layers, as net/http does when the client hangs up.
func ClientLeft(ctx context.Context) bool {
	return errors.Is(frame.Outside(ctx).Err(), context.Canceled)
}
