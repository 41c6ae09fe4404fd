package middleware

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Timeout answers 503 when what it wraps takes longer than d. The request's
// context is then cancelled, later writes fail with [http.ErrHandlerTimeout],
// and an outer step's Next returns that error. The handle may run on, with
// Params of its own. Timeout panics if d is not positive.
//
// It builds on [http.TimeoutHandler], which holds the whole response back so
// that a 503 can still replace it. So nothing behind it can flush or hijack, and
// a 1xx reply is dropped.
func Timeout(d time.Duration) httprouter.Middleware {
	if d <= 0 {
		panic("middleware: Timeout: the duration must be positive")
	}
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			call := &timedCall{next: next, params: slices.Clone(ps)}
			defer call.scope.Release()
			timed := http.TimeoutHandler(call, d, http.StatusText(http.StatusServiceUnavailable)+"\n")
			timed.ServeHTTP(w, call.scope.Enter(req))
			call.report(req)
		}
	}
}

// A timedCall is one request, as TimeoutHandler's goroutine serves it.
type timedCall struct {
	next   httprouter.Handle
	params httprouter.Params

	// scope stands between the steps inside and those outside, so that a late
	// error goes no further.
	scope  request.Scope[request.Outcome]
	writer response.Writer

	returned atomic.Bool // the fields below may be read once it is set
	buffer   http.ResponseWriter
	pattern  string
}

func (c *timedCall) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	defer request.RemoveUploads(req, req.MultipartForm)
	defer func() {
		if site := request.Find[panicSite](req); !c.returned.Load() && site != nil {
			site.record()
		}
	}()
	c.writer.Map = dropInformational
	c.next(c.writer.Wrap(w), req, c.params)
	c.buffer, c.pattern = w, req.Pattern
	c.returned.Store(true)
}

// dropInformational keeps TimeoutHandler from taking a 1xx for the final status.
func dropInformational(status int) int {
	if response.Informational(status) {
		return 0
	}
	return status
}

// report tells the layers further out how it went, once TimeoutHandler has answered.
func (c *timedCall) report(req *http.Request) {
	if !c.returned.Load() {
		err := req.Context().Err()
		if !errors.Is(err, context.Canceled) {
			err = http.ErrHandlerTimeout
		}
		request.Report(req, err)
		return
	}
	request.SharePattern(req, c.pattern)
	// The handle may have returned just too late. Only the buffer knows which
	// answer was sent: it refuses writes if that was the 503.
	_, late := c.buffer.Write(nil)
	request.Report(req, cmp.Or(late, c.scope.Value().Err()))
}
