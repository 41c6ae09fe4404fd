package features

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// showValues reports a name, the path, and the path value x.
func showValues(name string) func(http.ResponseWriter, *http.Request) {
	return func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("Route", fmt.Sprintf("%s %s x=%s", name, req.URL.Path, req.PathValue("x")))
	}
}

func TestHandleFunc(t *testing.T) {
	r := httprouter.New()
	for _, pattern := range []string{"GET /u/{x}", "PUT \t /f/{x...}", "/static/", "GET /docs/{$}", "GET /a:b/*", "GET /a%20b"} {
		r.HandleFunc(pattern, showValues("h"))
	}
	r.Group("/t/:x").With(httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		w.Header().Add("Ran", req.PathValue("x"))
		next.ServeHTTP(w, req)
	}))).HandleFunc("GET /", showValues("group"))
	expect(t, r, "GET /u/7 -> h /u/7 x=7", "PUT /f/a/b -> h /f/a/b x=a/b", "PURGE /static/a/b -> h /static/a/b x=", "GET /static -> 301 /static/",
		"GET /docs/ -> h /docs/ x=", "GET /docs/a -> 404", "GET /a:b/* -> h /a:b/* x=", "GET /a:c/x -> 404", "GET /a%20b -> h /a b x=",
		"HEAD /u/7 -> 405 GET,OPTIONS", "GET /t/a/b -> group /t/a/b x=a | a")

	outer := httprouter.New()
	outer.Mount("/in", r)
	expect(t, outer, "GET /in/u/7 -> h /u/7 x=7")
	h, ps, _ := r.Lookup("GET", "/u/8")
	w := httptest.NewRecorder()
	if h(w, newRequest("GET", "/"), ps); summary(w) != "h / x=8" || !r.Remove("GET", "/u/{x}") || !r.Remove(anyMethod, "/static/") {
		t.Errorf("Lookup gives %s", summary(w))
	}

	for pattern, why := range map[string]string{
		"example.com/": "package hosts", "GET example.com/a": "package hosts", "": "begin with /", "GET": "begin with /", "/a b": "not a method",
		"GET,PUT /a": "not a method", "/{x}.json": "all of its segment", "GET /docs/{$}": "same shape",
	} {
		wantPanic(t, func() { r.HandleFunc(pattern, showValues("")) }, why, "mux_test.go")
	}
	wantPanic(t, func() { r.HandleFunc("/nil", nil) }, "handle is nil")
}

func TestASubtreeKeepsItsBarePrefix(t *testing.T) {
	r := httprouter.New()
	r.Mount("/", showRequest)
	r.Mount("/api", routerWith("/"))
	r.Mount("/own", showRequest)
	r.GET("/own", echo("own"))
	r.GET("/files/*rest", echo("files"))
	r.HandleFunc("GET /files/private/", showValues("private"))
	expect(t, r, "GET /api?q -> 301 /api/?q", "POST /api -> 308 /api/", "GET /own -> own", "GET /apis -> /apis raw= /*",
		"GET /files/private -> 301 /files/private/", "PUT /files/private -> /files/private raw= /*", "GET /files -> /files raw= /*")
	if h, _, near := r.Lookup("GET", "/api"); h != nil || !near || r.Explain("GET", "/api").Status != 301 {
		t.Error("Lookup or Explain does not agree")
	}
	r.RedirectTrailingSlash = false
	expect(t, r, "GET /api -> /api raw= /*")

	site := httprouter.New()
	site.Mount("/", routerWith("/docs", "/:page"))
	site.Mount("/docs", showRequest)
	site.Mount("/api", showRequest)
	expect(t, site, "GET /docs -> /docs", "GET /api -> 301 /api/")
}

func TestOPTIONSForTheWholeServerIsNotRedirected(t *testing.T) {
	r := httprouter.New()
	r.Mount("/", showRequest)
	expect(t, r, "OPTIONS * -> 404")
	r.GET("/a", nop)
	expect(t, r, "OPTIONS * -> 200 GET,OPTIONS")
}

func TestIgnoreTrailingSlash(t *testing.T) {
	r, users := &httprouter.Router{IgnoreTrailingSlash: true, HandleOPTIONS: true, HandleMethodNotAllowed: true, KeepEncodedSlashes: true}, httprouter.New()
	users.POST("/", echo("create"))
	r.Mount("/users", users)
	r.Handler("GET", "/q/:name", showRequest)
	r.PUT("/q/:name/", echo("put"))
	r.Use(anyMethod, "/q", mark("auth")).Except("/q/:name/")
	expect(t, r, "POST /users -> create", "OPTIONS /users -> 200 OPTIONS,POST",
		"GET /q/a%2Fb/ -> /q/a/b raw=/q/a%2Fb /q/:name name=a/b | auth", "PUT /q/a -> put name=a",
		"POST /q/a -> 405 GET,OPTIONS,PUT | auth", "OPTIONS /q/a/ -> 200 GET,OPTIONS,PUT", "GET /Q/a/ -> 404")

	var seen *http.Request
	r.HandlerFunc("GET", "/docs/", func(_ http.ResponseWriter, req *http.Request) { seen = req })
	req := httptest.NewRequest("GET", "/docs?q=1", nil)
	if record(r, req); seen.RequestURI != "/docs?q=1" || seen.URL.Path != "/docs/" || req.URL.Path != "/docs" || req.Pattern != "/docs/" {
		t.Errorf("the handler saw %s, and the request is left as %s with the pattern %q", seen.RequestURI, req.URL, req.Pattern)
	}
	if h, _, near := r.Lookup("GET", "/docs"); h == nil || near || r.Explain("GET", "/docs").Route != "/docs/" {
		t.Error("Lookup or Explain does not agree")
	}
}
