package compat

// The oracle here is not our model. Each real back end says which resource it
// served, and the request must have run the rules of that resource's plain path.

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/go-chi/chi/v5"
	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
)

const served = "served "

// siteFiles has a file at each depth, which holds its plain path under /p.
func siteFiles(folder string) fstest.MapFS {
	site := fstest.MapFS{}
	for _, name := range []string{"b", "a/b", "a/a/a", "a/a/b"} {
		site[folder+name] = &fstest.MapFile{Data: []byte(served + "/p/" + name)}
	}
	return site
}

var (
	muxRoutes = []string{"/b", "/{x}/b", "/a/{x}/a", "/b/{x}/{y}"}
	muxParam  = regexp.MustCompile(`\{.\}`)
)

// plainPathOf answers with the route's path. A value that cannot be written as
// one plain segment stands as "z", which no rule names.
func plainPathOf(route string, value func(*http.Request, string) string) http.HandlerFunc {
	return func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, served, "/p", muxParam.ReplaceAllStringFunc(route, func(param string) string {
			if text := value(req, param[1:2]); text == "a" || text == "b" {
				return text
			}
			return "z"
		}))
	}
}

// backEnds returns those that expect their paths under prefix, which is "/p" or "".
func backEnds(prefix string) map[string]http.Handler {
	mux, chiRouter, ours := http.NewServeMux(), chi.NewRouter(), httprouter.New()
	ours.Templates, ours.KeepEncodedSlashes = true, true
	for _, route := range muxRoutes {
		mux.Handle(prefix+route, plainPathOf(route, (*http.Request).PathValue))
		chiRouter.Handle(prefix+route, plainPathOf(route, chi.URLParam))
		ours.Any(prefix+route, httprouter.FromHandler(plainPathOf(route, func(req *http.Request, name string) string {
			return httprouter.ParamsFromContext(req.Context()).ByName(name)
		})))
	}
	site := siteFiles(strings.TrimPrefix(prefix+"/", "/"))
	return map[string]http.Handler{
		"FileServer": http.FileServerFS(site), "files": &files.Server{FS: site}, "ServeMux": mux, "chi": chiRouter, "Router": ours,
	}
}

func addExactRoutes(r *httprouter.Router, prefix string, h http.Handler) {
	for _, route := range []string{"/:x", "/:x/:y", "/:x/:y/:z", "/:x/:y/:z/"} {
		r.Any(prefix+route, httprouter.FromHandler(h))
	}
}

func placements() map[string]func(*httprouter.Router) {
	all := map[string]func(*httprouter.Router){
		"ServeFiles": func(r *httprouter.Router) { r.ServeFiles("/p/*filepath", http.FS(siteFiles(""))) },
	}
	for name, whole := range backEnds("/p") {
		under := backEnds("")[name]
		all[name+" behind a catch-all"] = func(r *httprouter.Router) { r.Handler("GET", "/p/*rest", whole) }
		all[name+" as NotFound"] = func(r *httprouter.Router) { r.NotFound = whole }
		all[name+" behind StripPrefix"] = func(r *httprouter.Router) { r.Any("/*", httprouter.FromHandler(http.StripPrefix("/p", under))) }
		all[name+" mounted"] = func(r *httprouter.Router) { r.Mount("/p", under) }
		// Only a route that is no catch-all has another spelling for IgnoreTrailingSlash to serve.
		all[name+" behind exact routes"] = func(r *httprouter.Router) { addExactRoutes(r, "/p", whole) }
		all[name+" behind a mounted router's exact routes"] = func(r *httprouter.Router) {
			inner := &httprouter.Router{KeepEncodedSlashes: r.KeepEncodedSlashes, IgnoreTrailingSlash: r.IgnoreTrailingSlash}
			addExactRoutes(inner, "", under)
			r.Mount("/p", inner)
		}
	}
	return all
}

// extend returns every sequence of one to depth of the parts, after /p.
func extend(depth int, parts ...string) (all []string) {
	level := []string{"/p"}
	for range depth {
		var next []string
		for _, path := range level {
			for _, part := range parts {
				next = append(next, path+part)
			}
		}
		all, level = append(all, next...), next
	}
	return all
}

// addSmallRules adds each small rule, and each small exception to a rule on
// everything. They note in ran that they have run.
func addSmallRules(r *httprouter.Router, ran map[string]bool) {
	noting := func(name string) httprouter.Middleware {
		return func(next httprouter.Handle) httprouter.Handle {
			return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
				ran[name] = true
				next(w, req, ps)
			}
		}
	}
	param := "/:x"
	if r.Templates {
		param = "/{x}"
	}
	for _, pattern := range extend(3, "/a", "/b", param) {
		for _, pattern := range []string{pattern, pattern + "/*"} {
			r.Use("GET", pattern, noting("the rule on "+pattern))
			r.Use("GET", "/", noting("the rule on all but "+pattern)).Except("GET " + pattern)
		}
	}
}

func TestWhateverABackEndServesHasRunTheRulesOfItsPlainPath(t *testing.T) {
	parts := []string{"/a", "/b", "/", "/.", "/..", "%2Fa", "%2fb", "%2F", "%2F.", "%2F..", "/%2e", "/a|"}
	spellings, rng := extend(3, parts...), rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		spellings = append(spellings, spellings[len(spellings)-1-rng.IntN(1728)]+parts[rng.IntN(len(parts))])
	}
	for name, place := range placements() {
		for _, set := range []struct{ switches, ignore bool }{{false, false}, {true, false}, {false, true}, {true, true}} {
			switches := set.switches
			t.Run(fmt.Sprint(name, ", switches ", switches, ", IgnoreTrailingSlash ", set.ignore), func(t *testing.T) {
				t.Parallel()
				bare := &httprouter.Router{Templates: switches, KeepEncodedSlashes: switches, HandleHEAD: switches, IgnoreTrailingSlash: set.ignore}
				guarded, ran := *bare, map[string]bool{}
				place(bare)
				place(&guarded)
				addSmallRules(&guarded, ran)
				serve := func(h http.Handler, method, target string) (plain string, rules map[string]bool) {
					clear(ran)
					w, req := httptest.NewRecorder(), &http.Request{Method: method, Header: http.Header{}}
					req.URL, _ = url.ParseRequestURI(target)
					h.ServeHTTP(w, req)
					if plain, ok := strings.CutPrefix(w.Body.String(), served); ok {
						return plain, maps.Clone(ran)
					}
					return "", maps.Clone(ran)
				}
				if set.ignore && strings.HasSuffix(name, "exact routes") {
					if plain, _ := serve(bare, "GET", "/p/a/b/"); plain != "/p/a/b" {
						t.Fatalf("/p/a/b/ serves %q: the test has lost its reach", plain)
					}
				}
				wants, reached := map[string]map[string]bool{}, 0
				for i, target := range spellings {
					plain, _ := serve(bare, "GET", target)
					if plain == "" {
						continue
					}
					if reached++; wants[plain] == nil {
						_, wants[plain] = serve(&guarded, "GET", plain)
					}
					method := []string{"GET", "HEAD"}[i%2]
					_, got := serve(&guarded, method, target)
					for rule := range wants[plain] {
						if !got[rule] {
							t.Fatalf("%s %s serves %s without %s", method, target, plain, rule)
						}
					}
				}
				if reached < 10 {
					t.Errorf("only %d spellings were served: the test has lost its reach", reached)
				}
			})
		}
	}
}

func TestOtherRoutersMountTwoDeep(t *testing.T) {
	show := func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.PathValue("id"), httprouter.ParamsFromContext(req.Context()))
	}
	mux, chiRouter, ours, middle := http.NewServeMux(), chi.NewRouter(), httprouter.New(), httprouter.New()
	ours.SetPathValues = true
	mux.HandleFunc("GET /users/{id}", show)
	chiRouter.Get("/users/{id}", show)
	ours.HandlerFunc("GET", "/users/:id", show)
	middle.Mount("/mux/:v", mux)
	middle.Mount("/chi/:v", chiRouter)
	middle.Mount("/ours/:v", ours)
	s := &site{t: t, router: httprouter.New()}
	s.router.Mount("/t/:tenant", middle)
	s.serve(s.router)
	s.wantBody("GET /t/acme/mux/1/users/a%2Fb", "a/b[{v 1} {tenant acme}]")
	s.wantBody("GET /t/acme/chi/1/users/7", "7[{v 1} {tenant acme}]")
	s.wantBody("GET /t/acme/ours/1/users/7", "7[{id 7} {v 1} {tenant acme}]")
	h, _ := s.do("GET /t/acme/ours/1/USERS/7/", 301)
	s.wantBody("GET "+h.Get("Location"), "7[{id 7} {v 1} {tenant acme}]")
}

// docs/security.md warns of this.
func TestChisCleanPathIsAGapThatGuardingAllOfItCloses(t *testing.T) {
	backEnd, r, ran := chi.NewRouter(), httprouter.New(), ""
	backEnd.Use(chimiddleware.CleanPath)
	backEnd.Get("/api/v1/admin", func(http.ResponseWriter, *http.Request) { ran += "handle" })
	r.Handler("GET", "/api/*", backEnd)
	for _, pattern := range []string{"/api", "/api/v1/admin"} {
		r.Use(httprouter.AnyMethod, pattern, httprouter.FromSteps(func(c *httprouter.Context) error {
			ran += pattern + " "
			return c.Next()
		}))
	}
	if r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/api//v1/%2e/../admin", nil)); ran != "/api handle" {
		t.Errorf("ran %q: the docs are out of date", ran)
	}
}
