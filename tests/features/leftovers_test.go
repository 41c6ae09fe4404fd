package features

import (
	"fmt"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// wantCollected requires that what is held keeps at most inUse of the objects alive.
func wantCollected(t *testing.T, live *liveObjects, inUse int64, held ...any) {
	t.Helper()
	if left := live.left(); left > inUse {
		t.Errorf("%d objects are alive, want at most %d", left, inUse)
	}
	runtime.KeepAlive(held)
}

// quietAndUnderLoad runs test twice. The second time, during runs its change beside requests.
func quietAndUnderLoad(t *testing.T, name string, test func(t *testing.T, during func(send func(int), change func()))) {
	t.Run(name, func(t *testing.T) { test(t, func(_ func(int), change func()) { change() }) })
	t.Run(name+" under load", func(t *testing.T) { test(t, underLoad) })
}

func forEachRoute(httprouter.RouteInfo) Middleware { return mark("each") }

func TestAGroupsHandlerReplacesThatOfTheSamePrefix(t *testing.T) {
	for method, set := range map[string]func(*httprouter.Group, http.Handler){"GET": (*httprouter.Group).NotFound, "PUT": (*httprouter.Group).MethodNotAllowed} {
		path := map[string]string{"GET": "/api/7/typo", "PUT": "/api/7/users"}[method]
		for _, prefixes := range [][2]string{{"/api", "/api"}, {"/api/:a", "/api/:b"}} {
			quietAndUnderLoad(t, method+prefixes[1], func(t *testing.T, during func(func(int), func())) {
				var live liveObjects
				var builds atomic.Int64
				r := routerWith("/api/7/users")
				r.Use(anyMethod, "/", counting(&builds))
				r.Group("/other").NotFound(named("other"))
				during(func(int) { record(r, newRequest(method, path)) }, func() {
					for i := range 300 {
						update(t, r, func(d *httprouter.Router) {
							set(d.Group(prefixes[i%2]).With(live.middleware()), named(fmt.Sprint("h", i)))
						})
						expect(t, r, fmt.Sprint(method, " ", path, " -> h", i))
					}
				})
				before := builds.Load()
				if expect(t, r, method+" "+path+" -> h299"); builds.Load() > before {
					t.Error("a warm request built middleware")
				}
				expect(t, r, "GET /other/typo -> other")
				wantCollected(t, &live, 1, r)
			})
		}
	}
}

func TestAParentKeepsNoHandleThatItsChildHasRemoved(t *testing.T) {
	for _, depth := range []int{1, 2} {
		quietAndUnderLoad(t, fmt.Sprint("depth ", depth), func(t *testing.T, during func(func(int), func())) {
			var handles, layers liveObjects
			child := routerWith("/kept")
			parent := child
			for range depth {
				parent = mounting("/", parent)
				parent.UsePerRoute(anyMethod, "/", func(info httprouter.RouteInfo) Middleware {
					if info.Path == "/kept" {
						return nil
					}
					return layers.middleware()
				})
			}
			during(func(int) { get(parent, "/x") }, func() {
				for range 1000 {
					update(t, child, func(d *httprouter.Router) { d.Remove("GET", "/x"); d.GET("/x", handles.handle()) })
					get(parent, "/x")
				}
				update(t, child, func(d *httprouter.Router) { d.Remove("GET", "/x") })
			})
			wantCollected(t, &handles, 0, parent)
			get(parent, "/kept") // from which the parent learns of the change
			wantCollected(t, &layers, 0, parent)
		})
	}
}

func TestAnAuditKeepsNoLayerOfARouteThatIsRemovedUnderIt(t *testing.T) {
	for name, audit := range map[string]func(*httprouter.Router){
		"Routes":     func(r *httprouter.Router) { r.Routes() },
		"CheckGuard": func(r *httprouter.Router) { _ = r.CheckGuard("auth") },
		"Check":      func(r *httprouter.Router) { _ = r.Check() },
	} {
		t.Run(name, func(t *testing.T) {
			var layers liveObjects
			child := routerWith("/first", "/kept", "/x")
			parent := mounting("/in", child)
			parent.UsePerRoute(anyMethod, "/", func(info httprouter.RouteInfo) Middleware {
				switch info.Path {
				case "/in/first": // the audit has listed /x, and has yet to reach it
					update(t, child, func(d *httprouter.Router) { d.Remove("GET", "/x") })
					get(parent, "/in/kept")
				case "/in/x":
					return layers.middleware()
				}
				return nil
			})
			audit(parent)
			get(parent, "/in/kept")
			wantCollected(t, &layers, 0, parent)
		})
	}
}

func TestAWarmRequestBuildsNothingHoweverManyRulesUpdatesHaveAdded(t *testing.T) {
	const routes = 1000
	for name, route := range map[string]string{"static": "/x", "with a parameter": "/:id"} {
		quietAndUnderLoad(t, name, func(t *testing.T, during func(func(int), func())) {
			var builds, calls atomic.Int64
			child := httprouter.New()
			for i := range routes {
				child.GET(fmt.Sprint("/r", i, route), nop)
			}
			r := mounting("/api", child)
			r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { calls.Add(1); return counting(&builds) })
			send := func(i int) { r.ServeHTTP(discard{}, newRequest("GET", fmt.Sprint("/api/r", i%routes, "/x"))) }
			sendAll := func() {
				for i := range routes {
					send(i)
				}
			}
			during(send, func() {
				for range 14 {
					update(t, r, func(d *httprouter.Router) { d.Use(anyMethod, "/", pass) })
					sendAll()
				}
			})
			before := builds.Load()
			if sendAll(); builds.Load() > before || calls.Load() != routes {
				t.Errorf("warm requests built %d chains, and UsePerRoute's function ran %d times", builds.Load()-before, calls.Load())
			}
		})
	}
}

// The outer rule holds a request that has been routed, before its inner chain is built.
func TestUsePerRouteRunsOnceForARouteThatIsRemovedUnderARequest(t *testing.T) {
	var calls atomic.Int64
	inner := routerWith("/users/:id")
	inner.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { calls.Add(1); return mark("each") })
	marking(inner, "/users/vip", "vip")
	outer := mounting("/api", inner)
	outer.Use(anyMethod, "/api/users/vip", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			update(t, inner, func(d *httprouter.Router) { d.Remove("GET", "/users/:id") })
			next(w, req, ps)
		}
	})
	expect(t, outer, "GET /api/users/7 -> /users/:id id=7 | each", "GET /api/users/vip -> /users/:id id=vip | each vip", "GET /api/users/7 -> 404")
	if calls.Load() != 1 {
		t.Errorf("it ran %d times", calls.Load())
	}
}

func TestUsePerRouteRunsOnceForEachRouteThatComesAndGoesUnderLoad(t *testing.T) {
	for _, place := range []string{"the router itself", "its parent"} {
		t.Run(place, func(t *testing.T) {
			child := routerWith("/kept")
			r := child
			if place == "its parent" {
				r = mounting("/", child)
			}
			var seen sync.Map
			var again atomic.Int64
			r.UsePerRoute(anyMethod, "/", func(info httprouter.RouteInfo) Middleware {
				if _, ok := seen.LoadOrStore(info.Name, true); ok {
					again.Add(1)
				}
				return pass
			})
			r.Use(anyMethod, "/x/1", pass) // so that the route has two chains
			underLoad(func(i int) { get(r, []string{"/x/0", "/x/1", "/kept"}[i%3]) }, func() {
				briefly(func(i int) {
					update(t, child, func(d *httprouter.Router) {
						d.Add(httprouter.Route{Method: "GET", Path: "/x/:id", Name: fmt.Sprint(i), Handle: nop})
					})
					get(r, "/x/0")
					update(t, child, func(d *httprouter.Router) { d.Remove("GET", "/x/:id") })
				})
			})
			if again.Load() > 0 {
				t.Errorf("it ran again %d times", again.Load())
			}
		})
	}
}

func TestMiddlewareThatFailsToBeBuiltIsTriedAgain(t *testing.T) {
	var neighbours atomic.Int64
	neighbour := func(next http.Handler) http.Handler { neighbours.Add(1); return next }
	fromHTTP := func(failing func(http.Handler) http.Handler) Middleware {
		return httprouter.FromHTTP(neighbour, failing, neighbour)
	}
	for name, add := range map[string]func(r *httprouter.Router, fails func() bool){
		"UsePerRoute's function panics": func(r *httprouter.Router, fails func() bool) {
			r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware { panicIf(fails()); return pass })
		},
		"its middleware panics": func(r *httprouter.Router, fails func() bool) {
			r.UsePerRoute(anyMethod, "/", func(httprouter.RouteInfo) Middleware {
				return func(next Handle) Handle { panicIf(fails()); return next }
			})
		},
		"plain middleware panics": func(r *httprouter.Router, fails func() bool) {
			r.Use(anyMethod, "/", func(next Handle) Handle { panicIf(fails()); return next })
		},
		"FromHTTP panics": func(r *httprouter.Router, fails func() bool) {
			r.Use(anyMethod, "/", fromHTTP(func(next http.Handler) http.Handler { panicIf(fails()); return next }))
		},
		"FromHTTP returns nil": func(r *httprouter.Router, fails func() bool) {
			r.Use(anyMethod, "/", fromHTTP(func(next http.Handler) http.Handler { return map[bool]http.Handler{false: next}[fails()] }))
		},
	} {
		for place, r := range map[string]*httprouter.Router{"a route": routerWith("/a"), "a mount": mounting("/", routerWith("/a"))} {
			t.Run(name+" on "+place, func(t *testing.T) {
				var tries, panics atomic.Int64
				neighbours.Store(0)
				add(r, func() bool { return tries.Add(1) == 1 })
				atOnce(8, func(int) {
					for range 20 {
						if panicOf(func() { expect(t, r, "GET /a -> /a") }) != nil {
							panics.Add(1)
						}
					}
				})
				if n := neighbours.Load(); panics.Load() != 1 || tries.Load() != 2 || n != 0 && n != 2 {
					t.Errorf("%d panics in %d tries, and its two neighbours were built %d times", panics.Load(), tries.Load(), n)
				}
				wantReport(t, r.Check())
			})
		}
	}
}

func panicIf(fails bool) {
	if fails {
		panic("not yet")
	}
}

// churn replaces a route and a rule of each router 2,000 times in all, and then takes them out.
func churn(t *testing.T, live *liveObjects, outer, inner *httprouter.Router) {
	remove := func(d *httprouter.Router) { d.Remove("GET", "/new"); d.RemoveRules("new") }
	for i := range 2000 {
		update(t, []*httprouter.Router{outer, inner}[i%2], func(d *httprouter.Router) {
			remove(d)
			d.GET("/new", live.handle())
			d.Use(anyMethod, "/new", live.middleware()).Named("new")
		})
		get(outer, []string{"/new", "/in/new"}[i%2])
	}
	update(t, outer, remove)
	update(t, inner, remove)
}

// nested returns two routers that have h as a route of each kind, and as NotFound.
func nested(h http.HandlerFunc) (outer, inner *httprouter.Router) {
	outer, inner = httprouter.New(), httprouter.New()
	for _, r := range []*httprouter.Router{outer, inner} {
		r.Handler("GET", "/static", h)
		r.Handler("GET", "/users/:id", h)
		r.Mount("/handler", h)
		r.NotFound = h
		r.Use(anyMethod, "/", httprouter.FromHTTP(passingOn))
		r.UsePerRoute(anyMethod, "/", forEachRoute)
	}
	outer.Mount("/in", inner)
	return outer, inner
}

var nestedRoutes = []string{"/static", "/users/7", "/handler/a", "/in/static", "/in/users/7", "/in/handler/a"}

func TestABlockedRequestKeepsNoLaterTableAlive(t *testing.T) {
	var live liveObjects
	var entered, ended sync.WaitGroup
	release := make(chan struct{})
	outer, inner := nested(func(http.ResponseWriter, *http.Request) { entered.Done(); <-release })
	for _, path := range append([]string{"/typo", "/in/typo"}, nestedRoutes...) {
		entered.Add(1)
		ended.Add(1)
		go func() {
			defer ended.Done()
			get(outer, path)
		}()
	}
	entered.Wait()
	churn(t, &live, outer, inner)
	wantCollected(t, &live, 0, outer)
	close(release)
	ended.Wait()
}

func TestAHandleKeptFromLookupKeepsNoLaterTableAlive(t *testing.T) {
	var live liveObjects
	outer, inner := nested(named("kept"))
	var kept []Handle
	for _, path := range nestedRoutes {
		h, _, _ := outer.Lookup("GET", path)
		if h == nil {
			t.Fatalf("Lookup does not find %s", path)
		}
		kept = append(kept, h)
	}
	churn(t, &live, outer, inner)
	wantCollected(t, &live, 0, outer, kept)
}
