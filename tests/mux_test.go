package tests

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func (choose chooser) muxPattern() (pattern string) {
	for i := range choose(4) {
		name := fmt.Sprint("{", choose.one("p", "q", "é_"), i, "}")
		pattern += "/" + choose.one(name, name, choose.one("a", "b"), choose.one("a", "b"),
			choose.one("é", "%C3%A9", "%61", "a%2Fb", "a%2fb", "x%20y", "%7Bp%7D", "%25", "100%", "a%252Fb", ":p", "a:b", "*", "*p", "a*", ":r(a)"))
	}
	end := choose.one("", "", "", "/", "/{$}", "/{rest...}")
	if pattern+end == "" {
		end = "/"
	}
	return choose.one("GET ", "GET ", "GET \t ", "HEAD ", "PUT ", "PURGE ", "", "") + pattern + end
}

// muxTarget makes a clean target that fits the pattern, or just fails to.
func (choose chooser) muxTarget(pattern string) (target string) {
	value := func() string {
		return choose.one("a", "a", "b", "b", "A", "%61", "%C3%A9", "a%2Fb", "%2F", "a%252Fb", "x%20y", "..%2Fa", ":p", "a:b", "*", "%2A", "%7Bp%7D", "a;b")
	}
	for _, segment := range segments(pattern) {
		switch {
		case segment == "{$}":
			target += "/"
		case segment == "" || segment == "{rest...}":
			target += "/" + choose.one("", value(), value()+"/", value()+"/"+value())
		case segment[0] == '{' || choose(12) == 0:
			target += "/" + value()
		default:
			target += "/" + escape(unescape(strings.ReplaceAll(segment, "%2f", "%2F")))
		}
	}
	if target != "/" && choose(6) == 0 {
		return toggle(target)
	}
	return target
}

// withStandIn replaces each segment that is only %2F, which ServeMux takes for a
// trailing slash, by one that no pattern names.
func withStandIn(target string) string {
	each := strings.Split(target, "/")
	for i := range each {
		if each[i] == "%2F" {
			each[i] = "~"
		}
	}
	return strings.Join(each, "/")
}

func muxRoute(mux *http.ServeMux, method, target string) string {
	return strings.ReplaceAll(routeOf(mux, method, withStandIn(target)), "~", "%2F")
}

func routeOf(h http.Handler, method, target string) string {
	return record(h, httptest.NewRequest(method, target, nil)).Header().Get("Route")
}

func TestHandleFuncServesWhatServeMuxDoes(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	counts := map[string]int{}
	for seed := range uint64(*tables) {
		choose := chooser(rand.New(rand.NewPCG(seed, 11)).IntN)
		mux, r := http.NewServeMux(), httprouter.New()
		r.HandleHEAD, r.KeepEncodedSlashes, r.Templates, r.ReuseParams = true, true, choose(2) == 0, choose(2) == 0
		var patterns []string
		for range 1 + choose(16) {
			pattern := choose.muxPattern()
			h := func(w http.ResponseWriter, req *http.Request) {
				var values Params
				for _, name := range []string{"p0", "p1", "p2", "q0", "q1", "q2", "é_0", "é_1", "é_2", "rest", "p", "r"} {
					if value := req.PathValue(name); value != "" {
						values = append(values, httprouter.Param{Key: name, Value: url.PathEscape(value)})
					}
				}
				echo(pattern+" gets "+req.URL.EscapedPath())(w, req, values)
			}
			if panicOf(func() { mux.HandleFunc(pattern, h) }) != nil {
				continue // it conflicts there
			}
			if cause := panicOf(func() { r.HandleFunc(pattern, h) }); cause != nil {
				t.Fatalf("%q after %q: %v", pattern, patterns, cause)
			}
			patterns = append(patterns, pattern)
		}
		for range 100 {
			method, target := choose.one("GET", "GET", "HEAD", "PUT", "POST", "PURGE", "OPTIONS"), choose.muxTarget(choose.one(patterns...))
			got, want := routeOf(r, method, target), muxRoute(mux, method, target)
			if withStandIn(target) != target && routeOf(mux, method, target) != want {
				counts["it takes a segment that is only %2F for a trailing slash"]++
			}
			switch {
			case got == want && got != "":
				counts["served alike"]++
			case got == want:
				counts["served by neither"]++
			default:
				t.Fatalf("%q\n%s %s gives %q, and ServeMux %q", patterns, method, target, got, want)
			}
		}
	}
	if t.Log(counts); counts["served alike"] < 30**tables || counts["served by neither"] < 10**tables {
		t.Error("the test has lost its reach")
	}
}
