package httprouter_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
)

// templateRouter returns a router with both switches, and an echoing GET route,
// named for its path, for each path.
func templateRouter(paths ...string) *httprouter.Router {
	r := httprouter.New()
	r.Templates, r.KeepEncodedSlashes = true, true
	for _, path := range paths {
		r.Add(httprouter.Route{Method: "GET", Path: path, Name: path, Handle: echo(path)})
	}
	return r
}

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
		"/{id": "not closed", "/id}": "closes nothing", "/{}": "a name is", "/{1a}": "a name is", "/{a.b}": "a name is",
		"/{a}{b}": "text between", "/{a:}": "empty", "/{a:(}": "bad regexp", "/{a...:.*}": "{a...}", "/a/{$}": "without {$}",
		"/x{a...}": "start its segment", "/{a...}.{b}": "only parameter", "/{a...}/x/{b...}": "second wildcard", "/{a...}/*": "second wildcard",
	} {
		wantPanic(t, func() { templateRouter().GET(path, nop) }, `"`+path+`"`, advice, "router_template_test.go")
	}
	r := templateRouter("/f/{rest...}", "/{a}.json")
	wantPanic(t, func() { r.GET("/f/*rest", nop) }, "same shape")
	wantPanic(t, func() { r.GET("/{b}.json", nop) }, "same shape")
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
	r := templateRouter("/q/{a}", "/{a}.{b}", "/f/{a...}", "/v2/{a...}/tags", "/r/{a}.{b:json|xml}")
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
	} {
		params := Params{{"a", c.a}}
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
