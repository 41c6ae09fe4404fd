package snippet

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestARequestFromNothingReachesItsHandle(t *testing.T) {
	replacing := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			next.ServeHTTP(w, httptest.NewRequest("GET", "/replaced", nil))
		})
	}
	r := httprouter.New()
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(keepRoute(replacing)))
	r.GET("/pets/:name", func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		fmt.Fprint(w, req.URL.Path, " ", req.Pattern, " ", ps.ByName("name"))
	})
	w := httptest.NewRecorder()
	r.ServeHTTP(w, httptest.NewRequest("GET", "/pets/rex", nil))
	if got, want := w.Body.String(), "/replaced /pets/:name rex"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
