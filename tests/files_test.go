package tests

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

// secret is in each guarded file, and in the name of one, to catch a listing.
const secret = "SECRET"

func siteDir(t *testing.T) http.Dir {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"private/x": secret, "private/" + secret: secret, "private/open/y": "open",
		"private/sub/index.html": secret, "public/x": "public", "public/index.html": "public",
	} {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return http.Dir(dir)
}

// A rawClient sends request lines as they are given, which http.Client will not.
type rawClient struct {
	addr string
	conn net.Conn
	in   *bufio.Reader
}

func (c *rawClient) get(t *testing.T, target string) (*http.Response, string) {
	t.Helper()
	if c.conn == nil {
		conn, err := net.Dial("tcp", c.addr)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close() })
		c.conn, c.in = conn, bufio.NewReader(conn)
	}
	if err := c.conn.SetDeadline(time.Now().Add(30 * time.Second)); err != nil {
		t.Fatal(err)
	}
	fmt.Fprintf(c.conn, "GET %s HTTP/1.1\r\nHost: site.example\r\n\r\n", target)
	res, err := http.ReadResponse(c.in, nil)
	if err != nil {
		t.Fatalf("%s: %v", target, err)
	}
	body, err := io.ReadAll(res.Body)
	if err != nil {
		t.Fatalf("%s: %v", target, err)
	}
	if res.Close {
		c.conn = nil
	}
	return res, string(body)
}

func rawServer(t *testing.T, h http.Handler) *rawClient {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	return &rawClient{addr: server.Listener.Addr().String()}
}

// spelling makes a request target that means, or nearly means, a guarded file.
func spelling(choose chooser, outside, mount string) string {
	target := outside
	for _, segment := range segments(mount + choose.one("/private/x", "/private/x", "/private/", "/private/sub/", "/private/open/../x")) {
		for choose(4) == 0 {
			target += choose.one("/", "/", "%2F") + choose.one(
				"", ".", "..", "..", "%2e", "%2e%2e", ".%2E", "%252e%252e", "%5C", "..%5C", "%00", "..%00", "..;",
				"public", "public/..", "public/x/../..", "private/open/../..", "private/open/y/../../..", "files", "../files")
		}
		if segment != "" && choose(6) == 0 {
			segment = fmt.Sprintf(choose.one("%%%x", "%%%X", "%%25%x"), segment[0]) + segment[1:]
		}
		target += choose.one("/", "/", "/", "/", "/", "/", "/", "//", "%2F", "%2f", "%5C", "%252F") + segment
	}
	if target[0] != '/' {
		target = "/" + target
	}
	return choose.one("", "", "", "http://site.example") + target + choose.one("", "", "", "", "/", "/.", "/y/..", "%00", "?/../public")
}

func TestGuardedFilesNeverComeBackWithoutTheGuard(t *testing.T) {
	skipIfShort(t)
	dir := siteDir(t)
	stripped := http.StripPrefix("/files/", http.FileServer(dir))
	setups := []struct {
		name, pattern, mount string
		serve                func(*httprouter.Router)
	}{
		{"under a prefix", "/files", "/files", func(r *httprouter.Router) { r.ServeFiles("/files/*filepath", dir) }},
		{"at the root", "", "", func(r *httprouter.Router) { r.ServeFiles("/*filepath", dir) }},
		{"under a parameter", "/:site", "/files", func(r *httprouter.Router) { r.ServeFiles("/:site/*filepath", dir) }},
		{"as NotFound", "", "", func(r *httprouter.Router) { r.NotFound = http.FileServer(dir) }},
		{"stripped in a handler", "/files", "/files", func(r *httprouter.Router) { r.Handler("GET", "/*any", stripped) }},
		{"stripped in NotFound", "/files", "/files", func(r *httprouter.Router) { r.NotFound = stripped }},
	}
	for i, setup := range setups {
		for _, strip := range []string{"", "/app", "/app/"} {
			t.Run(fmt.Sprintf("%s, behind %q", setup.name, strip), func(t *testing.T) {
				r := httprouter.New()
				setup.serve(r)
				// Each of these must hold by itself.
				r.Use(anyMethod, setup.pattern+"/private", mark("folder"))
				r.Use(anyMethod, setup.pattern+"/private", mark("butOpen")).Except(setup.pattern + "/private/open/*")
				r.Use(anyMethod, "/", mark("butPublic")).Except(setup.pattern+"/public/*", setup.pattern+"/private/open/y", "/")
				client, outside := rawServer(t, http.StripPrefix(strip, r)), strings.TrimSuffix(strip, "/")

				choose := chooser(rand.New(rand.NewPCG(uint64(i), uint64(len(strip)))).IntN)
				reached := 0
				for range 1500 {
					target := spelling(choose, outside, setup.mount)
					if strip == "/app/" && choose(2) == 0 { // keep a slash for the router
						target = strings.Replace(target, "/app/", "/app//", 1)
					}
					if res, body := client.get(t, target); strings.Contains(body, secret) {
						if reached++; len(res.Header["Ran"]) != 3 {
							t.Fatalf("%s gave the secret, and ran only %v", target, res.Header["Ran"])
						}
					}
				}
				if reached < 30 {
					t.Errorf("only %d spellings reached a guarded file: the test has lost its reach", reached)
				}
				if res, body := client.get(t, strip+setup.mount+"/public/x"); body != "public" || res.Header["Ran"] != nil {
					t.Errorf("the public file gave %q, and ran %v", body, res.Header["Ran"])
				}
			})
		}
	}
}

// docs/security.md warns of these, and gives the safe form of each.
func TestDocumentedGapsAndTheirSafeForms(t *testing.T) {
	dir := siteDir(t)
	serveFile := func(w http.ResponseWriter, req *http.Request, _ Params) {
		http.ServeFile(w, req, filepath.Join(string(dir), req.URL.Path))
	}
	guarded := func(r *httprouter.Router, method, path string) bool {
		w := record(r, newRequest(method, path))
		return !strings.Contains(w.Body.String(), secret) || w.Header()["Ran"] != nil
	}
	for _, c := range []struct {
		name, method, path string
		unsafe, safe       func(*httprouter.Router)
	}{
		{"stripping part of a segment", "GET", "/staticprivate/x", func(r *httprouter.Router) {
			r.NotFound = http.StripPrefix("/static", http.FileServer(dir))
			r.Use(anyMethod, "/static/private", mark("guard"))
		}, func(r *httprouter.Router) {
			r.ServeFiles("/static/*filepath", dir)
			r.Use(anyMethod, "/static/private", mark("guard"))
		}},
		{"a folder's index", "GET", "/private/sub/", func(r *httprouter.Router) {
			r.ServeFiles("/*filepath", dir)
			r.Use(anyMethod, "/private/sub/index.html", mark("guard"))
		}, func(r *httprouter.Router) {
			r.ServeFiles("/*filepath", dir)
			r.Use(anyMethod, "/private/sub", mark("guard"))
		}},
		{"a handle's own ServeFile", "GET", "/private/x/", func(r *httprouter.Router) {
			r.GET("/private/*name", serveFile)
			r.Use(anyMethod, "/private", mark("guard")).Except("/private/:album/*")
		}, func(r *httprouter.Router) {
			r.GET("/private/*name", serveFile)
			r.Use(anyMethod, "/private", mark("guard")).Except("/private/open/*")
		}},
		{"a guard on one method", "POST", "/private/x", func(r *httprouter.Router) {
			r.NotFound = http.FileServer(dir)
			r.Use("GET", "/private", mark("guard"))
		}, func(r *httprouter.Router) {
			r.NotFound = http.FileServer(dir)
			r.Use(anyMethod, "/private", mark("guard"))
		}},
	} {
		unsafe, safe := httprouter.New(), httprouter.New()
		c.unsafe(unsafe)
		c.safe(safe)
		if guarded(unsafe, c.method, c.path) || !guarded(safe, c.method, c.path) {
			t.Errorf("%s: the docs are out of date", c.name)
		}
	}
}

func TestFollowingARedirectKeepsThePathAndQuery(t *testing.T) {
	client := rawServer(t, routerWith("/:name", "/Docs/:name/"))
	for target, want := range map[string]string{
		"/a%3Fb/?q=1&r=%2F":           "/:name name=a?b",
		"/docs/a%23b?q=1&r=%2F":       "/Docs/:name/ name=a#b",
		"/%252e%252e/?q=1&r=%2F":      "/:name name=%2e%2e",
		"//a.example/?q=1&r=%2F":      "/:name name=a.example",
		"/%5Ca.example/?q=1&r=%2F":    `/:name name=\a.example`,
		"/%2Fa.example?q=1&r=%2F":     "/:name name=a.example",
		"/%09/../a%0D%0Ab/?q=1&r=%2F": "/:name name=a  b",
	} {
		res, _ := client.get(t, target)
		location := res.Header.Get("Location")
		if !strings.HasSuffix(location, "?q=1&r=%2F") || location[0] != '/' || strings.ContainsAny(location[1:2], `/\`) {
			t.Fatalf("%s: Location %q", target, location)
		}
		if res, _ = client.get(t, location); res.Header.Get("Route") != want {
			t.Errorf("%s: %s reached %q, want %q", target, location, res.Header.Get("Route"), want)
		}
	}
}
