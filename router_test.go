package httprouter_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
)

func TestRouteCases(t *testing.T) { runCases(t, "testdata/routes.txt") }

func TestUpstreamQuirksAreKept(t *testing.T) {
	expect(t, routerWith("/user_:name", "/a/:x/b", "/src/*file", "/p/*odd(name)"),
		"GET /user_ann -> /user_:name name=ann",
		"GET /user_ -> 404",
		"GET /a//b -> /a/:x/b x=",
		"GET /src/ -> /src/*file file=/",
		"GET /p/x -> /p/*odd(name) odd(name)=/x",
		"OPTIONS * -> 200 GET,OPTIONS",
	)
}

func TestLongerTextBeforeAParameterWins(t *testing.T) {
	expect(t, routerWith("/:any", "/:n([a-z0-9]+)", "/v:version", "/ver:sion", "/v1"),
		"GET /v1 -> /v1",
		"GET /v2 -> /v:version version=2",
		"GET /ver2 -> /ver:sion sion=2",
		"GET /ver -> /v:version version=er",
		"GET /v -> /:n([a-z0-9]+) n=v",
		"GET /V -> /:any any=V",
	)
}

func TestRegexpsAreTriedAsTheyFirstAppeared(t *testing.T) {
	expect(t, routerWith("/:a([0-9a-f]+)/x", "/:b([0-9]+)/y", "/:c(^[0-9a-f]+$)/y"),
		"GET /12/y -> /:c(^[0-9a-f]+$)/y c=12")
}

func TestRegexpSyntax(t *testing.T) {
	for _, c := range []struct{ expr, match, miss string }{
		{`a|b`, "b", "ab"},
		{`^a|b$`, "a", "ab"},
		{`[^/]*:x`, "a:x", "a:y"},
		{`(a)(b)`, "ab", "a"},
		{`\)`, ")", "("},
		{`[)]`, ")", "("},
		{`[])]+`, "])", "("},
		{`[^])]`, "(", ")"},
		{`[[:alpha:])]+`, "a)", "1"},
		{`\Q)(\E`, ")(", "()"},
		{`a\$`, "a$", "a"},
		{`a.b`, "a\nb", "ab"},
		{`a$`, "a", "a\n"},
		{`(?m)^a$`, "a", "a\nb"},
		{`(?i)é`, "É", "e"},
	} {
		r := routerWith("/:v(" + c.expr + ")/end")
		if _, ps, _ := r.Lookup("GET", "/"+c.match+"/end"); ps.ByName("v") != c.match {
			t.Errorf("%s does not match %q", c.expr, c.match)
		}
		if h, _, _ := r.Lookup("GET", "/"+c.miss+"/end"); h != nil {
			t.Errorf("%s matches %q", c.expr, c.miss)
		}
	}
}

func TestBadRoutesPanicAndChangeNothing(t *testing.T) {
	for _, c := range []struct {
		method, path string
		handle       Handle
		message      []string
	}{
		{"GET", "/a/:other", nop, []string{"same shape", `"/a/:id"`, "helpers_test.go"}},
		{"GET", "/s/*/t", nop, []string{"same shape", `"/s/:x/t"`}},
		{"GET", "/f/*", nop, []string{"same shape", `"/f/*file"`}},
		{"GET", `/n/:m(^\d+$)`, nop, []string{"same shape", `"/n/:n(\d+)"`}},
		{"", "/b", nop, []string{"method is empty"}},
		{"PUT", "/b", nil, []string{"handle is nil"}},
		{"PUT", "b", nop, []string{"begin with /"}},
		{"PUT", "", nop, []string{"begin with /"}},
		{"PUT", "/b/:", nop, []string{"needs a name"}},
		{"PUT", "/b/:(x)", nop, []string{"needs a name"}},
		{"PUT", "/b/:x:y", nop, []string{"two wildcards"}},
		{"PUT", "/b/:x*y", nop, []string{"two wildcards"}},
		{"PUT", "/b/*x:y", nop, []string{"two wildcards"}},
		{"PUT", "/b/**", nop, []string{"two wildcards"}},
		{"PUT", "/b/*x/c", nop, []string{"at the end"}},
		{"PUT", "/b/*x/", nop, []string{"at the end"}},
		{"PUT", "/b*x", nop, []string{"after a /"}},
		{"PUT", "/b*/c", nop, []string{"after a /"}},
		{"PUT", "/b/:x(a", nop, []string{"bad regexp", "closing parenthesis"}},
		{"PUT", "/b/:x()", nop, []string{"bad regexp", "empty"}},
		{"PUT", "/b/:x(*)", nop, []string{"bad regexp", "repetition"}},
		{"PUT", "/b/:x(a).json", nop, []string{`".json" follows a regexp`}},
		{"PUT", "/b/:x(a)|(b)", nop, []string{"follows a regexp"}},
	} {
		t.Run(c.method+" "+c.path, func(t *testing.T) {
			r := routerWith("/a/:id", "/s/:x/t", "/f/*file", `/n/:n(\d+)`)
			wantPanic(t, func() { r.Handle(c.method, c.path, c.handle) },
				append(c.message, `"`+c.path+`"`, "router_test.go")...)
			expect(t, r, "GET /a/1 -> /a/:id id=1", "OPTIONS * -> 200 GET,OPTIONS", "PUT /b -> 404")
		})
	}
	r := httprouter.New()
	wantPanic(t, func() { r.Handler("GET", "/a", nil) }, "handle is nil")
	wantPanic(t, func() { r.HandlerFunc("GET", "/a", nil) }, "handle is nil")
	wantPanic(t, func() { r.ServeFiles("/a/*file", http.Dir(".")) }, `"/a/*file"`, "/*filepath")
	wantPanic(t, func() { r.ServeFiles("/a/*filepath", nil) }, "file system is nil")
}

func TestEachShortcutRegistersItsMethod(t *testing.T) {
	r := httprouter.New()
	for method, register := range map[string]func(string, Handle){
		"GET": r.GET, "HEAD": r.HEAD, "OPTIONS": r.OPTIONS, "POST": r.POST, "PUT": r.PUT, "PATCH": r.PATCH, "DELETE": r.DELETE,
	} {
		register("/", echo(method))
		expect(t, r, method+" / -> "+method)
	}
}

func TestZeroAndCopiedRoutersWork(t *testing.T) {
	var zero httprouter.Router
	expect(t, &zero, "GET / -> 404")
	zero.GET("/a", echo("/a"))
	expect(t, &zero, "GET /a -> /a", "GET /a/ -> 404", "PUT /a -> 404")

	app := struct{ router httprouter.Router }{*httprouter.New()}
	app.router.GET("/a", echo("/a"))
	app.router.Use(anyMethod, "/", mark("m"))
	expect(t, &app.router, "GET /a/ -> 301 /a | m", "GET /b -> 404 | m")

	moved := app
	moved.router.NotFound = http.RedirectHandler("/a", http.StatusFound)
	expect(t, &moved.router, "GET /b -> 302 /a | m")
}

func TestRedirects(t *testing.T) {
	r := routerWith("/docs/", "/docs/:page", "/Kelvin", "/Ab", "/aB/", "/u/new/", "/u/:id", "/e/:x/y", "/p/:x")
	r.Handle("CONNECT", "/c", nop)
	expect(t, r,
		"GET /docs?a=/../b -> 301 /docs/?a=/../b",
		"GET /docs? -> 301 /docs/?",
		"GET http://other.example/docs -> 301 /docs/",
		"GET /DOCS/a%3Fb%23c%25d -> 301 /docs/a%3Fb%23c%25d",
		"GET /x/..//docs/Page/ -> 301 /docs/Page",
		"GET /%E2%84%AAelvin -> 301 /Kelvin",
		"GET /AB -> 301 /aB/",
		"GET /U/new -> 301 /u/new",
		"GET /e//y/ -> 404",
		"GET /p/../ -> 404",
		"CONNECT /c/ -> 404",
	)
	expect(t, routerWith("/:a", "/:a/:b/"), `GET /\other.example/ -> 301 /%5Cother.example`, "GET //other.example -> 301 /other.example")
}

func TestOwnAnswersAreThoseOfNetHTTP(t *testing.T) {
	for method, text := range map[string]string{"GET": "404 page not found", "PUT": http.StatusText(http.StatusMethodNotAllowed)} {
		got, want := httptest.NewRecorder(), httptest.NewRecorder()
		for _, w := range []http.ResponseWriter{got, want} {
			w.Header().Set("Content-Length", "1")
			w.Header().Set("Content-Encoding", "gzip")
			w.Header().Set("Etag", `"a"`)
		}
		routerWith("/a").ServeHTTP(got, newRequest(method, map[string]string{"GET": "/b", "PUT": "/a"}[method]))
		got.Header().Del("Allow")
		if http.Error(want, text, got.Code); fmt.Sprint(got.Header(), got.Body) != fmt.Sprint(want.Header(), want.Body) {
			t.Errorf("got %v %q, want %v %q", got.Header(), got.Body, want.Header(), want.Body)
		}
	}
}

func TestTheRequestURLIsLeftAlone(t *testing.T) {
	r := routerWith("/docs/")
	r.ServeFiles("/files/*filepath", http.FS(fstest.MapFS{"a b.txt": {Data: []byte("text")}}))
	for target, status := range map[string]int{"/docs": 301, "/DOCS/": 301, "/files/%61%20b.txt": 200} {
		req := httptest.NewRequest("GET", target, nil)
		before := *req.URL
		if w := record(r, req); w.Code != status || *req.URL != before {
			t.Errorf("%s: status %d, URL %v", target, w.Code, req.URL)
		}
	}
}

func TestPatternAndPathValuesAreSetBeforeMiddleware(t *testing.T) {
	r := routerWith("/u/:id/:id/*rest")
	var seen string
	r.Use(anyMethod, "/", func(Handle) Handle {
		return func(_ http.ResponseWriter, req *http.Request, _ Params) {
			seen = fmt.Sprintf("%q %q %q", req.Pattern, req.PathValue("id"), req.PathValue("rest"))
		}
	})
	for _, c := range []struct {
		set        bool
		path, want string
	}{
		{false, "/u/1/2/x", `"/u/:id/:id/*rest" "" ""`},
		{true, "/u/1/2/x", `"/u/:id/:id/*rest" "1" "/x"`},
		{true, "/none", `"" "" ""`},
	} {
		r.SetPathValues = c.set
		req := newRequest("GET", c.path)
		req.Pattern = "/outer/"
		if record(r, req); seen != c.want {
			t.Errorf("%s with SetPathValues %t: %s, want %s", c.path, c.set, seen, c.want)
		}
	}
}

func TestSavedRoutePathReachesMiddlewareAndLookup(t *testing.T) {
	r := routerWith("/before")
	r.SaveMatchedRoutePath = true
	r.GET("/u/:id", echo("u"))
	r.Use(anyMethod, "/u", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			mark(ps.MatchedRoutePath())(next)(w, req, ps)
		}
	})
	const want = "u id=7 $matchedRoutePath=/u/:id | /u/:id"
	expect(t, r, "GET /before -> /before", "GET /u/7 -> "+want)

	h, ps, _ := r.Lookup("GET", "/u/7")
	w := httptest.NewRecorder()
	if h(w, newRequest("GET", "/u/7"), ps); summary(w) != want || len(ps) != 1 {
		t.Errorf("Lookup gave %v, and its handle %s", ps, summary(w))
	}
}

func TestLookup(t *testing.T) {
	r := routerWith("/static", "/team/:name")
	r.ReuseParams = true
	r.Use(anyMethod, "/team/ops", mark("vip"))
	h, ps, redirect := r.Lookup("GET", "/team/ops")
	expect(t, r, "GET /team/web -> /team/:name name=web")
	w := httptest.NewRecorder()
	if h(w, newRequest("GET", "/"), ps); summary(w) != "/team/:name name=ops | vip" || redirect {
		t.Errorf("got %s, redirect %t", summary(w), redirect)
	}
	if h, ps, _ := r.Lookup("GET", "/static"); h == nil || ps != nil {
		t.Errorf("a static route gave Params %v", ps)
	}
	for path, want := range map[string]bool{"/static/": true, "/STATIC": false, "/none": false} {
		if h, ps, redirect := r.Lookup("GET", path); h != nil || ps != nil || redirect != want {
			t.Errorf("%s: Params %v, redirect %t", path, ps, redirect)
		}
	}
}

func TestPanicHandlerIsOutsideMiddleware(t *testing.T) {
	r := httprouter.New()
	var events []any
	r.PanicHandler = func(_ http.ResponseWriter, _ *http.Request, cause any) { events = append(events, cause) }
	r.GET("/", func(http.ResponseWriter, *http.Request, Params) { panic("boom") })
	r.Use(anyMethod, "/", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			defer func() { events = append(events, "left middleware") }()
			next(w, req, ps)
		}
	})
	if record(r, newRequest("GET", "/")); !slices.Equal(events, []any{"left middleware", "boom"}) {
		t.Errorf("got %v", events)
	}
}

func TestURL(t *testing.T) {
	r := namedRouter("/u/:id", "/u/new", "/n/:n([0-9]+)", "/f/*path", "/a b/v:x/:x/", "/s/*/t", "/b/*")
	for _, c := range []struct {
		name   string
		params Params
		want   string // the URL, or part of the error
	}{
		{"/u/new", nil, "/u/new"},
		{"/u/:id", Params{{"id", "a b?#%é"}}, "/u/a%20b%3F%23%25%C3%A9"},
		{"/f/*path", Params{{"path", "/a b/c/"}}, "/f/a%20b/c/"},
		{"/a b/v:x/:x/", Params{{"x", "1"}, {"x", "2"}}, "/a%20b/v1/2/"},
		{"/b/*", nil, "/b/"},
		{"other", nil, `no route is named "other"`},
		{"", nil, `no route is named ""`},
		{"/u/:id", nil, `"id" is missing`},
		{"/u/:id", Params{{"id", "1"}, {"x", "2"}}, `"x" is extra`},
		{"/u/:id", Params{{"id", "1"}, {"id", "2"}}, `"id" is extra`},
		{"/u/:id", Params{{"id", ""}}, "cannot have the value"},
		{"/u/:id", Params{{"id", "a/b"}}, "cannot have the value"},
		{"/u/:id", Params{{"id", ".."}}, "not clean"},
		{"/u/:id", Params{{"id", "new"}}, `leads to GET "/u/new"`},
		{"/n/:n([0-9]+)", Params{{"n", "x"}}, "cannot have the value"},
		{"/f/*path", Params{{"path", "a"}}, "cannot have the value"},
		{"/f/*path", Params{{"path", "//a"}}, "not clean"},
		{"/s/*/t", nil, "bare *"},
	} {
		got, err := r.URL(c.name, c.params...)
		if wantURL := c.want[0] == '/'; wantURL && got != c.want || !wantURL && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("URL(%q, %v) = %q, %v; want %s", c.name, c.params, got, err, c.want)
		}
	}
}
