package features

import (
	"log/slog"
	"net/http"
	"path"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// A route of one method puts its parameter first in that method's tree, so there the
// two routes of Any change places.
func TestCheckGuardsProofHoldsForEveryMethod(t *testing.T) {
	for _, method := range []string{"POST", "GET", "HEAD", "OPTIONS", "PURGE"} {
		for _, prefix := range []string{"", "/in"} {
			t.Run(method+prefix, func(t *testing.T) {
				r := httprouter.New()
				r.Handle(method, "/p/:name([a-z]+)/comments", nop)
				r.Any("/p/:page(about|terms)", echo("page"))
				r.Any("/p/:name([a-z]+)", echo("name"))
				if prefix != "" {
					r = mounting(prefix, r)
				}
				r.Use(anyMethod, "/", deny).Named("auth").Except(prefix + "/p/about")
				expect(t, r, method+" "+prefix+"/p/about -> name name=about", "PUT "+prefix+"/p/about -> page page=about")
				wantReport(t, r.CheckGuard("auth", prefix+"/p/:page(about|terms)"), prefix+`/p/:name([a-z]+)" is not always behind "auth"`)
			})
		}
	}
}

func TestCheckGuardStillProvesRoutesOfAnyThatNoMethodReorders(t *testing.T) {
	r := httprouter.New()
	r.Any("/p/:page(about|terms)", nop)
	r.Any("/p/:name([a-z]+)", nop)
	r.POST("/p/:name([a-z]+)/comments", nop)
	r.Use(anyMethod, "/", deny).Named("auth").Except("/p/about")
	wantReport(t, r.CheckGuard("auth", "/p/:page(about|terms)"))
}

func TestCheckGuardReportsAnEntryThatStandsForEveryRoute(t *testing.T) {
	api := func() *httprouter.Router {
		r := routerWith("/api/users", "/api/forgotten")
		marking(r, "/api/users", "auth")
		return r
	}
	r := routerWith("/api/users")
	marking(r, "/api", "auth")
	r.Mount("/", named("app"))
	wantReport(t, r.CheckGuard("auth", "/*"))

	r = api()
	r.NotFound = named("app")
	for _, entry := range []string{"/*", "GET /*", "/api/*"} {
		wantReport(t, r.CheckGuard("auth", entry), `"`+entry+`"`, "every route")
	}
	wantReport(t, mounting("/v1", api()).CheckGuard("auth", "/v1/*"), "every route")

	r = routerWith("/api/users", "/public/a", "/public/b")
	marking(r, "/api", "auth")
	wantReport(t, r.CheckGuard("auth", "/public/*"))
}

func TestCheckGuardTakesAListOfMethods(t *testing.T) {
	r := routerWith("/login", "/account")
	r.POST("/login", nop)
	marking(r, "/", "auth").Except("/login")
	for _, entry := range []string{"GET,POST /login", "POST,GET /login", "POST, GET  /login"} {
		wantReport(t, r.CheckGuard("auth", entry))
	}
	wantReport(t, mounting("/in", r).CheckGuard("auth", "GET,POST /in/login"))
	wantReport(t, r.CheckGuard("auth", "/login", "PUT,PATCH /login"), `"PUT,PATCH /login" names no route`)
	r.DELETE("/login", nop)
	wantReport(t, r.CheckGuard("auth", "GET,POST /login"), `route DELETE "/login"`)
}

func TestCheckGuardSaysToCallNamedIfNoLayerHasTheName(t *testing.T) {
	r := routerWith("/a", "/b")
	r.Use(anyMethod, "/", deny)
	wantReport(t, r.CheckGuard("auth"), "features.deny", `Named("auth")`)
	wantReport(t, mounting("/in", r).CheckGuard("auth"), `Named("auth")`)

	for name, add := range map[string]func(*httprouter.Router){
		"a rule":  func(r *httprouter.Router) { marking(r, "/a", "auth") },
		"a group": func(r *httprouter.Router) { r.With(deny).Named("auth").GET("/c", nop) },
	} {
		r := routerWith("/a", "/b")
		add(r)
		for _, r := range []*httprouter.Router{r, mounting("/in", r)} {
			if err := r.CheckGuard("auth"); err == nil || strings.Contains(err.Error(), "Named") {
				t.Errorf("%s has the name, yet: %v", name, err)
			}
		}
	}
}

// newBundledApp is a function that the compiler may inline the makers of middleware in.
func newBundledApp() *httprouter.Router {
	r := routerWith("/a")
	r.Use(anyMethod, "/", middleware.Recovery(nil))
	r.Use(anyMethod, "/", middleware.Logger(slog.Default()))
	r.Use(anyMethod, "/", middleware.Timeout(time.Second))
	r.Use(anyMethod, "/", middleware.ErrorPages(map[int]http.Handler{404: named("gone")}))
	r.Use(anyMethod, "/", httprouter.OnError(func(*Context, error) {}))
	return r
}

func TestBundledMiddlewareIsNamedForItsOwnPackage(t *testing.T) {
	r := newBundledApp()
	for i, want := range []string{"middleware.Recovery", "middleware.Logger", "middleware.Timeout", "middleware.ErrorPages", "httprouter.OnError"} {
		if got := r.Routes()[0].Layers[i].Name; got != want {
			t.Errorf("%s is named %s", want, got)
		}
		wantReport(t, r.CheckGuard(want))
	}
}

func TestTheNameThatTheCompilerGaveMiddlewareStillSatisfiesCheckGuard(t *testing.T) {
	r, recovery := routerWith("/a"), middleware.Recovery(nil)
	r.Use(anyMethod, "/", recovery)
	compiled := path.Base(runtime.FuncForPC(reflect.ValueOf(recovery).Pointer()).Name())
	name, _, _ := strings.Cut(compiled, ".func")
	wantReport(t, r.CheckGuard(name))
}
