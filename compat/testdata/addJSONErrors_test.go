package snippet

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

func TestErrorsAreJSON(t *testing.T) {
	r, api := httprouter.New(), httprouter.New()
	r.Mount("/api", api)
	addJSONErrors(api)
	failing := func(err error) func(*httprouter.Context) error {
		return func(*httprouter.Context) error { return err }
	}
	api.Use(httprouter.AnyMethod, "/admin", httprouter.FromSteps(failing(httprouter.Fail(401, "log in first"))))
	api.Use(httprouter.AnyMethod, "/slow", middleware.Timeout(time.Millisecond))
	api.GET("/notes/7", httprouter.Steps(failing(httprouter.Fail(404, "no such note"))))
	api.GET("/private", httprouter.Steps(failing(errors.New("secret"))))
	api.GET("/panic", func(http.ResponseWriter, *http.Request, httprouter.Params) { panic("secret") })
	api.GET("/slow", func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) { <-req.Context().Done() })
	serve(t, r).expect(
		`GET /api/admin -> 401 {"error":"log in first"}`,
		`GET /api/notes/7 -> 404 {"error":"no such note"}`,
		`GET /api/typo -> 404 {"error":"Not Found"}`,
		`GET /api/private -> 500 {"error":"Internal Server Error"}`,
		`GET /api/panic -> 500 {"error":"Internal Server Error"}`,
		`GET /api/slow -> 503 {"error":"Service Unavailable"}`,
	)
	w := httptest.NewRecorder()
	r.ServeHTTP(w, httptest.NewRequest("PUT", "/api/notes/7", nil))
	if w.Code != 405 || w.Header().Get("Allow") == "" || w.Body.String() != `{"error":"Method Not Allowed"}`+"\n" {
		t.Error(w.Code, w.Header(), w.Body)
	}
}
