package middleware

import (
	"cmp"
	"log/slog"
	"net/http"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/response"
)

// Logger writes one record for each request, with the attributes method, path,
// route, status, bytes and duration. A nil log means [slog.Default].
//
// A panic passes through it, and is logged as a 500 unless the response had
// begun. A hijacked connection is logged as a 101.
func Logger(log *slog.Logger) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			res, w := response.Watch(w, nil)
			method, path, start := req.Method, req.URL.Path, time.Now()
			unwritten := http.StatusInternalServerError // until next returns
			defer func() {
				orDefault(log).LogAttrs(req.Context(), slog.LevelInfo, "request",
					slog.String("method", method),
					slog.String("path", path),
					slog.String("route", req.Pattern),
					slog.Int("status", cmp.Or(res.Status(), unwritten)),
					slog.Int64("bytes", res.Bytes()),
					slog.Duration("duration", time.Since(start)))
			}()
			next(w, req, ps)
			unwritten = http.StatusOK
		}
	}
}

// orDefault is called for each record, so that slog.SetDefault may come later.
func orDefault(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.Default()
	}
	return log
}
