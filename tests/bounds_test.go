//go:build !race

package tests

import (
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// closure costs what real middleware costs a chain, and does nothing.
func closure(next Handle) Handle {
	return func(w http.ResponseWriter, req *http.Request, ps Params) { next(w, req, ps) }
}

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func wantBoundedHeap(t *testing.T, r *httprouter.Router, requests int, path func(i int) string) {
	r.NotFound = http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	req, before := newRequest("GET", ""), liveHeap()
	for i := range requests {
		req.URL.Path = path(i)
		r.ServeHTTP(discard{}, req)
	}
	grown := liveHeap() - before
	runtime.KeepAlive(r)
	if t.Logf("the live heap grew by %.1f MiB", float64(grown)/(1<<20)); grown >= 16<<20 {
		t.Fail()
	}
}

func TestAMillionPathsKeepTheHeapBounded(t *testing.T) {
	skipIfShort(t)
	r := &httprouter.Router{}
	r.GET("/t/:a/:b/*rest", nop)
	for i := range 500 {
		r.Use(anyMethod, fmt.Sprint("/:top/", i), closure)
		r.Use(anyMethod, fmt.Sprint("/:top/*/", i), closure)
	}
	wantBoundedHeap(t, r, 1_000_000, func(i int) string {
		form := []string{"/t/%d/%d/%d", "/none/%d/%d/%d", "/t/%d/%d/../%d", "/none//%d/./%d/%d"}[i%4]
		return fmt.Sprintf(form, i/4%500, i/2000, i)
	})
}

// combining returns 20 rules, each of which covers an "x" in one place of 20.
func combining(mw Middleware) *httprouter.Router {
	r := &httprouter.Router{}
	r.GET("/t/*rest", nop)
	for i := range 20 {
		r.Use(anyMethod, strings.Repeat("/*", i+1)+"/x", mw)
	}
	return r
}

var bitsToSegments = strings.NewReplacer("0", "/o", "1", "/x")

func combination(i int) string {
	return bitsToSegments.Replace(strconv.FormatInt(int64(1<<20|i), 2)[1:])
}

func TestRulesThatCombineInAMillionWaysKeepTheHeapBounded(t *testing.T) {
	skipIfShort(t)
	wantBoundedHeap(t, combining(closure), 1<<20, func(i int) string {
		switch i % 16 {
		case 0:
			return "/t" + combination(i) + "/."
		case 1:
			return "/none" + combination(i)
		}
		return "/t" + combination(i)
	})
}

func TestJunkDoesNotCrowdOutCleanPaths(t *testing.T) {
	var builds atomic.Int64
	r := combining(counting(&builds))
	r.Use(anyMethod, "/", mark("m"))
	buildsAgain := func(path string) bool {
		record(r, newRequest("GET", path))
		before := builds.Load()
		if record(r, newRequest("GET", path)).Header().Get("Ran") != "m" {
			t.Fatalf("%s skipped its middleware", path)
		}
		return builds.Load() > before
	}
	for i := range 20_000 {
		record(r, newRequest("GET", "/t"+combination(i)+"/."))
		record(r, newRequest("GET", "/none"+combination(i)))
	}
	last := combination(1<<20 - 1)
	if !buildsAgain("/t"+last+"/.") || !buildsAgain("/none"+last) {
		t.Error("the junk did not use up its budgets")
	}
	if buildsAgain("/t" + last) {
		t.Error("a clean path's chain was not kept")
	}
}

// tenants returns a router with a rule for each of 1,000 values, and a path
// for each route and value.
func tenants(routes int, mw ...Middleware) (*httprouter.Router, func(i int) string) {
	r := &httprouter.Router{}
	for i := range routes {
		r.GET(fmt.Sprint("/t/:tenant/r", i), nop)
	}
	for i := range 1000 {
		r.Use(anyMethod, fmt.Sprint("/t/", i), mw...)
	}
	return r, func(i int) string { return fmt.Sprint("/t/", i%1000, "/r", i/1000) }
}

func TestRulesOnOneValueHaveTheWholeBudget(t *testing.T) {
	const routes = 16 // 16,000 chains that weigh 4 each
	var builds atomic.Int64
	r, path := tenants(routes, counting(&builds))
	for i := range 2 * routes * 1000 {
		record(r, newRequest("GET", path(i%(routes*1000))))
	}
	if got := builds.Load(); got != routes*1000 {
		t.Errorf("built %d chains for %d pairs of route and rule", got, routes*1000)
	}
}

func TestRulesOnOneValueKeepTheHeapBounded(t *testing.T) {
	skipIfShort(t)
	r, path := tenants(100, slices.Repeat([]Middleware{closure}, 100)...)
	wantBoundedHeap(t, r, 100_000, path)
}

func TestShortcutsKeepTheHeapBounded(t *testing.T) {
	const routes = 3000
	r, path := tenants(routes, closure)
	wantBoundedHeap(t, r, 2*routes, func(i int) string { return path(i / 2 * 1000) })
}

func TestRoutesPastTheBudgetForShortcutsRunTheirRules(t *testing.T) {
	const routes = 300
	r := &httprouter.Router{}
	for i := range routes {
		r.GET(fmt.Sprint("/t/:tenant/r", i), echo(fmt.Sprint("r", i)))
	}
	for i := range 1000 {
		r.Use(anyMethod, fmt.Sprint("/t/", i), mark(fmt.Sprint("m", i)))
	}
	for i := range 3 * routes {
		expect(t, r,
			fmt.Sprintf("GET /t/0/r%d -> r%[1]d tenant=0 | m0", i%routes),
			fmt.Sprintf("GET /t/other/r%d -> r%[1]d tenant=other", i%routes),
			fmt.Sprintf("GET /t/999/r%d -> r%[1]d tenant=999 | m999", i%routes))
	}
}

// A search that tried every case of every letter, or every mix of text and
// parameter, would need 2^60 steps here.
func TestCaseRepairIsNotExponential(t *testing.T) {
	const depth = 60
	r := httprouter.New()
	for i := range depth {
		for _, fork := range []string{"/A", "/:p", "/:r(.)"} {
			r.GET(strings.Repeat("/a", i)+fork+strings.Repeat("/:q", depth-i-1)+"/end", nop)
		}
	}
	path := strings.Repeat("/A", depth)
	expect(t, r, "GET "+path+"/miss -> 404", "GET "+path+"/END -> 301 "+strings.Repeat("/a", depth-1)+"/A/end")
}

func TestThreeHundredParameters(t *testing.T) {
	var pattern, path, params string
	for i := range 300 {
		pattern, path, params = pattern+fmt.Sprint("/:p", i), path+fmt.Sprint("/", i), params+fmt.Sprintf(" p%d=%[1]d", i)
	}
	for _, reuse := range []bool{false, true} {
		r := routerWith(pattern)
		r.ReuseParams = reuse
		r.Use(anyMethod, path, httprouter.FromHTTP(), mark("m"))
		expect(t, r, "GET "+path+" -> "+pattern+params+" | m", "GET "+path+"/ -> 301 "+path+" | m")
	}
}

func TestAThousandRulesOnOnePath(t *testing.T) {
	r, ran := routerWith("/a"), ""
	for i := range 1000 {
		r.Use(anyMethod, fmt.Sprintf("/:p(a|%d)", i), mark(fmt.Sprint(i)))
		ran += fmt.Sprint(" ", i)
	}
	expect(t, r, "GET /a -> /a |"+ran, "GET /a/b -> 404 |"+ran, "GET //a -> 301 /a |"+ran)
}

func TestAHundredThousandRoutes(t *testing.T) {
	skipIfShort(t)
	var builds atomic.Int64
	r := httprouter.New()
	r.Use(anyMethod, "/", counting(&builds), mark("m"))
	r.Use(anyMethod, "/*/vip", mark("vip")) // so that no route settles
	const count = 100_000
	for i := range count {
		r.GET(fmt.Sprintf("/r%d/:id", i), echo(fmt.Sprint(i)))
	}
	for i := range 2 * count {
		if got := summary(record(r, newRequest("GET", fmt.Sprintf("/r%d/x", i%count)))); got != fmt.Sprint(i%count, " id=x | m") {
			t.Fatalf("route %d gave %s", i%count, got)
		}
	}
	if builds.Load() != count {
		t.Errorf("built %d chains for %d routes", builds.Load(), count)
	}
}

func TestTheBudgetGrowsWithRoutesThatComeAfterTheFirstRequest(t *testing.T) {
	const count = 20_000
	var builds atomic.Int64
	r := httprouter.New()
	r.Use(anyMethod, "/", counting(&builds))
	r.Use(anyMethod, "/*/vip", closure)
	r.Explain("GET", "/")
	for i := range count {
		r.GET(fmt.Sprintf("/r%d/:id", i), nop)
	}
	for i := range 2 * count {
		record(r, newRequest("GET", fmt.Sprintf("/r%d/x", i%count)))
	}
	if builds.Load() != count {
		t.Errorf("built %d chains for %d routes", builds.Load(), count)
	}
}

func TestThousandsOfUpdatesLeaveTheHeapFlat(t *testing.T) {
	skipIfShort(t)
	r, inner := routerWith("/kept/:id"), routerWith("/kept")
	r.Mount("/api", inner)
	heavy := func() Middleware {
		ballast := make([]byte, 1<<10)
		return func(next Handle) Handle {
			return func(w http.ResponseWriter, req *http.Request, ps Params) {
				runtime.KeepAlive(ballast)
				next(w, req, ps)
			}
		}
	}
	round := func(i int) {
		for _, each := range []*httprouter.Router{r, inner} {
			_ = each.Update(func(draft *httprouter.Router) error { // a third fail, by design
				draft.Remove("GET", "/new")
				draft.RemoveRules("new")
				draft.With(heavy()).GET("/new", nop)
				draft.Use(anyMethod, "/", heavy()).Named("new")
				draft.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { return heavy() }).Named("new")
				if err := draft.Check(); err != nil {
					t.Fatal(err)
				}
				return map[int]error{0: http.ErrAbortHandler}[i%3]
			})
			for _, path := range []string{"/kept/1", "/new", "/api/new", "/api/kept", "/none", "/kept/1/", "/x/../new"} {
				record(r, newRequest("GET", path))
			}
		}
	}
	round(1)
	before := liveHeap()
	for i := range 3000 {
		round(i)
	}
	grown := liveHeap() - before
	runtime.KeepAlive(r)
	if t.Logf("the live heap grew by %d bytes", grown); grown > 64<<10 {
		t.Fail()
	}
}
