package compat

// This file has what is accepted here, but is answered otherwise than where it came from.

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/mux"
	"github.com/julienschmidt/httprouter"
	"github.com/labstack/echo/v5"
	master "upstream.test/master"
)

func TestPatternsThatMeanSomethingElse(t *testing.T) {
	ours := func(pattern string) http.Handler {
		router := templateRouter()
		router.HandlerFunc("GET", pattern, writeValues)
		return router
	}
	gorilla, onChi, onEcho, serveMux := mux.NewRouter(), chi.NewRouter(), echo.New(), http.NewServeMux()
	gorilla.HandleFunc("/files/{path:.*}", func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, mux.Vars(req)["path"]) })
	serveMux.HandleFunc("/static/", writeValues)
	for _, pattern := range []string{"/files/*", "/static*"} {
		onChi.Get(pattern, writeValues)
		onEcho.GET(pattern, writeEchoValues)
	}

	comparison{t, gorilla, ours("/files/{path:.*}")}.expect("GET /files/a -> 200 a", "GET /files/a/b -> 200 a/b, here 404")
	comparison{t, gorilla, ours("/files/{path...}")}.expect("GET /files/a/b -> 200 a/b")
	comparison{t, serveMux, ours("/static/")}.expect("GET /static/ -> 200", "GET /static/app.js -> 200, here 404")
	comparison{t, serveMux, ours("/static/{path...}")}.expect("GET /static/ -> 200", "GET /static/app.js -> 200, here 200 app.js")
	for _, theirs := range []http.Handler{onChi, onEcho} {
		comparison{t, theirs, ours("/files/*")}.expect("GET /files/a/b -> 200 a/b, here 200")
		comparison{t, theirs, ours("/static*")}.expect("GET /static/app.js -> 200 /app.js, here 404")
	}
}

func TestRequestsWhoseTargetIsNoPath(t *testing.T) {
	upstream, router := master.New(), httprouter.New()
	upstream.HandlerFunc("OPTIONS", "/:name", writePath)
	upstream.HandlerFunc("GET", "/", writePath)
	router.HandlerFunc("OPTIONS", "/:name", writePath)
	router.HandlerFunc("GET", "/", writePath)
	both := comparison{t, upstream, router}
	both.expect("OPTIONS * -> 308, here 200", "GET http:admin -> 301")

	inner := httprouter.New()
	inner.Use(httprouter.AnyMethod, "/keys", httprouter.FromHTTP(marking))
	router.Mount("/inner", inner)
	both.expect("GET http:admin -> 301, here 400")

	router.Remove(httprouter.AnyMethod, "/inner/*")
	router.Use(httprouter.AnyMethod, "/keys", httprouter.FromHTTP(marking))
	both.expect("GET http:admin -> 301, here 400")
}
