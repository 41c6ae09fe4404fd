package middleware

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"sync/atomic"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Recovery logs a panic with its stack, and answers 500. If the response has
// begun it aborts the connection instead, so that a cut body does not pass for
// a whole one. It lets [http.ErrAbortHandler] through. A nil log means
// [slog.Default].
func Recovery(log *slog.Logger) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			scope := new(request.Scope[panicSite])
			defer scope.Release()
			res, w := response.Watch(w, nil)
			req = scope.Enter(req)
			defer func() {
				cause := recover()
				if cause == nil {
					return
				}
				if isAbort(cause) {
					panic(cause)
				}
				site := scope.Value()
				site.record()
				logPanic(orDefault(log), req, cause, *site.stack.Load())
				if res.Status() != 0 {
					res.Abort()
					panic(http.ErrAbortHandler)
				}
				res.ForgetBody()
				http.Error(w, http.StatusText(http.StatusInternalServerError), http.StatusInternalServerError)
			}()
			next(w, req, ps)
		}
	}
}

func isAbort(cause any) bool {
	err, ok := cause.(error)
	return ok && errors.Is(err, http.ErrAbortHandler)
}

func logPanic(log *slog.Logger, req *http.Request, cause any, stack string) {
	log.LogAttrs(req.Context(), slog.LevelError, "panic",
		slog.String("method", req.Method),
		slog.String("path", req.URL.Path),
		slog.String("route", req.Pattern),
		slog.String("panic", fmt.Sprint(cause)),
		slog.String("stack", stack))
}

// A panicSite keeps the first stack that a panic was seen on. Timeout raises a
// panic again on another goroutine, whose stack says nothing of the cause.
type panicSite struct{ stack atomic.Pointer[string] }

// record is called from a deferred function, while the panic's frames are there.
func (p *panicSite) record() {
	stack := string(debug.Stack())
	p.stack.CompareAndSwap(nil, &stack)
}
