package tests

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

var apis = flag.String("apis", "testdata/*.txt", "files with METHOD TEMPLATE TARGET name=value... on each line")

func forEachAPI(t *testing.T, test func(t *testing.T, rows [][]string)) {
	names, _ := filepath.Glob(*apis)
	if len(names) == 0 {
		t.Fatalf("no file matches %s", *apis)
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		var rows [][]string
		for _, line := range strings.Split(string(text), "\n") {
			if row := strings.Fields(line); len(row) > 0 && row[0] != "#" {
				rows = append(rows, row)
			}
		}
		t.Run(filepath.Base(name), func(t *testing.T) { test(t, rows) })
	}
}

func apiRouter(rows [][]string, strict bool) *httprouter.Router {
	r := httprouter.New()
	r.Templates, r.KeepEncodedSlashes, r.StrictPaths = true, true, strict
	for _, row := range rows {
		r.Add(httprouter.Route{Method: row[0], Path: row[1], Name: row[0] + row[1], Handle: echo(row[1])})
	}
	return r
}

func TestEveryRouteOfAnAPIGetsItsRequestAndItsURL(t *testing.T) {
	forEachAPI(t, func(t *testing.T, rows [][]string) {
		serveAPI(t, rows, false)
		slices.Reverse(rows)
		serveAPI(t, rows, false)
		t.Logf("%d routes", len(rows))
	})
}

func TestStrictPathsRefusesNoRequestOfAnAPI(t *testing.T) {
	forEachAPI(t, func(t *testing.T, rows [][]string) {
		serveAPI(t, rows, true)
		front := &httprouter.Router{StrictPaths: true}
		front.Mount("/app", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { echo(req.URL.EscapedPath())(w, req, nil) }))
		for _, row := range rows {
			expect(t, front, row[0]+" /app"+row[2]+" -> "+row[2])
		}
		t.Logf("%d requests", len(rows))
	})
}

func TestCheckRaisesNoFalseAlarmOnAnAPI(t *testing.T) {
	forEachAPI(t, func(t *testing.T, rows [][]string) {
		for _, patterns := range [][]string{{"/"}, firstSegments(rows)} {
			for _, strict := range []bool{false, true} {
				guard := func(r *httprouter.Router, prefix string) *httprouter.Router {
					for _, pattern := range patterns {
						r.Use(anyMethod, prefix+pattern, pass).Named("auth")
					}
					return r
				}
				mounting := func(inner *httprouter.Router) *httprouter.Router {
					r := &httprouter.Router{Templates: true, KeepEncodedSlashes: true, StrictPaths: strict}
					r.Mount("/app", inner)
					return r
				}
				for place, r := range map[string]*httprouter.Router{
					"alone":                   guard(apiRouter(rows, strict), ""),
					"mounted with its rules":  mounting(guard(apiRouter(rows, false), "")),
					"mounted under the rules": guard(mounting(apiRouter(rows, false)), "/app"),
				} {
					if err := r.Check(); err != nil {
						t.Errorf("%s, %d rules, StrictPaths %t:\n%v", place, len(patterns), strict, err)
					}
				}
			}
		}
		t.Logf("%d routes, %d first segments", len(rows), len(firstSegments(rows)))
	})
}

// firstSegments returns a rule's pattern for each first segment of the routes. A
// parameter is a star, since routes may name it differently.
func firstSegments(rows [][]string) (patterns []string) {
	for _, row := range rows {
		first := pieces(row[1])[0]
		if strings.Contains(first, "{") {
			first = "*"
		}
		if row[1] != "/" && row[1] != "/{$}" {
			patterns = append(patterns, "/"+first)
		}
	}
	slices.Sort(patterns)
	return slices.Compact(patterns)
}

func serveAPI(t *testing.T, rows [][]string, strict bool) {
	r := apiRouter(rows, strict)
	r.Use(anyMethod, "/", mark("auth")).Named("auth")
	if err := r.CheckGuard("auth"); err != nil {
		t.Error(err)
	}
	for _, row := range rows {
		var params Params
		for _, pair := range row[3:] {
			key, value, _ := strings.Cut(pair, "=")
			value, _ = url.PathUnescape(value)
			params = append(params, httprouter.Param{Key: key, Value: value})
		}
		made, err := r.URL(row[0]+row[1], params...)
		if err != nil {
			t.Fatal(err)
		}
		want := describeMatch(row[1], params) + " | auth"
		expect(t, r, row[0]+" "+row[2]+" -> "+want, row[0]+" "+made+" -> "+want)
	}
}

// muxDifference names the ways in which ServeMux is known to differ on a pattern
// that means the same to both, and a clean path.
func muxDifference(theirs *httptest.ResponseRecorder, ours, target string) string {
	switch {
	case theirs.Header().Get("Location") != "" && ours != "":
		return "it redirects to a subtree's slash, where we take a route that matches"
	case strings.Contains(strings.ToUpper(target)+"/", "/%2F/"):
		return "it takes a segment that is only %2F for a trailing slash"
	}
	return ""
}

func TestTemplatesMatchAsServeMuxDoes(t *testing.T) {
	skipIfShort(t)
	served, differences := 0, map[string]int{}
	for seed := range uint64(300) {
		choose := chooser(rand.New(rand.NewPCG(seed, 10)).IntN)
		mux, r := http.NewServeMux(), &httprouter.Router{Templates: true, KeepEncodedSlashes: true, HandleHEAD: true}
		for range 12 {
			method, pattern := choose.one("GET ", "GET ", "HEAD ", "PUT ", ""), ""
			var names []string
			for i := range choose(4) {
				if segment := choose.one("a", "b", "é", "a:b", "", ""); segment != "" {
					pattern += "/" + segment
				} else {
					names = append(names, fmt.Sprint("p", i))
					pattern += "/{" + names[len(names)-1] + "}"
				}
			}
			theirs := pattern
			if end := choose(4); end == 0 {
				pattern, theirs, names = pattern+"/{rest...}", pattern+"/{rest...}", append(names, "rest")
			} else if end == 1 || pattern == "" {
				pattern, theirs = pattern+"/", pattern+"/{$}"
			}
			if panicOf(func() {
				mux.HandleFunc(method+theirs, func(w http.ResponseWriter, req *http.Request) {
					var ps Params
					for _, name := range names {
						ps = append(ps, httprouter.Param{Key: name, Value: req.PathValue(name)})
					}
					echo(method+pattern)(w, req, ps)
				})
			}) != nil {
				continue // it conflicts there
			}
			if method == "" {
				r.Any(pattern, echo(pattern))
			} else {
				r.Handle(strings.TrimSpace(method), pattern, echo(method+pattern))
			}
		}
		for range 200 {
			method, target := choose.one("GET", "HEAD", "PUT", "POST"), ""
			for range 1 + choose(4) {
				target += "/" + choose.one("a", "a", "b", "%61", "%C3%A9", "a:b", "a%2Fb", "%2F", "a%252Fb", "x%20y", "..%2Fa")
			}
			target += choose.one("", "", "/")
			theirs := record(mux, httptest.NewRequest(method, target, nil))
			want, got := theirs.Header().Get("Route"), record(r, httptest.NewRequest(method, target, nil)).Header().Get("Route")
			if why := muxDifference(theirs, got, target); got != want && why == "" {
				t.Fatalf("seed %d: %s %s gives %q, and ServeMux %q", seed, method, target, got, want)
			} else if got != want {
				differences[why]++
			} else if got != "" {
				served++
			}
		}
	}
	if t.Logf("%d requests were served alike; differences: %v", served, differences); served < 10_000 {
		t.Error("the test has lost its reach")
	}
}
