package snippet

import (
	"net/http"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func notesRouter() *httprouter.Router {
	r := httprouter.New()
	r.GET("/api/status", showRoute)
	r.GET("/api/notes/:id", showRoute)
	r.DELETE("/api/notes/:id", showRoute)
	addPermissions(r, func(req *http.Request, permission string) bool { return req.Header.Get("Authorization") == permission })
	return r
}

func TestEachRouteNeedsItsOwnPermission(t *testing.T) {
	r := notesRouter()
	r.HandleHEAD = true
	if err := r.Check(); err != nil {
		t.Error(err)
	}
	if err := r.CheckGuard("permission", "GET /api/status"); err != nil {
		t.Error(err)
	}
	c := serve(t, r)
	c.expect("GET /api/status -> 200", "GET /api/notes/7 -> 403", "HEAD /api/notes/7 -> 403", "GET /api/nothing -> 404", "PUT /api/notes/7 -> 405")
	c.token = "notes.read"
	c.expect("GET /api/notes/7 -> 200", "DELETE /api/notes/7 -> 403")
	c.token = "notes.write"
	c.expect("GET /api/notes/7 -> 403", "DELETE /api/notes/7 -> 200")
}

func TestAnUnlistedRouteIsReportedAndNeverServed(t *testing.T) {
	r := notesRouter()
	r.GET("/api/keys", showRoute)
	r.PanicHandler = func(w http.ResponseWriter, _ *http.Request, _ any) { w.WriteHeader(500) }
	if err := r.Check(); err == nil || !strings.Contains(err.Error(), "no permission is listed for GET /api/keys") {
		t.Errorf("Check gives %v", err)
	}
	serve(t, r).expect("GET /api/keys -> 500", "GET /api/keys -> 500", "GET /api/status -> 200")
}

func TestARouteOutsideTheAPIIsRefusedOnlyUnderIt(t *testing.T) {
	r := notesRouter()
	r.GET("/*page", showRoute)
	if err := r.Check(); err != nil {
		t.Error(err)
	}
	serve(t, r).expect("GET /about -> 200", "GET /api/nothing -> 403")
}
