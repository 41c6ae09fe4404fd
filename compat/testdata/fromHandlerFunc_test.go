package snippet

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestHandlerFuncMiddlewareIsBuiltOnceAndSeesParams(t *testing.T) {
	var built atomic.Int64
	ownerOnly := func(next http.HandlerFunc) http.HandlerFunc {
		built.Add(1)
		return func(w http.ResponseWriter, req *http.Request) {
			if httprouter.ParamsFromContext(req.Context()).ByName("user") != "ann" {
				w.WriteHeader(403)
				return
			}
			next(w, req)
		}
	}
	r := httprouter.New()
	r.GET("/users/:user", showRoute)
	r.GET("/users/:user/notes/:id", func(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) { fmt.Fprint(w, ps) })
	r.Use(httprouter.AnyMethod, "/users", fromHandlerFunc(ownerOnly)).Named("owner")
	serve(t, r).expect("GET /users/ann -> 200 /users/:user", "GET /users/ann/notes/7 -> 200 [{user ann} {id 7}]",
		"GET /users/bo -> 403", "GET /users/ann/nothing -> 403")
	if err := r.CheckGuard("owner"); err != nil || built.Load() != 1 {
		t.Errorf("built %d times; %v", built.Load(), err)
	}
}
