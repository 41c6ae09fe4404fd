package httprouter_test

import (
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestEachChainIsBuiltOnceEvenByFirstRequestsAtOnce(t *testing.T) {
	for range 20 {
		var builds atomic.Int64
		r := routerWith("/a", "/u/:id", "/team/:name")
		r.Use(anyMethod, "/", counting(&builds), mark("m"))
		r.Use(anyMethod, "/team/ops", mark("vip"))
		atOnce(16, func(i int) {
			expect(t, r,
				"GET /a -> /a | m",
				fmt.Sprintf("GET /u/%d -> /u/:id id=%[1]d | m", i),
				"GET /u/.. -> /u/:id id=.. | m",
				"GET /team/ops -> /team/:name name=ops | m vip",
				fmt.Sprintf("GET /team/%d -> /team/:name name=%[1]d | m", i),
				fmt.Sprintf("GET /none%d -> 404 | m", i),
				fmt.Sprintf("GET /u/%d/ -> 301 /u/%[1]d | m", i),
			)
		})
		// One each for /a and /u/:id, two for /team/:name, the 404, other answers.
		if got := builds.Load(); got != 6 {
			t.Fatalf("built %d chains, want 6", got)
		}
	}
}

func TestAFailedBuildFailsWhatItCoversAndNothingElse(t *testing.T) {
	for cause, broken := range map[string]Middleware{
		"no key":         func(Handle) Handle { panic(errors.New("no key")) },
		"returned a nil": func(Handle) Handle { return nil },
		"chain_test.go":  httprouter.FromHTTP(func(http.Handler) http.Handler { return nil }),
	} {
		r := routerWith("/open", "/admin", "/team/:name")
		r.Use(anyMethod, "/", mark("m"))
		r.Use(anyMethod, "/admin", broken)
		r.Use(anyMethod, "/team/ops", broken)
		atOnce(8, func(int) {
			for _, path := range []string{"/admin", "/admin/none", "/admin/", "/x/../admin", "/team/ops"} {
				wantPanic(t, func() { record(r, newRequest("GET", path)) }, cause)
				expect(t, r, "GET /open -> /open | m", "GET /team/web -> /team/:name name=web | m", "GET /none -> 404 | m")
			}
		})
		h, ps, _ := r.Lookup("GET", "/admin")
		wantPanic(t, func() { h(discard{}, newRequest("GET", "/admin"), ps) }, cause)
	}
}

func TestMiddlewareMayUseTheRouterWhileItIsBuilt(t *testing.T) {
	r := routerWith("/login", "/admin")
	r.Use(anyMethod, "/admin", func(Handle) Handle {
		login, _, _ := r.Lookup("GET", "/login")
		return login
	})
	expect(t, r, "GET /admin -> /login")
}

func TestKeptParamsNeverChange(t *testing.T) {
	r := httprouter.New()
	const workers, each = 8, 200
	kept := make(chan Params, workers*each)
	r.GET("/:a/:b", func(_ http.ResponseWriter, _ *http.Request, ps Params) { kept <- ps })
	var readers sync.WaitGroup
	atOnce(workers, func(worker int) {
		for i := range each {
			record(r, newRequest("GET", fmt.Sprintf("/%d-%d/%[1]d-%d", worker, i)))
			readers.Add(1)
			go func(ps Params) {
				defer readers.Done()
				_ = append(ps, httprouter.Param{Key: "junk", Value: "junk"})
				kept <- ps
			}(<-kept)
		}
	})
	readers.Wait()
	close(kept)
	distinct := map[string]bool{}
	for ps := range kept {
		if len(ps) != 2 || ps.ByName("a") != ps.ByName("b") {
			t.Fatalf("kept Params became %v", ps)
		}
		distinct[ps.ByName("a")] = true
	}
	if len(distinct) != workers*each {
		t.Errorf("%d distinct Params are left of %d", len(distinct), workers*each)
	}
}

func TestASwappedRouterDropsNothing(t *testing.T) {
	build := func() *httprouter.Router {
		r := routerWith("/u/:id")
		r.ReuseParams = true
		r.Use(anyMethod, "/u", mark("auth"))
		return r
	}
	var current atomic.Pointer[httprouter.Router]
	current.Store(build())
	atOnce(8, func(worker int) {
		for i := range 500 {
			if worker == 0 {
				current.Store(build())
			}
			expect(t, current.Load(), fmt.Sprintf("GET /u/%d.%d -> /u/:id id=%[1]d.%d | auth", worker, i))
		}
	})
}

// Steps is lent its Params, but another spelling of the path may run middleware
// that keeps them.
func TestParamsAreLentOnlyToAChainThatCopiesThem(t *testing.T) {
	r := httprouter.New()
	r.GET("/a/:x/:y", httprouter.Steps((*Context).Next))
	var kept []Params
	keep := func(Handle) Handle {
		return func(_ http.ResponseWriter, _ *http.Request, ps Params) { kept = append(kept, ps) }
	}
	r.Use(anyMethod, "/b", keep)
	for _, path := range []string{"/a/1/2", "/a/../b", "/a/3/4"} {
		record(r, newRequest("GET", path))
	}
	r.Use(anyMethod, "/", keep)
	for _, path := range []string{"/a/5/6", "/a/7/8", "/a/9/0"} {
		record(r, newRequest("GET", path))
	}
	if got := fmt.Sprint(kept); got != "[[{x ..} {y b}] [{x 5} {y 6}] [{x 7} {y 8}] [{x 9} {y 0}]]" {
		t.Errorf("kept %s", got)
	}
}

type byValue struct{ router httprouter.Router }

func (b byValue) ServeHTTP(w http.ResponseWriter, req *http.Request) { b.router.ServeHTTP(w, req) }

func TestARouterThatIsCopiedForEachRequestKeepsItsChains(t *testing.T) {
	var builds atomic.Int64
	var app byValue
	app.router.Use(anyMethod, "/", counting(&builds))
	for range 100 {
		expect(t, app, "GET /none -> 404")
	}
	if builds.Load() != 1 {
		t.Errorf("built %d chains", builds.Load())
	}
}
