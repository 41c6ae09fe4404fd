package middleware

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Recovery logs a panic with its stack, and answers 500. If the response has
// begun it aborts the connection instead, so that a cut body does not pass for
// a whole one. It lets [http.ErrAbortHandler] through. An outer step's Next
// returns an error for a panic that was answered. A nil log means [slog.Default].
//
// The 500 drops the headers of the body that it replaces, as [httprouter.OnError]
// describes.
func Recovery(log *slog.Logger) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle { return (&recovery{log, next}).serve }
}

type recovery struct {
	log  *slog.Logger
	next httprouter.Handle
}

func (r *recovery) serve(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	noted := frame.Find[notes](req.Context())
	var spare *response.Writer
	if noted == nil { // Timeout needs somewhere to leave a panic's stack
		call := withNotes(req)
		defer call.notes.close()
		defer handback.Pass(req, &call.req).End()
		req, noted, spare = &call.req, call.notes, &call.writer
	}
	res, w := response.Watch(w, spare)
	outside := response.Remember(w.Header())
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		stack := noted.takePanic()
		if isAbort(cause) {
			panic(cause)
		}
		logPanic(orDefault(r.log), req, cause, cmp.Or(stack, string(debug.Stack())))
		if res.Status() != 0 {
			res.Abort()
			panic(http.ErrAbortHandler)
		}
		outside.ForgetAnswer(w.Header())
		http.Error(w, http.StatusText(http.StatusInternalServerError), http.StatusInternalServerError)
		response.Report(w, req, http.StatusInternalServerError, panicError(cause))
	}()
	r.next(w, req, ps)
}

func panicError(cause any) error {
	if err, ok := cause.(error); ok {
		return fmt.Errorf("panic: %w", err)
	}
	return fmt.Errorf("panic: %v", cause)
}

func isAbort(cause any) bool {
	err, ok := cause.(error)
	return ok && errors.Is(err, http.ErrAbortHandler)
}

func logPanic(log *slog.Logger, req *http.Request, cause any, stack string) {
	log.LogAttrs(req.Context(), slog.LevelError, "panic",
		slog.String("method", req.Method),
		slog.String("path", prefix.WholePath(req)),
		slog.String("route", req.Pattern),
		slog.String("panic", fmt.Sprint(cause)),
		slog.String("stack", stack))
}
