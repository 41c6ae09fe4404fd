package middleware

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/input"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Timeout answers 503 when what it wraps takes longer than d. The request's
// context is then cancelled, later reads and writes fail with
// [http.ErrHandlerTimeout], and an outer step's Next returns that error.
// Timeout panics if d is not positive.
//
// What it wraps runs on a goroutine of its own, with its own copy of the request,
// the Params and the response's headers, so it may safely run on. The response
// is held back so that the 503 can replace it: nothing behind Timeout can flush
// or hijack, and a 1xx reply is dropped.
// Nor can it set a deadline. If it ends in time, the response is what it would have
// been, trailers included. If the client hangs up first, the logged status is 499.
//
// If an HTTP/1 client has not yet sent all of its body, the 503 closes the connection.
// A read of the body that is under way is interrupted, which also cancels the request's
// context for middleware further out. For that, Timeout must reach the connection, so
// give any writer wrapper of yours outside it an Unwrap method. If the server's
// ReadTimeout ends a slow upload, the answer is a 503 too.
//
// A [Recovery] outside logs the stack of the handle that panicked. A panic after the
// 503 is logged to [slog.Default], unless there is a Recovery inside.
func Timeout(d time.Duration) httprouter.Middleware {
	if d <= 0 {
		panic("middleware: Timeout: the duration must be positive")
	}
	return func(next httprouter.Handle) httprouter.Handle { return (&timeout{d, next}).serve }
}

type timeout struct {
	limit time.Duration
	next  httprouter.Handle
}

func (t *timeout) serve(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	ctx, cancel := context.WithTimeout(req.Context(), t.limit)
	defer cancel()
	call := &timedCall{ended: make(chan struct{})}
	call.buffer.StandFor(w)
	conn := frame.New[connection](ctx)
	conn.Shared.writer, conn.Shared.outer = w, frame.Find[connection](ctx)
	defer conn.Shared.release()
	outcome := response.NewOutcome(conn, &call.buffer, req)
	call.connection, call.outcome, call.clone = &conn.Shared, &outcome.Shared, req.Clone(outcome)
	call.share = input.Join(req, call.clone)
	call.gate = call.share.Gate(req)
	var changes handback.Changes
	changes.Watch(req, call.clone)
	go call.run(ctx, t.next, slices.Clone(ps))
	select {
	case <-call.ended:
	case <-ctx.Done():
		if call.decided.CompareAndSwap(false, true) {
			call.giveUp(w, req, ctx.Err())
			return
		}
		<-call.ended
	}
	changes.HandBackClone(call.share)
	call.share.Release()
	call.finish(w, req)
}

// A timedCall is one request, on the goroutine behind Timeout.
type timedCall struct {
	clone      *http.Request
	share      input.Share
	gate       *input.Gate
	buffer     response.Buffer
	connection *connection

	// outcome stands between the steps inside and those outside, so that a late
	// error goes no further.
	outcome *response.Outcome

	// The side that sets decided says whether it was in time. If it was, ended is
	// closed, and the fields below may then be read.
	decided  atomic.Bool
	ended    chan struct{}
	returned bool
	cause    any // of a panic
	stack    string
}

func (c *timedCall) run(ctx context.Context, next httprouter.Handle, ps httprouter.Params) {
	defer func() {
		if c.cause = recover(); c.cause != nil {
			c.stack = string(debug.Stack())
		}
		if c.handOver(ctx) {
			return
		}
		c.share.Release()
		if c.cause != nil && !isAbort(c.cause) {
			logPanic(slog.Default(), c.clone, c.cause, c.stack) // nobody else will see it
		}
	}()
	next(&c.buffer, c.clone, ps)
	c.returned = true
}

// handOver reports whether the other side takes the result. A handle that ends
// because its time did is late.
func (c *timedCall) handOver(ctx context.Context) bool {
	if ctx.Err() != nil || !c.decided.CompareAndSwap(false, true) {
		return false
	}
	close(c.ended)
	return true
}

// finish leaves w as it would be had the handle been given it.
func (c *timedCall) finish(w http.ResponseWriter, req *http.Request) {
	outside := response.Remember(w.Header())
	status := c.buffer.SendTo(w)
	switch {
	case c.returned:
		response.Report(w, req, status, c.outcome.Take(status))
		return
	case c.cause == nil: // runtime.Goexit
		panic(http.ErrAbortHandler)
	case status == 0:
		outside.ForgetAnswer(w.Header())
	}
	notePanic(req.Context(), c.stack)
	panic(c.cause)
}

// linger is how long a client may go on sending a body that is no longer wanted.
// Closing on it at once could reset the connection before it has read the answer.
const linger = time.Second

func (c *timedCall) giveUp(w http.ResponseWriter, req *http.Request, why error) {
	cancelled := errors.Is(why, context.Canceled) && !c.connection.interrupted.Load()
	if !cancelled {
		why = http.ErrHandlerTimeout
	}
	c.buffer.Refuse(why)
	// A read that has cancelled the context is about to end by itself.
	interrupt := func() bool { return c.connection.setReadDeadline(time.Unix(1, 0)) || cancelled }
	if c.gate != nil && c.gate.Shut(why, interrupt) && req.ProtoMajor == 1 {
		// Otherwise net/http waits for the rest of the body before it answers.
		w.Header().Set("Connection", "close")
		c.connection.setReadDeadline(time.Now().Add(linger))
	}
	if c.gate != nil && c.gate.TimedOut() {
		cancelled, why = false, http.ErrHandlerTimeout
	}
	status := http.StatusServiceUnavailable
	if cancelled && response.ClientLeft(req.Context()) {
		status = response.StatusClientLeft
		w.WriteHeader(status)
	} else {
		http.Error(w, http.StatusText(status), status)
	}
	response.Report(w, req, status, why)
}

// A connection lets a Timeout reach the client's connection, also from behind
// another, for as long as that one's writer may be used.
type connection struct {
	outer *connection

	// An interrupted read cancels the request's context, though the client is there.
	interrupted atomic.Bool

	mu     sync.Mutex
	writer http.ResponseWriter // nil once it is released
}

func (c *connection) setReadDeadline(deadline time.Time) bool {
	if c == nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.writer == nil {
		return false
	}
	c.interrupted.Store(true)
	return http.NewResponseController(c.writer).SetReadDeadline(deadline) == nil || c.outer.setReadDeadline(deadline)
}

func (c *connection) release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.writer = nil
}
