package features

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

func TestTemplateSyntax(t *testing.T) {
	for _, c := range []struct{ route, target, params string }{ // "-" for no match
		{"/users/{user-id}", "/users/7", " user-id=7"},
		{"/a/{x}/b", "/a//b", " x="},
		{"/years/{y:[0-9]{4}}", "/years/2026", " y=2026"},
		{"/years/{y:[0-9]{4}}", "/years/26", "-"},
		{`/{x:[^/}]+\}}/b`, "/a%7D/b", " x=a}"},
		{"/items:batchGet", "/items:batchGet", ""},
		{"/items:batchGet", "/items:other", "-"},
		{"/a*", "/a*", ""},
		{"/{id}.json", "/a.b.json", " id=a.b"},
		{"/{id}.json", "/.json", "-"},
		{"/{id:[0-9]*}.json", "/.json", "-"},
		{"/{x}.{y}", "/a.b.json", " x=a.b y=json"},
		{"/{x}.{y}", "/a.b.", " x=a y=b."},
		{"/{x:^[a-z]+$}.{y}", "/a.b.json", " x=a y=b.json"},
		{"/{x:(a)|(b)}-{y:^c|d$}", "/b-c", " x=b y=c"},
		{"/{x:.+?}.{y}", "/a.b.c", " x=a y=b.c"},
		{"/files/{path...}", "/files/", " path="},
		{"/files/{path...}", "/files/a//b/", " path=a//b/"},
		{"/v2/{name...}/tags/list", "/v2/a/tags/list/tags/list", " name=a/tags/list"},
		{"/v2/{name...}/tags/list", "/v2/tags/list", "-"},
		{"/{doc...}:commit", "/a/b:commit", " doc=a/b"},
		{"/{doc...}:commit", "/a/:commit", "-"},
		{"/{doc...}:commit", "/a/..:commit", "-"},
		{"/:a/*/:n([0-9])/*rest", "/1/2/3/4", " a=1 n=3 rest=/4"},
		{"/queues/{vhost}/{name}", "/queues/%2F/a%252Fb", " vhost=/ name=a%2Fb"},
		{"/{x:a/b}", "/a%2fb", " x=a/b"},
		{"/a/b", "/a%2Fb", "-"},
		{"/a%20b", "/a%20b", ""},
		{"/a%20b", "/a%2520b", "-"},
		{"/%7Ba%7D/%3Ab/%2A", "/%7Ba%7D/:b/*", ""},
		{"/a%2Fb", "/a%2fb", ""},
		{"/a%2Fb", "/a/b", "-"},
		{"/a%2Fb", "/a%00b", "-"},
		{"/a%00b", "/a%2Fb", "-"},
		{"/%C3%A9{x}%20{y}%2F", "/%C3%A91%202%2F", " x=1 y=2"},
		{"/{x:%20}", "/%2520", " x=%20"},
		{"/{x...}%2Fb", "/a/b", "-"},
		{"/100%/a%20b", "/100%25/a%20b", ""},
		{"/5%off%20", "/5%25off%2520", ""},
		{"/{book.shelf.id}.json", "/7.json", " book.shelf.id=7"},
		{"/a/{$}", "/a/", ""},
		{"/a/{$}", "/a/b", "-"},
		{"/{key+}", "/a//b/", " key=a//b/"},
		{"/{key+}", "/", "-"},
		{"/{key+}/acl", "/a/b/acl", " key=a/b"},
		{"/{name=a/*}/{id}", "/a/1%2F2/3", " name=a/1%2F2 id=3"},
		{"/{name=a/*}", "/a/1/2", "-"},
		{"/{name=a/*}/b", "/a//b", "-"},
		{"/{name=a/**}", "/a", " name=a"},
		{"/{name=a}/*/{b=*/c%20}%20/*rest", "/a/1/2/c%20%20/3", " name=a b=2/c  rest=/3"},
	} {
		want := c.route + c.params
		if c.params == "-" {
			want = "404"
		}
		expect(t, templateRouter(c.route), "GET "+c.target+" -> "+want)
	}
}

func TestTemplatePrecedence(t *testing.T) {
	for target, bestFirst := range map[string][]string{
		"/v1.tar.gz": {
			"/v1.tar.gz", "/v1{a}", "/v{a}.gz", "/v{a}", "/{a}.tar.gz", "/{a}.{b}.gz", "/{a:.+}.gz", "/{a}.gz", "/{a}.{b}",
			"/{a:.+}", "/{a}", "/{a...}.gz", "/{a...}",
		},
		"/a/b/c:x": {
			"/a/{n...}", "/{n...}/b/c:x", "/{n...}/{p}/c:x", "/{n...}/c:x", "/{n...}/c{p}", "/{n...}/b/{p}:x", "/{n...}/{p}:x",
			"/{n...}:x", "/{n...}/b/{p}", "/{n...}/{p}", "/{n...}",
		},
		"/a/b/c:y": {
			"/{n=a/b/*}:y", "/a/b/{p}", "/a/{p}/c:y", "/{n=a/*/*}", "/{n=a/*/**}", "/{n=a/**}:y", "/{n=a/**}/{p}", "/a/{n+}",
			"/{p}/b/{q}", "/{n=*/*/*}", "/{n=**}",
		},
	} {
		for i, best := range bestFirst {
			reversed := slices.Clone(bestFirst[i:])
			slices.Reverse(reversed)
			for _, routes := range [][]string{bestFirst[i:], reversed} {
				if got := templateRouter(routes...).Explain("GET", target).Route; got != best {
					t.Errorf("%s among %v goes to %s, want %s", target, routes, got, best)
				}
			}
		}
	}
	expect(t, templateRouter("/{a}-{b}", "/{a}.{b}"), "GET /1.2-3 -> /{a}-{b} a=1.2 b=3")
}

func TestBadTemplatesSayWhatToWrite(t *testing.T) {
	for path, advice := range map[string]string{
		"/:id.json": "{id}.json", "/:name.:ext": "{name}.{ext}", "/:from-:to": "{from}-{to}", "/:id:cancel": "{id}:cancel",
		"/:id([0-9]+).json": "{id:[0-9]+}.json", "/*rest/x": "{rest...}", "/*.txt": "{name...}.txt",
		"/{id": "not closed", "/id}": "closes nothing", "/{}": "a name is", "/{1a}": "a name is", "/{a..b}": "a name is",
		"/{a}{b}": "text between", "/{a:}": "empty", "/{a:(}": "bad regexp", "/{a...:.*}": "{a...}", "/{$}/a": "/{$} at the very end",
		"/x{a...}": "start its segment", "/{a...}.{b}": "only parameter", "/{a...}/x/{b...}": "second wildcard", "/{a...}/*": "second wildcard",
		"/{a.}": "single dots", "/a{$}": "/{$} at", "/x{a+}": "/{name+}", "/{a+:.*}": "{a+}", "/{a=**}/{b+}": "second wildcard",
		"/{a=}": "{a=text/*/**}", "/{a=/b}": "{a=text/*/**}", "/{a=**/b}": "{a=text/*/**}", "/{a=b*}": "{a=text/*/**}", "/{a=b/{c}}": "{a=text/*/**}",
		"/{a=b/*": "not closed", "/x{a=b/*}": "/{a=b/*}", "/{a=b/*}.{c}": "only text after it", "/{=b}": "a name is",
	} {
		wantPanic(t, func() { templateRouter().GET(path, nop) }, `"`+path+`"`, advice, "template_test.go")
	}
	r := templateRouter("/f/{rest...}", "/{a}.json")
	wantPanic(t, func() { r.GET("/f/*rest", nop) }, "same shape")
	for _, path := range []string{"/{b}.json", "/f/{a+}", "/{a=f/**}", "/{a=*}%2Ejson"} {
		wantPanic(t, func() { r.GET(path, nop) }, "same shape")
	}
	wantPanic(t, func() { r.Use(anyMethod, "/{a=b/**}:c", pass) }, "very end", "* for one segment")
	wantPanic(t, func() { r.Mount("/{a=b/**}", http.NotFoundHandler()) }, "without its catch-all")
	wantPanic(t, func() { r.Use(anyMethod, "/{a...}/x", pass) }, "very end")
	wantPanic(t, func() { r.Use(anyMethod, "/", pass).Except("/{a...}.png") }, "very end")
}

func TestPanicsWithoutTemplatesMentionTheSwitch(t *testing.T) {
	r := routerWith("/items:batchGet")
	for _, path := range []string{"/items:batchSet", "/:id:cancel", "/{id:[0-9]*}"} {
		wantPanic(t, func() { r.GET(path, nop) }, "Router.Templates")
	}
}

func TestTemplatesIsReadAtEachRegistration(t *testing.T) {
	r := routerWith("/{a}", "/v:n")
	old := r.Group("/old/v:n")
	r.Templates = true
	old.GET("/{id}:get", echo("old"))
	templated := r.Group("/new/{id}:x")
	r.Use(anyMethod, "/old/v{n}", mark("rule")).Except("/old/v1/{id}:get")
	r.Templates = false
	templated.GET("/v:n", echo("new"))
	expect(t, r,
		"GET /%7Ba%7D -> /{a}", "GET /x -> 404", "GET /V2 -> 301 /v2",
		"GET /old/v1/7:get -> old n=1 id=7", "GET /old/v2/7:get -> old n=2 id=7 | rule", "GET /new/7:x/v3 -> new id=7 n=3")
}

func TestRedirectsKeepTemplatesAndEncodedSlashes(t *testing.T) {
	expect(t, templateRouter("/q/{v}/", "/a/{id}.json", "/v2/{name...}/tags:list", "/{x}to{y}/end"),
		"GET /q/%2F -> 301 /q/%2F/",
		"GET /Q//a%2F..%2Fb%25/ -> 301 /q/a%2F..%2Fb%25/",
		"GET /A/Id.JSON -> 301 /a/Id.json",
		"GET /V2/A/B%2FC/TAGS:LIST/ -> 301 /v2/A/B%2FC/tags:list",
		"GET /ATOB/END -> 301 /AtoB/end",
		"PUT /q/%2F/ -> 405 GET,OPTIONS")
}

func TestURLOfATemplate(t *testing.T) {
	r := templateRouter("/q/{a}", "/{a}.{b}", "/f/{a...}", "/v2/{a...}/tags", "/r/{a}.{b:json|xml}",
		"/k/{a+}", "/{a=p/*/t}:x/{b}", "/{a=d/*/**}", "/one/{a=*}/x", "/e%20%2F/{a}/{$}")
	for _, c := range []struct{ name, a, b, want string }{
		{"/q/{a}", "x/../y%", "", "/q/x%2F..%2Fy%25"},
		{"/{a}.{b}", "1.2", "3", "/1.2.3"},
		{"/{a}.{b}", "1", "2.3", "cannot have the value"},
		{"/{a}.{b}", "1", "2/3", "/1.2%2F3"},
		{"/r/{a}.{b:json|xml}", "1", "csv", `"b" cannot have the value`},
		{"/f/{a...}", "x/y z", "", "/f/x/y%20z"},
		{"/f/{a...}", "", "", "/f/"},
		{"/v2/{a...}/tags", "x/y", "", "/v2/x/y/tags"},
		{"/v2/{a...}/tags", "x/", "", "cannot have the value"},
		{"/k/{a+}", "x/../y", "", `"a" cannot have the value`},
		{"/k/{a+}", "", "", `"a" cannot have the value`},
		{"/{a=p/*/t}:x/{b}", "p/1 2/t", "3", "/p/1%202/t:x/3"},
		{"/{a=p/*/t}:x/{b}", "p/1/t", "3/4", "/p/1/t:x/3%2F4"},
		{"/{a=p/*/t}:x/{b}", "q/1/t", "3", `"a" cannot have the value`},
		{"/{a=p/*/t}:x/{b}", "p/1/2/t", "3", `"a" cannot have the value`},
		{"/{a=p/*/t}:x/{b}", "p//t", "3", `"a" cannot have the value`},
		{"/{a=p/*/t}:x/{b}", "p/../t", "3", `"a" cannot have the value`},
		{"/{a=d/*/**}", "d/1/2/3", "", "/d/1/2/3"},
		{"/{a=d/*/**}", "d/1/", "", `"a" cannot have the value`},
		{"/one/{a=*}/x", "1/2", "", "/one/1%2F2/x"},
		{"/one/{a=*}/x", "", "", `"a" cannot have the value`},
		{"/e%20%2F/{a}/{$}", "1", "", "/e%20%2F/1/"},
	} {
		params := Params{{Key: "a", Value: c.a}}
		if c.b != "" {
			params = append(params, httprouter.Param{Key: "b", Value: c.b})
		}
		if url, err := r.URL(c.name, params...); err == nil && url != c.want {
			t.Errorf("%+v: got %s", c, url)
		} else if err != nil {
			wantText(t, err.Error(), c.want)
		}
	}
}

func TestTemplatesWithFilesAndPathValues(t *testing.T) {
	r := templateRouter()
	r.SetPathValues = true
	r.ServeFiles("/files/{filepath...}", http.FS(fstest.MapFS{"a/b": {Data: []byte("text")}}))
	r.HandlerFunc("GET", "/{a}.{b}", func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.Pattern, " ", req.PathValue("a"), " ", req.PathValue("b"))
	})
	for target, want := range map[string]string{"/files/a/b": "text", "/files/a%2Fb": "text", "/x%2Fy.z": "/{a}.{b} x/y z"} {
		wantResponse(t, record(r, httptest.NewRequest("GET", target, nil)), 200, want)
	}
}

func TestAStaticTemplateIsFoundByItsDecodedText(t *testing.T) {
	r := templateRouter("/a%20b", "/c%2Fd", "/e/{$}", "/{other}")
	for range 2 { // the second time from the static index
		expect(t, r, "GET /a%20b -> /a%20b", "GET /a%2520b -> /{other} other=a%20b", "GET /e/ -> /e/{$}", "GET /e/%7B$%7D -> 404",
			"GET /c%2Fd -> /c%2Fd", "GET /c/d -> 404", "GET /c%00d -> /{other} other=c\x00d")
	}
}

func TestAnEmptyValueGoesToTheNextBestRoute(t *testing.T) {
	r := templateRouter("/{Bucket}", "/{Bucket}/{Key+}", "/v1/{name=a/*}/b", "/v1/a/{x}/{y}")
	expect(t, r, "GET /b/ -> 301 /b", "GET /b/k -> /{Bucket}/{Key+} Bucket=b Key=k", "GET /v1/a//b -> /v1/a/{x}/{y} x= y=b")
	r.Any("/{b}/{rest...}", echo("any"))
	expect(t, r, "GET /b/ -> any b=b rest=", "GET /b/k -> /{Bucket}/{Key+} Bucket=b Key=k")
	r.GET("/{Bucket}/", echo("slash"))
	expect(t, r, "GET /b/ -> slash Bucket=b")
}

func TestRedirectsKeepANameOfSeveralSegments(t *testing.T) {
	expect(t, templateRouter("/{name=shelves/*/books/*}:read", "/{name=docs/**}", "/a%20b/{$}"),
		"GET /Shelves/A/BOOKS/B:READ/ -> 301 /shelves/A/books/B:read", "GET /DOCS/A/B -> 301 /docs/A/B",
		"GET /docs -> /{name=docs/**} name=docs", "GET /DOCS/ -> 301 /docs", "GET /A%20B -> 301 /a%20b/")
}

func TestANameOfSeveralSegmentsInRulesGroupsAndMounts(t *testing.T) {
	r := templateRouter("/v1/{name=shelves/*/books/**}:read", "/v1/{name=shelves/*}", "/v1/{name=shelves/*}/open/{$}", "/{book.id}/cover")
	r.Group("/v1/{name=shelves/*}").GET("/tags/{tag}", echo("tag"))
	r.Mount("/v1/{name=shelves/*}/old", templateRouter("/{id=a/*}"))
	r.Use(anyMethod, "/v1/{name=shelves/*}", mark("shelf")).Named("shelf").Except("/v1/{shelf.name=shelves/*}/open/{$}")
	r.Use(anyMethod, "/v1/{name=shelves/*/books/**}", mark("book"))
	r.Use(anyMethod, "/{$}", mark("all"))
	expect(t, r,
		"GET /v1/shelves/1/books/2/3:read -> /v1/{name=shelves/*/books/**}:read name=shelves/1/books/2/3 | all shelf book",
		"GET /v1/shelves/1/tags/2 -> tag name=shelves/1 tag=2 | all shelf",
		"GET /v1/shelves/1/old/a/2 -> /{id=a/*} id=a/2 name=shelves/1 | all shelf",
		"GET /v1/shelves/1/open/ -> /v1/{name=shelves/*}/open/{$} name=shelves/1 | all")
	if url, err := r.URL("/{id=a/*}", Params{{Key: "id", Value: "a/2"}, {Key: "name", Value: "shelves/1"}}...); url != "/v1/shelves/1/old/a/2" {
		t.Errorf("the URL is %q, %v", url, err)
	}
	if err := r.CheckGuard("shelf", "/v1/{name=shelves/*}/open/{$}", "/{book.id}/cover"); err != nil {
		t.Error(err)
	}
	if err := r.Check(); err != nil {
		t.Error(err)
	}
	r.Use(anyMethod, "/v1/{parent=shelves/*}/tags", pass)
	wantText(t, fmt.Sprint(r.Check()), `has a parameter "parent"`, `has "name"`)
}

func TestANameMayHaveManyWildcards(t *testing.T) {
	r := templateRouter()
	r.SaveMatchedRoutePath = true
	route, value := "/{first}/{name=a"+strings.Repeat("/*", 60)+"}/{last}", "a"+strings.Repeat("/12", 60)
	r.GET(route, echo("long"))
	expect(t, r, "GET /0/"+value+"/3 -> long first=0 name="+value+" last=3 "+httprouter.MatchedRoutePathParam+"="+route)
}

func TestCheckFindsAMissByAParenthesis(t *testing.T) {
	r := templateRouter("/users", "/users(name='{name}')")
	r.Use(anyMethod, "/users", pass)
	wantText(t, fmt.Sprint(r.Check()), "misses route", "/users(name='{name}')")
}
