package httprouter_test

import (
	"math/rand/v2"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// namedRouter names each route for its path.
func namedRouter(paths ...string) *httprouter.Router {
	r := httprouter.New()
	for _, path := range paths {
		r.Add(httprouter.Route{Method: "GET", Path: path, Name: path, Handle: echo(path)})
	}
	return r
}

func TestURL(t *testing.T) {
	r := namedRouter("/u/:id", "/u/new", "/n/:n([0-9]+)", "/f/*path", "/a b/v:x/:x/", "/s/*/t", "/b/*")
	for _, c := range []struct {
		name   string
		params Params
		want   string // the URL, or part of the error
	}{
		{"/u/new", nil, "/u/new"},
		{"/u/:id", Params{{"id", "a b?#%é"}}, "/u/a%20b%3F%23%25%C3%A9"},
		{"/f/*path", Params{{"path", "/a b/c/"}}, "/f/a%20b/c/"},
		{"/a b/v:x/:x/", Params{{"x", "1"}, {"x", "2"}}, "/a%20b/v1/2/"},
		{"/b/*", nil, "/b/"},
		{"other", nil, `no route is named "other"`},
		{"", nil, `no route is named ""`},
		{"/u/:id", nil, `"id" is missing`},
		{"/u/:id", Params{{"id", "1"}, {"x", "2"}}, `"x" is extra`},
		{"/u/:id", Params{{"id", "1"}, {"id", "2"}}, `"id" is extra`},
		{"/u/:id", Params{{"id", ""}}, "cannot have the value"},
		{"/u/:id", Params{{"id", "a/b"}}, "cannot have the value"},
		{"/u/:id", Params{{"id", ".."}}, "not clean"},
		{"/u/:id", Params{{"id", "new"}}, `leads to GET "/u/new"`},
		{"/n/:n([0-9]+)", Params{{"n", "x"}}, "cannot have the value"},
		{"/f/*path", Params{{"path", "a"}}, "cannot have the value"},
		{"/f/*path", Params{{"path", "//a"}}, "not clean"},
		{"/s/*/t", nil, "bare *"},
	} {
		got, err := r.URL(c.name, c.params...)
		if wantURL := c.want[0] == '/'; wantURL && got != c.want || !wantURL && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("URL(%q, %v) = %q, %v; want %s", c.name, c.params, got, err, c.want)
		}
	}
}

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
		params := Params{{"a", value()}}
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
