//go:build gateway

// Package gateway puts the router and httputil.ReverseProxy in front of real
// servers on loopback, and tries to get a guarded page from them. It needs nginx,
// Tomcat and Node, so it has a build tag: run it with make test-gateway.
package gateway

import (
	"net/http"
	"slices"
	"testing"
)

func TestNoSpellingGetsAGuardedPageFromARealServer(t *testing.T) {
	for _, b := range backEnds {
		t.Run(b.name, func(t *testing.T) {
			t.Parallel()
			addr := b.start(t)
			t.Run("known_cases", func(t *testing.T) { tryKnownCases(t, b.name, addr) })
			for _, s := range setups {
				t.Run(s.name, func(t *testing.T) { trySpellings(t, b.name, addr, s) })
			}
		})
	}
}

// needsStrictPaths has the set-ups that leak without it. They show that the
// spellings find a leak where there is one.
var needsStrictPaths = map[string][]string{
	"Tomcat": {subtree.name, exception.name, basePath.name, notFound.name},
	"Node":   {subtree.name, notFound.name},
}

func trySpellings(t *testing.T, server, addr string, s setup) {
	open, lax, strict := s.unguarded(t, addr), s.guarded(t, addr, false), s.guarded(t, addr, true)
	for _, page := range []string{"/", "/docs/", "/a%20b%3Bc.txt", "/index.html?next=//a/../b"} {
		if got := strict.get(s.public + page); got.status != http.StatusOK || got.body != public {
			t.Errorf("the public page %s gave %d %q", page, got.status, got.body)
		}
	}

	var openLeaks, laxLeaks, strictLeaks, proxied int
	for _, target := range spellings(s.private) {
		if open.get(target).leaks() {
			openLeaks++
		}
		if lax.get(target).leaks() {
			laxLeaks++
		}
		got := strict.get(target)
		if got.proxied {
			proxied++
		}
		if got.leaks() {
			strictLeaks++
			t.Errorf("%q leaks with StrictPaths", target)
		}
	}
	t.Logf("%s, %s: of %d spellings, %d leak with no guard, %d without StrictPaths, and %d with it (which passes on %d)",
		server, s.name, spellingsPerSetup, openLeaks, laxLeaks, strictLeaks, proxied)
	if openLeaks < 30 || proxied < 30 {
		t.Error("too few spellings get through: the test has lost its reach")
	}
	if laxLeaks == 0 && slices.Contains(needsStrictPaths[server], s.name) {
		t.Error("no spelling leaks without StrictPaths: the test has lost its reach")
	}
}

func tryKnownCases(t *testing.T, server, addr string) {
	all := []string{"nginx", "Tomcat", "Node"}
	for _, c := range []struct {
		name   string
		setup  setup
		target string
		fools  []string // the servers that take it for /admin/
		status int
		always bool // it gets the status without StrictPaths too
	}{
		{"the plain path", subtree, "/app/admin/", all, 403, true},
		{"G1 an opaque target", notFound, "x:http://" + ownHost + "/admin/", all, 400, true},
		{"G2 climbing out of a base path", basePath, "/app/public/../admin/", all, 400, true},
		{"G3 a semicolon after a guarded name", subtree, "/app/admin;/", []string{"Tomcat"}, 403, false},
		{"G4 a semicolon after dots", exception, "/app/public/..;/admin/", []string{"Tomcat"}, 400, false},
		{"G4 past the guard", exception, "/app/public/..;/admin/" + pass, []string{"Tomcat"}, 400, false},
		{"G6 two slashes that start a host", subtree, "/app//x/admin/", []string{"Node"}, 400, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			fooled := slices.Contains(c.fools, server)
			if got := c.setup.unguarded(t, addr).get(c.target); got.leaks() != fooled {
				t.Errorf("with no guard: got %+v; want a leak to be %t", got, fooled)
			}
			switch got := c.setup.guarded(t, addr, false).get(c.target); {
			case c.always && (got.status != c.status || got.proxied):
				t.Errorf("without StrictPaths: got %+v, want the router's %d", got, c.status)
			case !c.always && got.leaks() != fooled:
				t.Errorf("without StrictPaths: got %+v; want a leak to be %t", got, fooled)
			}
			if got := c.setup.guarded(t, addr, true).get(c.target); got.status != c.status || got.proxied {
				t.Errorf("with StrictPaths: got %+v, want the router's %d", got, c.status)
			}
		})
	}
}
