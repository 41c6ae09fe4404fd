package httprouter_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestRuleCases(t *testing.T) { runCases(t, "testdata/rules.txt") }

func TestOrderWithinAndBetweenEqualRules(t *testing.T) {
	r := routerWith("/:a/:b")
	r.Use("GET", "/v1", mark("text"))
	r.Use("GET", "/v:n([0-9])", mark("prefix1"))
	r.Use("GET", "/v:n", mark("prefix2"))
	r.Use("GET", "/:n(v.)/x", mark("deepText"))
	r.Use("GET", "/:n(.1)/*", mark("deepStar"))
	r.Use("GET", "/:n(v.)", mark("a"), mark("b"))
	r.Use("GET", "/:n(.1)", mark("c"))
	r.Use("GET", "/:n(v.)", mark("d"))
	expect(t, r, "GET /v1/x -> /:a/:b a=v1 b=x | a b c d prefix1 prefix2 text deepStar deepText")
}

func TestExceptionsAreNarrow(t *testing.T) {
	r := routerWith("/*p")
	r.HEAD("/*p", echo("head"))
	r.Use(anyMethod, "/", mark("log"))
	r.Use(anyMethod, "/", mark("auth")).Except("GET /new", "/dir/", "/a b", "/u/:id([0-9]+)/avatar")
	expect(t, r,
		"GET /new -> /*p p=/new | log",
		"HEAD /new -> head p=/new | log auth",
		"GET /new/ -> /*p p=/new/ | log auth",
		"GET //new -> /*p p=//new | log auth",
		"GET /dir/ -> /*p p=/dir/ | log",
		"GET /dir -> /*p p=/dir | log auth",
		"GET /a%20b -> /*p p=/a b | log",
		"GET /u/1/avatar -> /*p p=/u/1/avatar | log",
		"GET /u/x/avatar -> /*p p=/u/x/avatar | log auth",
	)
}

func TestAPathWithNoLeadingSlashIsReadWithOne(t *testing.T) {
	r := routerWith("/x")
	r.Use(anyMethod, "/", mark("root"))
	r.Use(anyMethod, "/admin", mark("auth"))
	expect(t, r, "OPTIONS * -> 200 GET,OPTIONS | root")
	expect(t, http.StripPrefix("/app/", r), "GET /app/admin/x -> 404 | root auth", "GET /app/ -> 404 | root")
}

func TestBadRulesPanicAndChangeNothing(t *testing.T) {
	r := routerWith("/a")
	rule := r.Use(anyMethod, "/a", mark("kept"))
	for pattern, why := range map[string]string{
		"": "begin with /", "a": "begin with /", "//": "empty segment", "/a//b": "empty segment", "/a//": "empty segment",
		"/a/.": `"." segment`, "/../a": `".." segment`, "/*x/a": "at the end", "/a/:": "needs a name", "/:x([)": "bad regexp",
	} {
		wantPanic(t, func() { r.Use(anyMethod, pattern, mark("bad")) }, `"`+pattern+`"`, why, "mdltree_test.go")
		wantPanic(t, func() { rule.Except("/a", pattern) }, `"`+pattern+`"`, why, "mdltree_test.go")
	}
	wantPanic(t, func() { r.Use("", "/a", mark("bad")) }, `"/a"`, "method is empty")
	wantPanic(t, func() { r.Use("GET", "/a") }, `"/a"`, "no middleware")
	wantPanic(t, func() { r.Use("GET", "/a", mark("bad"), nil) }, `"/a"`, "middleware is nil")
	expect(t, r, "GET /a -> /a | kept")
}

func TestRegisteringBetweenRequestsTakesEffect(t *testing.T) {
	r := routerWith("/a", "/u/:id")
	expect(t, r, "GET /a -> /a", "GET /u/1 -> /u/:id id=1", "GET /b -> 404")
	rule := r.Use(anyMethod, "/", mark("m"))
	expect(t, r, "GET /a -> /a | m", "GET /u/1 -> /u/:id id=1 | m", "GET /b -> 404 | m")
	rule.Except("/a", "/u/1")
	expect(t, r, "GET /a -> /a", "GET /u/1 -> /u/:id id=1", "GET /u/2 -> /u/:id id=2 | m")
	r.GET("/b", echo("/b"))
	expect(t, r, "GET /b -> /b | m")
}

func TestUseKeepsItsOwnCopyOfTheMiddleware(t *testing.T) {
	r := routerWith("/")
	list := []Middleware{mark("auth")}
	r.Use(anyMethod, "/", list...)
	list[0] = pass
	expect(t, r, "GET / -> / | auth")
}

func TestMiddlewareCannotChangeTheAnswer(t *testing.T) {
	r := routerWith("/secret", "/open", "/dir/")
	r.Use(anyMethod, "/", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			req.Method, req.URL.Path = "GET", "/secret"
			next(w, req, ps)
		}
	})
	expect(t, r, "GET /open -> /open", "GET /none -> 404", "PUT /open -> 405 GET,OPTIONS", "GET /dir -> 301 /dir/")
}

func TestARefusedRequestLearnsNothingOfTheRoutes(t *testing.T) {
	r := routerWith("/dir/")
	r.Use(anyMethod, "/", func(Handle) Handle {
		return func(w http.ResponseWriter, _ *http.Request, _ Params) { w.WriteHeader(http.StatusUnauthorized) }
	})
	expect(t, r, "GET /dir -> 401", "PUT /dir/ -> 401", "OPTIONS /dir/ -> 401")
}

func TestAnswersSurviveMiddlewareThatDropsTheContext(t *testing.T) {
	r := routerWith("/dir/")
	r.Use(anyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req.WithContext(context.Background()))
		})
	}))
	expect(t, r, "GET /dir -> 301 /dir/", "PUT /dir/ -> 405 GET,OPTIONS")
}

func TestARuleSeesEverySplit(t *testing.T) {
	r := routerWith("/api/*rest", "/a/b")
	r.Use(anyMethod, "/api/:v/admin", mark("admin"))
	r.Use(anyMethod, "/:one", mark("one")).Except("/a/b", "/api/*")
	expect(t, r, "GET /a/b -> /a/b", "GET /a%2Fb -> /a/b | one",
		"GET /api/v1/x/admin -> /api/*rest rest=/v1/x/admin",
		"GET /api/v1%2Fx/admin -> /api/*rest rest=/v1/x/admin | admin",
		"GET /api/v1%2fx|/admin -> /api/*rest rest=/v1/x|/admin | admin",
		"GET /api/v1%2Fx/y%2F..%2Fadmin -> /api/*rest rest=/v1/x/y/../admin | admin")
	if e := r.ExplainRequest(httptest.NewRequest("GET", "/api/v1%2Fx/admin", nil)); len(e.Layers) != 1 {
		t.Errorf("ExplainRequest gives %v", e)
	}
}

func TestALastDotIsAlsoReadWithoutItsSlash(t *testing.T) {
	r := routerWith("/files/*filepath")
	r.Use(anyMethod, "/files", mark("deny")).Except("/files/:album/*")
	expect(t, r, "GET /files/a/. -> /files/*filepath filepath=/a/. | deny", "GET /files/a/%2e -> /files/*filepath filepath=/a/. | deny",
		"GET /files/a/ -> /files/*filepath filepath=/a/")
}
