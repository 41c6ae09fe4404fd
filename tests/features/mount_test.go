package features

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/http/pprof"
	"net/url"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestAnyYieldsToABetterPatternAndToTheRequestsOwnMethod(t *testing.T) {
	for _, anyFirst := range []bool{false, true} {
		r := httprouter.New()
		steps := []func(){
			func() { r.Any("/u/:id", echo("any")); r.Group("/u").Any("/me", echo("me")) },
			func() { r.GET("/u/:name", echo("get")); r.PUT("/*rest", echo("put")) },
		}
		if !anyFirst {
			steps[0], steps[1] = steps[1], steps[0]
		}
		steps[0]()
		steps[1]()
		r.Use("DELETE", "/u", mark("delete"))
		expect(t, r, "GET /u/7 -> get name=7", "GET /u/me -> me", "PUT /u/7 -> any id=7", "OPTIONS /u/7 -> any id=7",
			"PURGE /u/me -> me", "DELETE /u/me -> me | delete", "POST /u/me -> me", "PURGE /u/7/ -> 308 /u/7", "OPTIONS * -> 200 GET,OPTIONS,PUT")
		wantPanic(t, func() { r.Any("/u/:other", nop) }, "same shape")
		if got := r.Routes()[1]; got.Method != anyMethod || got.Layers[0].Always || r.Check() != nil {
			t.Errorf("got %+v, %v", got, r.Check())
		}
	}
}

func TestHandleHEAD(t *testing.T) {
	r := routerWith("/health", "/u/:id", "/u/me", "/own")
	r.HEAD("/u/:id", echo("head"))
	r.Any("/own", echo("any"))
	r.Use("GET", "/", mark("auth")).Except("GET /health").Named("auth")
	expect(t, r, "HEAD /health -> 405 GET,OPTIONS | auth", "HEAD /u/me -> head id=me | auth", "HEAD /own -> any | auth")
	r.HandleHEAD = true
	expect(t, r, "HEAD /health -> /health", "HEAD /u/me -> /u/me | auth", "HEAD /u/7 -> head id=7 | auth", "HEAD /own -> /own | auth",
		"PUT /health -> 405 GET,HEAD,OPTIONS", "PUT /u/7 -> 405 GET,HEAD,OPTIONS")

	r.Use(anyMethod, "/", pass).Except("HEAD /own").Named("butHEAD")
	wantText(t, fmt.Sprint(r.CheckGuard("butHEAD")), `route GET "/own"`)
}

// showRequest answers with all that a mounted handler is given.

func TestMountCutsThePrefix(t *testing.T) {
	r := httprouter.New()
	r.Group("/t").Mount("/:tenant/", showRequest)
	r.Use(anyMethod, "/t/acme/admin", mark("auth"))
	expect(t, r,
		"PURGE /t/acme/ -> / raw= /t/:tenant/* tenant=acme",
		"GET /t/acme -> 301 /t/acme/",
		"GET /t/%61cme/admin/a%2Fb -> /admin/a/b raw=/admin/a%2Fb /t/:tenant/* tenant=acme | auth",
		"GET /t%2Facme/admin%2Fx -> /admin/x raw= /t/:tenant/* tenant=acme | auth",
		"GET /t/acme%2Fa%2Fb -> /a/b raw= /t/:tenant/* tenant=acme")
	r.KeepEncodedSlashes = true
	expect(t, r, "GET /t/a%2Fb/c%2Fd -> /c/d raw=/c%2Fd /t/:tenant/* tenant=a/b")
}

func TestMiddlewareCannotSteerAMount(t *testing.T) {
	inner, r := routerWith("/open", "/secret"), httprouter.New()
	r.Mount("/router", inner)
	r.Mount("/other", showRequest)
	r.Use(anyMethod, "/", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			w.Header().Add("Ran", req.Pattern)
			req = req.Clone(context.Background())
			req.Method, req.URL.Path = "GET", "/router/secret"
			next(w, req, ps)
		}
	})
	expect(t, r, "GET /router/open -> /open | /router/open", "PUT /router/open -> 405 GET,OPTIONS | ", "GET /other/a -> /a raw= /other/* | /other/*")
}

// site has a router two mounts deep.
func site() (outer, inner *httprouter.Router) {
	outer, middle, inner := httprouter.New(), httprouter.New(), namedRouter("/users/:id", "/docs/")
	outer.Mount("/t/:id", middle)
	middle.Mount("/api", inner)
	return outer, inner
}

func TestAMountedRouterIsPartOfTheWhole(t *testing.T) {
	outer, inner := site()
	inner.SaveMatchedRoutePath, inner.SetPathValues = true, true
	inner.HandlerFunc("GET", "/h/:x", func(w http.ResponseWriter, req *http.Request) {
		showRequest(w, req)
		w.Header().Add("Ran", req.PathValue("id"))
	})
	inner.Use(anyMethod, "/users", httprouter.FromHTTP(seeing("in")))
	outer.BasePath = "/app/"
	expect(t, outer,
		"GET /t/a/api/users/7 -> /users/:id id=7 id=a | in[{id 7} {id a}]",
		"GET /t/a/api/users -> 404 | in[{id a}]",
		"GET /t/a/api/h/1 -> /h/1 raw= /t/:id/api/h/:x x=1 $matchedRoutePath=/t/:id/api/h/:x id=a | a",
		"GET /t/a%20b/api/DOCS?q=1 -> 301 /app/t/a%20b/api/docs/?q=1",
		"GET /t/a/api -> 301 /app/t/a/api/",
		"GET /t//api/docs -> 404",
		"GET /t/../api/docs -> 404")

	if url, err := outer.URL("/users/:id", Params{{Key: "id", Value: "7"}, {Key: "id", Value: "a"}}...); url != "/app/t/a/api/users/7" {
		t.Errorf("URL gives %q, %v", url, err)
	}
	h, ps, _ := outer.Lookup("GET", "/t/a/api/users/7")
	w := httptest.NewRecorder()
	ps[0].Value = "8"
	if h(w, newRequest("GET", "/"), ps); summary(w) != "/users/:id id=8 id=a | in[{id 8} {id a}]" {
		t.Errorf("Lookup gives %s", summary(w))
	}

	inner.PanicHandler = func(w http.ResponseWriter, _ *http.Request, _ any) { w.WriteHeader(418) }
	inner.GET("/panic", func(http.ResponseWriter, *http.Request, Params) { panic("boom") })
	expect(t, outer, "GET /t/a/api/panic -> 418")
}

func TestTheAuditLooksInsideMounts(t *testing.T) {
	outer, inner := site()
	outer.Mount("/debug", showRequest)
	outer.Use(anyMethod, "/t/*/api/users", pass).Named("auth")
	got := fmt.Sprint(outer.CheckGuard("auth"))
	wantText(t, got, `route GET "/t/:id/api/docs/"`, `route * "/debug/*"`)
	inner.Use(anyMethod, "/docs", pass).Named("auth")
	if err := outer.CheckGuard("auth", "/debug/*"); err != nil || strings.Count(got, "\n") != 1 || outer.Check() != nil {
		t.Errorf("got %v and %v, after %s", err, outer.Check(), got)
	}
	inner.Use(anyMethod, "/usrs", pass)
	outer.Use(anyMethod, "/t/:id/api/users/:user", pass)
	wantText(t, fmt.Sprint(outer.Check()), `"/usrs" meets no route`, "only the Params of its prefix")
}

func TestBadMountsPanic(t *testing.T) {
	outer, inner := site()
	outer.Templates = true
	alias := *outer
	for want, call := range map[string]func(){
		"inside itself":  func() { inner.Mount("/loop", &alias) },
		"handler is nil": func() { outer.Mount("/a", (*httprouter.Router)(nil)) },
		`"/a/*"`:         func() { outer.Mount("/a/*", showRequest) },
		"{name...}":      func() { outer.Mount("/{a...}/b", showRequest) },
		"begin with /":   func() { outer.Mount("a", showRequest) },
		"same shape":     func() { outer.Mount("/t/{x}", showRequest) },
		"NotFound under": func() { outer.Group("/a").NotFound(nil) },
	} {
		wantPanic(t, call, want, "mount_test.go")
	}
}

func TestNoBasePathOrPrefixLeadsOffTheSite(t *testing.T) {
	for base, want := range map[string]string{
		"/": "", "app": "/app", "//other.example/": "/other.example", `/\other.example`: "/%5Cother.example",
		"https://other.example": "/https:/other.example", "/a b?/../c#": "/c%23",
	} {
		r := namedRouter("/docs/")
		r.BasePath = base
		expect(t, r, "GET /docs -> 301 "+want+"/docs/")
		if url, _ := r.URL("/docs/"); url != want+"/docs/" {
			t.Errorf("%s: URL gives %s", base, url)
		}
	}
	r := httprouter.New()
	r.Mount("/:a", routerWith("/:b/"))
	r.Mount("/wrapped", seeing("around")(routerWith("/docs/")))
	expect(t, r, "GET //other.example -> 404", `GET /\other.example/x -> 301 /%5Cother.example/x/`, "GET /wrapped/docs -> 301 /wrapped/docs/ | around[]")
}

func TestAGroupsOwnAnswers(t *testing.T) {
	answering := func(name string) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Route", name+w.Header().Get("Allow"))
		})
	}
	r := routerWith("/api/users", "/page")
	r.Handler("GET", "/api/own", http.NotFoundHandler())
	r.NotFound = answering("site")
	api := r.Group("/api").With(mark("with")).Named("with")
	r.Group("/api/:version/beta").NotFound(answering("beta"))
	api.NotFound(answering("api"))
	api.MethodNotAllowed(answering("only "))
	r.Use(anyMethod, "/api/v1", mark("rule"))
	expect(t, r, "GET /api -> api | with", "GET /apis -> site", "GET /api/v1/x -> api | rule with", "GET /api/v1/beta/x -> beta | rule",
		"PUT /api/users -> only GET, OPTIONS | with", "PUT /page -> 405 GET,OPTIONS", "GET /api/own -> 404", "GET /api/users/ -> 301 /api/users")
	if e := r.Explain("GET", "/api/x"); e.Status != 404 || len(e.Layers) != 1 || e.Layers[0].Name != "with" {
		t.Errorf("Explain gives %v", e)
	}
}

func fetch(t *testing.T, url string, header http.Header) string {
	t.Helper()
	req, _ := http.NewRequest("GET", url, nil)
	req.Header = header
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	body, _ := io.ReadAll(res.Body)
	return fmt.Sprint(res.StatusCode, " ", string(body))
}

func TestPprofAndAProxyOverASocket(t *testing.T) {
	behind := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.RequestURI) }))
	defer behind.Close()
	target, _ := url.Parse(behind.URL)

	r := httprouter.New()
	r.Mount("/proxy/:to", httputil.NewSingleHostReverseProxy(target))
	r.Any("/debug/pprof/*", httprouter.FromHandler(http.HandlerFunc(pprof.Index)))
	r.Use(anyMethod, "/", httprouter.FromHTTP())
	r.Use(anyMethod, "/debug", httprouter.FromSteps(func(c *Context) error {
		if c.Request.Header.Get("Authorization") == "" {
			return httprouter.Fail(401, "")
		}
		return c.Next()
	}))
	front := httptest.NewServer(r)
	defer front.Close()
	wantText(t, fetch(t, front.URL+"/proxy/a/group%2Fapp/x?q=%2F", nil), "200 /group%2Fapp/x?q=%2F")
	wantText(t, fetch(t, front.URL+"/debug/pprof/goroutine?debug=1", nil), "401")
	wantText(t, fetch(t, front.URL+"/debug/pprof/goroutine?debug=1", http.Header{"Authorization": {"a"}}), "200 goroutine profile")
}

func TestRoutingByHost(t *testing.T) {
	mux := http.NewServeMux()
	mux.Handle("site.example/", routerWith("/users/:id"))
	mux.Handle("/", routerWith("/"))
	expect(t, mux, "GET /users/7 -> /users/:id id=7", "GET http://site.example:8080/users/7/ -> 301 /users/7",
		"GET http://other.example/users/7 -> 404", "GET http://other.example/ -> /")
}

func TestARedirectNeitherLoopsNorEndsInAnotherMounts404(t *testing.T) {
	r := routerWith("/users")
	r.Mount("/api", routerWith("/:version/users"))
	r.Mount("/api/v2", httprouter.New())
	expect(t, r, "GET /api//v1/users -> 301 /api/v1/users", "GET /api//v2/users -> 404")
	r.BasePath = "/app/"
	expect(t, http.StripPrefix("/app/", r), "GET /app/users -> 404")
}

func TestPathValuesOnBothSidesOfAMount(t *testing.T) {
	r, inner := &httprouter.Router{SetPathValues: true}, httprouter.New()
	r.Mount("/o/:id", inner)
	inner.HandlerFunc("GET", "/u/:id", func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.PathValue("id"))
		req.SetPathValue("id", "changed")
	})
	r.Use(anyMethod, "/", httprouter.FromSteps(func(c *Context) error {
		defer func() { fmt.Fprint(c.Writer, c.Request.PathValue("id")) }()
		return c.Next()
	}))
	wantResponse(t, record(r, newRequest("GET", "/o/org/u/7")), 200, "7org")
}

func TestHEADIsServedAlikeBeforeAndAfterCheck(t *testing.T) {
	r := &httprouter.Router{HandleHEAD: true}
	r.HEAD("/x", echo("x"))
	r.Use(anyMethod, "/", mark("auth")).Except("GET /x")
	for range 2 {
		expect(t, r, "HEAD /x -> x")
		_ = r.Check()
	}
}
