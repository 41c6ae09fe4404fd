package middleware

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"runtime"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Logger writes one record for each request, with the attributes method, path,
// route, status, bytes and duration, and then those from [Annotate]. A nil log
// means [slog.Default].
//
// A panic passes through it, and is logged as a 500 unless the response had
// begun. A hijacked connection is logged as a 101.
//
// Inside a mount, path is still the whole path.
func Logger(log *slog.Logger) httprouter.Middleware {
	var pc [1]uintptr
	runtime.Callers(1, pc[:]) // once, as it is a tenth of the cost of a record
	return func(next httprouter.Handle) httprouter.Handle { return (&accessLog{log, pc[0], next}).serve }
}

type accessLog struct {
	log  *slog.Logger
	pc   uintptr
	next httprouter.Handle
}

func (a *accessLog) serve(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	call := withNotes(req)
	res, w := response.Watch(w, &call.writer)
	method, path, start := req.Method, prefix.WholePath(req), time.Now()
	unwritten := http.StatusInternalServerError // until next returns
	defer func() {
		added, handler := call.notes.close(), orDefault(a.log).Handler()
		if !handler.Enabled(req.Context(), slog.LevelInfo) {
			return
		}
		now := time.Now()
		record := slog.NewRecord(now, slog.LevelInfo, "request", a.pc)
		record.AddAttrs(
			slog.String("method", method),
			slog.String("path", path),
			slog.String("route", req.Pattern),
			slog.Int("status", cmp.Or(res.Status(), unwritten)),
			slog.Int64("bytes", res.Bytes()),
			slog.Duration("duration", now.Sub(start)))
		record.AddAttrs(added...)
		_ = handler.Handle(req.Context(), record) // as slog.Logger drops it
	}()
	defer handback.Pass(req, &call.req).End()
	a.next(w, &call.req, ps)
	unwritten = http.StatusOK
}

// Annotate adds attributes to the record that [Logger] writes for the request of
// ctx. It may be called from any depth and any goroutine. With no Logger outside,
// or once the record is written, it does nothing.
func Annotate(ctx context.Context, attrs ...slog.Attr) {
	for n := frame.Find[notes](ctx); n != nil; n = n.outer {
		n.add(attrs)
	}
}

// orDefault is called for each record, so that slog.SetDefault may come later.
func orDefault(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.Default()
	}
	return log
}
