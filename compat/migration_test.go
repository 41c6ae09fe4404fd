package compat

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/julienschmidt/httprouter"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"github.com/rs/cors"
	"golang.org/x/time/rate"
)

// serviceStack is metrics, recover, CORS, a rate limit and auth, the outermost
// first. Each makes its state when it is called, as such middleware does.
func serviceStack(registry *prometheus.Registry) []httpMiddleware {
	refusing := func(next http.Handler, status int, allow func(*http.Request) bool) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			if !allow(req) {
				w.WriteHeader(status)
				return
			}
			next.ServeHTTP(w, req)
		})
	}
	return []httpMiddleware{
		func(next http.Handler) http.Handler {
			requests := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "requests_total"}, []string{"code"})
			registry.MustRegister(requests)
			return promhttp.InstrumentHandlerCounter(requests, next)
		},
		func(next http.Handler) http.Handler {
			return chimiddleware.RequestLogger(silent{})(chimiddleware.Recoverer(next))
		},
		cors.New(cors.Options{AllowedOrigins: []string{"https://app.example"}}).Handler,
		func(next http.Handler) http.Handler {
			limiter := rate.NewLimiter(rate.Every(time.Hour), 12)
			return refusing(next, http.StatusTooManyRequests, func(*http.Request) bool { return limiter.Allow() })
		},
		func(next http.Handler) http.Handler {
			tokens := map[string]bool{"ann": true}
			return refusing(next, http.StatusUnauthorized, func(req *http.Request) bool { return tokens[req.Header.Get("Authorization")] })
		},
	}
}

// silent keeps Recoverer's stacks out of the test's output.
type silent struct{}

func (silent) NewLogEntry(*http.Request) chimiddleware.LogEntry { return silent{} }
func (silent) Write(int, int, http.Header, time.Duration, any)  {}
func (silent) Panic(any, []byte)                                {}

func TestAStackAroundTheRouterMovesIntoRulesUnchanged(t *testing.T) {
	transcript := func(install func(*httprouter.Router, []httpMiddleware) http.Handler) string {
		r, registry := httprouter.New(), prometheus.NewRegistry()
		r.GET("/users/:id", showParams)
		r.GET("/status", showParams)
		r.GET("/panic", func(http.ResponseWriter, *http.Request, httprouter.Params) { panic("boom") })
		h := install(r, serviceStack(registry))

		var out strings.Builder
		for _, token := range []string{"ann", "", "ann"} {
			for _, request := range []string{"GET /users/7", "GET /status", "GET /panic", "GET /none", "PUT /status", "GET /status/", "OPTIONS /status", "GET //users/8"} {
				method, path, _ := strings.Cut(request, " ")
				w, req := httptest.NewRecorder(), httptest.NewRequest(method, path, nil)
				req.Header = http.Header{"Authorization": {token}, "Origin": {"https://app.example"}, "Access-Control-Request-Method": {"GET"}}
				h.ServeHTTP(w, req)
				fmt.Fprintln(&out, request, w.Code, w.Header(), w.Body)
			}
		}
		metrics := httptest.NewRecorder()
		promhttp.HandlerFor(registry, promhttp.HandlerOpts{}).ServeHTTP(metrics, httptest.NewRequest("GET", "/", nil))
		return out.String() + metrics.Body.String()
	}
	want := transcript(func(r *httprouter.Router, stack []httpMiddleware) (h http.Handler) {
		h = r
		for _, mw := range slices.Backward(stack) {
			h = mw(h)
		}
		return h
	})
	if !strings.Contains(want, `requests_total{code="429"} 9`) || !strings.Contains(want, `requests_total{code="500"} 1`) {
		t.Fatalf("the stack does not do its work around the router:\n%s", want)
	}
	for name, install := range map[string]func(*httprouter.Router, []httpMiddleware) http.Handler{
		"one rule": func(r *httprouter.Router, stack []httpMiddleware) http.Handler {
			r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(stack...))
			return r
		},
		"a rule for each": func(r *httprouter.Router, stack []httpMiddleware) http.Handler {
			for _, mw := range stack {
				r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(mw))
			}
			return r
		},
	} {
		if got := transcript(install); got != want {
			t.Errorf("%s gives\n%s\nand around the router it is\n%s", name, got, want)
		}
	}
}
