package httprouter_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func update(t *testing.T, r *httprouter.Router, change func(*httprouter.Router)) {
	t.Helper()
	if err := r.Update(func(draft *httprouter.Router) error { change(draft); return nil }); err != nil {
		t.Error(err)
	}
}

func TestARouteIsNeverServedWithoutTheGuardOfItsUpdate(t *testing.T) {
	for _, prefix := range []string{"", "/mounted"} {
		changing, serving := new(httprouter.Router), new(httprouter.Router)
		if prefix == "" {
			serving = changing
		} else {
			serving.Mount(prefix, changing)
		}
		var done atomic.Bool
		var served atomic.Int64
		atOnce(5, func(worker int) {
			for worker > 1 && !done.Load() {
				w := record(serving, newRequest("GET", prefix+"/secret/1"))
				if h, ps, _ := serving.Lookup("GET", prefix+"/secret/1"); h != nil && worker == 2 {
					w = record(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { h(w, req, ps) }), newRequest("GET", "/"))
				}
				if got := summary(w); got == "secret id=1 | auth" {
					served.Add(1)
				} else if got != "404" {
					t.Errorf("got %s", got)
				}
				if e := serving.Explain("GET", prefix+"/secret/1"); (e.Route == "") != (len(e.Layers) == 0) {
					t.Errorf("Explain gives %v", e)
				}
				if err := serving.CheckGuard("auth"); err != nil && !strings.Contains(err.Error(), `"/mounted/*"`) {
					t.Error(err)
				}
				if _, err := serving.URL("secret", httprouter.Param{Key: "id", Value: "1"}); err == nil && prefix == "" {
					_ = serving.Check()
				}
			}
			for i := 0; worker <= 1 && (i < 300 || served.Load() == 0); i++ {
				update(t, changing, func(draft *httprouter.Router) {
					if draft.RemoveRules("auth") > 0 {
						draft.Remove("GET", "/secret/:id")
						return
					}
					draft.Add(httprouter.Route{Method: "GET", Path: "/secret/:id", Name: "secret", Handle: echo("secret")})
					draft.Use(anyMethod, "/secret", mark("auth")).Named("auth")
				})
			}
			if worker == 0 {
				done.Store(true)
			}
		})
	}
}

func TestAFailedUpdateLeavesAllAsItWas(t *testing.T) {
	r := routerWith("/a", "/b")
	kept := r.Use(anyMethod, "/", mark("m")).Named("m")
	for want, fail := range map[string]func(*httprouter.Router) error{
		"EOF":               func(*httprouter.Router) error { return io.EOF },
		`"/x/:id(["`:        func(d *httprouter.Router) error { d.GET("/x/:id([", nop); return nil },
		`"/a//b"`:           func(d *httprouter.Router) error { d.Use(anyMethod, "/", pass).Except("/a//b"); return nil },
		"inside itself":     func(d *httprouter.Router) error { d.Mount("/loop", r); return nil },
		"is not always":     func(d *httprouter.Router) error { return d.CheckGuard("m") },
		"change the draft":  func(*httprouter.Router) error { r.GET("/lost", nop); return nil },
		"and rules":         func(*httprouter.Router) error { kept.Except("/a"); return nil },
		"panicked with EOF": func(*httprouter.Router) error { panic(io.EOF) },
	} {
		var err error
		if cause := panicOf(func() {
			err = r.Update(func(draft *httprouter.Router) error {
				draft.Remove("GET", "/a")
				draft.RemoveRules("m")
				draft.PUT("/b", nop)
				draft.Group("/g").NotFound(showRequest)
				expect(t, draft, "GET /a -> 404", "GET /b -> /b")
				return fail(draft)
			})
		}); cause != nil {
			err = fmt.Errorf("panicked with %v", cause)
		}
		if wantText(t, fmt.Sprint(err), want); strings.Contains(fmt.Sprint(err), "panicked") != strings.Contains(want, "panicked") {
			t.Errorf("%s: got %v", want, err)
		}
		expect(t, r, "GET /a -> /a | m", "GET /b -> /b | m", "PUT /b -> 405 GET,OPTIONS | m", "GET /g -> 404 | m", "GET /lost -> 404 | m")
	}
	if err := r.Update(func(*httprouter.Router) error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestADraftIsClosedAndItsFieldsStayWithIt(t *testing.T) {
	r := routerWith("/a")
	before, group, alias := r.Use(anyMethod, "/", mark("before")), r.Group("/g"), *r
	var changes []func()
	update(t, r, func(d *httprouter.Router) {
		d.Templates, d.NotFound = true, showRequest
		d.GET("/t/{id}", echo("t"))
		g, rule := d.With(pass), d.Use(anyMethod, "/t", mark("t"))
		changes = []func(){
			func() { d.GET("/late", nop) }, func() { d.Remove("GET", "/a") }, func() { d.RemoveRules("x") }, func() { d.Mount("/m", showRequest) },
			func() { d.Add() }, func() { _ = d.Update(nil) }, func() { g.Use(anyMethod, "/", pass) }, func() { g.Named("x") },
			func() { g.NotFound(showRequest) }, func() { rule.Except("/t/1") }, func() { rule.Named("x") }, func() { rule.RoutesOnly() },
		}
	})
	for _, change := range changes {
		wantPanic(t, change, "Update that has returned", "update_test.go")
	}
	before.Except("/a")
	group.GET("/b", echo("b"))
	for _, h := range []http.Handler{r, &alias} {
		expect(t, h, "GET /t/1 -> t id=1 | before t", "GET /a -> /a", "GET /g/b -> b | before", "GET /none -> 404 | before")
	}
}

func TestRemove(t *testing.T) {
	r, inner := namedRouter("/u/:id", "/static", "/{x}"), routerWith("/in")
	r.Any("/u/:other", echo("any"))
	r.Mount("/api", inner)
	r.Templates = true
	r.GET("/{x}", echo("template"))
	expect(t, r, "GET /static -> /static")
	for _, c := range []struct {
		method, path string
		removed      bool
	}{
		{"GET", "/u/:other", false}, {"GET", "/u/:id", true}, {"GET", "/u/:id", false}, {"GET", "/api/in", false}, {anyMethod, "/api/*", true},
		{"GET", "/static", true}, {"GET", "/{x}", true}, {"GET", "/{x}", true}, {"GET", "/{x}", false},
	} {
		if r.Remove(c.method, c.path) != c.removed {
			t.Errorf("%+v", c)
		}
	}
	r.Add(httprouter.Route{Method: "PUT", Path: "/static", Name: "/static", Handle: nop})
	expect(t, r, "GET /u/7 -> any other=7", "GET /api/in -> 404", "GET /static -> 405 OPTIONS,PUT", "OPTIONS * -> 200 OPTIONS,PUT")
}

func TestAnUpdateBuildsNothingAgainForWhatItLeavesAlone(t *testing.T) {
	var builds atomic.Int64
	r, inner := routerWith("/a", "/team/:name"), routerWith("/in")
	r.Mount("/api", inner)
	r.With(counting(&builds)).GET("/with", nop)
	r.Use(anyMethod, "/", counting(&builds))
	r.Use(anyMethod, "/team/ops", counting(&builds))
	r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { builds.Add(1); return counting(&builds) })
	var first int64
	for i := range 20 {
		for _, request := range []string{"GET /a", "GET /team/ops", "GET /team/web", "GET /team/..", "GET /with", "GET /api/in", "GET /none", "PUT /a", "GET /a/"} {
			method, path, _ := strings.Cut(request, " ")
			record(r, newRequest(method, path))
		}
		if i == 0 {
			first = builds.Load()
		}
		for _, each := range []*httprouter.Router{r, inner} {
			update(t, each, func(draft *httprouter.Router) {
				draft.Remove("GET", fmt.Sprint("/new/", i-1))
				draft.RemoveRules("new")
				draft.GET(fmt.Sprint("/new/", i), nop)
				draft.Use(anyMethod, "/new", pass).Named("new")
			})
		}
	}
	if builds.Load() != first || first == 0 {
		t.Errorf("%d builds at first, and %d after the Updates", first, builds.Load())
	}
}
