package features

// Where Update, mounts, HandleFunc and IgnoreTrailingSlash meet each other.

import (
	"bufio"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
	"github.com/julienschmidt/httprouter/hosts"
	"github.com/julienschmidt/httprouter/middleware"
)

// sendRaw parses the request as a server does, and serves it in memory.
func sendRaw(h http.Handler, method, target string) *httptest.ResponseRecorder {
	req, err := http.ReadRequest(bufio.NewReader(strings.NewReader(method + " " + target + " HTTP/1.1\r\nHost: acme.example.com\r\n\r\n")))
	if err != nil {
		panic(err)
	}
	w := httptest.NewRecorder()
	h.ServeHTTP(w, req)
	return w
}

func deny(Handle) Handle {
	return func(w http.ResponseWriter, _ *http.Request, _ Params) { w.WriteHeader(403) }
}

func saying(text string) Handle {
	return func(w http.ResponseWriter, _ *http.Request, _ Params) { fmt.Fprint(w, text) }
}

// liveObjects counts the objects that it has made and that have not been collected.
type liveObjects struct{ n atomic.Int64 }

func (l *liveObjects) object() *[64]byte {
	o := new([64]byte)
	l.n.Add(1)
	runtime.SetFinalizer(o, func(*[64]byte) { l.n.Add(-1) })
	return o
}

func (l *liveObjects) handle() Handle {
	o := l.object()
	return func(http.ResponseWriter, *http.Request, Params) { runtime.KeepAlive(o) }
}

func (l *liveObjects) middleware() Middleware {
	o := l.object()
	return func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) { runtime.KeepAlive(o); next(w, req, ps) }
	}
}

func (l *liveObjects) left() int64 {
	for i := 0; i < 10 && l.n.Load() > 0; i++ {
		runtime.GC()
		time.Sleep(5 * time.Millisecond)
	}
	return l.n.Load()
}

func TestIgnoreTrailingSlashDoesNotPassAnOuterRoutersRule(t *testing.T) {
	inner := httprouter.New()
	inner.IgnoreTrailingSlash = true
	inner.GET("/users", saying("all users"))
	inner.GET("/users/:id", saying("a public profile"))
	outer := httprouter.New()
	outer.Mount("/api", http.MaxBytesHandler(inner, 1<<20))
	outer.Use(anyMethod, "/api", deny).Except("/api/users/*")
	if w := sendRaw(outer, "GET", "/api/users"); w.Code != 403 {
		t.Fatal(w.Code)
	}
	if w := sendRaw(outer, "GET", "/api/users/"); w.Code == 200 {
		t.Errorf("/api/users/: 200 %s", w.Body)
	}
}

func TestIgnoreTrailingSlashDoesNotHandOnOpaque(t *testing.T) {
	r := httprouter.New()
	r.IgnoreTrailingSlash = true
	r.Mount("/", http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		if got := req.URL.RequestURI(); got != "/" {
			t.Errorf("the mounted handler has Path %q, and a proxy would send on %q", req.URL.Path, got)
		}
	}))
	sendRaw(r, "GET", "x:../admin/")
}

func TestARuleWithAJoinedNameCoversAnEmptySegment(t *testing.T) {
	for _, rule := range []string{"/v1/projects/*/keys", "/v1/projects/{name}/keys", "/v1/{name=projects/*}/keys"} {
		r := httprouter.New()
		r.Templates = true
		r.GET("/v1/projects/{name}/keys", saying("keys"))
		r.Use(anyMethod, rule, deny)
		if w := sendRaw(r, "GET", "/v1/projects//keys"); w.Code != 403 {
			t.Errorf("rule %s: %d %s; Check: %v", rule, w.Code, w.Body, r.Check())
		}
	}
}

func TestHandleFuncGetsNoUncleanPath(t *testing.T) {
	site := http.FileServerFS(fstest.MapFS{"admin/secret": {Data: []byte("secret")}})
	r := httprouter.New()
	r.HandleHEAD, r.KeepEncodedSlashes = true, true
	mux := http.NewServeMux()
	for _, add := range []func(string, func(http.ResponseWriter, *http.Request)){r.HandleFunc, mux.HandleFunc} {
		add("/admin/", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(403) })
		add("/", site.ServeHTTP)
		add("GET /files/{p...}", func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.PathValue("p")) })
	}
	for _, target := range []string{"//admin/secret", "/x/../admin/secret", "/files/../../etc/x", "/files//etc/x"} {
		if got, want := sendRaw(r, "GET", target), sendRaw(mux, "GET", target); got.Code/100 != want.Code/100 {
			t.Errorf("%s: %d %q; ServeMux: %d to %s", target, got.Code, got.Body, want.Code, want.Header().Get("Location"))
		}
	}
}

func TestHandleFuncRedirectsToAnEndMark(t *testing.T) {
	r, mux := httprouter.New(), http.NewServeMux()
	for _, add := range []func(string, func(http.ResponseWriter, *http.Request)){r.HandleFunc, mux.HandleFunc} {
		add("/", http.NotFound)
		add("/docs/{$}", func(http.ResponseWriter, *http.Request) {})
	}
	if got, want := sendRaw(r, "GET", "/docs"), sendRaw(mux, "GET", "/docs"); got.Code/100 != want.Code/100 {
		t.Errorf("/docs: %d; ServeMux: %d", got.Code, want.Code)
	}
}

func TestAJoinedNameDoesNotTakeABarePrefix(t *testing.T) {
	for _, path := range []string{"/v1/{name}", "/{name=v1/*}"} {
		site := httprouter.New()
		site.Templates = true
		site.GET(path, saying("site"))
		r := httprouter.New()
		r.Mount("/", site)
		r.Mount("/v1/api", routerWith("/"))
		if w := sendRaw(r, "GET", "/v1/api"); w.Code != 301 {
			t.Errorf("beside %s: %d %s", path, w.Code, w.Body)
		}
	}
}

func TestAPreflightBesideAMountCountsTheOuterRoute(t *testing.T) {
	r := httprouter.New()
	r.IgnoreTrailingSlash = true
	r.PUT("/users", nop)
	r.Mount("/users", routerWith("/:id"))
	if w := sendRaw(r, "OPTIONS", "/users"); !strings.Contains(w.Header().Get("Allow"), "PUT") {
		t.Errorf("PUT /users: %d; its preflight: %d, Allow %q", sendRaw(r, "PUT", "/users").Code, w.Code, w.Header().Get("Allow"))
	}
}

func TestARequestURIStaysAsItWasSentBehindAStrippedPrefix(t *testing.T) {
	r := httprouter.New()
	r.IgnoreTrailingSlash, r.BasePath = true, "/app"
	r.GET("/docs", func(w http.ResponseWriter, req *http.Request, _ Params) { fmt.Fprint(w, req.RequestURI) })
	h := http.StripPrefix("/app", r)
	if got, want := sendRaw(h, "GET", "/app/docs/?a=1").Body.String(), "/app/docs/?a=1"; got != want {
		t.Errorf("RequestURI is %q, want %q", got, want)
	}
}

func TestAMountedRouterKeepsNoOuterUsePerRoute(t *testing.T) {
	perRoute := func(l *liveObjects) func(httprouter.RouteInfo) Middleware {
		return func(httprouter.RouteInfo) Middleware { return l.middleware() }
	}
	for name, round := range map[string]func(l *liveObjects, kept, inner *httprouter.Router){
		"a new outer router": func(l *liveObjects, _, inner *httprouter.Router) {
			outer := httprouter.New()
			outer.Mount("/api", inner)
			outer.UsePerRoute(anyMethod, "/", perRoute(l))
			sendRaw(outer, "GET", "/api/x")
		},
		"a failed Update": func(l *liveObjects, kept, inner *httprouter.Router) {
			_ = kept.Update(func(d *httprouter.Router) error {
				d.Mount("/api", inner)
				d.UsePerRoute(anyMethod, "/", perRoute(l))
				return errors.Join(d.Check(), errors.New("no"))
			})
		},
		"Remove outside Update": func(l *liveObjects, kept, inner *httprouter.Router) {
			kept.Mount("/api", inner)
			kept.UsePerRoute(anyMethod, "/", perRoute(l)).Named("p")
			sendRaw(kept, "GET", "/api/x")
			kept.Remove(anyMethod, "/api/*")
			kept.RemoveRules("p")
			sendRaw(kept, "GET", "/api/x")
		},
	} {
		l, kept, inner := new(liveObjects), httprouter.New(), routerWith("/x")
		for range 100 {
			round(l, kept, inner)
		}
		if n := l.left(); n > 1 {
			t.Errorf("%s: %d of 100 middleware are kept", name, n)
		}
		runtime.KeepAlive(inner)
		runtime.KeepAlive(kept)
	}
}

func TestARemovedRuleIsNotKeptByItsRoutes(t *testing.T) {
	for _, perRoute := range []bool{false, true} {
		l, r := new(liveObjects), routerWith("/a", "/b")
		if perRoute {
			r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { return l.middleware() }).Named("old")
		} else {
			r.Use(anyMethod, "/", l.middleware()).Named("old")
		}
		sendRaw(r, "GET", "/a")
		sendRaw(r, "GET", "/b")
		_ = r.Update(func(d *httprouter.Router) error { d.RemoveRules("old"); return nil })
		sendRaw(r, "GET", "/a")
		if perRoute {
			sendRaw(r, "GET", "/b")
		}
		if n := l.left(); n > 0 {
			t.Errorf("UsePerRoute %v: %d kept", perRoute, n)
		}
		runtime.KeepAlive(r)
	}
}

func TestAssigningToTheDraftIsAnError(t *testing.T) {
	r := routerWith("/admin")
	err := r.Update(func(d *httprouter.Router) error {
		*d = *routerWith("/admin")
		d.Use(anyMethod, "/", deny).Named("auth")
		return d.CheckGuard("auth")
	})
	if w := sendRaw(r, "GET", "/admin"); err == nil && w.Code != 403 {
		t.Errorf("Update and its CheckGuard gave nil, and /admin gives %d", w.Code)
	}
}

func TestRemovedRoutesAndMountsAreCollected(t *testing.T) {
	l, r := new(liveObjects), httprouter.New()
	r.HandleHEAD = true
	r.Use(anyMethod, "/", pass)
	r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { return pass })
	var groups []*httprouter.Group
	for range 20 {
		_ = r.Update(func(d *httprouter.Router) error {
			return d.Update(func(d *httprouter.Router) error {
				inner := httprouter.New()
				inner.GET("/x", l.handle())
				d.Mount("/m", inner)
				g := d.Group("/g")
				groups = append(groups, g)
				g.With(l.middleware()).GET("/:id", l.handle())
				return d.Check()
			})
		})
		for _, target := range []string{"/m/x", "/m/y", "/g/1", "/g/..", "/g/1/"} {
			sendRaw(r, "GET", target)
			sendRaw(r, "HEAD", target)
		}
		_ = r.Update(func(d *httprouter.Router) error { d.Remove(anyMethod, "/m/*"); d.Remove("GET", "/g/:id"); return nil })
	}
	if n := l.left(); n > 0 {
		t.Error(n)
	}
	runtime.KeepAlive(r)
	runtime.KeepAlive(groups)
}

func TestUpdatesBesideEverything(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs for seconds")
	}
	inner, outer := httprouter.New(), httprouter.New()
	inner.IgnoreTrailingSlash, inner.HandleHEAD, outer.StrictPaths = true, true, true
	outer.Mount("/api", inner)
	twin := *outer
	twin.StrictPaths = false
	var wg sync.WaitGroup
	end := time.Now().Add(2 * time.Second)
	loop := func(f func(i int)) {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for i := 0; time.Now().Before(end); i++ {
				f(i)
				runtime.Gosched()
			}
		}()
	}
	loop(func(i int) {
		_ = inner.Update(func(d *httprouter.Router) error {
			if d.RemoveRules("auth"); d.Remove("GET", "/s/:id") {
				return nil
			}
			d.Add(httprouter.Route{Method: "GET", Path: "/s/:id", Name: "s", Handle: saying("secret")})
			d.UsePerRoute(anyMethod, "/s", func(httprouter.RouteInfo) Middleware { return deny }).Named("auth")
			return d.CheckGuard("auth")
		})
	})
	for _, r := range []*httprouter.Router{outer, &twin} {
		loop(func(i int) {
			_ = r.Update(func(d *httprouter.Router) error {
				d.Remove(anyMethod, "/api/*")
				d.RemoveRules("log")
				d.With(pass).Mount("/api", inner)
				d.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { return pass }).Named("log").Except("/api/s/new")
				if _ = d.Check(); i%3 == 0 {
					return errors.New("no")
				}
				return nil
			})
		})
		loop(func(int) {
			for _, target := range []string{"/api/s/1", "/api/s/1/", "/api/s/1;x", "/api", "/api/S/1"} {
				for _, method := range []string{"GET", "HEAD"} {
					if w := sendRaw(r, method, target); w.Body.String() == "secret" {
						t.Error(target)
					}
				}
			}
		})
		loop(func(int) {
			r.Routes()
			_, _ = r.Check(), r.CheckGuard("auth")
			r.Explain("GET", "/api/s/1/")
			_, _ = r.URL("s", httprouter.Param{Key: "id", Value: "1"})
			if h, ps, _ := r.Lookup("GET", "/api/s/1/"); h != nil {
				w := httptest.NewRecorder()
				if h(w, httptest.NewRequest("GET", "/api/s/1/", nil), ps); w.Code != 403 {
					t.Error(w.Code)
				}
			}
		})
	}
	wg.Wait()
}

func TestHandleFuncThroughEverything(t *testing.T) {
	inner := httprouter.New()
	inner.IgnoreTrailingSlash = true
	inner.Group("/g/:g").With(middleware.Timeout(time.Minute)).HandleFunc("GET /u/{id}", func(w http.ResponseWriter, req *http.Request) {
		for _, name := range []string{"tenant", "v", "org", "g", "id"} {
			fmt.Fprint(w, req.PathValue(name), " ")
		}
		fmt.Fprint(w, req.Pattern)
	})
	outer := httprouter.New()
	outer.Mount("/v1/:org", inner)
	outer.Use(anyMethod, "/", middleware.Timeout(time.Minute))
	var byHost hosts.Mux
	byHost.Handle("{tenant}.example.com", outer)
	mux := http.NewServeMux()
	mux.HandleFunc("/{v}/{id}/", func(w http.ResponseWriter, req *http.Request) {
		byHost.ServeHTTP(w, req)
		fmt.Fprint(w, " ", req.PathValue("id"))
	})
	for _, target := range []string{"/v1/o/g/G/u/7", "/v1/o/g/G/u/7/"} {
		if got := sendRaw(mux, "GET", target).Body.String(); got != "acme v1 o G 7 /v1/:org/g/:g/u/{id} o" {
			t.Error(got)
		}
	}
}

func TestNewTemplatesComeBack(t *testing.T) {
	for _, c := range [][4]string{
		{"/a/{$}", "", "/app/m/a/", "/m/A"},
		{"/b/{k+}", "x y/z/", "/app/m/b/x%20y/z/", "/m/B/x%20y/z/"},
		{"/{k=p/*/t/**}:get", "p/1/t/a/b", "/app/m/p/1/t/a/b:get", "/m/P/1/T/a/b:GET/"},
		{"/c%20d/{k=*}/e", "1%", "/app/m/c%20d/1%25/e", "/m/C%20D/1%25/e/"},
	} {
		inner, r := httprouter.New(), httprouter.New()
		inner.Templates, r.BasePath = true, "/app"
		inner.Add(httprouter.Route{Method: "GET", Path: c[0], Name: "n", Handle: nop})
		r.Mount("/m", inner)
		var ps Params
		if c[1] != "" {
			ps = Params{{Key: "k", Value: c[1]}}
		}
		got, err := r.URL("n", ps...)
		if to := sendRaw(r, "GET", c[3]).Header().Get("Location"); got != c[2] || to != c[2] {
			t.Errorf("%s: URL %q, %v; redirect %q", c[0], got, err, to)
		}
	}
}

func TestIgnoreTrailingSlashWithFiles(t *testing.T) {
	r := httprouter.New()
	r.IgnoreTrailingSlash, r.BasePath = true, "/app"
	r.Mount("/s", &files.Server{FS: fstest.MapFS{"index.html": {}, "d/index.html": {}}})
	r.Use(anyMethod, "/login", deny).RoutesOnly()
	r.GET("/login", nop)
	h := http.StripPrefix("/app", r)
	if a, b, c := sendRaw(h, "GET", "/app/s"), sendRaw(h, "GET", "/app/s/d"), sendRaw(h, "GET", "/app/login/"); a.Header().Get("Location") != "/app/s/" || b.Header().Get("Location") != "/app/s/d/" || c.Code != 403 {
		t.Error(a.Code, b.Header(), c.Code)
	}
}
