package hosts_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/hosts"
)

func Example() {
	www, shops := httprouter.New(), httprouter.New()
	www.GET("/", func(w http.ResponseWriter, _ *http.Request, _ httprouter.Params) {
		fmt.Fprintln(w, "open a shop")
	})
	shops.GET("/items/:id", func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		fmt.Fprintln(w, "item", ps.ByName("id"), "of", req.PathValue("tenant"))
	})

	var mux hosts.Mux
	mux.Handle("www.example.com", www)
	mux.Handle("{tenant}.example.com", shops)

	for _, url := range []string{"http://www.example.com/", "http://Acme.example.com:8080/items/7", "http://example.org/"} {
		w := httptest.NewRecorder()
		mux.ServeHTTP(w, httptest.NewRequest(http.MethodGet, url, nil))
		fmt.Print(w.Body)
	}
	// Output:
	// open a shop
	// item 7 of acme
	// 404 page not found
}
