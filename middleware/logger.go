package middleware

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"runtime"
	"sync"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Logger writes one record for each request, with the attributes method, path,
// route, status, bytes and duration, and then those from [Annotate]. A nil log
// means [slog.Default].
//
// A panic passes through it, and is logged as a 500 unless the response had
// begun. A hijacked connection is logged as a 101.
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

func init() { request.ParamCopiers[request.MethodOf(new(accessLog).serve)] = true }

func (a *accessLog) serve(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	entry, ps := request.NewWith[struct {
		scope  request.Scope[annotations]
		writer response.Writer
	}](ps)
	notes := &entry.scope.Shared
	notes.outer = request.Find[annotations](req.Context())
	inner := entry.scope.Enter(req)
	res, w := response.Watch(w, &entry.writer)
	method, path, start := req.Method, req.URL.Path, time.Now()
	unwritten := http.StatusInternalServerError // until next returns
	defer func() {
		if req.Pattern != inner.Pattern { // a router further in has set it
			req.Pattern = inner.Pattern
		}
		entry.scope.Leave(req)
		added, handler := notes.close(), orDefault(a.log).Handler()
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
	a.next(w, inner, ps)
	unwritten = http.StatusOK
}

// Annotate adds attributes to the record that [Logger] writes for the request of
// ctx. It may be called from any depth and any goroutine. With no Logger outside,
// or once the record is written, it does nothing.
func Annotate(ctx context.Context, attrs ...slog.Attr) {
	for notes := request.Find[annotations](ctx); notes != nil; notes = notes.outer {
		notes.add(attrs)
	}
}

type annotations struct {
	outer *annotations // of a Logger further out

	mu     sync.Mutex
	attrs  []slog.Attr
	closed bool
}

func (n *annotations) add(attrs []slog.Attr) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !n.closed {
		n.attrs = append(n.attrs, attrs...)
	}
}

func (n *annotations) close() []slog.Attr {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.closed = true
	return n.attrs
}

// orDefault is called for each record, so that slog.SetDefault may come later.
func orDefault(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.Default()
	}
	return log
}
