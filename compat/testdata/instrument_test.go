package snippet

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/prometheus/client_golang/prometheus"
)

func twoRoutes() *httprouter.Router {
	r := httprouter.New()
	r.GET("/status", showRoute)
	r.GET("/teams/:name", showRoute)
	return r
}

func TestTheMetricIsRegisteredOnceBeforeAnyRequest(t *testing.T) {
	r, registry := twoRoutes(), prometheus.NewRegistry()
	if err := instrument(r, registry); err != nil {
		t.Fatal(err)
	}
	if families, err := registry.Gather(); err != nil || len(families) != 1 {
		t.Fatal(families, err)
	}
	serve(t, r).expect("GET /status -> 200", "GET /teams/ops -> 200", "GET /nothing -> 404", "PUT /status -> 405", "GET /status/ -> 301")
	if err := instrument(twoRoutes(), registry); err == nil || !strings.Contains(err.Error(), "duplicate metrics collector") {
		t.Errorf("a second metric of that name gives %v", err)
	}
}

func TestHowOftenEachKindIsCalled(t *testing.T) {
	var plain, partial, adapted, perRoute, perRouteResult atomic.Int64
	counting := func(calls *atomic.Int64) httprouter.Middleware {
		return func(next httprouter.Handle) httprouter.Handle {
			calls.Add(1)
			return next
		}
	}
	r := twoRoutes()
	r.Use(httprouter.AnyMethod, "/", counting(&plain))
	r.Use(httprouter.AnyMethod, "/teams/ops", counting(&partial))
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(httprouter.ToHTTP(counting(&adapted))))
	r.UsePerRoute(httprouter.AnyMethod, "/", func(httprouter.RouteInfo) httprouter.Middleware {
		perRoute.Add(1)
		return counting(&perRouteResult)
	})
	want := func(after string, counts ...int64) {
		t.Helper()
		for i, calls := range []*atomic.Int64{&plain, &partial, &adapted, &perRoute, &perRouteResult} {
			if calls.Load() != counts[i] {
				t.Errorf("after %s, number %d was called %d times, want %d", after, i, calls.Load(), counts[i])
			}
		}
	}
	want("registering", 0, 0, 0, 0, 0)
	if err := r.Check(); err != nil {
		t.Fatal(err)
	}
	want("Check", 2, 1, 1, 2, 2)
	c := serve(t, r)
	c.expect("GET /status -> 200", "GET /teams/web -> 200")
	want("the usual requests", 2, 1, 1, 2, 2)
	c.expect("GET /teams/ops -> 200", "GET /teams/ops -> 200")
	want("a request with one more rule", 3, 2, 1, 2, 3)
	c.expect("GET /a -> 404", "GET /b -> 404", "PUT /status -> 405", "GET /status/ -> 301", "OPTIONS /status -> 200")
	want("the router's own answers", 7, 2, 1, 2, 3)
}

func TestAPlainMiddlewareThatRegistersCanPassCheckAndPanicLater(t *testing.T) {
	r, registry := httprouter.New(), prometheus.NewRegistry()
	r.PanicHandler = func(w http.ResponseWriter, _ *http.Request, _ any) { w.WriteHeader(500) }
	r.GET("/status", showRoute)
	r.Use(httprouter.AnyMethod, "/", func(next httprouter.Handle) httprouter.Handle {
		registry.MustRegister(prometheus.NewCounter(prometheus.CounterOpts{Name: "requests_total"}))
		return next
	})
	if err := r.Check(); err != nil {
		t.Fatal(err)
	}
	serve(t, r).expect("GET /status -> 200", "GET /nothing -> 500")
}
