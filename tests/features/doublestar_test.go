package features

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// wantURL requires URL to make path of one route's Params, given as names and values.
func wantURL(t *testing.T, r *httprouter.Router, route, path string, pairs ...string) {
	t.Helper()
	if got, err := r.URL(route, paramsOf(pairs)...); got != path || err != nil {
		t.Errorf("the URL of %s with %q is %q, %v; want %s", route, pairs, got, err, path)
	}
}

func paramsOf(pairs []string) (ps Params) {
	for i := 0; i < len(pairs); i += 2 {
		ps = append(ps, httprouter.Param{Key: pairs[i], Value: pairs[i+1]})
	}
	return ps
}

// A binding is a path, and the names and values that a route takes from it.
type binding struct {
	route, path string
	pairs       []string
}

// check sends the path to the route by itself, in a group and in a mount, and has URL make it again.
func (b binding) check(t *testing.T) {
	t.Run(b.route+" "+b.path, func(t *testing.T) {
		r, grouped, match := templateRouter(b.route), templateRouter(), describeMatch(b.route, paramsOf(b.pairs))
		grouped.Group("/g").Add(httprouter.Route{Method: "GET", Path: b.route, Name: b.route, Handle: echo(b.route)})
		for prefix, r := range map[string]*httprouter.Router{"": r, "/g": grouped, "/in": mounting("/in", r)} {
			if prefix == "/g" && (b.path == "/" || b.path[1] == ':') { // the ** would take the group's slash along
				continue
			}
			expectAgreed(t, r, "GET "+prefix+b.path+" -> "+match, "PUT "+prefix+b.path+" -> 405 GET,OPTIONS")
			wantURL(t, r, b.route, prefix+b.path, b.pairs...)
		}
		expect(t, mounting("/w", wrapped(r)), "GET /w"+b.path+" -> "+match)
	})
}

func TestADoubleStarMayTakeNoSegment(t *testing.T) {
	const documents = "/v1/{parent=dbs/*/documents/**}/{collection}"
	for _, b := range []binding{
		{documents, "/v1/dbs/d/documents/cities", []string{"parent", "dbs/d/documents", "collection", "cities"}},
		{documents, "/v1/dbs/d/documents/a/b/cities", []string{"parent", "dbs/d/documents/a/b", "collection", "cities"}},
		{"/{name=docs/**}", "/docs", []string{"name", "docs"}},
		{"/{name=docs/**}:get", "/docs:get", []string{"name", "docs"}},
		{"/{name=docs/*/**}:get", "/docs/7:get", []string{"name", "docs/7"}},
		{"/v1/{name=**}", "/v1", []string{"name", ""}},
		{"/v1/{name=**}:get", "/v1:get", []string{"name", ""}},
		{"/{a}/{name=**}/items/{b}", "/x/items/y", []string{"a", "x", "name", "", "b", "y"}},
		{"/{name=**}", "/", []string{"name", ""}},
	} {
		b.check(t)
	}
}

func TestADoubleStarWithNoSegmentYieldsToEveryOtherRouteOfTheMethod(t *testing.T) {
	for _, other := range []string{"/docs", "/{any}", "/{rest...}"} {
		r := templateRouter("/{name=docs/**}", other)
		r.POST("/{name=docs/**}", echo("post"))
		if e := r.Explain("GET", "/docs"); e.Route != other {
			t.Errorf("beside %s, /docs goes to %q", other, e.Route)
		}
		expectAgreed(t, r, "POST /docs -> post name=docs", "PUT /docs -> 405 GET,OPTIONS,POST")
		if path, err := r.URL("/{name=docs/**}", httprouter.Param{Key: "name", Value: "docs"}); err == nil {
			t.Errorf("beside %s, URL makes %s, which leads there", other, path)
		}
	}
}

func TestANearMissIsRedirectedToADoubleStarWithNoSegmentLast(t *testing.T) {
	expectAgreed(t, templateRouter("/{name=docs/**}"), "GET /docs/ -> 301 /docs", "GET /DOCS -> 301 /docs", "GET //docs -> 301 /docs")
	expectAgreed(t, templateRouter("/{name=docs/**}", "/Docs"), "GET /DOCS -> 301 /Docs")
}

func TestTheRulesOfARouteRunWhereItsDoubleStarTakesNoSegment(t *testing.T) {
	for _, c := range []struct{ rule, exception, ran string }{
		{"/{name=docs/**}", "", " | auth"},
		{"/docs", "", " | auth"},
		{"/docs/*", "", " | auth"},
		{"/docs/{page}", "", " | auth"},
		{"/docs/secret", "", ""},
		{"/docs/*", "/docs/public", " | auth"},
		{"/docs/*", "/docs/*", " | auth"}, // an exception must match both paths
		{"/", "/docs", " | auth"},         // as it is on all the longer paths
		{"/", "/{name=docs/**}", " | auth"},
		{"/", "/docs/*", " | auth"},
	} {
		t.Run(c.rule+" except "+c.exception, func(t *testing.T) {
			r, outer := templateRouter("/{name=docs/**}"), templateRouter()
			outer.Mount("/in", templateRouter("/{name=docs/**}"))
			for prefix, r := range map[string]*httprouter.Router{"": r, "/in": outer} {
				if rule := marking(r, prefix+c.rule, "auth"); c.exception != "" {
					rule.Except(prefix + c.exception)
				}
				line := "GET " + prefix + "/docs -> /{name=docs/**} name=docs" + c.ran
				expectAgreed(t, r, line)
				sendRaw(r, "GET", prefix+"/docs/a") // which must leave no chain for the other
				expectAgreed(t, r, line)
				if r.CheckGuard("auth") == nil && c.ran == "" {
					t.Error("CheckGuard proves a guard that does not run")
				}
			}
		})
	}
}

func TestARuleWithADoubleStarCoversThePathWithNoSegment(t *testing.T) {
	r := templateRouter("/docs")
	marking(r, "/{name=docs/**}", "auth")
	expectAgreed(t, r, "GET /docs -> /docs | auth")
}

func TestANameOfSeveralSegmentsKeepsAnEncodedSlash(t *testing.T) {
	for _, b := range []binding{
		{"/v1/{name=shelves/*}", "/v1/shelves/1%2Fbooks%2F2", []string{"name", "shelves/1%2Fbooks%2F2"}},
		{"/v1/{name=shelves/*}:get", "/v1/shelves/a%20b%2Fc:get", []string{"name", "shelves/a b%2Fc"}},
		{"/v1/{name=*/*}/{id}", "/v1/a%2Fb/c/d%2Fe", []string{"name", "a%2Fb/c", "id", "d/e"}},
		{"/v1/{name=**}", "/v1/a%2Fb/c", []string{"name", "a%2Fb/c"}},
		{"/v1/{name=a/**}/end", "/v1/a/b%2Fc/d/end", []string{"name", "a/b%2Fc/d"}},
		{"/v1/{name=*/**}", "/v1/a%2Fb", []string{"name", "a%2Fb"}},
	} {
		b.check(t)
	}
	expectAgreed(t, templateRouter("/{name=s/*}"), "GET /s/a%2fb -> /{name=s/*} name=s/a%2fb")
}

func TestOtherParametersDecodeAnEncodedSlash(t *testing.T) {
	for _, route := range []string{"/v1/{key=*}", "/v1/{key}", "/v1/{key...}", "/v1/{key+}"} {
		expectAgreed(t, templateRouter(route), "GET /v1/a%2Fb -> "+route+" key=a/b")
	}
}

func TestAMountsPrefixAndPathValueKeepAnEncodedSlashToo(t *testing.T) {
	r := templateRouter()
	r.SetPathValues = true
	r.Mount("/{name=shelves/*}", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { named(req.PathValue("name"))(w, req) }))
	expect(t, r, "GET /shelves/1%2F2/books -> shelves/1%2F2")
}

func TestGuardOnOneTenantCoversItsEmptyDoubleStar(t *testing.T) {
	r := httprouter.New()
	r.Templates = true
	r.GET("/files/{tenant}/{path=**}", showSecret)
	r.Use(httprouter.AnyMethod, "/files/acme/*", deny)

	wantNoSecret(t, r, "GET", "/files/acme/a.txt")
	wantNoSecret(t, r, "GET", "/files/acme")
}

func TestGuardOutsideAWrapperCoversAnEmptyDoubleStar(t *testing.T) {
	inner := httprouter.New()
	inner.Templates = true
	inner.GET("/files/{path=**}", showSecret)
	outer := httprouter.New()
	outer.Mount("/a", http.HandlerFunc(inner.ServeHTTP))
	outer.Use(httprouter.AnyMethod, "/a/files/*", deny)

	wantNoSecret(t, outer, "GET", "/a/files/a.txt")
	wantNoSecret(t, outer, "GET", "/a/files")
}

func TestCheckGuardHoldsForAMethodThatReachesOnlyTheEmptyDoubleStar(t *testing.T) {
	r := httprouter.New()
	r.Templates = true
	r.Any("/docs/{path=**}", showSecret)
	r.GET("/docs/{page...}", func(http.ResponseWriter, *http.Request, httprouter.Params) {})
	r.Use(httprouter.AnyMethod, "/docs/*", deny).Named("auth").Except("GET /docs/*")

	if r.CheckGuard("auth", "GET /docs/{page...}") == nil {
		wantNoSecret(t, r, "GET", "/docs")
	}
}

func TestEmptyDoubleStarLeavesARouteItsOtherSpelling(t *testing.T) {
	for _, ignore := range []bool{false, true} {
		r := httprouter.New()
		r.Templates, r.IgnoreTrailingSlash = true, ignore
		r.GET("/docs/", func(w http.ResponseWriter, _ *http.Request, _ httprouter.Params) { fmt.Fprint(w, "index") })
		r.GET("/docs/{path=**}", showSecret)

		if w := responseTo(r, "GET", "/docs"); w.Body.String() != "index" && w.Header().Get("Location") != "/docs/" {
			t.Errorf("IgnoreTrailingSlash %v: got %d %s, want the index or a redirect to it", ignore, w.Code, w.Body)
		}
	}
}

func TestEveryReadingOfAnEmptyDoubleStarRunsTheRulesOfItsLongerPaths(t *testing.T) {
	for _, c := range []struct {
		strict bool
		target string
	}{
		{false, "/files/x%2F..%2Facme"},
		{false, "/files/.%2Facme"},
		{false, "/files/%2Facme"},
		{true, "/files/acme;v=1"},
	} {
		r := httprouter.New()
		r.Templates, r.KeepEncodedSlashes, r.StrictPaths = true, true, c.strict
		r.GET("/files/{tenant}/{path=**}", showSecret)
		r.Use(anyMethod, "/files/acme/*", deny)

		wantNoSecret(t, r, "GET", "/files/acme")
		wantNoSecret(t, r, "GET", c.target+"/a.txt")
		wantNoSecret(t, r, "GET", c.target)
	}
}

func TestAllowLeavesOutAMethodWhoseEmptyDoubleStarYieldsToARedirect(t *testing.T) {
	expect(t, templateRouter("/docs/"), "GET /docs -> 301 /docs/", "PUT /docs -> 404")
	expect(t, templateRouter("/docs/", "/docs/{path=**}"), "GET /docs -> 301 /docs/", "PUT /docs -> 404")
}
