package compat

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/go-chi/httprate"
	"github.com/gorilla/handlers"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
	"github.com/klauspost/compress/gzhttp"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/cors"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
)

type httpMiddleware = func(http.Handler) http.Handler

// A site is a router with one library's middleware, on a socket.
type site struct {
	*httptest.Server
	t      *testing.T
	router *httprouter.Router
	whole  bool // the middleware is around the router, and not on /api
}

func showParams(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) { fmt.Fprint(w, ps) }

// bothWays runs a test with middleware on /api through FromHTTP, and again with
// it around the whole router. The test adds to the router, and then calls start.
func bothWays(t *testing.T, test func(t *testing.T, s *site)) {
	for name, whole := range map[string]bool{"on a path": false, "around the router": true} {
		t.Run(name, func(t *testing.T) {
			r := httprouter.New()
			r.ReuseParams = true
			for _, path := range []string{"/api/users/:id", "/api/status", "/public/:id"} {
				r.GET(path, showParams)
			}
			test(t, &site{t: t, router: r, whole: whole})
		})
	}
}

func (s *site) start(mw httpMiddleware) {
	var h http.Handler = s.router
	if s.whole {
		h = mw(h)
	} else {
		s.router.Use(httprouter.AnyMethod, "/api", httprouter.FromHTTP(mw))
	}
	s.serve(h)
}

func (s *site) serve(h http.Handler) {
	s.Server = httptest.NewServer(h)
	s.t.Cleanup(s.Close)
	s.Client().Timeout = 20 * time.Second
	s.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
}

// do sends "METHOD /path [body]" with pairs of header names and values, and
// expects the status.
func (s *site) do(request string, status int, header ...string) (http.Header, string) {
	s.t.Helper()
	parts := append(strings.SplitN(request, " ", 3), "")
	req, err := http.NewRequest(parts[0], s.URL+parts[1], strings.NewReader(parts[2]))
	if err != nil {
		s.t.Fatal(err)
	}
	for i := 0; i < len(header); i += 2 {
		req.Header.Set(header[i], header[i+1])
	}
	res, err := s.Client().Do(req)
	if err != nil {
		s.t.Fatal(err)
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	if err != nil || res.StatusCode != status {
		s.t.Errorf("%s: got %d %q, %v; want %d", request, res.StatusCode, body, err, status)
	}
	return res.Header, string(body)
}

func (s *site) wantBody(request, want string) {
	s.t.Helper()
	if _, body := s.do(request, 200); body != want {
		s.t.Errorf("%s: got %q, want %q", request, body, want)
	}
}

func TestCORS(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		const origin = "https://app.example"
		s.router.Use(httprouter.AnyMethod, "/api/users", func(httprouter.Handle) httprouter.Handle {
			return func(w http.ResponseWriter, _ *http.Request, _ httprouter.Params) { w.WriteHeader(401) }
		})
		s.start(cors.New(cors.Options{AllowedOrigins: []string{origin}}).Handler)
		for request, status := range map[string]int{
			"OPTIONS /api/users/7": 204, "GET /api/users/7": 401, "GET /api/nothing": 404, "GET /api/status/": 301,
		} {
			h, _ := s.do(request, status, "Origin", origin, "Access-Control-Request-Method", "GET")
			if h.Get("Access-Control-Allow-Origin") != origin {
				t.Errorf("%s: headers %v", request, h)
			}
		}
		if h, _ := s.do("GET /public/1", 200, "Origin", origin); (h.Get("Access-Control-Allow-Origin") != "") != s.whole {
			t.Errorf("outside /api: headers %v", h)
		}
	})
}

func TestOtelNamesTheSpanForTheRoute(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		spans := tracetest.NewSpanRecorder()
		s.start(otelhttp.NewMiddleware("api", otelhttp.WithTracerProvider(sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans)))))
		s.wantBody("GET /api/users/7", "[{id 7}]")
		s.do("GET /api/nothing", 404)
		s.Close()
		var names []string
		for _, span := range spans.Ended() {
			names = append(names, span.Name())
		}
		if got := strings.Join(names, ", "); got != "GET /api/users/:id, GET" {
			t.Errorf("the spans are named %s", got)
		}
	})
}

func TestPrometheusCountsByRoute(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		registry := prometheus.NewRegistry()
		requests := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "requests_total"}, []string{"code", "route"})
		registry.MustRegister(requests)
		s.start(func(next http.Handler) http.Handler {
			return promhttp.InstrumentHandlerCounter(requests, next,
				promhttp.WithLabelFromRequest("route", func(req *http.Request) string { return req.Pattern }))
		})
		for i := range 3 {
			s.do(fmt.Sprint("GET /api/users/", i), 200)
			s.do(fmt.Sprint("GET /api/junk", i), 404)
		}
		s.Close()
		families, err := registry.Gather()
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]float64{}
		for _, m := range families[0].GetMetric() {
			got[m.GetLabel()[0].GetValue()+" "+m.GetLabel()[1].GetValue()] = m.GetCounter().GetValue()
		}
		if !maps.Equal(got, map[string]float64{"200 /api/users/:id": 3, "404 ": 3}) {
			t.Errorf("counted %v", got)
		}
	})
}

func TestGzipCompressesOneSubtree(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		s.start(func(next http.Handler) http.Handler { return gzhttp.GzipHandler(next) })
		id := strings.Repeat("7", 2000)
		_, body := s.do("GET /api/users/"+id, 200, "Accept-Encoding", "gzip")
		unzipped, err := gzip.NewReader(strings.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		if text, err := io.ReadAll(unzipped); string(text) != "[{id "+id+"}]" {
			t.Errorf("got %.20q, %v", text, err)
		}
		if h, _ := s.do("GET /public/"+id, 200, "Accept-Encoding", "gzip"); (h.Get("Content-Encoding") == "gzip") != s.whole {
			t.Errorf("outside /api: headers %v", h)
		}
	})
}

func TestRateLimitHasOneBudgetAcrossRoutes(t *testing.T) {
	bothWays(t, func(_ *testing.T, s *site) {
		s.start(httprate.LimitBy(3, 1000*time.Hour, httprate.Key("all")))
		s.do("GET /api/users/1", 200)
		s.do("GET /api/status", 200)
		s.do("GET /api/nothing", 404)
		s.do("GET /api/users/2", 429)
		s.do("GET /x/../api/status", 429)
		s.do("GET /public/1", map[bool]int{true: 429, false: 200}[s.whole])
	})
}

func TestRequestIDReachesTheHandle(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		s.router.GET("/api/id/:x", func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			fmt.Fprint(w, chimiddleware.GetReqID(req.Context()), ps)
		})
		s.start(chimiddleware.RequestID)
		if _, body := s.do("GET /api/id/1", 200, "X-Request-Id", "abc"); body != "abc[{x 1}]" {
			t.Errorf("got %q", body)
		}
	})
}

func TestGorillaLogsWhatWasAskedFor(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		var log strings.Builder
		s.start(func(next http.Handler) http.Handler { return handlers.LoggingHandler(&log, next) })
		s.do("GET /api/STATUS/", 301)
		s.Close()
		if !strings.Contains(log.String(), `"GET /api/STATUS/ HTTP/1.1" 301`) {
			t.Errorf("logged %q", &log)
		}
	})
}

func TestTimeoutHandlerLeavesALateHandleItsParams(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		const late = 5
		release, intact := make(chan struct{}), make(chan bool)
		s.router.GET("/api/slow/:id", func(_ http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			<-release
			intact <- req.URL.Path == "/api/slow/"+ps.ByName("id")
		})
		s.start(func(next http.Handler) http.Handler { return http.TimeoutHandler(next, time.Millisecond, "slow") })
		for i := range late {
			s.do(fmt.Sprint("GET /api/slow/", i), 503)
		}
		close(release)
		for range late {
			if !<-intact {
				t.Error("a late handle has another request's Params")
			}
		}
	})
}

func TestMaxBytesHandlerLimitsBindJSON(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		s.router.POST("/api/users/:id", httprouter.Steps(func(c *httprouter.Context) error { return c.BindJSON(new(string)) }))
		s.start(func(next http.Handler) http.Handler { return http.MaxBytesHandler(next, 5) })
		s.do(`POST /api/users/1 "abc"`, 200)
		if _, body := s.do(`POST /api/users/1 "abcd"`, 413); !strings.Contains(body, "5 bytes") {
			t.Errorf("got %q", body)
		}
	})
}

// lines receives a logger's records.
type lines chan string

func (l lines) Write(p []byte) (int, error) {
	l <- string(p)
	return len(p), nil
}

func TestWebSocketEchoBehindLoggerAndRecovery(t *testing.T) {
	bothWays(t, func(t *testing.T, s *site) {
		s.router.GET("/api/echo/:room", func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			conn, err := websocket.Accept(w, req, nil)
			if err != nil {
				t.Error(err)
				return
			}
			kind, message, err := conn.Read(req.Context())
			if err == nil {
				_ = conn.Write(req.Context(), kind, append(message, ps.ByName("room")...)) // the client checks
			}
			_ = conn.CloseNow()
		})
		records := make(lines, 2)
		log := slog.New(slog.NewTextHandler(records, nil))
		s.start(httprouter.ToHTTP(middleware.Logger(log), middleware.Recovery(log)))

		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		conn, _, err := websocket.Dial(ctx, s.URL+"/api/echo/lobby", nil)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = conn.CloseNow() }()
		sendErr := conn.Write(ctx, websocket.MessageText, []byte("hello "))
		if _, message, err := conn.Read(ctx); string(message) != "hello lobby" {
			t.Fatalf("got %q, %v, %v", message, sendErr, err)
		}
		if record := <-records; !strings.Contains(record, "route=/api/echo/:room status=101") {
			t.Errorf("logged %s", record)
		}
	})
}

func TestMountedRouterGetsNoParamsFromOutside(t *testing.T) {
	mounts := map[string]func(inner http.Handler) http.Handler{
		"in a ServeMux": func(inner http.Handler) http.Handler {
			mux := http.NewServeMux()
			mux.Handle("/{id}/", http.StripPrefix("/outer", inner))
			return mux
		},
		"in a Router": func(inner http.Handler) http.Handler {
			outer := httprouter.New()
			outer.SetPathValues = true
			outer.Handler("GET", "/:id/*rest", http.StripPrefix("/outer", inner))
			return outer
		},
	}
	for name, mount := range mounts {
		t.Run(name, func(t *testing.T) {
			bothWays(t, func(_ *testing.T, s *site) {
				s.router.SetPathValues = true
				s.router.GET("/api/values/:id", func(w http.ResponseWriter, req *http.Request, _ httprouter.Params) {
					fmt.Fprint(w, req.Pattern, " ", req.PathValue("id"))
				})
				if s.whole {
					s.serve(mount(chimiddleware.RequestID(s.router)))
				} else {
					s.router.Use(httprouter.AnyMethod, "/api", httprouter.FromHTTP(chimiddleware.RequestID))
					s.serve(mount(s.router))
				}
				s.wantBody("GET /outer/api/status", "[]")
				s.wantBody("GET /outer/api/users/7", "[{id 7}]")
				s.wantBody("GET /outer/api/values/7", "/api/values/:id 7")
			})
		})
	}
}
