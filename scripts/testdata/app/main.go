// App is written for upstream. It serves one request to itself, and prints the answer.
package main

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/julienschmidt/httprouter"
)

func hello(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) {
	fmt.Fprint(w, "hello ", ps.ByName("name"))
}

func deny(httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) {
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprint(w, "denied ", ps.ByName("name"))
	}
}

func main() {
	router := httprouter.New()
	router.GET("/admin/:name", hello)
	// A rule goes here.

	server := httptest.NewServer(router)
	defer server.Close()
	res, err := http.Get(server.URL + "/admin/ann")
	if err != nil {
		log.Fatal(err)
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.StatusCode, string(body))
}
