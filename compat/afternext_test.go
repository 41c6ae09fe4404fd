package compat

// This file runs middleware that reads the request after next, outside gorilla's
// ProxyHeaders, which changes it in place. A real ServeMux says what is right.

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/gorilla/handlers"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/attribute"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
)

const (
	forwardedFor  = "203.0.113.7"
	forwardedHost = "shop.example"
)

// An observer returns middleware, and a function that says what that recorded.
type observer func(*testing.T) (mw httpMiddleware, recorded func() string)

// gorillaLog records the line of LoggingHandler, which reads RemoteAddr after next.
func gorillaLog(*testing.T) (httpMiddleware, func() string) {
	var line strings.Builder
	return func(next http.Handler) http.Handler { return handlers.LoggingHandler(&line, next) },
		func() string { return regexp.MustCompile(`\[.*\]`).ReplaceAllString(line.String(), "[time]") }
}

// otelRecords records what otelhttp reads after next: Pattern for the span's name,
// Host, Pattern and more for its metrics, and MultipartForm, which it passes outwards.
func otelRecords(t *testing.T) (httpMiddleware, func() string) {
	spans, reader := tracetest.NewSpanRecorder(), sdkmetric.NewManualReader()
	otel := otelhttp.NewMiddleware("api",
		otelhttp.WithTracerProvider(sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans))),
		otelhttp.WithMeterProvider(sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader))))
	var hasForm bool
	mw := func(next http.Handler) http.Handler {
		next = otel(next)
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req)
			hasForm = req.MultipartForm != nil
		})
	}
	return mw, func() string {
		var metrics metricdata.ResourceMetrics
		if err := reader.Collect(t.Context(), &metrics); err != nil {
			t.Fatal(err)
		}
		for _, m := range metrics.ScopeMetrics[0].Metrics {
			if m.Name == "http.server.request.body.size" {
				point := m.Data.(metricdata.Histogram[int64]).DataPoints[0]
				return fmt.Sprintf("span %q, %d bytes read, multipart form %t, %s",
					spans.Ended()[0].Name(), point.Sum, hasForm, point.Attributes.Encoded(attribute.DefaultEncoder()))
			}
		}
		t.Fatal("no body size was recorded")
		return ""
	}
}

// A stack serves /users/{id} with h, inside ProxyHeaders, inside outer.
type stack func(outer httpMiddleware, h http.HandlerFunc) http.Handler

func aroundServeMux(outer httpMiddleware, h http.HandlerFunc) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/users/{id}", h)
	return outer(handlers.ProxyHeaders(mux))
}

func routerStacks() map[string]stack {
	inRules := func(use func(*httprouter.Router, httpMiddleware)) stack {
		return func(outer httpMiddleware, h http.HandlerFunc) http.Handler {
			r := httprouter.New()
			r.HandleFunc("/users/{id}", h)
			use(r, outer)
			return r
		}
	}
	stacks := map[string]stack{}
	log := slog.New(slog.NewTextHandler(io.Discard, nil))
	for name, between := range map[string][]httprouter.Middleware{
		"nothing":             nil,
		"Logger":              {middleware.Logger(log)},
		"Recovery":            {middleware.Recovery(log)},
		"Logger and Recovery": {middleware.Logger(log), middleware.Recovery(log)},
	} {
		stacks["one FromHTTP, "+name+" between"] = inRules(func(r *httprouter.Router, outer httpMiddleware) {
			all := []httpMiddleware{outer}
			for _, layer := range between {
				all = append(all, httprouter.ToHTTP(layer))
			}
			r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(append(all, handlers.ProxyHeaders)...))
		})
		layers := func(outer httpMiddleware) []httprouter.Middleware {
			all := append([]httprouter.Middleware{httprouter.FromHTTP(outer)}, between...)
			return append(all, httprouter.FromHTTP(handlers.ProxyHeaders))
		}
		stacks["one rule, "+name+" between"] = inRules(func(r *httprouter.Router, outer httpMiddleware) {
			r.Use(httprouter.AnyMethod, "/", layers(outer)...)
		})
		stacks["separate rules, "+name+" between"] = inRules(func(r *httprouter.Router, outer httpMiddleware) {
			for _, layer := range layers(outer) {
				r.Use(httprouter.AnyMethod, "/", layer)
			}
		})
	}
	return stacks
}

// recordOf sends one request as a proxy would, and returns what was recorded of it.
func recordOf(t *testing.T, observe observer, build stack, request, contentType string) string {
	outer, recorded := observe(t)
	s := &site{t: t}
	s.serve(build(outer, func(w http.ResponseWriter, req *http.Request) {
		name := req.FormValue("name")
		if _, err := io.Copy(io.Discard, req.Body); err != nil {
			t.Error(err)
		}
		fmt.Fprint(w, req.PathValue("id"), name)
	}))
	s.do(request, http.StatusOK, "Content-Type", contentType, "X-Forwarded-For", forwardedFor, "X-Forwarded-Host", forwardedHost)
	s.Close() // waits for the middleware to return
	return recorded()
}

func TestMiddlewareSeesAfterNextWhatItWouldAroundServeMux(t *testing.T) {
	const form = "--b\r\nContent-Disposition: form-data; name=\"name\"\r\n\r\nmaria\r\n--b--\r\n"
	for _, library := range []struct {
		name      string
		observe   observer
		forwarded string // what it can only have from ProxyHeaders
	}{
		{"LoggingHandler", gorillaLog, forwardedFor},
		{"otelhttp", otelRecords, forwardedHost},
	} {
		for _, c := range []struct{ name, request, contentType string }{
			{"no body", "GET /users/7", ""},
			{"JSON", `POST /users/7 {"name":"maria"}`, "application/json"},
			{"multipart", "POST /users/7 " + form, "multipart/form-data; boundary=b"},
		} {
			t.Run(library.name+"/"+c.name, func(t *testing.T) {
				want := recordOf(t, library.observe, aroundServeMux, c.request, c.contentType)
				if !strings.Contains(want, library.forwarded) {
					t.Fatalf("around ServeMux, %q lacks %s", want, library.forwarded)
				}
				for name, build := range routerStacks() {
					t.Run(name, func(t *testing.T) {
						if got := recordOf(t, library.observe, build, c.request, c.contentType); got != want {
							t.Errorf("\n got %q\nwant %q", got, want)
						}
					})
				}
			})
		}
	}
}
