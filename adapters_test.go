package httprouter_test

import (
	"context"
	"expvar"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

func TestFromHTTPCarriesParamsAndTheRequest(t *testing.T) {
	r := routerWith("/static")
	r.GET("/u/:id", func(w http.ResponseWriter, req *http.Request, ps Params) {
		echo(req.Context().Value(testKey{}).(string))(w, req, ps)
	})
	r.Use(anyMethod, "/", httprouter.FromHTTP(seeing("a"), seeing("b")), mark("native"), httprouter.FromHTTP(seeing("c")))
	expect(t, r,
		"GET /u/7 -> c id=7 | a[{id 7}] b[{id 7}] native c[{id 7}]",
		"GET /static -> /static | a[] b[] native c[]",
		"GET /none -> 404 | a[] b[] native c[]",
	)
}

func TestTheHandleGetsItsOwnParams(t *testing.T) {
	inner := routerWith("/t/acme/static", "/t/acme/u/:id")
	inner.Use(anyMethod, "/", httprouter.FromHTTP(seeing("in"), func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			forged := context.WithValue(req.Context(), httprouter.ParamsKey, Params{{"id", "forged"}})
			next.ServeHTTP(w, req.WithContext(forged))
		})
	}))
	outer := httprouter.New()
	outer.Handler("GET", "/t/:tenant/*rest", inner)
	expect(t, outer, "GET /t/acme/static -> /t/acme/static | in[]", "GET /t/acme/u/7 -> /t/acme/u/:id id=7 | in[{id 7}]")
}

func TestParamsInTheContextAreACopy(t *testing.T) {
	for _, count := range []int{1, 2, 3, 8, 9} {
		r := &httprouter.Router{ReuseParams: true}
		var kept []context.Context
		r.HandlerFunc("GET", strings.Repeat("/:p", count), func(_ http.ResponseWriter, req *http.Request) {
			kept = append(kept, req.Context())
		})
		for i := range 10 {
			record(r, newRequest("GET", strings.Repeat(fmt.Sprint("/", i), count)))
		}
		for i, ctx := range kept {
			ps := ctx.Value(httprouter.ParamsKey).(Params)
			if len(ps) != count || ps[count-1].Value != fmt.Sprint(i) {
				t.Errorf("request %d with %d Params now has %v", i, count, ps)
			}
		}
	}
}

func TestToHTTP(t *testing.T) {
	adding := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			next(w, req, append(ps, httprouter.Param{Key: "added", Value: "x"}))
		}
	}
	end := seeing("end")(http.NotFoundHandler())
	r := httprouter.New()
	r.Handler("GET", "/u/:id", httprouter.ToHTTP(mark("a"), adding, mark("b"))(end))
	expect(t, r, "GET /u/7 -> 404 | a b end[{id 7} {added x}]")

	wantPanic(t, func() { httprouter.ToHTTP(nil) }, "nil middleware")
	wantPanic(t, func() { httprouter.FromHTTP(nil) }, "nil middleware")
}

func TestFromHTTPCallsEachMiddlewareOnce(t *testing.T) {
	var calls atomic.Int64
	limit := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		calls.Add(1)
		var spent atomic.Int64
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			if spent.Add(1) <= 2 {
				next.ServeHTTP(w, req)
			}
		})
	})
	routers := []*httprouter.Router{httprouter.New(), httprouter.New()}
	var passed atomic.Int64
	for i := range 10 {
		routers[i%2].GET(fmt.Sprint("/", i), func(http.ResponseWriter, *http.Request, Params) { passed.Add(1) })
	}
	for _, r := range routers {
		r.Use(anyMethod, "/", limit)
	}
	atOnce(50, func(i int) { record(routers[i%2], newRequest("GET", fmt.Sprint("/", i%10))) })
	if err := routers[0].Check(); err != nil || calls.Load() != 1 || passed.Load() != 2 {
		t.Errorf("called %d times, and let %d pass: %v", calls.Load(), passed.Load(), err)
	}
}

var expvarRuns atomic.Int64 // a name can be taken only once in a process

func TestMiddlewareMayRegisterACounterWhenItIsCalled(t *testing.T) {
	r, name := routerWith("/a", "/b"), fmt.Sprint("requests", expvarRuns.Add(1))
	r.Use(anyMethod, "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
		expvar.NewInt(name)
		return next
	}))
	expect(t, r, "GET /a -> /a", "GET /b -> /b", "GET /c -> 404")
}

func TestEveryWayOfCallingNextReachesTheRequestsOwnRoute(t *testing.T) {
	var late sync.WaitGroup
	var earlier atomic.Pointer[context.Context]
	for name, c := range map[string]struct {
		times int
		call  func(next http.Handler, w http.ResponseWriter, req *http.Request)
	}{
		"twice": {2, func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req)
			next.ServeHTTP(w, req)
		}},
		"twice at once": {2, func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
			atOnce(2, func(int) { next.ServeHTTP(discard{}, req) })
		}},
		"late": {1, func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
			late.Add(1)
			time.AfterFunc(time.Millisecond, func() {
				defer late.Done()
				next.ServeHTTP(discard{}, req)
			})
		}},
		"with a clone and a fresh context": {1, func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req.Clone(context.Background()))
		}},
		"with an earlier request's context": {1, func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			ctx := req.Context()
			earlier.CompareAndSwap(nil, &ctx)
			next.ServeHTTP(w, req.WithContext(*earlier.Load()))
		}},
		"with a new request in the same context": {1, func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, httptest.NewRequestWithContext(req.Context(), "GET", req.URL.Path, nil))
		}},
	} {
		shared, between, reached := httprouter.FromHTTP(calling(c.call)), new(atomic.Int64), make(chan string, 8)
		r := &httprouter.Router{ReuseParams: true}
		for _, route := range []string{"/a/:id", "/b/:id", "/static"} {
			r.GET(route, func(_ http.ResponseWriter, req *http.Request, ps Params) {
				reached <- fmt.Sprint(route, ps, httprouter.ParamsFromContext(req.Context()))
			})
		}
		r.Use(anyMethod, "/", shared, func(next Handle) Handle {
			return func(w http.ResponseWriter, req *http.Request, ps Params) {
				between.Add(1)
				next(w, req, ps)
			}
		})
		r.Use(anyMethod, "/*", shared, httprouter.FromHTTP(calling(c.call)))
		for _, want := range [][2]string{{"/a/1", "/a/:id[{id 1}] [{id 1}]"}, {"/b/2", "/b/:id[{id 2}] [{id 2}]"}, {"/static", "/static[] []"}} {
			record(r, newRequest("GET", want[0]))
			late.Wait()
			if ran := between.Swap(0); len(reached) != c.times*c.times*c.times || int(ran) != c.times {
				t.Errorf("%s: %s reached its handle %d times, and what lies between %d", name, want[0], len(reached), ran)
			}
			for len(reached) > 0 {
				if got := <-reached; got != want[1] {
					t.Errorf("%s: %s reached %s", name, want[0], got)
				}
			}
		}
	}
}

func TestARequestFromNothingHasNoWayOn(t *testing.T) {
	ctx := context.Background()
	var last context.Context
	r := routerWith("/admin", "/public")
	r.Use(anyMethod, "/", httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		last = req.Context()
		next.ServeHTTP(w, httptest.NewRequestWithContext(ctx, "GET", req.URL.Path, nil))
	})))
	wantPanic(t, func() { record(r, newRequest("GET", "/admin")) }, "no way on", "adapters_test.go")
	ctx = last
	wantPanic(t, func() { record(r, newRequest("GET", "/public")) }, "no way on")
}

func TestFromHTTPOfToHTTPCallsAMiddlewareOnce(t *testing.T) {
	var builds atomic.Int64
	r := routerWith("/a", "/u/:id")
	r.Use(anyMethod, "/", httprouter.FromHTTP(httprouter.ToHTTP(counting(&builds), httprouter.FromHTTP(seeing("in")), func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			next(w, req, append(slices.Clip(ps), httprouter.Param{Key: "added", Value: "x"}))
		}
	})))
	if expect(t, r, "GET /a -> /a added=x | in[]", "GET /u/7 -> /u/:id id=7 added=x | in[{id 7}]"); builds.Load() != 1 {
		t.Errorf("built %d times", builds.Load())
	}
}

func TestFromHTTPLeavesAnOuterRoutersParamsInView(t *testing.T) {
	inner, outer := httprouter.New(), httprouter.New()
	inner.Handler("GET", "/t/acme/static", seeing("end")(http.NotFoundHandler()))
	inner.Use(anyMethod, "/", httprouter.FromHTTP(seeing("a")), httprouter.FromHTTP(seeing("b")))
	outer.Handler("GET", "/t/:tenant/*", inner)
	expect(t, outer, "GET /t/acme/static -> 404 | a[] b[] end[{tenant acme}]")
}

func TestPathValuesOfAnOuterRouterStay(t *testing.T) {
	inner := &httprouter.Router{SetPathValues: true}
	inner.GET("/users/:id", func(w http.ResponseWriter, req *http.Request, _ Params) {
		fmt.Fprint(w, req.PathValue("id"), req.PathValue("v"), " ")
	})
	around := http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		http.StripPrefix("/v1/acme", inner).ServeHTTP(w, req)
		fmt.Fprint(w, req.PathValue("id"))
	})
	mux, router := http.NewServeMux(), &httprouter.Router{SetPathValues: true}
	mux.Handle("/{v}/{id}/", around)
	router.Handler("GET", "/:v/:id/*", around)
	for _, outer := range []http.Handler{mux, router} {
		wantResponse(t, record(outer, httptest.NewRequest("GET", "/v1/acme/users/7", nil)), 200, "7v1 acme")
	}
}

// The race detector is the judge of this one, beside the answer.
func TestALateHandleMayParseTheRequestThatFromHTTPMade(t *testing.T) {
	r, got := httprouter.New(), make(chan string)
	r.POST("/7", func(_ http.ResponseWriter, req *http.Request, _ Params) { got <- req.FormValue("v") })
	r.Use(anyMethod, "/", httprouter.FromHTTP(calling(func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
		go next.ServeHTTP(discard{}, req)
	})))
	for range 200 {
		if record(r, post("", urlEncoded, strings.NewReader("v=1"))); <-got != "1" {
			t.Fatal("the form is lost")
		}
	}
}

func TestMiddlewareSeesWhatAHandleChangesInPlace(t *testing.T) {
	mux, r := http.NewServeMux(), httprouter.New()
	mux.HandleFunc("/a/{id}", func(_ http.ResponseWriter, req *http.Request) {
		*req = *req.WithContext(context.WithValue(req.Context(), testKey{}, "ann"))
	})
	r.Handler("GET", "/a/*", mux)
	r.Use(anyMethod, "/", httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(w, req)
		fmt.Fprint(w, req.Pattern, " ", req.PathValue("id"), " ", req.Context().Value(testKey{}))
	})))
	wantResponse(t, record(r, newRequest("GET", "/a/7")), 200, "/a/{id} 7 ann")
}
