package features

import (
	"fmt"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

// underLoad calls send over and over from several goroutines, for as long as change runs.
func underLoad(send func(i int), change func()) {
	var done atomic.Bool
	atOnce(4, func(worker int) {
		if worker == 0 {
			defer done.Store(true)
			change()
			return
		}
		for i := worker; !done.Load(); i++ {
			if send(i); i%8 == 0 {
				runtime.Gosched()
			}
		}
	})
}

// briefly repeats round for a fifth of a second.
func briefly(round func(i int)) {
	for i, end := 0, time.Now().Add(200*time.Millisecond); time.Now().Before(end); i++ {
		round(i)
	}
}

// update is Update for a change that cannot fail. Any goroutine may call it.
func update(t *testing.T, r *httprouter.Router, change func(draft *httprouter.Router)) {
	t.Helper()
	if err := r.Update(func(draft *httprouter.Router) error { change(draft); return nil }); err != nil {
		t.Error(err)
	}
}

func get(r *httprouter.Router, path string) *httptest.ResponseRecorder {
	return record(r, newRequest("GET", path))
}

// The secret is there only while its guard is, so no instant has it open.
func TestARequestSeesAllTablesAsTheyStoodAtOneInstant(t *testing.T) {
	slow := "/" + strings.Repeat("a", 300) // to match, which keeps the reads of two tables apart
	for _, c := range []struct {
		name, route, path string
		depth             int
		guardsInside      bool
	}{
		{name: "a mount", route: "/secret", path: "/secret"},
		{name: "a slow match", route: "/secret/:id", path: "/secret" + slow},
		{name: "three deep", route: "/secret/:id", path: "/secret" + slow, depth: 1},
		{name: "a guard in the middle", route: "/secret/:id", path: "/secret" + slow, depth: 1, guardsInside: true},
		{name: "an ignored slash", route: "/secret/:id", path: "/secret" + slow + "/"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inner := ignoringSlashes()
			guarded := mounting("/api", inner)
			guarded.GET("/api/secret/:never((a|aa)*b)", nop)
			outer := guarded
			if c.depth > 0 {
				outer = mounting("/", guarded)
			}
			if !c.guardsInside {
				guarded = outer
			}
			var open atomic.Int64
			underLoad(func(i int) {
				switch path := "/api" + c.path; i % 3 {
				case 0:
					if e := outer.Explain("GET", path); e.Status == 0 && len(e.Layers) == 0 {
						open.Add(1)
					}
				default:
					if get(outer, path).Code == 200 {
						open.Add(1)
					}
				}
			}, func() {
				briefly(func(int) {
					update(t, guarded, func(d *httprouter.Router) { d.Use(anyMethod, "/api/secret", deny).Named("auth") })
					update(t, inner, func(d *httprouter.Router) { d.GET(c.route, nop) })
					update(t, inner, func(d *httprouter.Router) { d.Remove("GET", c.route) })
					update(t, guarded, func(d *httprouter.Router) { d.RemoveRules("auth") })
				})
			})
			if open.Load() > 0 {
				t.Errorf("%d requests reached the secret with no guard", open.Load())
			}
		})
	}
}

func TestMiddlewareIsBuiltOnceForARouteWhileUpdatesRemoveOthers(t *testing.T) {
	const routes = 60
	for name, remove := range map[string]func(*httprouter.Router){
		"a route":       func(d *httprouter.Router) { d.Remove("GET", "/spare"); d.GET("/spare", nop) },
		"a rule":        func(d *httprouter.Router) { d.RemoveRules("spare"); marking(d, "/spare", "spare") },
		"a group's 404": func(d *httprouter.Router) { d.Group("/spare").NotFound(named("404")) },
	} {
		t.Run(name, func(t *testing.T) {
			briefly(func(int) {
				var byRule, perRoute, byWith atomic.Int64
				r := httprouter.New()
				r.Use(anyMethod, "/r", counting(&byRule))
				r.UsePerRoute(anyMethod, "/r", func(httprouter.RouteInfo) Middleware { perRoute.Add(1); return pass })
				r.Use(anyMethod, "/r/*/vip", pass) // so that the routes with a parameter have no one chain
				for i := range routes {
					r.With(counting(&byWith)).GET(fmt.Sprint("/r/", i, []string{"/x", "/:id"}[i%2]), nop)
				}
				var sent atomic.Int64
				underLoad(func(int) { get(r, fmt.Sprint("/r/", sent.Add(1)/2%routes, "/x")) }, func() {
					for sent.Load() < 4*routes {
						update(t, r, remove)
						runtime.Gosched()
					}
				})
				if got := [...]int64{byRule.Load(), perRoute.Load(), byWith.Load()}; got != [...]int64{routes, routes, routes} {
					t.Fatalf("Use, UsePerRoute and With built %v times for %d routes", got, routes)
				}
			})
		})
	}
}
