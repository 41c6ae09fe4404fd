package features

import (
	"errors"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// addEverything registers one of each thing that Clear removes.
func addEverything(r *httprouter.Router) {
	r.Add(httprouter.Route{Method: "GET", Path: "/api/users", Name: "users", Handle: echo("users")})
	r.Any("/any", echo("any"))
	r.HandleFunc("PURGE /tree/", named("tree"))
	r.Mount("/router", routerWith("/a"))
	r.Mount("/handler", named("handler"))
	r.Group("/api").NotFound(named("api's 404"))
	r.Group("/api").MethodNotAllowed(named("api's 405"))
	marking(r, "/api", "auth")
	r.UsePerRoute(anyMethod, "/router", func(httprouter.RouteInfo) Middleware { return mark("each") })
}

var servedByEverything = []string{
	"GET /api/users -> users | auth", "PUT /any -> any", "PURGE /tree/a -> tree", "GET /router/a -> /a | each",
	"GET /handler/a -> handler", "GET /api/typo -> api's 404 | auth", "PUT /api/users -> api's 405 | auth",
}

func TestClearRemovesAllThatWasRegistered(t *testing.T) {
	for name, clearAll := range map[string]func(*httprouter.Router){
		"directly":     (*httprouter.Router).Clear,
		"in an Update": func(r *httprouter.Router) { update(t, r, (*httprouter.Router).Clear) },
	} {
		t.Run(name, func(t *testing.T) {
			r := httprouter.New()
			outer := mounting("/in", r)
			addEverything(r)
			expect(t, r, servedByEverything...)
			expect(t, outer, "GET /in/api/users -> users | auth")

			clearAll(r)
			expectAgreed(t, r, "GET /api/users -> 404", "PUT /any -> 404", "PURGE /tree/a -> 404", "PURGE /tree -> 404",
				"GET /router/a -> 404", "GET /handler/a -> 404", "GET /api/typo -> 404", "PUT /api/users -> 404", "OPTIONS * -> 404")
			expectAgreed(t, outer, "GET /in/api/users -> 404")
			if _, err := r.URL("users"); err == nil || len(r.Routes()) > 0 {
				t.Errorf("URL gives %v, and Routes %v", err, r.Routes())
			}
			r.POST("/api/users", nop)
			expectAgreed(t, r, "PUT /api/users -> 405 OPTIONS,POST", "POST /api/users -> 200")

			clearAll(r)
			addEverything(r)
			expect(t, r, servedByEverything...)
		})
	}
}

func TestClearLeavesTheFieldsAndTheRoutersThatWereMounted(t *testing.T) {
	r, inner := templateRouter("/old"), routerWith("/a")
	r.NotFound = named("own 404")
	r.Mount("/in", inner)
	r.Clear()
	r.GET("/{id}/x", echo("new"))
	expect(t, r, "GET /old -> own 404", "GET /7/x -> new id=7")
	expect(t, inner, "GET /a -> /a")
	new(httprouter.Router).Clear()
}

func TestClearIsAllowedWhereRemoveIs(t *testing.T) {
	r := httprouter.New()
	addEverything(r)
	var kept *httprouter.Router
	wantReport(t, r.Update(func(draft *httprouter.Router) error {
		kept = draft
		draft.Clear()
		return errors.New("dropped")
	}), "dropped")
	wantReport(t, r.Update(func(*httprouter.Router) error { r.Clear(); return nil }), "in an Update")
	wantPanic(t, kept.Clear, "has returned")
	expect(t, r, servedByEverything...)
}

func TestAReloadWithClearShowsNoRequestAHalfTableAndKeepsNothing(t *testing.T) {
	var live liveObjects
	r := httprouter.New()
	addEverything(r)
	underLoad(func(i int) { expect(t, r, servedByEverything[i%len(servedByEverything)]) }, func() {
		briefly(func(int) {
			update(t, r, func(draft *httprouter.Router) {
				draft.Clear()
				addEverything(draft)
				draft.Use(anyMethod, "/", live.middleware())
			})
		})
	})
	update(t, r, (*httprouter.Router).Clear)
	wantCollected(t, &live, 0, r)
}
