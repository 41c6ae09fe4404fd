package httprouter_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// nextLine returns the file and line after that of its call.
func nextLine() string {
	_, file, line, _ := runtime.Caller(1)
	return fmt.Sprint(file, ":", line+1)
}

func TestRoutesDescribeEachLayer(t *testing.T) {
	r := routerWith("/b")
	rule := nextLine()
	r.Group("/a").Use(anyMethod, "/", pass, mark(""))
	with := nextLine()
	g := r.With(pass)
	add := nextLine()
	g.Add(httprouter.Route{Method: "PUT", Path: "/a", Name: "put", Handle: nop, Middleware: []Middleware{pass}})
	r.GET("/a", nop)

	got := r.Routes()
	// How a closure is named depends on whether the compiler inlined its maker.
	name := got[0].Layers[0].Name
	if !strings.HasPrefix(name, "httprouter_test.pass+httprouter_test.") || !strings.HasSuffix(name, ".mark") {
		t.Errorf("the rule is named %q", name)
	}
	ruleLayer := httprouter.Layer{Name: name, Pattern: "/a", Source: rule, Always: true}
	want := []httprouter.RouteInfo{
		{Method: "GET", Path: "/a", Layers: []httprouter.Layer{ruleLayer}},
		{Method: "PUT", Path: "/a", Name: "put", Layers: []httprouter.Layer{
			ruleLayer,
			{Name: "httprouter_test.pass", Source: with, Always: true},
			{Name: "httprouter_test.pass", Source: add, Always: true},
		}},
		{Method: "GET", Path: "/b"},
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAlways(t *testing.T) {
	for _, c := range []struct{ routes, rule, except, want string }{ // about the first route
		{"/a/:id/*rest", "/", "", "always"},
		{"/a/:id/*rest", "/a/:x/*", "", "always"},
		{"/a/v:n([0-9]+)", "/:x/v:y(^[0-9]+$)", "", "always"},
		{"/a/7", "/a/:n([0-9]+)", "", "always"},
		{"/a/:id", "/", "/login /public/* /a /a/:id/x", "always"},
		{"/a/:id", "/a/7", "", "sometimes"},
		{"/a/:id", "/a/:n([0-9]+)", "", "sometimes"},
		{"/a/*rest", "/a/:id", "", "sometimes"},
		{"/a/:id", "/", "/a/new", "sometimes"},
		{"/a/:id", "/b", "", "never"},
		{"/a/:id([0-9]+)", "/a/new", "", "never"},
		{"/a/:id", "/", "/a/*", "never"},

		// Another route takes the paths in question.
		{"/a/:id /a/new", "/", "/a/new", "always"},
		{"/*file /public/*file", "/", "/public/*", "always"},
		{"/:page /admin", "/admin", "", "never"},
		{"/*file /public/:file", "/", "/public/*", "sometimes"},
		{"/*file /admin", "/admin", "", "sometimes"},
	} {
		routes := strings.Fields(c.routes)
		r := routerWith(routes...)
		r.Use(anyMethod, c.rule, pass).Except(strings.Fields(c.except)...)
		got := "never"
		for _, info := range r.Routes() {
			if info.Path == routes[0] && len(info.Layers) == 1 {
				got = map[bool]string{true: "always", false: "sometimes"}[info.Layers[0].Always]
			}
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestExplainBuildsNothingAndKeepsTextOnItsLine(t *testing.T) {
	var builds atomic.Int64
	r := routerWith("/u/:id")
	at := nextLine()
	r.Use(anyMethod, "/u", counting(&builds)).Named("auth")
	for path, want := range map[string]string{
		"/u/a\nb": `route /u/:id id="a\nb"` + "\n  1. auth on /u (" + at + ")",
		"/U/1":    "no route: 301 Moved Permanently",
		"/u":      "no route: 404 Not Found\n  1. auth on /u (" + at + ")",
	} {
		if got := r.Explain("GET", path).String(); got != want || builds.Load() != 0 {
			t.Errorf("%q: got %q after %d builds, want %q", path, got, builds.Load(), want)
		}
	}
}

func TestWriteRoutes(t *testing.T) {
	r := routerWith("/a\tb", "/team/:name")
	r.Add(httprouter.Route{Method: "DELETE", Path: "/team/ops", Name: "disband", Handle: nop})
	r.Use(anyMethod, "/team", pass).Named("auth")
	r.Use(anyMethod, "/team/ops", pass).Named("vip")
	var got strings.Builder
	const want = `METHOD  PATH         NAME     LAYERS
GET     "/a\tb"      -        -
GET     /team/:name  -        auth > vip?
DELETE  /team/ops    disband  auth > vip
`
	if err := r.WriteRoutes(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
	reader, closed := io.Pipe()
	reader.Close()
	if err := r.WriteRoutes(closed); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed write gave %v", err)
	}
}

func TestAnEmptyRouterCanBeAudited(t *testing.T) {
	var r httprouter.Router
	if len(r.Routes()) != 0 || r.Check() != nil || r.Explain("GET", "").Status != 404 {
		t.Error(r.Routes(), r.Check(), r.Explain("GET", ""))
	}
}

func TestCheckNamesTheLineOfATypo(t *testing.T) {
	r := routerWith("/admin", "/admin/users/:id")
	at := nextLine()
	r.Use(anyMethod, "/admn", pass)
	if got, want := fmt.Sprint(r.Check()), at+`: rule * "/admn" meets no route`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCheck(t *testing.T) {
	broken := func(Handle) Handle { panic(io.EOF) }
	type router = httprouter.Router
	for i, c := range []struct {
		add  func(*router)
		want string // "" for no problem
	}{
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("/login", "GET /u/7", "/u/*") }, ""},
		{func(r *router) { r.Use("OPTIONS", "/u", pass).Except("/u/7") }, ""},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("OPTIONS /*") }, ""},
		{func(r *router) { r.Use(anyMethod, "/u/:id", pass); r.GET("/u/me", nop) }, ""},
		{func(r *router) { r.Use(anyMethod, "/u/*", pass) }, ""},
		{func(r *router) { r.Use("POST", "/u", pass) }, `rule POST "/u" meets no route`},
		{func(r *router) { r.Use("OPTIONS", "/x", pass) }, "meets no route"},
		{func(r *router) { r.Use(anyMethod, "/u/:id/keys", pass) }, "meets no route"},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("/logn") }, `exception * "/logn" meets no route`},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("POST /login") }, `exception POST "/login"`},
		{func(r *router) { r.Use(anyMethod, "/u", pass).Except("/login") }, `"/login" meets no route under rule "/u"`},
		{func(r *router) { r.Use(anyMethod, "/u/:user", pass) }, `parameter "user" where route GET "/u/:id"`},
		{func(r *router) { r.Use(anyMethod, "/f/:name", pass); r.GET("/f/*path", nop) }, `has "path"`},
		{func(r *router) { r.Handle(anyMethod, "/x", nop) }, `route "/x" has the method AnyMethod, which is for rules only: Any`},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("/u/:name.png") }, `wildcard named "name.png"`},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("/u/:id?") }, `wildcard named "id?"`},
		{func(r *router) { r.Use(anyMethod, "/", pass).Except("/u/*.png") }, `wildcard named ".png"`},
		{func(r *router) { r.Use("OPTIONS", "/", func(Handle) Handle { return nil }) }, "returned a nil handle"},
		{func(r *router) { r.With(broken).NotFound(http.NotFoundHandler()) }, "fails to build: EOF"},
		{func(r *router) { r.Use(anyMethod, "/", pass, broken).Named("auth") }, "middleware auth fails to build: EOF"},
		{func(r *router) { r.Use(anyMethod, "/u/7", broken) }, "fails to build: EOF"},
		{func(r *router) { r.With(func(Handle) Handle { return nil }).GET("/x", nop) }, "returned a nil handle"},
	} {
		r := routerWith("/login", "/u/:id")
		c.add(r)
		switch err := r.Check(); {
		case (err == nil) != (c.want == ""):
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		case err != nil && strings.Contains(err.Error(), "\n"):
			t.Errorf("case %d: more than one problem: %v", i, err)
		case err != nil:
			wantText(t, err.Error(), c.want, "audit_test.go:")
		}
	}
}

func TestCheckReportsALayerThatFailsWhenItIsBuiltAgain(t *testing.T) {
	r, calls := routerWith("/a", "/b"), 0
	r.Use(anyMethod, "/", func(next Handle) Handle {
		if calls++; calls > 1 {
			panic("registered twice")
		}
		return next
	})
	wantText(t, fmt.Sprint(r.Check()), `route GET "/b"`, "registered twice")
}

func TestCheckKeepsTheChainsThatItBuilds(t *testing.T) {
	var builds atomic.Int64
	r := routerWith("/a", "/u/:id")
	r.Use(anyMethod, "/", counting(&builds))
	if err := r.Check(); err != nil || builds.Load() != 2 {
		t.Fatalf("%v after %d builds", err, builds.Load())
	}
	if expect(t, r, "GET /a -> /a", "GET /u/1 -> /u/:id id=1"); builds.Load() != 2 {
		t.Errorf("requests built %d more", builds.Load()-2)
	}
}

func signIn(c *Context) error { return c.Next() }

func TestAdaptersAreNamedForTheFunctionsInThem(t *testing.T) {
	r := httprouter.New()
	r.With(httprouter.FromSteps(signIn)).
		With(httprouter.FromHTTP(http.AllowQuerySemicolons, httprouter.ToHTTP(pass, httprouter.FromSteps(signIn, signIn)))).
		With(pass).Named("named").GET("/", nop)
	var got []string
	for _, l := range r.Routes()[0].Layers {
		got = append(got, strings.ReplaceAll(l.Name, "httprouter_test.", ""))
	}
	if fmt.Sprint(got) != "[signIn http.AllowQuerySemicolons+pass+signIn+signIn named]" {
		t.Errorf("got %v", got)
	}
	for _, g := range []*httprouter.Group{r.Group("/a"), r.With(), r.With(pass).Group("/a")} {
		wantPanic(t, func() { g.Named("x") }, "must follow a With", "audit_test.go")
	}
}

func TestCheckGuard(t *testing.T) {
	r := routerWith("/api/users/:id")
	r.POST("/api/login", nop)
	r.GET("/api/login", nop)
	open := nextLine()
	r.GET("/health", nop)
	r.With(pass).Named("auth").GET("/own", nop)
	r.Use(anyMethod, "/api", pass).Except("POST /api/login", "/api/users/me").Named("auth")

	call := nextLine()
	got := fmt.Sprint(r.CheckGuard("auth", "/api/login", "/api/users/:id", "GET /api/login", "PUT /health", "/api/users/me"))
	want := open + `: route GET "/health" is not always behind "auth"; its layers: -` + "\n" +
		call + `: the open entry "GET /api/login" names only routes that are behind "auth"` + "\n" +
		call + `: the open entry "PUT /health" names no route` + "\n" +
		call + `: the open entry "/api/users/me" names no route`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	wantText(t, fmt.Sprint(r.CheckGuard("auth", "/health", "POST /api/login")), `"/api/users/:id" is not always behind "auth"; its layers: auth?`)
	if err := r.CheckGuard("auth", "/health", "POST /api/login", "GET /api/users/:id"); err != nil {
		t.Error(err)
	}
}

// prefixed is the kind of wrapper that docs/switching.md warns of.
type prefixed struct{ *httprouter.Router }

func (p prefixed) GET(path string, handle Handle) { p.Router.GET("/v1"+path, handle) }

func TestCheckGuardFindsTheRouteThatAWrapperMoved(t *testing.T) {
	app := prefixed{httprouter.New()}
	app.Use(anyMethod, "/keys", mark("auth")).Named("auth")
	app.GET("/keys", echo("keys"))
	app.Group("/keys").GET("/:id", echo("key"))
	expect(t, app, "GET /v1/keys -> keys", "GET /keys/7 -> key id=7 | auth")
	wantText(t, fmt.Sprint(app.CheckGuard("auth")), `route GET "/v1/keys" is not always behind "auth"`)
}

func TestCheckReportsARuleThatMissesByAVerbOrAnExtension(t *testing.T) {
	for _, c := range []struct{ rule, route, cure string }{ // no cure: no problem
		{"/items", "/items:batchGet", "/items:batchGet"},
		{"/items", "/items.{format}", "/items.{format}"},
		{"/jobs/7", "/jobs/{id}:cancel", "/jobs/7:cancel"},
		{"/jobs/{id:[0-9]+}", "/jobs/{id}:cancel", "/jobs/{id:[0-9]+}:cancel"},
		{"/docs/a/b", "/docs/{path...}:commit", "/docs"},
		{"/v2/prod/tags", "/v2/{name...}/tags:purge", "/v2/prod/tags:purge"},
		{"/d/{n}.json", "/d/{n}.json:sign", "/d/{n}.json:sign"},
		{"/p/{p}/items", "/p/{p}/items:batchGet", "/p"},
		{"/items", "/itemsets", ""},
		{"/admin", "/{lang}-{region}/home", ""},
		{"/v1", "/v1.1/users", ""},
		{"/jobs/{id:.+}", "/jobs/{id}:cancel", ""},
		{"/jobs/{id}:pause", "/jobs/{id}:cancel", ""},
		{"/jobs/{id}", "/jobs/{id}:cancel", ""},
		{"/jobs/7:pause", "/jobs/{id}:cancel", ""},
		{"/jobs/new", "/jobs/{id:[0-9]+}:cancel", ""},
	} {
		r := templateRouter(c.route)
		r.Use(anyMethod, "/{top}/other", pass).Named("auth") // which stands in for none
		misses := func() bool { return strings.Contains(fmt.Sprint(r.Check()), `rule "`+c.rule+`" misses route`) }
		if r.Use(anyMethod, c.rule, pass).Named("auth"); misses() != (c.cure != "") {
			t.Errorf("%+v: got %v", c, r.Check())
		}
		if c.cure == "" {
			continue
		}
		cure := r.Use(anyMethod, c.cure, pass)
		if before := misses(); !before || cure.Named("auth") != nil && misses() {
			t.Errorf("%+v: with the cure, got %v", c, r.Check())
		}
	}
}

func TestCheckTakesAFileForNoMissOfARule(t *testing.T) {
	r := routerWith("/app")
	r.HandleFunc("GET /app.js", showRequest)
	if r.Use(anyMethod, "/app", pass); r.Check() != nil {
		t.Error(r.Check())
	}
}

func TestCheckReportsBracesThatWereReadAsText(t *testing.T) {
	r := httprouter.New()
	r.Mount("/api", templateRouter("/users/{id}/keys"))
	r.Use(anyMethod, "/api/users/{id}/keys", pass)
	wantText(t, fmt.Sprint(r.Check()), "added without Templates")
}
