package features

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestAnOpaqueTargetIsRefusedWhereThereAreRules(t *testing.T) {
	const request = "GET x:http://localhost/admin/"
	r, inner := routerWith("/a"), httprouter.New()
	r.Mount("/inner", inner)
	expect(t, r, request+" -> 404") // as with upstream
	inner.Use(anyMethod, "/admin", pass)
	expect(t, r, request+" -> 400")
	r.Use(anyMethod, "/", mark("log"))
	expect(t, r, request+" -> 400 | log", "GET /a -> /a | log")

	req := newRequest("GET", "/a")
	req.URL.Opaque = "//other.example/admin"
	if w, e := record(r, req), r.ExplainRequest(req); w.Code != 400 || e.Status != 400 || !strings.Contains(w.Body.String(), "not a path") {
		t.Errorf("got %d %q, and Explain gives %v", w.Code, w.Body, e)
	}
}

func TestAMountedHandlerGetsNoPathThatClimbsOut(t *testing.T) {
	r := httprouter.New()
	r.Mount("/app/public", showRequest)
	r.Mount("/router", routerWith("/*rest"))
	r.Use(anyMethod, "/", mark("log"))
	for _, rest := range []string{"/..", "/../admin/", "/%2e%2E/admin", "/a/../..", "/a//../../b", "/./../b", "/..%2Fadmin", "/a%2Fb/../c", "/a/b/../c%2f"} {
		expect(t, r, "GET /app/public"+rest+" -> 400 | log")
	}
	expect(t, r,
		"GET /app/public/a/../b -> /a/../b raw= /app/public/* | log",
		"GET /app/public/..a/a%2Fb -> /..a/a/b raw=/..a/a%2Fb /app/public/* | log",
		"GET /router/../a -> /*rest rest=/../a | log")
	if h, _, near := r.Lookup("GET", "/app/public/../a"); h != nil || near {
		t.Error("Lookup finds a way")
	}
}

func TestStrictPaths(t *testing.T) {
	r := routerWith("/static", "/Admin/own")
	r.StrictPaths = true
	r.Mount("/app", showRequest)
	r.Use(anyMethod, "/", mark("log"))
	r.Use(anyMethod, "/admin", mark("own"))
	r.Use(anyMethod, "/app/admin", mark("deny"))
	r.Use(anyMethod, "/app/files", mark("files")).Except("/app/files/public/*")
	for target, why := range map[string]string{
		"/app/x/..;/y": "segment", "/app/.": "segment", "/app/x%2F.%2Fy": "segment", "/app/%2e%3Bx/": "segment", "/static/../static": "segment",
		"/app//x/y": "slashes", "//app/x": "slashes", "/app%2F/x": "slashes", "/app/%2Fx|": "slashes", "/%2Fx|": "slashes",
		"/app/a%5Cb": "backslash", "/app/a%09": "control", "/app/%7F": "control", "/app/%C2%85": "control",
	} {
		req := httptest.NewRequest("GET", target, nil)
		if w := record(r, req); summary(w) != "400 | log" || !strings.Contains(w.Body.String(), why) || r.ExplainRequest(req).Status != 400 {
			t.Errorf("%s: %s, %q", target, summary(w), w.Body)
		}
	}
	for target, want := range map[string]string{
		"/app/admin;/": "deny", "/app/Admin/": "deny", "/app;x/ADMIN;y=1/a": "deny", "/app/admin;x%2Fy/a": "deny", "/app/;x/admin": "deny",
		"/app/;x%2Fadmin": "deny", "/app/files/Public/a": "files", "/app/files/public;x/a": "files", "/app/file%C5%BF": "files", "/Admin/own": "own",
		"/app/files/public/a;b": "", "/app/%2Fx": "", "/app/a%25/.well-known/é": "", "/app/admins": "", "/static": "",
	} {
		for range 2 { // cold, then warm
			w := record(r, httptest.NewRequest("GET", target, nil))
			if got := strings.Join(w.Header()["Ran"][1:], " "); got != want || w.Code == 400 {
				t.Errorf("%s: got %s, want %q", target, summary(w), want)
			}
		}
	}
}

func TestStrictPathsHoldsInsideAMountAndCanBeSwitched(t *testing.T) {
	outer, inner := httprouter.New(), routerWith("/:page", "/admin")
	inner.Use(anyMethod, "/admin", mark("auth")).Named("auth")
	outer.Mount("/in", inner)
	for _, strict := range []bool{false, true, false} {
		outer.StrictPaths = strict
		want, layers := map[bool]string{true: " | auth"}[strict], map[bool]int{true: 1}[strict]
		expect(t, outer, "GET /in/ADMIN -> /:page page=ADMIN"+want)
		expect(t, inner, "GET /ADMIN -> /:page page=ADMIN")
		if got := outer.Routes()[0].Layers; len(got) != layers {
			t.Errorf("StrictPaths %t: /in/:page has %v", strict, got)
		}
	}
}

func TestARuleCoversWhatItsAuthorMayHaveMeant(t *testing.T) {
	r := routerWith("/users/:id/keys", "/open/:id")
	r.Mount("/files", showRequest)
	r.Use(anyMethod, "/users/{id}/keys", mark("keys")).Named("keys")
	r.Use(anyMethod, "/files/pay%20slips", mark("pay"))
	r.Use(anyMethod, "/open", mark("open")).Except("/open/{id}", "/open/a%20b")
	expect(t, r,
		"GET /users/7/keys -> /users/:id/keys id=7 | keys",
		"GET /users/%7Bid%7D/keys -> /users/:id/keys id={id} | keys",
		"GET /files/pay%20slips/may.pdf -> /pay slips/may.pdf raw= /files/* | pay",
		"GET /files/pay%2520slips -> /pay%20slips raw= /files/* | pay",
		"GET /open/7 -> /open/:id id=7 | open", "GET /open/a%20b -> /open/:id id=a b | open")
	if err := r.CheckGuard("keys", "/files/*", "/open/*"); err != nil {
		t.Error(err)
	}
}

func TestAListOfMethods(t *testing.T) {
	r := httprouter.New()
	r.Any("/notes", echo("notes"))
	r.PUT("/notes/:id", echo("put"))
	r.Use("POST,PUT", "/notes", mark("write")).Named("write")
	r.Use(" DELETE , GET", "/notes", mark("other")).Except("PATCH,DELETE /notes")
	expect(t, r, "PUT /notes -> notes | write", "POST /notes -> notes | write", "HEAD /notes -> notes | other",
		"DELETE /notes -> notes", "PATCH /notes -> notes", "DELETE /notes/7 -> 405 OPTIONS,PUT | other")
	if err := r.CheckGuard("write", "* /notes"); err != nil || r.Check() != nil {
		t.Error(err, r.Check())
	}
	wantPanic(t, func() { r.Use(" , ", "/", pass) }, "method is empty")
}

func TestRoutesOnly(t *testing.T) {
	r, inner := routerWith("/home/", "/login"), routerWith("/users")
	r.Mount("/api", inner)
	r.Mount("/proxy", showRequest)
	r.Mount("/empty", &httprouter.Router{NotFound: showRequest})
	r.Use(anyMethod, "/", mark("login")).Except("/login").RoutesOnly().Named("login")
	for range 2 {
		expect(t, r, "GET /home/ -> /home/ | login", "GET /api/users -> /users | login", "GET /proxy/a -> /a raw= /proxy/* | login",
			"GET /favicon.ico -> 404", "GET /home -> 301 /home/", "PUT /home/ -> 405 GET,OPTIONS", "OPTIONS /home/ -> 200 GET,OPTIONS",
			"GET /api/none -> 404", "PUT /api/users -> 405 GET,OPTIONS", "GET /proxy/.. -> 400")
	}
	if got := fmt.Sprint(r.CheckGuard("login", "/login")); !strings.Contains(got, `route * "/empty/*"`) || strings.Contains(got, "\n") {
		t.Errorf("got %s", got)
	}
}

func TestUsePerRoute(t *testing.T) {
	var builds atomic.Int64
	r, inner := namedRouter("/users/:id", "/health"), namedRouter("/keys", "/health")
	r.Mount("/v1", inner)
	r.Mount("/t/:tenant", inner)
	r.Mount("/proxy", showRequest)
	r.Use(anyMethod, "/users/7", mark("vip"))
	r.UsePerRoute(anyMethod, "/", func(info httprouter.RouteInfo) Middleware {
		if builds.Add(1); info.Name == "/health" {
			return nil
		}
		return mark(fmt.Sprint(info))
	}).Named("perm")
	for range 2 {
		expect(t, r,
			"GET /users/1 -> /users/:id id=1 | {GET /users/:id /users/:id []}",
			"GET /users/7 -> /users/:id id=7 | {GET /users/:id /users/:id []} vip",
			"GET /v1/keys -> /keys | {GET /v1/keys /keys []}",
			"GET /t/a/keys -> /keys tenant=a | {GET /t/:tenant/keys /keys []}",
			"PUT /proxy/a -> /a raw= /proxy/* | {* /proxy/*  []}",
			"GET /health -> /health", "GET /v1/health -> /health", "GET /none -> 404", "GET /v1/none -> 404")
		if err := r.CheckGuard("perm", "/health", "/v1/health", "/t/:tenant/health"); err != nil || r.Check() != nil {
			t.Error(err, r.Check())
		}
	}
	if e := r.Explain("GET", "/v1/health"); len(e.Layers) != 0 || len(r.Explain("GET", "/v1/keys").Layers) != 1 || builds.Load() != 7 {
		t.Errorf("Explain gives %v, after %d builds for 7 routes", e, builds.Load())
	}
	wantPanic(t, func() { r.Group("/a").UsePerRoute(anyMethod, "/", nil) }, "no middleware")
}

func TestAFailedUsePerRouteFailsItsRouteAlone(t *testing.T) {
	r := routerWith("/a", "/b", "/c")
	r.UsePerRoute(anyMethod, "/", func(info httprouter.RouteInfo) Middleware {
		switch info.Path {
		case "/a":
			panic("no permission is listed")
		case "/b":
			return func(Handle) Handle { return nil }
		}
		return mark("m")
	})
	wantText(t, fmt.Sprint(r.Check()), `for route GET "/a"`, "no permission is listed", `for route GET "/b"`, "nil handle")
	wantText(t, fmt.Sprint(r.CheckGuard("m")), `route GET "/a": no permission is listed`)
	wantPanic(t, func() { record(r, newRequest("GET", "/a")) }, "no permission is listed")
	expect(t, r, "GET /c -> /c | m")
}

func TestCheckGuardOnSubtreesAndEmptyMounts(t *testing.T) {
	r, site := routerWith("/public/a", "/public/b/:id", "/publicity", "/private/a"), &httprouter.Router{NotFound: http.NotFoundHandler()}
	r.Mount("/site", site)
	r.Use(anyMethod, "/private", pass).Named("auth")
	got := fmt.Sprint(r.CheckGuard("auth", "/public/*", "/private/*", "POST /public/*"))
	wantText(t, got, `"/publicity"`, `route * "/site/*"`, `"/private/*" names only routes`, `"POST /public/*" names no route`)
	site.Use(anyMethod, "/", pass).Named("auth")
	if err := r.CheckGuard("auth", "GET /public/*", "/publicity"); err != nil || strings.Count(got, "\n") != 3 {
		t.Errorf("got %v, after %s", err, got)
	}
}

func TestCheckFindsWhatGuardsOrServesNothing(t *testing.T) {
	type router = httprouter.Router
	for i, c := range []struct {
		add  func(*router)
		want string // "" for no problem
	}{
		{func(r *router) { r.Mount("/admin", routerWith("/keys")); r.GET("/admin/{page}", nop) }, `"/admin/keys" gets no request, as route GET "/admin/{page}"`},
		{func(r *router) { r.Mount("/a", routerWith("/b/c")); r.Mount("/a/b", routerWith("/d")) }, `"/a/b/c" gets no request`},
		{func(r *router) { r.Mount("/admin", routerWith("/:page")); r.GET("/admin/keys", nop) }, ""},
		{func(r *router) { r.Mount("/admin", routerWith("/keys")); r.PUT("/admin/{page}", nop) }, ""},
		{func(r *router) { r.Mount("/a", namedRouter("/x")); r.Mount("/b", namedRouter("/x")) }, `the name "/x" of route GET "/b/x" also belongs`},
		{func(r *router) { api := namedRouter("/x"); r.Mount("/a", api); r.Mount("/b", api) }, ""},
		{func(r *router) { r.GET("/users(name='{name}')", nop) }, `rule "/users" misses route`},
		{func(r *router) { r.GET("/Users/{id}", nop) }, "by letter case"},
		{func(r *router) { r.GET("/Users/{id}", nop); r.StrictPaths = true }, ""},
		{func(r *router) { r.GET("/Users/{id}", nop); r.Use(anyMethod, "/Users", pass) }, ""},
		{func(r *router) { r.GET("/search?q={q}", nop) }, `"?" is text`},
		{func(r *router) { r.GET("/users/{id:int}", nop) }, "{id:[0-9]+}"},
		{func(r *router) { r.GET("/static*", nop) }, "{rest...}"},
		{func(r *router) { r.HandleFunc("GET /static*", showRequest) }, ""},
	} {
		r := templateRouter("/users")
		r.Use(anyMethod, "/users", pass)
		c.add(r)
		if err := r.Check(); (err == nil) != (c.want == "") || err != nil && strings.Contains(err.Error(), "\n") {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		} else if err != nil {
			wantText(t, err.Error(), c.want, ".go:")
		}
	}
}

func TestStrictPathsRefusesDotsAtTheStartOfAPathWithNoSlash(t *testing.T) {
	r := &httprouter.Router{StrictPaths: true, NotFound: http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})}
	expect(t, http.StripPrefix("/app/", r),
		"GET /app/x/../../admin -> 400", "GET /app/../admin -> 400", "GET /app/./admin -> 400", "GET /app/.. -> 400")
}

func TestAMountedRouterWithStrictPathsRefusesOpaque(t *testing.T) {
	inner := &httprouter.Router{StrictPaths: true, NotFound: http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		echo("a proxy sends "+req.URL.RequestURI())(w, req, nil)
	})}
	r := &httprouter.Router{IgnoreTrailingSlash: true}
	r.Mount("/", inner)
	expect(t, r, "GET x:http://localhost/a/../admin -> 301 /") // and is not served as that
	req := newRequest("GET", "/a")
	req.URL.Opaque = "/a/../admin"
	if got := summary(record(r, req)); got != "400" {
		t.Errorf("with a Path too: %s", got)
	}
}

func TestAllowLeavesOutASpellingThatIsNotServed(t *testing.T) {
	inner, r := httprouter.New(), httprouter.New()
	inner.IgnoreTrailingSlash = true
	inner.GET("/a", echo("/a"))
	r.Mount("/t/:tenant", inner)
	expect(t, r, "GET /t//a/ -> 404", "PUT /t//a/ -> 404", "OPTIONS /t//a/ -> 404")

	r = httprouter.New()
	r.IgnoreTrailingSlash, r.BasePath = true, "/app"
	r.GET("/", echo("/"))
	expect(t, http.StripPrefix("/app", r), "GET /app -> 404", "PUT /app -> 404")
}
