package features

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
	"github.com/julienschmidt/httprouter/hosts"
)

func ignoringSlashes() *httprouter.Router {
	r := httprouter.New()
	r.IgnoreTrailingSlash, r.HandleHEAD = true, true
	return r
}

func TestBasePathDoesNotLetAnIgnoredSlashPassAnOuterRule(t *testing.T) {
	for name, wrap := range map[string]func(http.Handler) http.Handler{
		"a wrapper":              wrapped,
		"a copy of the request":  seeing("copy"),
		"a wrapped Router":       func(h http.Handler) http.Handler { return wrapped(mounting("/", h)) },
		"a Router and a wrapper": func(h http.Handler) http.Handler { return mounting("/", wrapped(h)) },
		"hosts": func(h http.Handler) http.Handler {
			m := new(hosts.Mux)
			m.Handle("{tenant}.example.com", h)
			return m
		},
	} {
		for _, base := range []string{"", "/a"} {
			t.Run(name+", BasePath "+base, func(t *testing.T) {
				inner := ignoringSlashes()
				inner.BasePath = base
				inner.GET("/docs", echo("page"))
				inner.POST("/docs", echo("page"))
				outer := mounting("/a", wrap(inner))
				outer.Use(anyMethod, "/a", deny).Except("/a/docs/*")
				for method, status := range map[string]int{"GET": 301, "HEAD": 308, "POST": 308} {
					if w := sendRaw(outer, method, "/a/docs/"); w.Code != status || w.Header().Get("Location") != "/a/docs" {
						t.Errorf("%s /a/docs/ -> %s, want %d /a/docs", method, summary(w), status)
					}
					expect(t, outer, method+" /a/docs -> 403")
				}
			})
		}
	}
}

func TestBasePathStillIgnoresASlashThatNoOuterRuleMinds(t *testing.T) {
	inner := ignoringSlashes()
	inner.BasePath = "/a"
	inner.GET("/docs", echo("page"))
	outer := mounting("/a", wrapped(inner))
	marking(outer, "/a", "log")
	expect(t, outer, "GET /a/docs/ -> page | log")
}

func TestIgnoreTrailingSlashRedirectsAPageToItsSubtree(t *testing.T) {
	site := fstest.MapFS{"index.html": {Data: []byte("index")}}
	for name, add := range map[string]func(*httprouter.Group){
		"files.Server":         func(g *httprouter.Group) { g.Mount("/docs", &files.Server{FS: site}) },
		"ServeFiles":           func(g *httprouter.Group) { g.ServeFiles("/docs/*filepath", http.FS(site)) },
		"a HandleFunc subtree": func(g *httprouter.Group) { g.HandleFunc("/docs/", named("index")) },
		"a HandleFunc rest":    func(g *httprouter.Group) { g.HandleFunc("GET /docs/{page...}", named("index")) },
		"a catch-all":          func(g *httprouter.Group) { g.GET("/docs/*page", nop) },
		"a Router's catch-all": func(g *httprouter.Group) { g.Mount("/docs", routerWith("/*page")) },
	} {
		t.Run(name, func(t *testing.T) {
			top, grouped, inner := ignoringSlashes(), ignoringSlashes(), ignoringSlashes()
			add(top.Group(""))
			add(grouped.Group("/:v"))
			add(inner.Group(""))
			for prefix, r := range map[string]*httprouter.Router{"": top, "/v1": grouped, "/in": mounting("/in", inner), "/w": mounting("/w", wrapped(inner))} {
				expect(t, r, fmt.Sprintf("GET %s/docs?q=1 -> 301 %[1]s/docs/?q=1", prefix))
				if w := sendRaw(r, "GET", prefix+"/docs/"); w.Code != 200 {
					t.Errorf("%s/docs/ -> %s", prefix, summary(w))
				}
			}
			expectAgreed(t, top, "GET /docs -> 301 /docs/")
			if name != "a Router's catch-all" { // which has no HandleHEAD
				expectAgreed(t, top, "HEAD /docs -> 308 /docs/")
			}
		})
	}
}

func TestIgnoreTrailingSlashServesAtOnceWhatIsNoPageOfASubtree(t *testing.T) {
	r := ignoringSlashes()
	r.Mount("/handler", named("handler"))
	r.Mount("/router", routerWith("/", "/list/"))
	r.HandleFunc("/tree/", named("tree"))
	r.GET("/dir/", echo("dir"))
	expectAgreed(t, r,
		"POST /handler -> handler", "DELETE /tree -> tree", "GET /dir -> dir", "GET /router -> /", "HEAD /dir -> dir")
}

func TestIgnoreTrailingSlashLeavesRequestURIAsItWasSent(t *testing.T) {
	show := func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.RequestURI, " ", req.URL.Path) }
	inner := ignoringSlashes()
	inner.HandlerFunc("POST", "/hook", show)
	inner.HandlerFunc("POST", "/dir/:name/", show)
	inner.HandleFunc("POST /mux/{id}", show)
	for _, c := range []struct {
		h            http.Handler
		target, path string
	}{
		{inner, "/hook/?n=1", "/hook"},
		{inner, "/%68ook/?n=%31", "/hook"},
		{inner, "http://site.example/hook/?n=1", "/hook"},
		{inner, "/dir/a%20b", "/dir/a b/"},
		{inner, "/mux/7/", "/mux/7"},
		{mounting("/in", inner), "/in/hook/?n=1", "/hook"},
		{mounting("/in", wrapped(inner)), "/in/hook/?n=1", "/hook"},
	} {
		wantResponse(t, record(c.h, httptest.NewRequest("POST", c.target, nil)), 200, c.target+" "+c.path)
		wantResponse(t, record(c.h, httptest.NewRequest("POST", c.target, strings.NewReader("signed"))), 200, c.target+" "+c.path)
	}
}

func TestHandleFuncRedirectsAnUncleanPathAsServeMuxDoes(t *testing.T) {
	targets := []string{
		"/files//a.txt", "/files//dir/", "//files/a.txt", "/files/./a.txt", "/files/x/../a.txt", "/files/x/../dir/",
		"/files/dir/.", "/files/dir/x/..", "/files//", "/files/.", "//files", "/files/a.txt//", "/files//a.txt?q=1",
	}
	for _, pattern := range []string{"/files/{key...}", "/", "/files/"} {
		for _, ignore := range []bool{false, true} {
			t.Run(fmt.Sprint(pattern, " ignore=", ignore), func(t *testing.T) {
				mux, r := http.NewServeMux(), httprouter.New()
				r.IgnoreTrailingSlash = ignore
				mux.HandleFunc(pattern, named("served"))
				r.HandleFunc(pattern, named("served"))
				outer := mounting("/in", r)
				outer.IgnoreTrailingSlash = ignore
				for _, target := range targets {
					to := sendRaw(mux, "GET", target).Header().Get("Location")
					for method, status := range map[string]string{"GET": "301", "DELETE": "308", "PURGE": "308"} {
						expectAgreed(t, r, method+" "+target+" -> "+status+" "+to)
						expectAgreed(t, outer, method+" /in"+target+" -> "+status+" /in"+to)
						expect(t, mounting("/in", wrapped(r)), method+" /in"+target+" -> "+status+" /in"+to)
					}
				}
			})
		}
	}
}

func TestAnUncleanPathWhoseCleanFormHasNoRouteIsANearMiss(t *testing.T) {
	for _, ignore := range []bool{false, true} {
		r := httprouter.New()
		r.IgnoreTrailingSlash = ignore
		r.Group("/v1").HandleFunc("GET /items/{id}", named("item"))
		expectAgreed(t, r, "GET /v1//items/7 -> 301 /v1/items/7", "GET /v1//items/7/ -> 301 /v1/items/7", "GET /v1//other -> 404")
	}
}

// The value in a:x may be empty only if more follows, so the rule covers /v/a/ and not /v/a.
func TestAWrappedRouterRedirectsWhereASlashLetsARulesValueBeEmpty(t *testing.T) {
	inner, outer := routerWith("/a/"), httprouter.New()
	inner.IgnoreTrailingSlash = true
	outer.Mount("/v", http.HandlerFunc(inner.ServeHTTP))
	outer.Use(anyMethod, "/v/a:x", mark("auth"))
	expect(t, outer, "GET /v/a/ -> /a/ | auth", "GET /v/a -> 301 /v/a/")
}

func TestAWrappedRouterServesNoOtherSpellingThatARuleWouldStop(t *testing.T) {
	rules := strings.Fields(`/a/:x /a/:x/:y /a/*/* /a/:x([a-z]*) /a/:x/:y([a-z]*) /:x/:y /:x /a/v /a/v/ /a/v:x /a/v/*rest`)
	paths := strings.Fields(`/a/v /a/v%2F /a/%2F /a/v%2F%2F /a/v%2Fw /a/;x /a/v;x /a/v%2F;x /a/v%2F. /a/v%2F.. /a/..%2F`)
	for _, strict := range []bool{false, true} {
		for _, route := range []string{"/:p/", "/:p"} {
			for _, rule := range rules {
				inner, outer := httprouter.New(), httprouter.New()
				inner.IgnoreTrailingSlash, inner.KeepEncodedSlashes, outer.StrictPaths = true, true, strict
				inner.GET(route, nop)
				outer.Mount("/a", http.HandlerFunc(inner.ServeHTTP))
				outer.Use(anyMethod, rule, deny)
				status := func(path string) int { return record(outer, httptest.NewRequest("GET", path, nil)).Code }
				for _, path := range paths {
					routed, other := path+"/", path
					if route == "/:p" {
						routed, other = other, routed
					}
					if status(routed) == http.StatusForbidden && status(other) == http.StatusOK {
						t.Errorf("StrictPaths %v: rule %s stops %s, but %s is served", strict, rule, routed, other)
					}
				}
			}
		}
	}
}

func TestARuleThatEndsInAParameterLeavesAWrappedRouterItsPlainPaths(t *testing.T) {
	inner, outer := routerWith("/a/"), httprouter.New()
	inner.IgnoreTrailingSlash = true
	outer.Mount("/v", http.HandlerFunc(inner.ServeHTTP))
	outer.Use(anyMethod, "/v/:x", mark("auth"))
	expect(t, outer, "GET /v/a -> /a/ | auth")
}

func TestHandleFuncCleansAPathWhileItIsEscaped(t *testing.T) {
	r := httprouter.New()
	r.HandleFunc("/a", showRequest)
	expect(t, r, "GET /a/%2e/..?q=1 -> 301 /a?q=1")
}

func TestHandleFuncAddsASlashToACleanedPathBeforeItTriesAnotherCase(t *testing.T) {
	r := httprouter.New()
	r.HandleFunc("/{x}/a/", showRequest)
	r.HandleFunc("/a/a", showRequest)
	expect(t, r, "POST //A/a -> 308 /A/a/")
}
