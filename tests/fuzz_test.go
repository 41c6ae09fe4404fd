package tests

import (
	"math/rand/v2"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func FuzzCleanPath(f *testing.F) {
	for _, seed := range []string{"", ".", "a/.", "//a//b/", "/a/b/..", "/../../a/./", "/a/...", "/a/b/../."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, path string) {
		if got, want := httprouter.CleanPath(path), clean(path); got != want {
			t.Errorf("CleanPath(%q) = %q, want %q", path, got, want)
		}
	})
}

var restAndSlash = regexp.MustCompile(`/\{([^{}/:=]+(\.\.\.|\+)|[^{}/:=]+=[^{}]*\*\*)\}/$`)

// Any text is either refused in words, or makes a route that the same text
// covers as a rule and takes out as an exception.
func FuzzPattern(f *testing.F) {
	for _, seed := range [][2]string{
		{"/a/:b/*c", "/a/1/2"}, {"/v:n([0-9]+)/", "/v1/"}, {`/:x([^/)]\)|\Q(\E)`, "/("}, {"/*/a/*", "//a/"},
		{"/:x([", "/"}, {`/:x(\`, "/"}, {"/a*", "/a"}, {"/\xc3:x", "/é"}, {"/É:x", "/é1/"},
		{"/{a}.{b:[0-9]{2}}:x", "/a%2Fb.12:X"}, {"/{a...}.j/{b}", "/1/2.J/3/"}, {"/{a:[}]", "/"}, {"/a\x00b", "/a%2Fb"}, {"/{r...}", "/%2F"},
		{"/{r...}/", "/a/"}, {"/{r+}/", "/a/"}, {"/{r+}", "/"}, {"/a/{$}", "/A"}, {"/{a.b=c/*/**}:d", "/c/1/2/3:D"}, {"/{a=*/**}/", "//a/"},
		{"/{a=*/b}%3Ac", "/1/b:c"}, {"/a%2fb/%", "/a%2Fb/%"}, {"/a%2Fb", "/A\x00b"},
	} {
		for switches := range uint8(4) {
			f.Add(seed[0], seed[1], switches)
		}
	}
	f.Fuzz(func(t *testing.T, pattern, path string, switches uint8) {
		r := httprouter.New()
		r.Templates, r.KeepEncodedSlashes = switches&1 != 0, switches&2 != 0
		path = strings.ReplaceAll(path, "%2F", encoded)
		if cause := panicOf(func() { r.GET(pattern, echo("route")) }); cause != nil {
			if text, _ := cause.(string); !strings.HasPrefix(text, "httprouter: route GET ") {
				t.Fatalf("%q: %v", pattern, cause)
			}
			return
		}
		wantPanic(t, func() { r.GET(pattern, nop) }, "same shape")
		isRule := panicOf(func() { r.Use("GET", pattern, mark("rule")) }) == nil
		// A rule drops a trailing slash. To an exception it is more after {name...}.
		isException := isRule && (!r.Templates || !restAndSlash.MatchString(pattern))
		if except := func() { r.Use("GET", "/", mark("excepted")).Except(pattern) }; isException {
			except()
		} else if isRule {
			wantPanic(t, except, "only at the very end")
		}
		h := record(r, requestFor("GET", path)).Header()
		if location := h.Get("Location"); location != "" {
			if next := record(r, httptest.NewRequest("GET", location, nil)); next.Header().Get("Route") == "" {
				t.Errorf("%q: %q is sent to %q, which has no route", pattern, path, location)
			}
		}
		served := h.Get("Route") != ""
		if isRule && served && !slices.Contains(h["Ran"], "rule") {
			t.Errorf("%q serves %q, and does not cover it", pattern, path)
		}
		if isException && clean(path) == path && decode(path) == path && served == slices.Contains(h["Ran"], "excepted") {
			t.Errorf("%q as a route and as an exception disagree on %q", pattern, path)
		}
	})
}

func FuzzAgainstModel(f *testing.F) {
	rng := rand.New(rand.NewPCG(4, 0))
	for _, path := range []string{"/a/../b", "//a/", "/É/\u212a", "*", "/a/./b/..", "/a" + encoded + "b/."} {
		choices := make([]byte, 900)
		for i := range choices {
			choices[i] = byte(rng.Uint32())
		}
		f.Add(choices, path)
	}
	f.Fuzz(func(t *testing.T, choices []byte, path string) {
		m, requests := chooser(func(n int) (choice int) {
			if len(choices) > 0 {
				choice, choices = int(choices[0])%n, choices[1:]
			}
			return choice
		}).table(6, 6)
		path = path[:min(len(path), 200)] // the model is quadratic
		compare(t, m, append(requests, request{method: "GET", path: path}), rand.New(rand.NewPCG(uint64(len(path)), 0)))
	})
}
