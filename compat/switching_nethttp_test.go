package compat

// This file has the rows for the routers whose handlers are net/http's.

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/go-chi/chi/v5"
	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/gorilla/mux"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/hosts"
)

func TestSwitchingFromChi(t *testing.T) {
	mw, admin := marking, http.HandlerFunc(writePath)
	h := func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, chi.URLParam(req, "id"), chi.URLParam(req, "*"))
	}
	r := chi.NewRouter()
	r.Get("/users/{id}", h)
	r.Get("/files/*", h)
	r.Route("/api", func(r chi.Router) { r.Get("/", h) })
	r.With(mw).Get("/keys", h)
	r.Mount("/admin", admin)

	h, router := writeValues, templateRouter()
	router.HandlerFunc("GET", "/users/{id}", h)
	router.HandlerFunc("GET", "/files/{path...}", h)
	router.Group("/api").HandlerFunc("GET", "", h)
	router.With(httprouter.FromHTTP(mw)).HandlerFunc("GET", "/keys", h)
	router.Mount("/admin", admin)
	comparison{t, r, router}.expect("GET /users/7 -> 200 7", "PUT /users/7 -> 405", "GET /files/a/b -> 200 a/b", "GET /files/ -> 200",
		"GET /api -> 200", "GET /api/ -> 200, here 301", "GET /keys -> 200 mw", "GET /keys/x -> 404",
		"GET /admin/users -> 200 /admin/users, here 200 /users")

	r = chi.NewRouter()
	r.Use(mw)
	r.Use(chimiddleware.StripSlashes)
	r.Get("/api", h)
	router.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(mw))
	router.IgnoreTrailingSlash = true
	comparison{t, r, router}.expect("GET /api -> 200 mw", "GET /api/ -> 200 mw", "GET /nothing -> 404 mw")
}

func TestSwitchingFromGorillaMux(t *testing.T) {
	mw := marking
	var h http.HandlerFunc = func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, mux.Vars(req)["id"], mux.Vars(req)["path"], mux.Vars(req)["tenant"])
	}
	r := mux.NewRouter()
	r.Host("{tenant}.example.com").Handler(h)
	r.HandleFunc("/files/{path:.*}", h)
	r.HandleFunc("/files/new", writePath)
	r.PathPrefix("/static/").HandlerFunc(h)
	r.PathPrefix("/api").Subrouter().HandleFunc("/pets/{id}", h)
	r.HandleFunc("/users/{id:[0-9]+}", h).Methods("GET")

	h, router := writeValues, templateRouter()
	sites := &hosts.Mux{NotFound: router}
	sites.Handle("{tenant}.example.com", h)
	router.HandleFunc("/files/{path...}", h)
	router.HandleFunc("/files/new", writePath)
	router.HandleFunc("/static/", h)
	router.Group("/api").HandleFunc("/pets/{id}", h)
	router.HandlerFunc("GET", "/users/{id:[0-9]+}", h)
	both := comparison{t, r, sites}
	both.expect("GET /users/7 -> 200 7", "GET /users/x -> 404", "PUT /files/a/b -> 200 a/b", "GET /static/a/b -> 200",
		"GET /api/pets/7 -> 200 7", "GET http://acme.example.com/x -> 200 acme", "GET /files/new -> 200 new, here 200 /files/new")

	r.Use(mw)
	router.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(mw)).RoutesOnly()
	both.expect("GET /users/7 -> 200 mw 7", "GET /nothing -> 404", "PUT /users/7 -> 405")
}

func TestSwitchingFromServeMux(t *testing.T) {
	mw, h, admin := marking, http.HandlerFunc(writeValues), http.HandlerFunc(writePath)
	writePattern := func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.Pattern) }
	r := http.NewServeMux()
	r.HandleFunc("GET /users/{id}", h)
	r.HandleFunc("GET /pets/{id}", writePattern)
	r.Handle("/static/", h)
	r.Handle("/admin/", http.StripPrefix("/admin", admin))
	r.Handle("api.example.com/", h)

	router := httprouter.New()
	sites := &hosts.Mux{NotFound: router}
	router.HandleHEAD, router.KeepEncodedSlashes = true, true
	router.HandleFunc("GET /users/{id}", h)
	router.HandleFunc("GET /pets/{id}", writePattern)
	router.HandleFunc("/static/", h.ServeHTTP)
	router.Mount("/admin", admin)
	sites.Handle("api.example.com", h)
	comparison{t, r, sites}.expect("GET /users/a%2Fb -> 200 a/b", "HEAD /users/7 -> 200 7", "PUT /users/7 -> 405", "PUT /static/a/b -> 200",
		"GET /admin/users -> 200 /users", "GET http://api.example.com/x -> 200", "GET /x -> 404",
		"GET /pets/7 -> 200 GET /pets/{id}, here 200 /pets/{id}")

	router.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(mw))
	comparison{t, mw(r), router}.expect("GET /users/7 -> 200 mw 7", "GET /x -> 404 mw")
}
