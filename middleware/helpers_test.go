package middleware_test

import (
	"context"
	"encoding/json"
	"io"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

type (
	Handle     = httprouter.Handle
	Middleware = httprouter.Middleware
	Params     = httprouter.Params
	Context    = httprouter.Context
)

// patience is how long a test waits before it calls something hung.
const patience = 20 * time.Second

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(patience):
		t.Fatal("gave up waiting")
		panic("unreachable")
	}
}

type logRecord struct {
	Msg, Method, Path, Route, Panic, Stack string
	Status, Bytes                          int
	Duration                               *int64
}

// records receives a JSON handler's records, which it writes one at a time.
type records chan logRecord

func (r records) Write(line []byte) (int, error) {
	var record logRecord
	err := json.Unmarshal(line, &record)
	r <- record
	return len(line), err
}

func newLog() (*slog.Logger, records) {
	r := make(records, 100)
	return slog.New(slog.NewJSONHandler(r, nil)), r
}

// route returns a router that serves /:id with h, inside mw.
func route(h Handle, mw ...Middleware) *httprouter.Router {
	r := httprouter.New()
	r.ReuseParams = true
	r.GET("/:id", h)
	r.POST("/:id", h)
	if len(mw) > 0 {
		r.Use(httprouter.AnyMethod, "/", mw...)
	}
	return r
}

func listen(t *testing.T, h http.Handler, http2 bool) *httptest.Server {
	s := httptest.NewUnstartedServer(h)
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	if s.EnableHTTP2 = http2; http2 {
		s.StartTLS()
	} else {
		s.Start()
	}
	s.Client().Timeout = patience
	t.Cleanup(s.Close)
	return s
}

func fetch(s *httptest.Server, path string) (res *http.Response, body string, err error) {
	if res, err = s.Client().Get(s.URL + path); err != nil {
		return nil, "", err
	}
	defer res.Body.Close()
	data, err := io.ReadAll(res.Body)
	return res, string(data), err
}

func wantResponse(t *testing.T, s *httptest.Server, path string, status int, want string) http.Header {
	t.Helper()
	res, body, err := fetch(s, path)
	if err != nil {
		t.Fatal(err)
	}
	if res.StatusCode != status || body != want {
		t.Errorf("%s: got %d %q, want %d %q", path, res.StatusCode, body, status, want)
	}
	return res.Header
}

// copying is net/http middleware that passes on a request and a writer of its own.
func copying(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(struct{ http.ResponseWriter }{w}, req.WithContext(req.Context()))
	})
}

// detaching is net/http middleware that passes on a Clone with a fresh context.
func detaching(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(w, req.Clone(context.Background()))
	})
}
