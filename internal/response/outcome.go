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
	last atomic.Pointer[report]

	// These tell which response and request it is for, and keep neither alive.
	header uintptr
	asked  requestLine
	uri    string
}

type report struct {
	err      error
	ifStatus int // if set, err counts only if the response has that status
}

type requestLine struct{ method, path, query string }

func lineOf(req *http.Request) requestLine {
	if req.URL == nil {
		return requestLine{}
	}
	return requestLine{req.Method, prefix.WholePath(req), req.URL.RawQuery}
}

// headerID is the same for a writer and those that wrap it.
func headerID(w http.ResponseWriter) uintptr { return reflect.ValueOf(w.Header()).Pointer() }

// NewOutcome returns a frame inside ctx that takes the error of answering req on w.
func NewOutcome(ctx context.Context, w http.ResponseWriter, req *http.Request) *frame.Frame[Outcome] {
	f := frame.New[Outcome](ctx)
	f.Shared.header, f.Shared.asked, f.Shared.uri = headerID(w), lineOf(req), req.RequestURI
	return f
}

// asksTheSame allows for middleware that edits the query of a copy.
func (o *Outcome) asksTheSame(req *http.Request) bool {
	line := lineOf(req)
	if o.uri != "" && req.RequestURI == o.uri {
		line.query = o.asked.query
	}
	return line == o.asked
}

// Take returns the error of a response that has the given status, or nil, and forgets it.
func (o *Outcome) Take(status int) error {
	if r := o.last.Swap(nil); r != nil && (r.ifStatus == 0 || r.ifStatus == status) {
		return r.err
	}
	return nil
}

// Report tells the innermost Outcome of req that w was given status, for err or for nil.
//
// A handle may serve a request of its own with the same context, which must not
// count. It has both another writer and another URL. Middleware may change those
// too, but then it passes on a copy of the request, and the status gets through.
func Report(w http.ResponseWriter, req *http.Request, status int, err error) {
	switch o := frame.Find[Outcome](req.Context()); {
	case o == nil, err == nil && o.last.Load() == nil:
	case headerID(w) == o.header, o.asksTheSame(req):
		o.last.Store(&report{err, 0})
	case req.RequestURI == o.uri && err != nil:
		if last := o.last.Load(); last == nil || last.err == nil || last.ifStatus != 0 {
			o.last.Store(&report{err, status})
		}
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
