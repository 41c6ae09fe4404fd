package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	token = "test-token"

	first = `{"routes": [{"prefix": "/a", "target": "URL/one"}, {"prefix": "/b/", "target": "URL", "open": true}],
		"guards": ["/a", "/b/admin"]}`
	second = `{"routes": [{"prefix": "/a", "target": "URL/two", "open": true}, {"prefix": "/c", "target": "URL"}],
		"guards": ["/c"]}`
)

// A site is a file of routes, and a back end that replies with the path and the
// Authorization that it got.
type site struct {
	t                      *testing.T
	file, backEnd, gateway string
}

func newSite(t *testing.T) *site {
	backEnd := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.URL.Path, req.Header.Get("Authorization"))
	}))
	t.Cleanup(backEnd.Close)
	s := &site{t: t, file: filepath.Join(t.TempDir(), "gateway.json"), backEnd: backEnd.URL}
	s.write(first)
	return s
}

func (s *site) write(text string) {
	if err := os.WriteFile(s.file, []byte(strings.ReplaceAll(text, "URL", s.backEnd)), 0o644); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) start() *gateway {
	g := newGateway(token)
	if err := g.load(s.file); err != nil {
		s.t.Fatal(err)
	}
	front := httptest.NewServer(g.router)
	s.t.Cleanup(front.Close)
	s.gateway = front.URL
	return g
}

// want takes the back end's reply, or else the status.
func (s *site) want(path, token, want string) {
	s.t.Helper()
	req, _ := http.NewRequest("GET", s.gateway+path, nil)
	req.Header.Set("Authorization", "Bearer "+token)
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		s.t.Fatal(err)
	}
	defer res.Body.Close()
	got, _ := io.ReadAll(res.Body)
	if res.StatusCode != http.StatusOK {
		got = fmt.Append(nil, res.StatusCode)
	}
	if string(got) != want {
		s.t.Errorf("%s with the token %q: got %s, want %s", path, token, got, want)
	}
}

func (s *site) wantFirst() {
	s.t.Helper()
	s.want("/a/x", "wrong", "401")
	s.want("/a/x", token, "/one/x")
	s.want("/b/x", "", "/x")
	s.want("/b/admin", "", "401")
	s.want("/c/x", "", "404")
}

func (s *site) wantSecond() {
	s.t.Helper()
	s.want("/a/x", "", "/two/x")
	s.want("/b/admin", "", "404")
	s.want("/c/x", "", "401")
	s.want("/c/x", token, "/x")
}

func TestLoadReplacesRoutesAndGuards(t *testing.T) {
	s := newSite(t)
	g := s.start()
	s.wantFirst()
	s.write(second)
	if err := g.load(s.file); err != nil {
		t.Fatal(err)
	}
	s.wantSecond()
}

func TestOtherSpellingsDoNotGetPastAGuard(t *testing.T) {
	s := newSite(t)
	s.start()
	s.want("/b/admin;x", "", "401")
	s.want("/b/Admin", "", "401")
	s.want("/b//x/admin", "", "400")
}

func TestABadFileChangesNothing(t *testing.T) {
	for _, c := range []struct{ name, old, new, want string }{
		{"bad JSON", `]}`, `]`, "bad JSON"},
		{"two values", `]}`, `]} {}`, "more after"},
		{"no routes", second, `{}`, "no routes"},
		{"an unknown field", `"guards"`, `"guard"`, `unknown field "guard"`},
		{"a malformed prefix", `"/c",`, `"/c/*rest",`, "/c/*rest"},
		{"a malformed guard", `["/c"]`, `["/c", "/a/../b"]`, "/a/../b"},
		{"a repeated prefix", `"/c",`, `"/a",`, "/a"},
		{"a target with no scheme", `URL/two`, `/two`, "not an http or https URL"},
		{"a malformed target", `URL/two`, `URL/%zz`, "not an http or https URL"},
		{"an unguarded route", `["/c"]`, `[]`, "/c/*"},
		{"a route that is guarded in part", `["/c"]`, `["/c/admin"]`, "/c/*"},
		{"a guard that fits no route", `["/c"]`, `["/c", "/typo"]`, "/typo"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSite(t)
			g := s.start()
			s.write(strings.Replace(second, c.old, c.new, 1))
			if err := g.load(s.file); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %q", err, c.want)
			}
			s.wantFirst()
		})
	}
}

func TestTheSampleFileLoads(t *testing.T) {
	g := newGateway(token)
	if err := g.load("gateway.json"); err != nil {
		t.Fatal(err)
	}
	for path, guards := range map[string]int{"/orders/7": 1, "/shop/admin": 1, "/shop/": 0, "/docs/": 0} {
		if e := g.router.Explain("GET", path); e.Route == "" || len(e.Layers) != guards {
			t.Errorf("%s: got %v, want a route with %d guards", path, e, guards)
		}
	}
}

func TestItDoesNotStartWithoutATokenOrAFile(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing.json")
	for token, want := range map[string]string{"": "GATEWAY_TOKEN", token: "missing.json"} {
		if err := run("127.0.0.1:0", missing, token); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
