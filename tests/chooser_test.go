package tests

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter"
)

// A chooser returns a number below n. It is random in tests, and reads the
// fuzzer's bytes in fuzzing.
type chooser func(n int) int

func (choose chooser) one(options ...string) string { return options[choose(len(options))] }

func (choose chooser) text() string {
	return choose.one("a", "a", "b", "b", "ab", "A", "aB", "é", "É", "è", "k", "1", ".a", "a?%#")
}

func (choose chooser) value() string {
	if choose(3) == 0 {
		return choose.one("", ".", "..", "..", "...", "\u212a", `\`, "\n", "\xc3", "a1", "*", "a"+encoded+"b", encoded, "a.b")
	}
	if choose(12) == 0 {
		return choose.one("..;", ".;a", ";", ";a", "a;b", "a;"+encoded+"b", ".."+encoded+"a", "\x7f", "\u0085", "\x85", "%61", "{p}")
	}
	return choose.text()
}

func (choose chooser) method() string {
	return choose.one("GET", "GET", "GET", "GET", "GET", "HEAD", "POST", "OPTIONS", "CONNECT", "PURGE")
}

// pattern makes the pattern of a rule, an exception or, if it may be unclean, a route.
func (choose chooser) pattern(unclean bool) string { return choose.template(false, unclean) }

// template is pattern, with the forms of a template if they are allowed.
func (choose chooser) template(allowed, route bool) (pattern string) {
	spans := false
	for range choose(4) + 8*choose(40)/39 {
		switch n := choose(20); {
		case allowed && choose(5) == 0:
			pattern += "/" + choose.one("{n=*}", "{n=a/*}", "{n=a/*}", "{n.m=*/*}", "{n=*/b}", "{n=a}", "{n=a/*}:b", "{n=*/a}:b", "{n=%61/*}%2Ea",
				"{p.q}", "%61", "%C3%A9{p}", "{p}%2E{q}", "a%2Fb", "{p}%2Fb")
		case n < 6 && allowed && choose(3) > 0:
			pattern += "/" + choose.one("{p}", "{p}.a", "{p}:b", "{p}.{q}", "{p}a{q}.B", "{r:[ab]+}.{q}", "{p}.{r:^a?$|b}", "{r:.*}é", "{r:a|b}")
		case n < 6:
			pattern += "/" + choose.one(":p", ":q", "*")
		case n < 9:
			pattern += "/" + choose.one(":r(a|b)", ":s([a-z0]+)", ":t(.*)", `:u(\.+)`)
		case n < 11 && allowed:
			pattern += "/" + choose.one("a{p}", "a:b", "a{p}.a", ".{p}", "É{r:[0-9b]}", "a*")
		case n < 11:
			pattern += "/" + choose.one("a:p", "ab:p", "a:r([0-9b])", ".:p", "É:p")
		case n < 12 && route:
			pattern += "/" + choose.one("", ".", "..")
		case n < 15 && route && allowed && !spans:
			pattern, spans = pattern+choose.one("/{m...}", "/{m...}", "/{m+}", "/{m=**}", "/{m=a/**}", "/{m=*/**}")+choose.one("/a", "/{p}", ":b", ".a", ":b/a", "/", "%2Fb"), true
		default:
			pattern += "/" + choose.text()
		}
	}
	rest := choose.one("/*", "/*rest")
	if allowed && choose(2) == 0 {
		rest = choose.one("/{rest...}", "/{rest...}", "/{rest+}", "/{rest+}", "/{rest=**}", "/{rest=a/*/**}", "/{$}")
	}
	switch {
	case spans && strings.HasSuffix(pattern, "/*"): // which would be a catch-all
		return pattern + "/"
	case spans:
		return pattern
	case pattern == "":
		return choose.one("/", rest)
	}
	return pattern + choose.one("", "", "", "", "/", rest, rest)
}

var wildcard = regexp.MustCompile(`\{[^}]*\}|^[:*].*|:[pr].*`)

// near makes a path that fits the pattern, or just fails to.
func (choose chooser) near(pattern string) (path string) {
	for _, segment := range pieces(pattern) {
		if found := joined.FindStringSubmatch(segment); found != nil {
			segment = strings.NewReplacer("**", "{m...}", "*", "{p}").Replace(found[2]) + found[3]
		}
		if choose(8) > 0 {
			segment = strings.TrimSuffix(unescape(segment), "{$}")
		}
		if choose(4) == 0 {
			segment = decode(segment)
		}
		if choose(12) == 0 {
			path += choose.one("/", "/.", "/..", "/b/..")
		}
		if path += "/"; len(path) > 1 && choose(16) == 0 {
			path = path[:len(path)-1] + encoded
		}
		path += wildcard.ReplaceAllStringFunc(segment, func(written string) string {
			if (strings.HasSuffix(written, "...}") || strings.HasSuffix(written, "+}")) && choose(2) == 0 {
				return choose.value() + "/" + choose.value()
			}
			return choose.value()
		})
		if choose(24) == 0 {
			path += choose.one(";", ";a", ";a"+encoded+"b", ";"+encoded+"a;b", encoded)
		}
	}
	switch choose(18) {
	case 9, 10:
		return path[:max(0, strings.LastIndex(path, "/"))]
	case 0, 1:
		return toggle(path)
	case 2:
		return strings.ToUpper(path)
	case 3:
		return path[1:]
	case 8:
		return path + "/."
	case 4, 5, 6:
		return path + "/" + choose.value()
	case 7:
		return path + "/.." + choose.near(choose.pattern(true))
	}
	return path
}

// switches makes a model with no routes and no rules.
func (choose chooser) switches() *model {
	return &model{
		slash: choose(4) < 3, fix: choose(4) < 3, methodNotAllowed: choose(4) < 3, autoOptions: choose(4) < 3,
		templates: choose(2) == 1, keep: choose(2) == 1, head: choose(2) == 1, strict: choose(4) == 1, ignore: choose(3) == 1,
		mounts: map[string]*model{}, subtrees: map[modelRoute]string{},
	}
}

// model makes a table with mounts to the given depth, and returns the patterns in it.
func (choose chooser) model(name string, size, depth int) (m *model, patterns []string) {
	m = choose.switches()
	m.name = name
	for i := range 1 + choose(size) {
		patterns = append(patterns, choose.addRoute(m, fmt.Sprint(name, i, "."), size, depth)...)
	}
	for range choose(size) {
		patterns = append(patterns, choose.addRule(m, patterns)...)
	}
	return m, patterns
}

// addRoute adds a route, a subtree or a mount whose table has that name, and returns the patterns in it.
func (choose chooser) addRoute(m *model, name string, size, depth int) (patterns []string) {
	const router, handler, subtree = 1, 2, 3
	rt := modelRoute{choose.one(choose.method(), choose.method(), choose.method(), viaAny), choose.template(m.templates, true)}
	kind := choose(min(size, 40) + 3)
	switch kind {
	case router, handler:
		rt = modelRoute{viaAny, choose.one("", "", "/a", "/a", "/a/b", "/:p", "/b/:q", "/*/a") + "/*"}
		if m.templates && choose(4) == 0 {
			rt.path = choose.one("/{n=a/*}", "/{n=*}", "/%61", "/{n=*/a}:b") + "/*"
		}
	case subtree:
		rt.path = choose.one("", "/a", "/a/b") + "/*"
		if m.templates && choose(2) == 0 { // ServeMux's {p} is never empty
			rt.path = choose.one("/{p=*}", "/b/{q=*}", "/{p=*}/a") + "/*"
		}
	}
	if kind <= subtree && slices.Contains(m.routes, rt) {
		return nil
	}
	within := []string{"/*"}
	switch {
	case kind == subtree:
		m.subtrees[rt] = strings.NewReplacer("=*", "", "*", "").Replace(rt.path)
	case kind == router && depth > 0:
		m.mounts[rt.path], within = choose.model(name, min(size, 6), depth-1)
		if choose(10) == 1 {
			m.mounts[rt.path].routes = nil
		}
	case kind == router || kind == handler:
		m.mounts[rt.path], within = nil, []string{choose.one("//a", "/a/:p/:q", "/a")}
	default:
		within = nil
	}
	for _, pattern := range within {
		patterns = append(patterns, strings.TrimSuffix(rt.path, "/*")+pattern)
	}
	m.routes = append(m.routes, rt)
	return append(patterns, rt.path)
}

// addRule adds a rule, and returns its pattern and its exceptions'.
func (choose chooser) addRule(m *model, known []string) (patterns []string) {
	// A pattern that is written as a route's is the likeliest to meet it.
	like := func(templates bool) string {
		pattern := choose.one(append(known, "/")...)
		if choose(2) == 0 {
			pattern = choose.template(templates, false)
		}
		for _, templates := range slices.Compact([]bool{m.templates, m.templates || strings.Contains(pattern, "{")}) {
			trial := &httprouter.Router{Templates: templates}
			if panicOf(func() { trial.Use("GET", pattern, pass).Except(pattern) }) != nil {
				return choose.template(m.templates, false)
			}
		}
		return pattern
	}
	rule := modelRule{
		method:     choose.one("*", "*", "*", choose.method(), choose.method(), choose.method()+choose.one(",", ", ")+choose.method()),
		pattern:    "/",
		routesOnly: choose(6) == 1, perRoute: choose(6) == 1,
	}
	if choose(4) > 0 {
		rule.pattern = like(m.templates || choose(3) == 1)
	}
	for range choose(3) {
		exception := like(m.templates || choose(4) == 1)
		rule.except = append(rule.except, choose.one("", "", "", "GET ", "HEAD ", "POST,GET ", "HEAD,PURGE ")+exception)
		patterns = append(patterns, exception)
	}
	m.rules = append(m.rules, rule)
	return append(patterns, rule.pattern)
}

func (choose chooser) request(patterns []string) request {
	req := request{choose.method(), choose.near(choose.one(patterns...)), choose(40) == 1}
	switch {
	case req.opaque && choose(2) == 0:
		req.path = "" // as it comes off the wire
	case choose(20) == 1 && strings.Count(req.path, "/") > 1: // a mount's handler may get two slashes
		req.path = req.path[:1] + strings.Replace(req.path[1:], "/", encoded+"/", 1)
	case choose(100) == 1:
		req.method, req.path = choose.one("OPTIONS", "OPTIONS", "GET"), "*"
	}
	return req
}

func (choose chooser) table(size, requestCount int) (_ model, requests []request) {
	m, patterns := choose.model("", size, 2)
	m.base = choose.one("", "", "/app")
	for range requestCount {
		requests = append(requests, choose.request(patterns))
	}
	return *m, requests
}
