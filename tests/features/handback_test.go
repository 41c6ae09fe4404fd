package features

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/hosts"
	"github.com/julienschmidt/httprouter/middleware"
)

type stepKey struct{}

// idleLayers returns middleware of each kind that leaves a request as it is.
func idleLayers() map[string]Middleware {
	quiet := slog.New(slog.NewTextHandler(io.Discard, nil))
	return map[string]Middleware{
		"nothing":     pass,
		"plain":       mark("plain"),
		"FromHTTP":    httprouter.FromHTTP(wrapped),
		"ToHTTP":      httprouter.FromHTTP(httprouter.ToHTTP(mark("plain"))),
		"Logger":      middleware.Logger(quiet),
		"Recovery":    middleware.Recovery(quiet),
		"Timeout":     middleware.Timeout(time.Hour),
		"ErrorPages":  middleware.ErrorPages(map[int]http.Handler{418: named("teapot")}),
		"OnError":     httprouter.OnError(func(*Context, error) {}),
		"a step":      httprouter.FromSteps(func(c *Context) error { return c.Next() }),
		"Context.Set": httprouter.FromSteps(func(c *Context) error { c.Set(stepKey{}, 1); return c.Next() }),
	}
}

// withAndWithoutABody returns a GET, and a POST of a form.
func withAndWithoutABody(target string) []*http.Request {
	return []*http.Request{httptest.NewRequest("GET", target, nil), postForm(target, "role=admin")}
}

func postForm(target, body string) *http.Request {
	req := httptest.NewRequest("POST", target, strings.NewReader(body))
	req.Header.Set("Content-Type", urlEncoded)
	return req
}

// inPlace is the changes that net/http shows to middleware further out. Each makes what it reads "new".
var inPlace = map[string]struct {
	change func(*http.Request)
	read   func(*http.Request) any
}{
	"context": {
		func(req *http.Request) { *req = *req.WithContext(context.WithValue(req.Context(), testKey{}, "new")) },
		func(req *http.Request) any { return req.Context().Value(testKey{}) },
	},
	"RemoteAddr": {func(req *http.Request) { req.RemoteAddr = "new" }, func(req *http.Request) any { return req.RemoteAddr }},
	"Host":       {func(req *http.Request) { req.Host = "new" }, func(req *http.Request) any { return req.Host }},
	"Pattern":    {func(req *http.Request) { req.Pattern = "new" }, func(req *http.Request) any { return req.Pattern }},
	"a header":   {func(req *http.Request) { req.Header.Set("X", "new") }, func(req *http.Request) any { return req.Header.Get("X") }},
	"Header":     {func(req *http.Request) { req.Header = http.Header{"X": {"new"}} }, func(req *http.Request) any { return req.Header.Get("X") }},
	"the query":  {func(req *http.Request) { req.URL.RawQuery = "new" }, func(req *http.Request) any { return req.URL.RawQuery }},
	"URL": {
		func(req *http.Request) { u := *req.URL; u.Fragment, req.URL = "new", &u },
		func(req *http.Request) any { return req.URL.Fragment },
	},
}

// wantHandedBack has build put change inside of see, and requires see to find each change.
func wantHandedBack(t *testing.T, target string, build func(see, change func(*http.Request)) http.Handler) {
	t.Helper()
	for what, c := range inPlace {
		var got any
		h := build(func(req *http.Request) { got = c.read(req) }, c.change)
		for _, req := range withAndWithoutABody(target) {
			got = nil
			method := req.Method
			if record(h, req); got != "new" {
				t.Errorf("after a %s, %s is %v", method, what, got)
			}
		}
	}
}

func changing(change func(*http.Request)) Handle {
	return func(_ http.ResponseWriter, req *http.Request, _ Params) { change(req) }
}

// around returns h inside net/http middleware that calls see after it.
func around(h http.Handler, see func(*http.Request)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { h.ServeHTTP(w, req); see(req) })
}

func TestMiddlewareSeesAHandlesChangesThroughAnyTwoLayers(t *testing.T) {
	for outerName, outer := range idleLayers() {
		for innerName, inner := range idleLayers() {
			t.Run(outerName+", "+innerName, func(t *testing.T) {
				wantHandedBack(t, "/users/7", func(see, change func(*http.Request)) http.Handler {
					r := httprouter.New()
					for _, mw := range []Middleware{after(see), outer, inner} {
						r.Use(anyMethod, "/", mw)
					}
					r.Any("/users/:id", changing(change))
					return r
				})
			})
		}
	}
}

func TestMiddlewareSeesTheChangesOfMiddlewareFurtherIn(t *testing.T) {
	for name, between := range idleLayers() {
		for _, target := range []string{"/users/7", "/typo", "/users/7/"} {
			t.Run(name+target, func(t *testing.T) {
				wantHandedBack(t, target, func(see, change func(*http.Request)) http.Handler {
					r := httprouter.New()
					r.Use(anyMethod, "/", after(see), between, httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
						change(req)
						next.ServeHTTP(w, req)
					})))
					r.Any("/users/:id", nop)
					return r
				})
			})
		}
	}
}

func TestMiddlewareAroundTheRouterSeesTheChangesOfEachKindOfHandler(t *testing.T) {
	for name, add := range map[string]func(*httprouter.Router, http.HandlerFunc){
		"Handler":    func(r *httprouter.Router, h http.HandlerFunc) { r.Any("/users/:id", httprouter.FromHandler(h)) },
		"HandleFunc": func(r *httprouter.Router, h http.HandlerFunc) { r.HandleFunc("/users/{id}", h) },
		"Steps": func(r *httprouter.Router, h http.HandlerFunc) {
			r.Any("/users/:id", httprouter.Steps(func(c *Context) error { h(c.Writer, c.Request); return nil }))
		},
		"an ignored slash": func(r *httprouter.Router, h http.HandlerFunc) {
			r.IgnoreTrailingSlash = true
			r.Any("/users/:id/", httprouter.FromHandler(h))
		},
		"NotFound":      func(r *httprouter.Router, h http.HandlerFunc) { r.NotFound, r.BasePath = h, "/base" },
		"a group's 404": func(r *httprouter.Router, h http.HandlerFunc) { r.Group("/users").With(mark("m")).NotFound(h) },
		"a group's 405": func(r *httprouter.Router, h http.HandlerFunc) {
			r.PUT("/users/:id", nop)
			r.Group("/users").With(mark("m")).MethodNotAllowed(h)
		},
	} {
		for _, host := range []string{"acme.example.com", "{tenant}.example.com"} {
			t.Run(name+" on "+host, func(t *testing.T) {
				wantHandedBack(t, "http://acme.example.com/users/7", func(see, change func(*http.Request)) http.Handler {
					r, m := httprouter.New(), new(hosts.Mux)
					add(r, func(_ http.ResponseWriter, req *http.Request) { change(req) })
					m.Handle(host, r)
					return around(m, see)
				})
			})
		}
	}
}

func TestMiddlewareAroundHostsSeesThePattern(t *testing.T) {
	mux := http.NewServeMux()
	mux.Handle("/users/{id}", named("user"))
	r := httprouter.New()
	r.Any("/users/:id", nop)
	for _, host := range []string{"acme.example.com", "*.example.com", "{tenant}.example.com"} {
		for want, h := range map[string]http.Handler{"/users/:id": r, "/users/{id}": mux} {
			m := new(hosts.Mux)
			m.Handle(host, h)
			for _, req := range withAndWithoutABody("http://acme.example.com/users/7") {
				if record(m, req); req.Pattern != want || req.PathValue("tenant") != "" {
					t.Errorf("%s on %s: the Pattern is %q, and the tenant %q", req.Method, host, req.Pattern, req.PathValue("tenant"))
				}
			}
		}
	}
}

func TestAMountHandsBackNothingButAParsedForm(t *testing.T) {
	for _, what := range []string{"context", "RemoteAddr", "Host", "Pattern", "Header", "URL", "the query"} {
		h := http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) { req.FormValue("role"); inPlace[what].change(req) })
		inner := httprouter.New()
		inner.Handler("POST", "/a", h)
		for _, mounted := range []http.Handler{h, inner} {
			for _, hasRule := range []bool{false, true} {
				r := mounting("/in", mounted)
				see := func(req *http.Request) {
					if inPlace[what].read(req) == "new" || req.PostForm.Get("role") != "admin" {
						t.Errorf("outside a mounted %T, %s is %v and the form %v", mounted, what, inPlace[what].read(req), req.PostForm)
					}
				}
				if hasRule {
					r.Use(anyMethod, "/", after(see))
				}
				record(around(r, see), postForm("/in/a", "role=admin"))
			}
		}
	}
}

func TestTimeoutHandsBackAContextsValuesButNotItsDeadline(t *testing.T) {
	r := httprouter.New()
	r.Use(anyMethod, "/", middleware.Timeout(time.Hour))
	r.Any("/", changing(inPlace["context"].change))
	for _, req := range withAndWithoutABody("/") {
		record(r, req)
		ctx := req.Context()
		if _, has := ctx.Deadline(); has || ctx.Err() != nil || context.Cause(ctx) != nil || ctx.Value(testKey{}) != "new" {
			t.Errorf("%s: the context is %v, with %v", req.Method, ctx, ctx.Err())
		}
	}
}

func changeAll(req *http.Request) {
	for _, c := range inPlace {
		c.change(req)
	}
}

// readAll returns the changes that req has.
func readAll(req *http.Request) (found []string) {
	for what, c := range inPlace {
		if c.read(req) == "new" {
			found = append(found, what)
		}
	}
	return found
}

// This and the next tests are for the race detector too.
func TestAHandleThatOutlivesItsTimeoutHandsNothingBack(t *testing.T) {
	for name, between := range idleLayers() {
		for _, req := range withAndWithoutABody("/users/7") {
			ended := make(chan struct{})
			r := httprouter.New()
			r.Use(anyMethod, "/", after(func(req *http.Request) { readAll(req) }), middleware.Timeout(time.Millisecond), func(next Handle) Handle {
				return func(w http.ResponseWriter, req *http.Request, ps Params) { defer close(ended); next(w, req, ps) }
			}, between)
			r.Any("/users/:id", changing(func(req *http.Request) {
				changeAll(req)
				<-req.Context().Done()
				changeAll(req)
			}))
			status := record(r, req).Code
			readAll(req)
			if <-ended; status != 503 || readAll(req) != nil {
				t.Errorf("%s through %s: %d, with a new %v", req.Method, name, status, readAll(req))
			}
		}
	}
}

func TestMiddlewareMayCallNextLateOrTwiceOnCopiesWhileChangesAreHandedBack(t *testing.T) {
	for name, between := range idleLayers() {
		for _, waits := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " waits=", waits), func(t *testing.T) {
				var calls sync.WaitGroup
				twice := calling(func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
					for range 2 {
						own := req.Clone(context.WithoutCancel(req.Context()))
						calls.Add(1)
						go func() {
							defer calls.Done()
							if record(next, own); len(readAll(own)) != len(inPlace) {
								t.Errorf("its copy has only a new %v", readAll(own))
							}
						}()
					}
					if waits {
						calls.Wait()
					}
				})
				r := httprouter.New()
				r.Use(anyMethod, "/", after(func(req *http.Request) { readAll(req) }), httprouter.FromHTTP(twice), between)
				r.Any("/users/:id", changing(func(req *http.Request) {
					changeAll(req)
					req.Header.Set("X", "new")
				}))
				for range 5 {
					for _, req := range withAndWithoutABody("/users/7") {
						record(r, req)
						readAll(req)
						if calls.Wait(); readAll(req) != nil {
							t.Errorf("the server's request has a new %v", readAll(req))
						}
					}
				}
			})
		}
	}
}

// With plain net/http this has no race, as the handle only reads.
func TestMiddlewareMayPassOnItsOwnRequestLateAndTwiceAtOnce(t *testing.T) {
	for name, between := range idleLayers() {
		t.Run(name, func(t *testing.T) {
			var calls sync.WaitGroup
			r := httprouter.New()
			r.Use(anyMethod, "/", after(func(req *http.Request) { readAll(req) }), httprouter.FromHTTP(calling(func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
				for range 2 {
					calls.Add(1)
					go func() {
						defer calls.Done()
						if got := record(next, req).Header().Get("Route"); got != "user id=7" {
							t.Errorf("the late call gets %q", got)
						}
					}()
				}
			})), between)
			r.Any("/users/:id", func(w http.ResponseWriter, req *http.Request, ps Params) { readAll(req); echo("user")(w, req, ps) })
			for range 10 {
				for _, req := range withAndWithoutABody("/users/7") {
					record(r, req)
					readAll(req)
					calls.Wait()
				}
			}
		})
	}
}

func TestAFieldThatMiddlewareDeletesFromTheFormStaysDeleted(t *testing.T) {
	parsing := httprouter.FromSteps(func(c *Context) error { c.FormValue("role"); return c.Next() })
	deleting := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		req.Form.Del("role")
		req.PostForm.Del("role")
		next.ServeHTTP(w, req)
	}))
	for reader, handle := range map[string]Handle{
		"FormValue": func(w http.ResponseWriter, req *http.Request, _ Params) {
			fmt.Fprint(w, "role=", req.FormValue("role"))
		},
		"PostFormValue": func(w http.ResponseWriter, req *http.Request, _ Params) {
			fmt.Fprint(w, "role=", req.PostFormValue("role"))
		},
		"a step": httprouter.Steps(func(c *Context) error {
			role, _ := c.FormValue("role").Text()
			return c.Text(200, "role="+role)
		}),
	} {
		for name, between := range idleLayers() {
			t.Run(reader+" behind "+name, func(t *testing.T) {
				inner, plain := httprouter.New(), httprouter.New()
				inner.POST("/a", handle)
				plain.POST("/a", handle)
				for _, r := range []*httprouter.Router{plain, mounting("/", inner), mounting("/", wrapped(inner))} {
					r.Use(anyMethod, "/", parsing, deleting, between)
					for _, body := range []string{"role=admin", "role=admin&name=ann"} {
						wantResponse(t, record(r, postForm("/a", body)), 200, "role=")
					}
				}
			})
		}
	}
}

func TestAHandleGetsItsOwnParamsWhateverARouterInMiddlewareFound(t *testing.T) {
	for routing, register := range map[string]func(m *httprouter.Router, next http.Handler){
		"Handler":    func(m *httprouter.Router, next http.Handler) { m.Handler("GET", "/users/:who/avatar", next) },
		"HandleFunc": func(m *httprouter.Router, next http.Handler) { m.HandleFunc("/users/{who}/avatar", next.ServeHTTP) },
		"no Params":  func(m *httprouter.Router, next http.Handler) { m.Handler("GET", "/users/7/avatar", next) },
		"NotFound":   func(m *httprouter.Router, next http.Handler) { m.NotFound = next },
		"Mount":      func(m *httprouter.Router, next http.Handler) { m.Mount("/:who", next) },
		"with a rule": func(m *httprouter.Router, next http.Handler) {
			m.Use(anyMethod, "/", httprouter.FromHTTP(wrapped))
			m.Handler("GET", "/users/:who/avatar", next)
		},
	} {
		for route, want := range map[string]string{"/users/:id/:part": "own id=7 part=avatar", "/users/7/avatar": "own"} {
			for name, between := range idleLayers() {
				t.Run(routing+route+" behind "+name, func(t *testing.T) {
					for _, handle := range []Handle{echo("own"), httprouter.FromHandler(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
						echo("own")(w, req, httprouter.ParamsFromContext(req.Context()))
					}))} {
						r := httprouter.New()
						r.Use(anyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
							m := httprouter.New()
							register(m, next)
							return m
						}), between)
						r.GET(route, handle)
						if got := sendRaw(r, "GET", "/users/7/avatar").Header().Get("Route"); got != want {
							t.Errorf("got %q, want %q", got, want)
						}
					}
				})
			}
		}
	}
}
