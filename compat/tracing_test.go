package compat

import (
	"net/http"
	"testing"

	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/julienschmidt/httprouter"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/attribute"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
)

// telemetry is what otelhttp reports of one request's route.
type telemetry struct{ spanName, spanRoute, metricRoute string }

func telemetryOf(t *testing.T, install func(*httprouter.Router, httpMiddleware) http.Handler) telemetry {
	spans, reader := tracetest.NewSpanRecorder(), sdkmetric.NewManualReader()
	s := &site{t: t, router: httprouter.New()}
	s.router.GET("/users/:id", showParams)
	s.serve(install(s.router, otelhttp.NewMiddleware("api",
		otelhttp.WithTracerProvider(sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans))),
		otelhttp.WithMeterProvider(sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader))))))
	s.do("GET /users/7", 200)
	s.Close() // waits for the span to end

	routeIn := func(attributes attribute.Set) string {
		route, _ := attributes.Value("http.route")
		return route.AsString()
	}
	var metrics metricdata.ResourceMetrics
	if err := reader.Collect(t.Context(), &metrics); err != nil {
		t.Fatal(err)
	}
	span := spans.Ended()[0]
	for _, m := range metrics.ScopeMetrics[0].Metrics {
		if m.Name == "http.server.request.duration" {
			point := m.Data.(metricdata.Histogram[float64]).DataPoints[0]
			return telemetry{span.Name(), routeIn(attribute.NewSet(span.Attributes()...)), routeIn(point.Attributes)}
		}
	}
	t.Fatal("no duration was recorded")
	return telemetry{}
}

func TestOnlyARuleGivesASpanItsRouteAttribute(t *testing.T) {
	const route = "/users/:id"
	for name, c := range map[string]struct {
		install func(*httprouter.Router, httpMiddleware) http.Handler
		want    telemetry
	}{
		"in a rule": {func(r *httprouter.Router, otel httpMiddleware) http.Handler {
			r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(otel, chimiddleware.RequestID))
			return r
		}, telemetry{"GET " + route, route, route}},
		"around the router": {func(r *httprouter.Router, otel httpMiddleware) http.Handler {
			return otel(r)
		}, telemetry{"GET " + route, "", route}},
		"around middleware that copies the request": {func(r *httprouter.Router, otel httpMiddleware) http.Handler {
			return otel(chimiddleware.RequestID(r))
		}, telemetry{"GET", "", ""}},
	} {
		if got := telemetryOf(t, c.install); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
