package main

import (
	"cmp"
	"embed"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type route struct{ method, path string }

type table struct {
	name   string
	routes []route
	calls  []call // one for each route, if they are templates
}

//go:embed tables
var shipped embed.FS

// loadTables reads the named files, or else the tables that are shipped.
func loadTables(files []string) ([]table, error) {
	read := os.ReadFile
	if len(files) == 0 {
		read, files = shipped.ReadFile, []string{"tables/api.txt", "tables/site.txt", "tables/templates.txt"}
	}
	var tables []table
	for _, file := range files {
		data, err := read(file)
		if err != nil {
			return nil, err
		}
		t, err := parseTable(filepath.Base(file), string(data))
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// parseTable reads lines of "METHOD /path", or else lines of "METHOD /template
// /target name=value...". A "#" starts a comment line.
func parseTable(name, text string) (table, error) {
	t := table{name: name}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\ufeff"), "\n") {
		switch f := strings.Fields(line); {
		case len(f) == 0 || f[0][0] == '#':
		case len(f) < 2 || f[1][0] != '/':
			return t, fmt.Errorf("%s:%d: want METHOD /path in UTF-8, got %q", name, i+1, line)
		case len(t.routes) > 0 && (len(f) > 2) != (t.calls != nil):
			return t, fmt.Errorf("%s:%d: give a target on every line or on none", name, i+1)
		case len(f) > 2:
			path, err := url.PathUnescape(f[2])
			if err != nil || f[2][0] != '/' {
				return t, fmt.Errorf("%s:%d: want a target as it is sent, got %q", name, i+1, f[2])
			}
			t.calls = append(t.calls, call{method: f[0], path: path, sent: f[2], route: len(t.routes), status: http.StatusOK})
			t.routes = append(t.routes, route{f[0], f[1]})
		case strings.Contains(f[1], "("):
			return t, fmt.Errorf("%s:%d: cannot make up a request for a regexp: leave it out of %q", name, i+1, f[1])
		default:
			t.routes = append(t.routes, route{f[0], f[1]})
		}
	}
	if len(t.routes) == 0 {
		return t, fmt.Errorf("%s has no routes", name)
	}
	return t, nil
}

func (t table) isStatic() bool {
	return !slices.ContainsFunc(t.routes, func(r route) bool { return strings.ContainsAny(r.path, ":*") })
}

// respell replaces each wildcard of the path.
func (r route) respell(param, catchAll func(name string) string) string {
	segments := strings.Split(r.path, "/")
	for i, s := range segments {
		if at := strings.IndexAny(s, ":*"); at >= 0 {
			if s[at] == '*' && i == len(segments)-1 {
				segments[i] = catchAll(s[at+1:])
			} else {
				segments[i] = s[:at] + param(s[at+1:])
			}
		}
	}
	return strings.Join(segments, "/")
}

// lastParam returns the name of the route's last :parameter, or "".
func (r route) lastParam() (last string) {
	r.respell(func(name string) string { last = name; return "" }, strings.Clone)
	return last
}

// firstSegment returns "/users" for /users/:id, or "" if that part is not text.
func (r route) firstSegment() string {
	if first := strings.Split(r.path, "/")[1]; first != "" && !strings.ContainsAny(first, ":*") {
		return "/" + first
	}
	return ""
}

// A call is a request, and what should come of it.
type call struct {
	method, path string
	sent         string // the target, if it is not the usual encoding of path
	route        int    // its index, or -1
	body         string // JSON, if it has one
	value        string // of the last parameter or the body's last field, where handlers read it
	status       int
}

var sampleValues = []string{"42", "acme-tools", "1048576", "maria", "3f9c2a7be1d04c55", "v1.2"}

// callsFor returns one call for each route, with values of the usual lengths.
func callsFor(routes []route) []call {
	calls := make([]call, len(routes))
	next := 0
	for i, r := range routes {
		c := call{method: r.method, route: i, status: http.StatusOK}
		c.path = r.respell(func(string) string {
			next++
			c.value = sampleValues[next%len(sampleValues)]
			return c.value
		}, func(string) string { return "docs/guide/index.md" })
		calls[i] = c
	}
	return calls
}

// request parses the call as a server would, so that its strings are not the
// table's own, which compare faster.
func (c call) request() *http.Request {
	if c.body == "" {
		return httptest.NewRequest(c.method, c.target(), nil)
	}
	req := httptest.NewRequest(c.method, c.target(), strings.NewReader(c.body))
	req.Header.Set("Content-Type", "application/json")
	return req
}

func (c call) target() string { return cmp.Or(c.sent, (&url.URL{Path: c.path}).EscapedPath()) }
