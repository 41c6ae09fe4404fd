package httprouter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"reflect"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/input"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/response"
)

// StatusError is an error that a client may see.
type StatusError struct {
	Status  int
	Message string // shown to the client; if empty, the status's text is
}

// Error returns the status and the message.
func (e *StatusError) Error() string { return fmt.Sprint(e.Status, " ", e.text()) }

func (e *StatusError) text() string { return cmp.Or(e.Message, http.StatusText(e.Status)) }

// Fail returns a [*StatusError].
func Fail(status int, message string) error { return &StatusError{status, message} }

type errorRenderer func(*Context, error)

// OnError returns middleware that sets how the steps inside it answer an error.
//
// An error that leaves a [Steps] or a [FromSteps] is answered there, once, unless
// the response has begun. By default a [StatusError], wrapped or not, gives its
// status and message as plain text, and any other error gives a bare 500 and is
// logged with [slog.Default]. The innermost render replaces both the answer and
// the log. If it writes no response, the default still applies.
//
// Some errors are the client's doing, and get a StatusError joined to them. An
// [http.MaxBytesError] is a 413. [context.Canceled] or a failed write is a 499 if the
// client has gone: that is for the access log, and no error is logged. The client
// counts as gone when net/http cancels the request's context, which it also does if a
// BaseContext of yours ends.
//
// Steps further out still get the error from Next. One that is no StatusError is logged
// even if the response has begun. If a handle serves a request of its own into a
// recorder, that request's error stays with it.
//
// The answer drops the headers that described the body that it replaces, such as
// Content-Type. So that a failure is not cached as the page would have been,
// Cache-Control, Expires and their CDN forms go back to what middleware further out had
// set. If that had set none, a no-store stays.
func OnError(render func(*Context, error)) Middleware {
	if render == nil {
		panic("httprouter: OnError: nil function")
	}
	return func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			errorRenderer(render).serve(next, w, req, ps)
		}
	}
}

func (render errorRenderer) serve(next Handle, w http.ResponseWriter, req *http.Request, ps Params) {
	f := frame.New[errorRenderer](req.Context())
	f.Shared = render
	inner := req.WithContext(f)
	defer handback.Pass(req, inner).End()
	next(w, inner, ps)
}

// answer responds to an error that has left the steps which were given w and req.
func (c *Context) answer(w http.ResponseWriter, req *http.Request, outside *response.Snapshot, err error) {
	if c.answeredFurtherIn(err) {
		return
	}
	err = c.blameClient(req, err)
	if c.Status() == 0 {
		// A step's own writer may be closed by now. Write the field only then,
		// as a goroutine that keeps c may be reading it.
		if c.Writer != w {
			c.Writer = w
		}
		outside.ForgetAnswer(w.Header())
		if render := frame.Find[errorRenderer](req.Context()); render != nil {
			if (*render)(c, err); c.Status() != 0 {
				return
			}
		}
	}
	var public *StatusError
	if !errors.As(err, &public) || public == nil || !response.ValidAnswer(public.Status) {
		public = &StatusError{Status: http.StatusInternalServerError}
		slog.ErrorContext(req.Context(), "request failed",
			"method", req.Method, "path", prefix.WholePath(req), "route", req.Pattern, "error", err)
	}
	if c.Status() == 0 {
		http.Error(w, public.text(), public.Status)
	}
}

// blameClient joins a StatusError to an error that the client caused.
func (c *Context) blameClient(req *http.Request, err error) error {
	var limit *http.MaxBytesError
	switch {
	case errors.As(err, new(*StatusError)):
		return err
	case errors.As(err, &limit):
		return fmt.Errorf("%w: %w", inputError(input.TooLarge(limit.Limit)), err)
	case (errors.Is(err, context.Canceled) || c.response.FailedWith(err)) && response.ClientLeft(req.Context()):
		return fmt.Errorf("%w: %w", Fail(response.StatusClientLeft, "the client has gone"), err)
	}
	return err
}

// answeredFurtherIn reports whether err is only being passed on from Next. The
// response must have begun, as middleware in between may have thrown it away.
func (c *Context) answeredFurtherIn(err error) bool {
	// errors.Is never matches an error that is a slice or a map.
	return c.innerErr != nil && c.Status() != 0 && (errors.Is(err, c.innerErr) || reflect.DeepEqual(err, c.innerErr))
}
