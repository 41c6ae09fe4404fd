package middleware_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

var quiet = slog.New(slog.NewTextHandler(io.Discard, nil))

type namedLayer struct {
	name string
	mw   Middleware
}

func elsewhere(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		cause := make(chan any)
		go func() {
			defer func() { cause <- recover() }()
			next.ServeHTTP(w, req)
		}()
		if cause := <-cause; cause != nil {
			panic(cause)
		}
	})
}

// idleLayers have nothing to do, but for the last two, which may.
var idleLayers = []namedLayer{
	{"Logger", middleware.Logger(quiet)},
	{"Timeout", middleware.Timeout(patience)},
	{"ErrorPages", middleware.ErrorPages(map[int]http.Handler{418: page})},
	{"FromHTTP", httprouter.FromHTTP()},
	{"copying", httprouter.FromHTTP(copying)},
	{"detaching", httprouter.FromHTTP(detaching)},
	{"elsewhere", httprouter.FromHTTP(elsewhere)},
	{"FromSteps", httprouter.FromSteps((*Context).Next)},
	{"Set", httprouter.FromSteps(func(c *Context) error {
		c.Set(quiet, 1)
		return c.Next()
	})},
	{"Recovery", middleware.Recovery(quiet)},
	{"OnError", httprouter.OnError(func(*Context, error) {})},
}

var busyLayers = []namedLayer{
	{"Recovery", middleware.Recovery(quiet)},
	{"pages", middleware.ErrorPages(map[int]http.Handler{409: page, 500: page, 503: page})},
	{"render", httprouter.OnError(func(c *Context, err error) { _ = c.JSON(422, err.Error()) })},
	{"headers", httprouter.FromSteps(func(c *Context) error {
		c.SetCookie(&http.Cookie{Name: "outer", Value: "1"})
		c.Writer.Header().Set("Cache-Control", "private")
		return c.Next()
	})},
	{"bind", httprouter.FromSteps(func(c *Context) error {
		if c.Request.Header.Get("Content-Type") == "application/json" {
			c.Writer.Header().Add("Bound", fmt.Sprint(c.BindJSON(new(any))))
		}
		return c.Next()
	})},
}

func dressUp(w http.ResponseWriter) {
	w.Header().Add("Set-Cookie", "inner=2")
	w.Header().Set("Cache-Control", "max-age=60")
	w.Header().Set("Etag", `"a"`)
}

type exchange struct {
	name, contentType, body string
	handle                  Handle
}

var exchanges = []exchange{
	{name: "nothing", handle: func(http.ResponseWriter, *http.Request, Params) {}},
	{name: "headers alone", handle: func(w http.ResponseWriter, _ *http.Request, _ Params) { dressUp(w) }},
	{name: "a page with a trailer", handle: func(w http.ResponseWriter, _ *http.Request, ps Params) {
		dressUp(w)
		w.Header().Set("Trailer", "Sum")
		fmt.Fprint(w, "<html>", ps)
		w.Header().Set("Sum", "1")
		w.Header().Set("Too-Late", "1")
	}},
	{name: "no content", handle: httprouter.Steps(func(c *Context) error { return c.JSON(204, nil) })},
	{"a body", "text/plain", "text", func(w http.ResponseWriter, req *http.Request, _ Params) {
		body, err := io.ReadAll(req.Body)
		fmt.Fprint(w, string(body), err)
	}},
	{"JSON", "application/json", `{"a":1}`, httprouter.Steps(func(c *Context) error {
		var v any
		if err := c.BindJSON(&v); err != nil {
			return err
		}
		return c.JSON(201, v)
	})},
	{"an upload", "multipart/form-data; boundary=b", upload, copyUpload},
	{"FormFile", "multipart/form-data; boundary=b", strings.Replace(upload, "text", strings.Repeat("x", 4<<20+1), 1), httprouter.Steps(func(c *Context) error {
		header, err := c.FormFile("f")
		if err != nil {
			return err
		}
		return c.JSON(200, header.Size)
	})},
	{name: "a failure", handle: httprouter.Steps(func(c *Context) error {
		dressUp(c.Writer)
		return httprouter.Fail(409, "taken")
	})},
	{name: "an error", handle: httprouter.Steps(func(*Context) error { return io.EOF })},
	{"a panic", "multipart/form-data; boundary=b", upload, func(w http.ResponseWriter, req *http.Request, _ Params) {
		_ = req.ParseMultipartForm(1)
		dressUp(w)
		panic("boom")
	}},
	{name: "late"}, // see outcome
}

// outcome is all that the client and the outermost step see of one exchange.
func outcome(t *testing.T, s *httptest.Server, serving *atomic.Pointer[httprouter.Router], e exchange, layers []namedLayer) string {
	errs, release := make(chan error, 1), make(chan struct{})
	defer close(release)
	mw := []Middleware{observing(errs), middleware.Recovery(quiet)}
	for _, l := range layers {
		mw = append(mw, l.mw)
	}
	if e.handle == nil {
		e.handle = httprouter.Steps(func(c *Context) error {
			<-release
			dressUp(c.Writer)
			c.Request.Header.Set("Late", "1")
			middleware.Annotate(c.Request.Context(), slog.Bool("late", true))
			return errors.Join(c.Text(200, "late"), context.DeadlineExceeded)
		})
	}
	serving.Store(route(e.handle, mw...))
	res, err := s.Client().Post(s.URL+"/a", e.contentType, strings.NewReader(e.body))
	if err != nil {
		t.Fatalf("%s, %v: %v", e.name, layers, err)
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	res.Header.Del("Date")
	return fmt.Sprintf("%d %v %q %v %v; Next: %v", res.StatusCode, res.Header, body, res.Trailer, err, receive(t, errs))
}

func TestALayerWithNothingToDoChangesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("a long search")
	}
	dir, goroutines, previous := t.TempDir(), runtime.NumGoroutine(), slog.Default()
	t.Setenv("TMPDIR", dir)
	slog.SetDefault(quiet)
	defer slog.SetDefault(previous)

	for _, http2 := range []bool{false, true} {
		var serving atomic.Pointer[httprouter.Router]
		s := listen(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { serving.Load().ServeHTTP(w, req) }), http2)
		for seed := range 600 {
			rng, e := rand.New(rand.NewPCG(uint64(seed), 0)), exchanges[seed%len(exchanges)]
			if len(e.body) > 1<<20 && seed > 100 {
				continue
			}
			var layers []namedLayer
			for all := slices.Concat(idleLayers, busyLayers, busyLayers); rng.IntN(6) > 0; {
				layers = append(layers, all[rng.IntN(len(all))])
			}
			if e.handle == nil {
				layers = slices.Insert(layers, rng.IntN(len(layers)+1), namedLayer{"short", middleware.Timeout(time.Millisecond)})
			}
			idle := idleLayers[rng.IntN(len(idleLayers))]
			if idle.name == "Recovery" && e.name == "a panic" ||
				idle.name == "OnError" && slices.ContainsFunc(layers, func(l namedLayer) bool { return l.name == "render" }) {
				continue
			}
			more := slices.Insert(slices.Clone(layers), rng.IntN(len(layers)+1), idle)
			if without, with := outcome(t, s, &serving, e, layers), outcome(t, s, &serving, e, more); with != without {
				t.Errorf("%s, HTTP/2 %t: %s in %v\nwith    %s\nwithout %s", e.name, http2, idle.name, more, with, without)
			}
		}
		s.Close()
	}

	for giveUp := time.Now().Add(patience); runtime.NumGoroutine() > goroutines; time.Sleep(time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-goroutines)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%d temporary files are left", len(left))
	}
}
