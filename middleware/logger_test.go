package middleware_test

import (
	"bytes"
	"context"
	"io"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

func TestLoggerRecordsWhatHappened(t *testing.T) {
	for name, c := range map[string]struct {
		handle        Handle
		status, bytes int
	}{
		"nothing written": {func(http.ResponseWriter, *http.Request, Params) {}, 200, 0},
		"a string":        {func(w http.ResponseWriter, _ *http.Request, _ Params) { _, _ = io.WriteString(w, "abc") }, 200, 3},
		"a reader":        {copyingBody, 200, 6},
		"early hints":     {hinting, 201, 0},
		"a hijack":        {hijacking, 101, 0},
		"a panic":         {func(http.ResponseWriter, *http.Request, Params) { panic("boom") }, 500, 0},
		"a late panic":    {halfThenPanic, 200, 4},
		"a failed step":   {httprouter.Steps(func(*Context) error { return httprouter.Fail(403, "no") }), 403, 3},
		"two statuses": {func(w http.ResponseWriter, _ *http.Request, _ Params) {
			w.WriteHeader(404)
			w.WriteHeader(500)
		}, 404, 0},
	} {
		log, records := newLog()
		_, _, _ = fetch(listen(t, route(c.handle, middleware.Logger(log)), false), "/a%20b?token=1")
		got := receive(t, records)
		want := logRecord{Msg: "request", Method: "GET", Path: "/a b", Route: "/:id", Status: c.status, Bytes: c.bytes, Duration: got.Duration}
		if got != want || got.Duration == nil || len(records) > 0 {
			t.Errorf("%s: got %+v, want one %+v", name, got, want)
		}
	}
}

func TestLoggerAroundTheRouterLearnsTheRoute(t *testing.T) {
	log, records := newLog()
	around := httprouter.ToHTTP(middleware.Logger(log), middleware.Recovery(log), middleware.Timeout(patience))
	wantResponse(t, listen(t, around(route(hinting)), false), "/a", 201, "")
	if got := receive(t, records); got.Route != "/:id" {
		t.Errorf("got %+v", got)
	}
}

func TestANewlineInAPathForgesNoLine(t *testing.T) {
	var out bytes.Buffer
	defer log.SetOutput(log.Writer())
	log.SetOutput(&out) // where the default logger writes
	panicking := func(_ http.ResponseWriter, _ *http.Request, ps Params) { panic(ps[0].Value) }
	for _, logger := range []*slog.Logger{nil, slog.New(slog.NewTextHandler(&out, nil))} {
		out.Reset()
		r := route(panicking, middleware.Logger(logger), middleware.Recovery(logger))
		r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/a%0D%0Alevel=INFO%1B", nil))
		if text := out.String(); strings.Count(text, "\n") != 2 || strings.ContainsAny(text, "\r\x1b") {
			t.Errorf("want one line from each, got:\n%s", text)
		}
	}
}

func TestAnnotateReachesTheRecordFromAnyDepth(t *testing.T) {
	var out bytes.Buffer
	var kept context.Context
	annotating := func(key string) httprouter.Step {
		return func(c *Context) error {
			kept = c.Request.Context()
			done := make(chan struct{})
			go func() {
				defer close(done)
				middleware.Annotate(kept, slog.String(key, "a\nb"))
			}()
			<-done
			return c.Next()
		}
	}
	logger := middleware.Logger(slog.New(slog.NewTextHandler(&out, nil)))
	r := route(httprouter.Steps(annotating("deep")), httprouter.FromSteps(annotating("outside")), logger,
		httprouter.FromSteps(annotating("between")), logger, middleware.Timeout(patience), httprouter.FromHTTP(detaching))
	r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/a", nil))
	middleware.Annotate(kept, slog.Bool("late", true))
	middleware.Annotate(context.Background(), slog.Bool("nowhere", true))
	got := regexp.MustCompile(`(?m)^.*duration=\S+ `).ReplaceAllString(out.String(), "")
	if want := `deep="a\nb"` + "\n" + `between="a\nb" deep="a\nb"` + "\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLogsInsideAMountHaveTheWholePath(t *testing.T) {
	errorLog := defaultLog(t)
	log, records := newLog()
	outer, middle, inner := httprouter.New(), httprouter.New(), httprouter.New()
	outer.BasePath = "/app"
	outer.Mount("/api", copying(middle))
	middle.Mount("/:version", inner)
	inner.GET("/users/:id", explode)
	inner.GET("/keys", httprouter.Steps(func(*Context) error { return io.EOF }))
	middle.Use(httprouter.AnyMethod, "/", middleware.Logger(log), httprouter.FromHTTP(detaching))
	inner.Use(httprouter.AnyMethod, "/", middleware.Logger(log), middleware.Recovery(nil))
	for _, path := range []string{"/api/v1/users/7", "/api/v1/keys"} {
		outer.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", path, nil))
		for _, got := range []logRecord{receive(t, errorLog), receive(t, records), receive(t, records)} {
			if got.Path != path {
				t.Errorf("%s: %q has the path %s", path, got.Msg, got.Path)
			}
		}
	}
}
