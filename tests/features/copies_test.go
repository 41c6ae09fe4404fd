package features

// Where our copies of a request meet net/http's own wrappers, and each other.

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// overBothProtocols runs f against h over real sockets, by HTTP/1.1 and by HTTP/2.
func overBothProtocols(t *testing.T, h http.Handler, f func(t *testing.T, do func(method, path, kind, body string) string)) {
	for _, h2 := range []bool{false, true} {
		t.Run(fmt.Sprint("h2=", h2), func(t *testing.T) {
			s := httptest.NewUnstartedServer(h)
			s.EnableHTTP2 = h2
			s.StartTLS()
			defer s.Close()
			f(t, func(method, path, kind, body string) string {
				req, _ := http.NewRequest(method, s.URL+path, strings.NewReader(body))
				if kind != "" {
					req.Header.Set("Content-Type", kind)
				}
				res, err := s.Client().Do(req)
				if err != nil {
					return err.Error()
				}
				defer res.Body.Close()
				got, _ := io.ReadAll(res.Body)
				return fmt.Sprint(res.StatusCode, " ", strings.TrimSpace(string(got)))
			})
		})
	}
}

type sender = func(method, path, kind, body string) string

func passingOn(next http.Handler) http.Handler { return next }
func conflict(*httprouter.Context) error       { return httprouter.Fail(409, "conflict") }

func watchingNext(errs chan error) httprouter.Middleware {
	return httprouter.FromSteps(func(c *httprouter.Context) error {
		err := c.Next()
		errs <- err
		return err
	})
}

func droppingContext(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		next(w, req.WithContext(context.Background()), ps)
	}
}

func uploadOfSize(size int) (kind, body string) {
	var b bytes.Buffer
	m := multipart.NewWriter(&b)
	f, _ := m.CreateFormFile("f", "f")
	_, _ = f.Write(make([]byte, size))
	_ = m.Close()
	return m.FormDataContentType(), b.String()
}

func TestAMountKeepsFramesMadeAfterAContextSwap(t *testing.T) {
	errs, logs := make(chan error, 1), new(bytes.Buffer)
	inner := httprouter.New()
	inner.GET("/x", httprouter.Steps(func(c *httprouter.Context) error {
		middleware.Annotate(c.Request.Context(), slog.String("user", "ann"))
		return conflict(c)
	}))
	r := httprouter.New()
	r.Use(httprouter.AnyMethod, "/", droppingContext, middleware.Logger(slog.New(slog.NewTextHandler(logs, nil))),
		httprouter.OnError(func(c *httprouter.Context, _ error) { _ = c.Text(409, "mine") }), watchingNext(errs))
	r.Mount("/api", inner)
	w := httptest.NewRecorder()
	r.ServeHTTP(w, httptest.NewRequest("GET", "/api/x", nil))
	if <-errs == nil {
		t.Error("Next returned nil for a failure")
	}
	if w.Body.String() != "mine" {
		t.Errorf("OnError did not answer: %q", w.Body)
	}
	if !strings.Contains(logs.String(), "user=ann") {
		t.Error("Annotate was lost")
	}
}

func TestPrefixParamsSurviveAContextSwapBetweenMounts(t *testing.T) {
	mid, r := httprouter.New(), httprouter.New()
	mid.Use(httprouter.AnyMethod, "/", droppingContext)
	mid.Mount("/files", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, httprouter.ParamsFromContext(req.Context()).ByName("tenant"))
	}))
	r.Mount("/t/:tenant", mid)
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		if got := do("GET", "/t/acme/files/a", "", ""); got != "200 acme" {
			t.Errorf("got %q", got)
		}
	})
}

func TestAnErrorCrossesTimeoutHandlerAndStripPrefix(t *testing.T) {
	errs := make(chan error, 1)
	inner, r := httprouter.New(), httprouter.New()
	inner.POST("/orders", httprouter.Steps(conflict))
	r.Use(httprouter.AnyMethod, "/", watchingNext(errs))
	r.Handler("POST", "/v1/*rest", http.TimeoutHandler(http.StripPrefix("/v1", inner), time.Minute, ""))
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		if got := do("POST", "/v1/orders", "", ""); <-errs == nil {
			t.Errorf("the client got %q, and Next returned nil", got)
		}
	})
}

func TestTheErrorOfAHandlesOwnRequestStaysWithIt(t *testing.T) {
	for name, sub := range map[string]func(*http.Request) *http.Request{
		"clone on the same route": func(req *http.Request) *http.Request {
			own := req.Clone(req.Context())
			own.URL.Path = "/items/parent"
			return own
		},
		"new request with another query": func(req *http.Request) *http.Request {
			own, _ := http.NewRequestWithContext(req.Context(), "GET", "/items/7?draft=1", nil)
			return own
		},
	} {
		t.Run(name, func(t *testing.T) {
			errs, r := make(chan error, 2), httprouter.New()
			r.Use(httprouter.AnyMethod, "/", watchingNext(errs))
			r.GET("/items/:id", func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
				if ps.ByName("id") == "parent" || req.URL.RawQuery != "" {
					httprouter.Steps(conflict)(w, req, ps)
					return
				}
				r.ServeHTTP(httptest.NewRecorder(), sub(req))
				fmt.Fprint(w, "fine")
			})
			overBothProtocols(t, r, func(t *testing.T, do sender) {
				got := do("GET", "/items/7", "", "")
				if own := <-errs; own == nil {
					t.Error("the handle's own request did not fail")
				}
				if err := <-errs; err != nil {
					t.Errorf("the client got %q, and Next returned %v", got, err)
				}
			})
		})
	}
}

func TestMiddlewareSeesChangesInPlace(t *testing.T) {
	realIP := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			req.RemoteAddr = "real"
			next.ServeHTTP(w, req)
		})
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/x", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("POST /x", func(http.ResponseWriter, *http.Request) {})
	addr := func(req *http.Request) string { return req.RemoteAddr }
	pattern := func(req *http.Request) string { return req.Pattern }
	for _, c := range []struct {
		name, method, body string
		inner              httprouter.Middleware
		handle             httprouter.Handle
		read               func(*http.Request) string
		want               string
	}{
		{"RealIP in FromHTTP, GET", "GET", "", httprouter.FromHTTP(realIP), nop, addr, "real"},
		{"RealIP in FromHTTP, POST", "POST", "{}", httprouter.FromHTTP(realIP), nop, addr, "real"},
		{"RemoteAddr set by the handle", "GET", "", nil, func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) { req.RemoteAddr = "real" }, addr, "real"},
		{"Pattern of a mux, behind a second FromHTTP", "POST", "{}", httprouter.FromHTTP(passingOn), httprouter.FromHandler(mux), pattern, "POST /x"},
		{"Pattern of a mux, behind Recovery", "POST", "{}", middleware.Recovery(nil), httprouter.FromHandler(mux), pattern, "POST /x"},
	} {
		t.Run(c.name, func(t *testing.T) {
			var got string
			r := httprouter.New()
			r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
					next.ServeHTTP(w, req)
					got = c.read(req)
				})
			}))
			if c.inner != nil {
				r.Use(httprouter.AnyMethod, "/", c.inner)
			}
			r.Handle(c.method, "/x", c.handle)
			req := httptest.NewRequest(c.method, "/x?q=1", nil)
			if c.body != "" {
				req = httptest.NewRequest(c.method, "/x?q=1", strings.NewReader(c.body))
			}
			r.ServeHTTP(httptest.NewRecorder(), req)
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

// Needs -race.
func TestMiddlewareMayReadItsRequestWhileNextRuns(t *testing.T) {
	r := httprouter.New()
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			done := make(chan struct{})
			go func() { defer close(done); next.ServeHTTP(w, req) }()
			select {
			case <-done:
			case <-time.After(10 * time.Millisecond):
				_ = fmt.Sprint("slow request: ", req.Method, req.URL.Path)
				<-done
			}
		})
	}))
	r.POST("/x", httprouter.Steps(func(c *httprouter.Context) error {
		err := c.BindJSON(new(any))
		time.Sleep(50 * time.Millisecond)
		return err
	}))
	overBothProtocols(t, r, func(t *testing.T, do sender) { do("POST", "/x", "application/json", "{}") })
}

// Needs -race. It is C5, with a ServeMux and a FromHTTP rule.
func TestAHijackerMayParseOnAnotherGoroutineBehindAMux(t *testing.T) {
	done := make(chan struct{})
	mux, r := http.NewServeMux(), httprouter.New()
	mux.HandleFunc("GET /ws", func(w http.ResponseWriter, req *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		go func() {
			defer close(done)
			defer conn.Close()
			req.FormValue("room")
		}()
	})
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(passingOn))
	r.Handler("GET", "/ws", mux)
	s := httptest.NewServer(r)
	defer s.Close()
	if res, err := s.Client().Get(s.URL + "/ws?room=1"); err == nil {
		res.Body.Close()
	}
	<-done
	time.Sleep(20 * time.Millisecond)
}

func TestAHandlesRequestReadsItsOwnFormBehindAStepThatLimits(t *testing.T) {
	r := httprouter.New()
	r.Use("POST", "/outer", httprouter.FromSteps(func(c *httprouter.Context) error {
		c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, 1<<10)
		if _, err := c.FormValue("who").Text(); err != nil {
			return err
		}
		return c.Next()
	}))
	r.POST("/inner", httprouter.Steps(func(c *httprouter.Context) error {
		who, _ := c.FormValue("who").Text()
		return c.Text(200, who)
	}))
	r.POST("/outer", func(w http.ResponseWriter, req *http.Request, _ httprouter.Params) {
		own := req.Clone(req.Context())
		own.URL.Path, own.Body = "/inner", io.NopCloser(strings.NewReader("who=inner"))
		r.ServeHTTP(w, own)
	})
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		if got := do("POST", "/outer", urlEncoded, "who=outer"); got != "200 inner" {
			t.Errorf("got %q", got)
		}
	})
}

func TestARequestWithNoURL(t *testing.T) {
	for name, mw := range map[string]httprouter.Middleware{"FromSteps": httprouter.FromSteps((*httprouter.Context).Next), "Timeout": middleware.Timeout(time.Minute)} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Error(cause)
				}
			}()
			mw(nop)(httptest.NewRecorder(), &http.Request{Header: http.Header{}}, nil)
		})
	}
}

func TestAnUploadGoesIfTheHandlerSetsItsType(t *testing.T) {
	kind, body := uploadOfSize(1 << 10)
	r := httprouter.New()
	r.HandlerFunc("POST", "/u/:id", func(w http.ResponseWriter, req *http.Request) {
		req.Header.Set("Content-Type", kind)
		fmt.Fprint(w, req.ParseMultipartForm(1))
	})
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		dir := t.TempDir()
		t.Setenv("TMPDIR", dir)
		got := do("POST", "/u/1", "application/octet-stream", body)
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%s: %d files are left", got, len(left))
		}
	})
}

func TestALateHandleKeepsAnUploadThatARuleParsed(t *testing.T) {
	kind, body := uploadOfSize(1 << 10)
	answered, opened, r := make(chan struct{}), make(chan error), httprouter.New()
	r.Use("POST", "/", httprouter.FromSteps(func(c *httprouter.Context) error {
		_ = c.Request.ParseMultipartForm(1)
		return c.Next()
	}), middleware.Timeout(10*time.Millisecond))
	r.POST("/u", func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) {
		<-answered
		f, _, err := req.FormFile("f")
		if err == nil {
			f.Close()
		}
		opened <- err
	})
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		do("POST", "/u", kind, body)
		time.Sleep(50 * time.Millisecond)
		answered <- struct{}{}
		if err := <-opened; err != nil {
			t.Error(err)
		}
	})
}

func TestANewRequestWithAnotherPathOverHTTP2(t *testing.T) {
	r := httprouter.New()
	r.PanicHandler = func(w http.ResponseWriter, _ *http.Request, _ any) { http.Error(w, "panic", 500) }
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			own, _ := http.NewRequestWithContext(req.Context(), req.Method, strings.ToLower(req.URL.Path), req.Body)
			own.Proto, own.ProtoMajor, own.ProtoMinor, own.RequestURI = req.Proto, req.ProtoMajor, req.ProtoMinor, req.RequestURI
			next.ServeHTTP(w, own)
		})
	}))
	r.GET("/u/:name", nop)
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		if got := do("GET", "/u/Ann", "", ""); got != "200 " {
			t.Errorf("got %q", got)
		}
	})
}

func TestAContextPrintsNoQuery(t *testing.T) {
	r := httprouter.New()
	r.Use("GET", "/", httprouter.FromSteps((*httprouter.Context).Next))
	r.GET("/x", func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) {
		if strings.Contains(fmt.Sprintf("%#v", req.Context()), "secret") {
			t.Error("the Go syntax of the context has the query")
		}
	})
	r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/x?token=secret", nil))
}

type rvOpaque struct{ http.ResponseWriter }

// It is C7, behind a writer that has no Unwrap.
func TestReadTimeoutBehindAWrapperIsNo499(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for seconds")
	}
	r := httprouter.New()
	r.Use("POST", "/", func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) { next(rvOpaque{w}, req, ps) }
	}, middleware.Timeout(time.Minute))
	r.POST("/u", func(w http.ResponseWriter, req *http.Request, _ httprouter.Params) {
		if _, err := io.ReadAll(req.Body); err != nil {
			w.WriteHeader(408)
		}
	})
	s := httptest.NewUnstartedServer(r)
	s.Config.ReadTimeout = 20 * time.Millisecond
	s.Start()
	defer s.Close()
	statuses := map[int]int{}
	for range 100 {
		body, stall := io.Pipe()
		go func() { _, _ = stall.Write([]byte("x")) }()
		timer := time.AfterFunc(time.Second, func() { stall.Close() })
		if res, err := s.Client().Post(s.URL+"/u", "text/plain", body); err == nil {
			statuses[res.StatusCode]++
			res.Body.Close()
		}
		timer.Stop()
		stall.Close()
	}
	if t.Log(statuses); statuses[499] > 0 {
		t.Fail()
	}
}

// Every order of three layers, in front of a mount, frees an upload and passes the error out.
func TestLayersInAnyOrder(t *testing.T) {
	quiet := slog.New(slog.NewTextHandler(io.Discard, nil))
	layers := map[string]httprouter.Middleware{
		"pass":     httprouter.FromHTTP(passingOn),
		"limit":    httprouter.FromHTTP(func(h http.Handler) http.Handler { return http.MaxBytesHandler(h, 1<<20) }),
		"handler":  httprouter.FromHTTP(func(h http.Handler) http.Handler { return http.TimeoutHandler(h, time.Minute, "") }),
		"strip":    httprouter.FromHTTP(func(h http.Handler) http.Handler { return http.StripPrefix("/", h) }),
		"swap":     httprouter.FromHTTP(httprouter.ToHTTP(droppingContext)),
		"timeout":  middleware.Timeout(time.Minute),
		"logger":   middleware.Logger(quiet),
		"recovery": middleware.Recovery(quiet),
		"steps":    httprouter.FromSteps(func(c *httprouter.Context) error { c.Set(1, 1); return c.Next() }),
	}
	kind, body := uploadOfSize(10)
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	for a := range layers {
		for b := range layers {
			for c := range layers {
				if strings.Count(a+b+c, "strip") > 1 {
					continue
				}
				errs, inner, r := make(chan error, 1), httprouter.New(), httprouter.New()
				r.Use(httprouter.AnyMethod, "/", watchingNext(errs), layers[a], layers[b], layers[c])
				inner.POST("/:id", httprouter.Steps(func(c *httprouter.Context) error {
					if err := c.Request.ParseMultipartForm(1); err != nil {
						return err
					}
					return httprouter.Fail(409, fmt.Sprint(c.Params))
				}))
				r.Mount("/t/:t", inner)
				w, req := httptest.NewRecorder(), httptest.NewRequest("POST", "/t/a/7", strings.NewReader(body))
				req.Header.Set("Content-Type", kind)
				r.ServeHTTP(w, req)
				if left, _ := os.ReadDir(dir); <-errs == nil || len(left) > 0 || w.Body.String() != "[{id 7} {t a}]\n" {
					t.Fatal(a, b, c, len(left), w.Body)
				}
			}
		}
	}
}

// Needs -race.
func TestLateHandlesBehindTimeoutHandler(t *testing.T) {
	kind, body := uploadOfSize(10)
	ended, inner, r := make(chan struct{}, 1), httprouter.New(), httprouter.New()
	r.Use(httprouter.AnyMethod, "/", middleware.Logger(slog.New(slog.NewTextHandler(io.Discard, nil))), httprouter.FromHTTP(passingOn),
		httprouter.FromHTTP(func(h http.Handler) http.Handler {
			return http.TimeoutHandler(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				h.ServeHTTP(w, req)
				ended <- struct{}{}
			}), time.Millisecond, "")
		}), httprouter.FromHTTP(passingOn))
	inner.POST("/:id", httprouter.Steps(func(c *httprouter.Context) error {
		_ = c.Request.ParseMultipartForm(1)
		time.Sleep(time.Millisecond)
		return conflict(c)
	}))
	r.Mount("/t", inner)
	overBothProtocols(t, r, func(t *testing.T, do sender) {
		dir := t.TempDir()
		t.Setenv("TMPDIR", dir)
		for range 100 {
			do("POST", "/t/7", kind, body)
			<-ended
		}
		time.Sleep(20 * time.Millisecond)
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%d files are left", len(left))
		}
	})
}
