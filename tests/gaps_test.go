package tests

// docs/security.md warns of each gap here, and gives its safe form. A test fails
// when its gap closes too, since the page is then out of date.

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
)

func forbid(Handle) Handle {
	return func(w http.ResponseWriter, _ *http.Request, _ Params) { w.WriteHeader(http.StatusForbidden) }
}

func tellSecret(w http.ResponseWriter, _ *http.Request, _ Params) { fmt.Fprint(w, secret) }

func wantSecret(t *testing.T, h http.Handler, method, target string) {
	t.Helper()
	if w := record(h, httptest.NewRequest(method, target, nil)); w.Body.String() != secret {
		t.Errorf("%s %s gave %d %q, want the secret", method, target, w.Code, w.Body)
	}
}

func wantRefusal(t *testing.T, h http.Handler, method, target string, status int) {
	t.Helper()
	if w := record(h, httptest.NewRequest(method, target, nil)); w.Code != status || strings.Contains(w.Body.String(), secret) {
		t.Errorf("%s %s gave %d %q, want %d", method, target, w.Code, w.Body, status)
	}
}

// readingAs is a back end that has the secret at /admin, and reads a path with read.
func readingAs(read func(*url.URL) string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if path.Clean(read(req.URL)) == "/admin" {
			fmt.Fprint(w, secret)
		}
	})
}

// proxyTo returns a proxy to a server on loopback that runs h.
func proxyTo(t *testing.T, h http.Handler, base string) http.Handler {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	return httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: server.Listener.Addr().String(), Path: base})
}

func TestAMethodOverrideBelongsOutsideTheRouter(t *testing.T) {
	override := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			req = req.Clone(req.Context())
			req.Method = req.URL.Query().Get("_method")
			next.ServeHTTP(w, req)
		})
	}
	newRouter := func() *httprouter.Router {
		r, mux := httprouter.New(), http.NewServeMux()
		mux.HandleFunc("DELETE /notes", func(w http.ResponseWriter, req *http.Request) { tellSecret(w, req, nil) })
		r.Mount("/api", mux)
		r.Use("DELETE", "/api", forbid)
		return r
	}
	inside := newRouter()
	inside.Use(anyMethod, "/", httprouter.FromHTTP(override))
	wantSecret(t, inside, "POST", "/api/notes?_method=DELETE")
	wantRefusal(t, override(newRouter()), "POST", "/api/notes?_method=DELETE", 403)
}

func TestARuleOnTheFallbackFileDoesNotGuardIt(t *testing.T) {
	r := httprouter.New()
	r.NotFound = &files.Server{Fallback: "index.html", FS: fstest.MapFS{
		"index.html": {Data: []byte(secret)}, "login.html": {Data: []byte("login")},
	}}
	r.Use(anyMethod, "/index.html", forbid)
	wantRefusal(t, r, "GET", "/index.html", 403)
	wantSecret(t, r, "GET", "/any/page")

	r.Use(anyMethod, "/", forbid).Except("/assets/*").Named("subtree")
	wantSecret(t, r, "GET", "/assets/missing")

	r.RemoveRules("subtree")
	r.Use(anyMethod, "/", forbid).Except("/login.html")
	wantRefusal(t, r, "GET", "/any/page", 403)
	wantRefusal(t, r, "GET", "/assets/missing", 403)
	expect(t, r, "GET /login.html -> 200")
}

func TestAHandleKeptFromLookupMissesLaterRules(t *testing.T) {
	r := httprouter.New()
	r.GET("/keys", tellSecret)
	lookUp := func() http.Handler {
		handle, ps, _ := r.Lookup("GET", "/keys")
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { handle(w, req, ps) })
	}
	kept := lookUp()
	r.Use(anyMethod, "/keys", forbid)
	wantSecret(t, kept, "GET", "/keys")
	wantRefusal(t, lookUp(), "GET", "/keys", 403)
}

func TestARuleForRoutesDoesNotGuardNotFound(t *testing.T) {
	for name, use := range map[string]func(*httprouter.Router){
		"RoutesOnly": func(r *httprouter.Router) { r.Use(anyMethod, "/private", forbid).RoutesOnly() },
		"UsePerRoute": func(r *httprouter.Router) {
			r.UsePerRoute(anyMethod, "/private", func(httprouter.RouteInfo) Middleware { return forbid })
		},
	} {
		t.Run(name, func(t *testing.T) {
			r, mounted, site := httprouter.New(), httprouter.New(), http.FileServer(siteDir(t))
			r.NotFound = site
			use(r)
			wantSecret(t, r, "GET", "/private/x")
			r.Use(anyMethod, "/private", forbid)
			wantRefusal(t, r, "GET", "/private/x", 403)

			mounted.Mount("/", site)
			use(mounted)
			wantRefusal(t, mounted, "GET", "/private/x", 403)
		})
	}
}

func TestGapsThatStrictPathsCloses(t *testing.T) {
	for _, c := range []struct {
		name, target string
		read         func(*url.URL) string
		status       int
	}{
		{"letter case", "/app/ADMIN", func(u *url.URL) string { return strings.ToLower(u.Path) }, 403},
		{"a backslash", "/app%5Cadmin", func(u *url.URL) string { return strings.ReplaceAll(u.Path, `\`, "/") }, 400},
		{"a semicolon", "/app/admin;x", func(u *url.URL) string { return strings.Split(u.Path, ";")[0] }, 403},
		{"cleaning before decoding", "//app/%2e/../admin", (*url.URL).EscapedPath, 400},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := httprouter.New()
			r.NotFound = readingAs(func(u *url.URL) string { return strings.TrimPrefix(path.Clean(c.read(u)), "/app") })
			r.Use(anyMethod, "/app/admin", forbid)
			wantSecret(t, r, "GET", c.target)
			r.StrictPaths = true
			wantRefusal(t, r, "GET", c.target, c.status)
		})
	}
}

func TestStrictPathsRefusesDotsInValues(t *testing.T) {
	r := routerWith("/files/:name", "/orgs/:org/*file")
	r.KeepEncodedSlashes = true
	expect(t, r,
		"GET /files/..%2Fsecret -> /files/:name name=../secret",
		"GET /orgs/a/../b/x -> /orgs/:org/*file org=a file=/../b/x")
	r.StrictPaths = true
	expect(t, r,
		"GET /files/..%2Fsecret -> 400",
		"GET /orgs/a/../b/x -> 400",
		"GET /files/%2Fsecret -> /files/:name name=/secret")
}

func TestGapsThatStrictPathsLeavesOpen(t *testing.T) {
	for _, c := range []struct {
		name, target string
		read         func(*url.URL) string
	}{
		{"decoding twice", "/app/%2561dmin", func(u *url.URL) string { return strings.ReplaceAll(u.Path, "%61", "a") }},
		{"an alias of a name", "/app/admin.", func(u *url.URL) string { return strings.TrimSuffix(u.Path, ".") }},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := &httprouter.Router{StrictPaths: true}
			r.Mount("/app", readingAs(c.read))
			r.Use(anyMethod, "/app/admin", forbid)
			wantSecret(t, r, "GET", c.target)
			r.Use(anyMethod, "/app", forbid)
			wantRefusal(t, r, "GET", c.target, 403)
		})
	}
}

func TestOnlyAMountKeepsAPathUnderABasePath(t *testing.T) {
	proxy := proxyTo(t, readingAs(func(u *url.URL) string { return u.Path }), "/public")
	r := &httprouter.Router{NotFound: proxy}
	wantSecret(t, r, "GET", "/../admin")
	r.StrictPaths = true
	wantRefusal(t, r, "GET", "/../admin", 400)

	r = &httprouter.Router{}
	r.Mount("/", proxy)
	wantRefusal(t, r, "GET", "/../admin", 400)
}

// The raw "|" makes net/url escape the path afresh, so that %2F goes on as a slash.
func TestStrictPathsKeepsAStrippedPathFromStartingAsAHost(t *testing.T) {
	const target = "/app/%2F|@x/admin"
	proxy := proxyTo(t, readingAs(func(u *url.URL) string {
		if again, err := url.Parse(u.EscapedPath()); err == nil { // as Node's new URL does
			return again.Path
		}
		return ""
	}), "")
	stripped, mounted := &httprouter.Router{}, &httprouter.Router{StrictPaths: true}
	stripped.Handler("GET", "/app/*", http.StripPrefix("/app", proxy))
	stripped.Use(anyMethod, "/app/admin", forbid)
	wantSecret(t, stripped, "GET", target)
	stripped.StrictPaths = true
	wantRefusal(t, stripped, "GET", target, 400)

	mounted.Mount("/app", proxy)
	mounted.Use(anyMethod, "/app/admin", forbid)
	wantRefusal(t, mounted, "GET", target, 400)
}

func TestAWrapperThatSwapsTheContextHidesTheOuterRulesFromIgnoreTrailingSlash(t *testing.T) {
	behind := func(contextFor func(*http.Request) context.Context) http.Handler {
		inner, outer := httprouter.New(), httprouter.New()
		inner.IgnoreTrailingSlash = true
		inner.GET("/docs", tellSecret)
		outer.Mount("/a", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			inner.ServeHTTP(w, req.WithContext(contextFor(req)))
		}))
		outer.Use(anyMethod, "/a", forbid).Except("/a/docs/*")
		return outer
	}
	wantSecret(t, behind(func(*http.Request) context.Context { return context.Background() }), "GET", "/a/docs/")
	wantRefusal(t, behind(func(req *http.Request) context.Context { return context.WithoutCancel(req.Context()) }), "GET", "/a/docs/", 301)
}

func TestAnUnmountedRouterServesAnEmptyDoubleStarBesideAnOuterRule(t *testing.T) {
	inner := &httprouter.Router{Templates: true}
	inner.GET("/files/{path=**}", tellSecret)
	guarded := func(pattern string) *httprouter.Router {
		outer := &httprouter.Router{NotFound: inner}
		outer.Use(anyMethod, pattern, forbid)
		return outer
	}
	wantSecret(t, guarded("/files/*"), "GET", "/files")
	wantRefusal(t, guarded("/files"), "GET", "/files", 403)
	mounting := guarded("/files/*")
	mounting.Mount("/", inner)
	wantRefusal(t, mounting, "GET", "/files", 403)
}
