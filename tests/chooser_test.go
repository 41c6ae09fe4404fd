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
		segment = strings.TrimSuffix(unescape(segment), "{$}")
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
	}
	switch choose(16) {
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

// model makes a table with mounts to the given depth, and returns the patterns in it.
func (choose chooser) model(size, depth int) (m *model, patterns []string) {
	m = &model{
		slash: choose(4) < 3, fix: choose(4) < 3, methodNotAllowed: choose(4) < 3, autoOptions: choose(4) < 3,
		templates: choose(2) == 1, keep: choose(2) == 1, head: choose(2) == 1, mounts: map[string]*model{},
	}
	for i := range 1 + choose(size) {
		rt := modelRoute{choose.one(choose.method(), choose.method(), choose.method(), viaAny), choose.template(m.templates, true)}
		if depth > 0 && choose(size) == 1 {
			rt = modelRoute{viaAny, choose.one("", "/a", "/a", "/:p", "/b/:q", "/*/a") + "/*"}
			if m.templates && choose(4) == 0 {
				rt.path = choose.one("/{n=a/*}", "/{n=*}", "/%61", "/{n=*/a}:b") + "/*"
			}
			if m.mounts[rt.path] != nil || slices.Contains(m.routes, rt) {
				continue
			}
			inner, within := choose.model(min(size, 6), depth-1)
			inner.name, m.mounts[rt.path] = fmt.Sprint(depth, ".", i, "."), inner
			for _, pattern := range within {
				patterns = append(patterns, strings.TrimSuffix(rt.path, "/*")+pattern)
			}
		}
		m.routes, patterns = append(m.routes, rt), append(patterns, rt.path)
	}
	// A pattern that is written as a route's is the likeliest to meet it.
	ruleLike := func() string {
		pattern := choose.one(append(patterns, "/")...)
		trial := &httprouter.Router{Templates: m.templates}
		if choose(2) == 0 || !m.templates && strings.ContainsAny(pattern, "{*") || panicOf(func() { trial.Use("GET", pattern, pass).Except(pattern) }) != nil {
			return choose.template(m.templates, false)
		}
		return pattern
	}
	for range choose(size) {
		rule := modelRule{method: choose.one("*", choose.method()), pattern: choose.one("/", ruleLike(), ruleLike(), ruleLike())}
		for range choose(3) {
			exception := ruleLike()
			rule.except = append(rule.except, choose.one("", "", "GET ", "HEAD ")+exception)
			patterns = append(patterns, exception)
		}
		m.rules, patterns = append(m.rules, rule), append(patterns, rule.pattern)
	}
	return m, patterns
}

func (choose chooser) table(size, requestCount int) (_ model, requests []modelRoute) {
	m, patterns := choose.model(size, 2)
	m.base = choose.one("", "", "/app")
	for range requestCount {
		requests = append(requests, modelRoute{choose.method(), choose.near(choose.one(patterns...))})
	}
	return *m, requests
}
