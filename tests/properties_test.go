package tests

import (
	"math/rand/v2"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestURLAndRoutingAreInverses(t *testing.T) {
	patterns := []string{"/u/:a", "/u/é", "/u/:a/v:b/", "/r/:a([^?]+)", "/f/:a/*b", "/:a/:b"}
	r := namedRouter(patterns...)
	choose := chooser(rand.New(rand.NewPCG(5, 0)).IntN)
	value := func() (text string) {
		for range choose(4) {
			text += choose.one("a", "u", " ", "%", "%2F", "?", "#", "/", ".", "..", "é", "日", "+", `\`, "\n", "\xff", ";", ":")
		}
		return text
	}
	made := 0
	for range 20_000 {
		pattern := choose.one(patterns...)
		params := Params{{Key: "a", Value: value()}}
		if strings.Contains(pattern, ":b") {
			params = append(params, httprouter.Param{Key: "b", Value: value()})
		} else if strings.Contains(pattern, "*b") {
			params = append(params, httprouter.Param{Key: "b", Value: "/" + value()})
		}
		want := describeMatch(pattern, params)
		url, err := r.URL(pattern, params...)
		if err == nil {
			made++
			if got := summary(record(r, httptest.NewRequest("GET", url, nil))); got != want {
				t.Fatalf("%q comes back as %q, want %q", url, got, want)
			}
			continue
		}
		path := strings.NewReplacer(":a([^?]+)", params[0].Value, ":a", params[0].Value,
			":b", params.ByName("b"), "/*b", params.ByName("b")).Replace(pattern)
		if clean(path) == path && summary(record(r, newRequest("GET", path))) == want {
			t.Fatalf("%q would have come back, yet: %v", want, err)
		}
	}
	if made < 5000 {
		t.Errorf("only %d URLs were made", made)
	}
}

func TestARuleOnAnyPrefixOfARouteIsAlways(t *testing.T) {
	choose := chooser(rand.New(rand.NewPCG(6, 0)).IntN)
	for range 500 {
		route := choose.pattern(false)
		all := segments(route)
		prefix := "/" + strings.Join(all[:choose(len(all)+1)], "/")
		r := routerWith(route)
		r.Use(anyMethod, prefix, pass)
		if layers := r.Routes()[0].Layers; len(layers) != 1 || !layers[0].Always || r.Check() != nil {
			t.Fatalf("%s under %s: %v, %v", route, prefix, layers, r.Check())
		}
	}
}
