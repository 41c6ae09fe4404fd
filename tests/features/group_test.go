package features

import (
	"net/http"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
)

func TestGroupPathsAreRelative(t *testing.T) {
	r := httprouter.New()
	org := r.Group("/api/").Group("/orgs/:org")
	org.GET("", echo("org"))
	org.GET("/", echo("slash"))
	org.Group("").Add(httprouter.Route{Method: "PUT", Path: "/:id", Handle: echo("put")})
	org.Handler("GET", "/h", seeing("h")(http.NotFoundHandler()))
	org.HandlerFunc("GET", "/f", seeing("f")(http.NotFoundHandler()).ServeHTTP)
	org.ServeFiles("/files/*filepath", http.FS(fstest.MapFS{"a": {}}))
	r.Group("/").GET("", echo("home"))
	expect(t, r,
		"GET /api/orgs/go -> org org=go",
		"GET /api/orgs/go/ -> slash org=go",
		"PUT /api/orgs/go/7 -> put org=go id=7",
		"GET /api/orgs/go/h -> 404 | h[{org go}]",
		"GET /api/orgs/go/f -> 404 | f[{org go}]",
		"GET /api/orgs/go/files/a -> 200",
		"GET / -> home",
	)
	g := r.Group("/g")
	for method, register := range map[string]func(string, Handle){
		"GET": g.GET, "HEAD": g.HEAD, "OPTIONS": g.OPTIONS, "POST": g.POST, "PUT": g.PUT, "PATCH": g.PATCH, "DELETE": g.DELETE,
		"PURGE": func(path string, h Handle) { g.Handle("PURGE", path, h) },
	} {
		register("/x", echo(method))
		expect(t, r, method+" /g/x -> "+method)
	}
}

func TestUseFollowsPathsAndWithFollowsRoutes(t *testing.T) {
	r := routerWith("/api/direct")
	api := r.Group("/api")
	api.With(mark("outer"), mark("outer2")).With(mark("inner")).Add(
		httprouter.Route{Method: "GET", Path: "/a", Handle: echo("a"), Middleware: []Middleware{mark("own")}},
		httprouter.Route{Method: "GET", Path: "/login", Handle: echo("login")},
	)
	api.Use(anyMethod, "/", mark("use")).Except("GET /login", "")
	expect(t, r,
		"GET /api/a -> a | use outer outer2 inner own",
		"GET /api/login -> login | outer outer2 inner",
		"GET /api/direct -> /api/direct | use",
		"GET /api/none -> 404 | use",
		"PUT /api/a -> 405 GET,OPTIONS | use",
		"GET /api -> 404",
		"GET /apis -> 404",
	)
}

func TestSiblingGroupsShareNoMiddleware(t *testing.T) {
	r := httprouter.New()
	parent := r.With(mark("1")).With(mark("2")).With(mark("3")) // append would leave room here
	a, b := parent.With(mark("a")).Group("/a"), parent.With(mark("b")).Group("/b")
	a.GET("", echo("a"))
	b.GET("", echo("b"))
	parent.GET("/p", echo("p"))
	expect(t, r, "GET /a -> a | 1 2 3 a", "GET /b -> b | 1 2 3 b", "GET /p -> p | 1 2 3")
}

func TestWithIsBuiltOnceForARoute(t *testing.T) {
	var builds atomic.Int64
	r := httprouter.New()
	r.With(counting(&builds)).GET("/team/:name", echo("team"))
	r.Use(anyMethod, "/team/ops", mark("vip"))
	expect(t, r, "GET /team/ops -> team name=ops | vip", "GET /team/web -> team name=web")
	if builds.Load() != 1 {
		t.Errorf("built %d times", builds.Load())
	}
}

func TestBadGroupCallsPanic(t *testing.T) {
	r := httprouter.New()
	g := r.Group("/api")
	for want, call := range map[string]func(){
		`group "api"`:         func() { r.Group("api") },
		`group "v1"`:          func() { g.Group("v1") },
		`group "/api//"`:      func() { g.Group("//") },
		`group "/api/:"`:      func() { g.Group("/:") },
		`route GET "users"`:   func() { g.GET("users", nop) },
		`rule * "users"`:      func() { g.Use(anyMethod, "users", pass) },
		`exception "login"`:   func() { g.Use(anyMethod, "", pass).Except("login") },
		"a middleware is nil": func() { g.With(nil) },
	} {
		wantPanic(t, call, want, "group_test.go")
	}
}

func TestAddRegistersAllOrNothing(t *testing.T) {
	for want, bad := range map[string]httprouter.Route{
		"same shape":        {Method: "PUT", Path: "/:y(b|c)/new", Handle: nop},
		`name "old"`:        {Method: "GET", Path: "/x", Name: "old", Handle: nop},
		`name "new"`:        {Method: "GET", Path: "/x", Name: "new", Handle: nop},
		"middleware is nil": {Method: "GET", Path: "/x", Handle: nop, Middleware: []Middleware{nil}},
	} {
		r := httprouter.New()
		r.Add(httprouter.Route{Method: "GET", Path: "/old", Name: "old", Handle: echo("old")})
		good := httprouter.Route{Method: "PUT", Path: "/:x(b|c)/new", Name: "new", Handle: echo("new")}
		wantPanic(t, func() { r.Add(good, bad) }, want, "group_test.go")
		expect(t, r, "GET /old -> old", "PUT /b/new -> 404", "OPTIONS * -> 200 GET,OPTIONS")
		if url, err := r.URL("old"); url != "/old" {
			t.Errorf("the old name gives %q, %v", url, err)
		}

		// Not even the order of its regexp is left behind.
		r.PUT("/:x(a|b)/new", echo("first"))
		r.Add(good)
		expect(t, r, "PUT /b/new -> first x=b", "PUT /c/new -> new x=c")
	}
}

func TestAGroupGuardsACopyOfAnEmptyRouter(t *testing.T) {
	for _, group := range []func(*httprouter.Router) *httprouter.Group{
		func(r *httprouter.Router) *httprouter.Group { return r.Group("/admin") },
		func(r *httprouter.Router) *httprouter.Group { return r.With(pass) },
	} {
		r := httprouter.New()
		g := group(r)
		app := *r
		g.Use(anyMethod, "/", mark("deny"))
		app.GET("/admin/keys", echo("keys"))
		expect(t, &app, "GET /admin/keys -> keys | deny")
	}
}
