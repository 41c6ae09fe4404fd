package main

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/julienschmidt/httprouter"
	master "upstream.test/master"
)

// A trial is one router, with whatever switches help it, and a way to add a GET
// route that notes its value "v".
type trial struct {
	http.Handler
	get   func(path string, note func(value string))
	guard func(prefix string, note func()) // nil if it has no middleware
}

// trials are in the order of the README's columns.
var trials = []func() trial{
	func() trial {
		r := &httprouter.Router{Templates: true, KeepEncodedSlashes: true, ReuseParams: true}
		return trial{r, func(path string, note func(string)) {
			r.GET(path, func(_ http.ResponseWriter, _ *http.Request, ps httprouter.Params) { note(ps.ByName("v")) })
		}, func(prefix string, note func()) {
			r.Use(httprouter.AnyMethod, prefix, httprouter.FromHTTP(noting(note)))
		}}
	},
	func() trial {
		r := master.New()
		return trial{r, func(path string, note func(string)) {
			r.GET(path, func(_ http.ResponseWriter, _ *http.Request, ps master.Params) { note(ps.ByName("v")) })
		}, nil}
	},
	func() trial {
		r := http.NewServeMux()
		return trial{r, func(path string, note func(string)) {
			r.HandleFunc("GET "+path, func(_ http.ResponseWriter, req *http.Request) { note(req.PathValue("v")) })
		}, nil}
	},
	func() trial {
		r := chi.NewRouter()
		return trial{r, func(path string, note func(string)) {
			r.Get(path, func(_ http.ResponseWriter, req *http.Request) {
				value, _ := url.PathUnescape(chi.URLParam(req, "v"))
				note(value)
			})
		}, func(prefix string, note func()) {
			r.Route(prefix, func(r chi.Router) { r.Use(noting(note)); r.Get("/", http.NotFound) })
		}}
	},
	func() trial {
		gin.SetMode(gin.ReleaseMode)
		r := gin.New()
		r.UseRawPath = true
		return trial{r, func(path string, note func(string)) {
			r.GET(path, func(c *gin.Context) { note(c.Param("v")) })
		}, func(prefix string, note func()) { r.Group(prefix, func(*gin.Context) { note() }) }}
	},
}

func noting(note func()) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			note()
			next.ServeHTTP(w, req)
		})
	}
}

// routes reports whether some spelling of the routes, which are apart by spaces,
// has the first take the value from target, and not take the other target.
func routes(start func() trial, target, value, other string, spellings ...string) bool {
	return slices.ContainsFunc(spellings, func(spelling string) (works bool) {
		defer func() { _ = recover() }() // it refuses that spelling
		r, got := start(), map[string]string{}
		var asked string
		for i, path := range strings.Fields(spelling) {
			r.get(path, func(value string) { got[asked] = fmt.Sprint(i, value) })
		}
		for _, asked = range []string{target, other} {
			r.ServeHTTP(newSink(), call{method: "GET", sent: asked}.request())
		}
		return got[target] == "0"+value && !strings.HasPrefix(got[other], "0")
	})
}

func guardsAValue(start func() trial) bool {
	return slices.ContainsFunc([]string{"/team/{v}", "/team/:v"}, func(route string) bool {
		r, ran := start(), ""
		if r.guard == nil {
			_, hasUse := reflect.TypeOf(r.Handler).MethodByName("Use")
			return hasUse
		}
		r.get(route, func(value string) { ran += value })
		r.guard("/team/ops", func() { ran += "guard " })
		r.ServeHTTP(newSink(), call{method: "GET", sent: "/team/ops"}.request())
		return ran == "guard ops"
	})
}

func TestTheREADMEComparesTruly(t *testing.T) {
	table := "| | this router | upstream | ServeMux | chi | gin |\n|---|---|---|---|---|---|\n"
	row := func(title string, works func(start func() trial) bool) {
		table += "| " + title + " |"
		for _, start := range trials {
			table += map[bool]string{true: " yes |", false: " no |"}[works(start)]
		}
		table += "\n"
	}
	routing := func(title, target, value, other string, spellings ...string) {
		row(title, func(start func() trial) bool { return routes(start, target, value, other, spellings...) })
	}
	row("middleware on `/team/ops`, for the route `/team/:name`", guardsAValue)
	routing("`/users/:id` beside `/users/new`", "/users/7", "7", "/users/new", "/users/{v} /users/new", "/users/:v /users/new")
	routing("a regexp for a parameter", "/7", "7", "/x", "/{v:[0-9]+}", "/:v([0-9]+)")
	routing("`/{id}.json`", "/7.json", "7", "/7", "/{v}.json", "/:v.json")
	routing("`/items:batchGet`", "/items:batchGet", "", "/items:other", "/items:batchGet", `/items\:batchGet`)
	routing("`/v2/{name...}/tags`", "/v2/a/b/tags", "a/b", "/v2/a/b", "/v2/{v...}/tags", "/v2/*v/tags", "/v2/{v:.+}/tags")
	routing("`%2F` in a value", "/q/a%2Fb/x", "a/b", "/q/a/b/x", "/q/{v}/x", "/q/:v/x")
	if readme, _ := os.ReadFile("../README.md"); !strings.Contains(string(readme), table) {
		t.Errorf("the README should have:\n%s", table)
	}
}
