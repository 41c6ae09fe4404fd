//go:build !race

package tests

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// These count from outside the package, where the compiler may inline our
// functions into the caller's and so change what escapes.
func TestAllocations(t *testing.T) {
	viaHTTP := func() Middleware {
		return httprouter.FromHTTP(func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				_ = httprouter.ParamsFromContext(req.Context())
				next.ServeHTTP(w, req)
			})
		})
	}
	threeRules := func(mw ...Middleware) func(*httprouter.Router) {
		return func(r *httprouter.Router) {
			for i, pattern := range []string{"/", "/*", "/a"} {
				r.Use(anyMethod, pattern, mw[i%len(mw)])
			}
		}
	}
	oneRule := func(mw ...Middleware) func(*httprouter.Router) {
		return func(r *httprouter.Router) { r.Use(anyMethod, "/", mw...) }
	}
	next, log := (*Context).Next, slog.New(slog.NewTextHandler(io.Discard, nil))
	for _, c := range []struct {
		name                  string
		handle                Handle
		setUp                 func(*httprouter.Router)
		static, params, reuse float64
	}{
		{"no middleware", nop, nil, 0, 1, 0},
		{"three rules", nop, threeRules(closure), 0, 1, 0},
		{"three rules through FromHTTP", nop, threeRules(viaHTTP(), viaHTTP(), viaHTTP()), 2, 3, 2},
		{"one FromHTTP three times over", nop, threeRules(viaHTTP()), 6, 7, 6},
		{"FromHTTP inside native middleware", nop, oneRule(closure, viaHTTP(), closure, viaHTTP()), 4, 5, 4},
		{"Steps", httprouter.Steps(next, next, next), nil, 1, 3, 2},
		{"FromSteps", nop, oneRule(httprouter.FromSteps(next, next)), 2, 4, 3},
		{"Recovery", nop, oneRule(middleware.Recovery(nil)), 2, 3, 2},
		{"Logger, one of them in slog", nop, oneRule(middleware.Logger(log)), 3, 4, 3},
		{"Logger and Recovery", nop, oneRule(middleware.Logger(log), middleware.Recovery(log)), 3, 4, 3},
		{"one of each kind", httprouter.Steps(next), oneRule(middleware.Logger(log), middleware.Recovery(log), viaHTTP(),
			httprouter.OnError(func(*Context, error) {}), httprouter.FromSteps(next)), 10, 11, 10},
		{"PanicHandler", nop, func(r *httprouter.Router) { r.PanicHandler = func(http.ResponseWriter, *http.Request, any) {} }, 0, 1, 0},
		{"a rule on each of 1,000 values", nop, func(r *httprouter.Router) {
			for i := range 1000 {
				r.Use(anyMethod, fmt.Sprint("/a/*/", i), closure)
			}
		}, 0, 1, 0},
	} {
		r := httprouter.New()
		for _, pattern := range []string{"/a/b", "/a/one/:p", "/a/eight" + strings.Repeat("/:p", 8), "/a/re/:n([0-9]+)", "/a/rest/*p"} {
			r.GET(pattern, c.handle)
		}
		if c.setUp != nil {
			c.setUp(r)
		}
		for _, path := range []string{"/a/b", "/a/one/7", "/a/eight" + strings.Repeat("/7", 8), "/a/re/7", "/a/rest/7/x"} {
			for reuse, want := range map[bool]float64{false: c.params, true: c.reuse} {
				if r.ReuseParams = reuse; path == "/a/b" {
					want = c.static
				}
				w, req := discard{}, newRequest("GET", path)
				if got := testing.AllocsPerRun(100, func() { r.ServeHTTP(w, req) }); got != want {
					t.Errorf("%s, %s, ReuseParams %t: %v allocations, want %v", c.name, path, reuse, got, want)
				}
			}
		}
	}
}

func TestRulesAddNoAllocationToA404(t *testing.T) {
	r, w, req := routerWith("/a/b"), discard{}, newRequest("GET", "/a/nothing")
	without := testing.AllocsPerRun(100, func() { r.ServeHTTP(w, req) })
	r.Use(anyMethod, "/a", closure)
	if with := testing.AllocsPerRun(100, func() { r.ServeHTTP(w, req) }); with != without {
		t.Errorf("%v allocations, and %v without the rule", with, without)
	}
}
