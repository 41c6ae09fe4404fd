package tests

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// build registers the model's table. It drops the routes that repeat a shape,
// once it has seen the router refuse them.
func (m *model) build(t *testing.T, reuse bool) *httprouter.Router {
	r := &httprouter.Router{
		RedirectTrailingSlash: m.slash, RedirectFixedPath: m.fix,
		HandleMethodNotAllowed: m.methodNotAllowed, HandleOPTIONS: m.autoOptions, ReuseParams: reuse,
	}
	taken := map[string]bool{}
	m.routes = slices.DeleteFunc(slices.Clone(m.routes), func(rt modelRoute) bool {
		refused := panicOf(func() { r.Handle(rt.method, rt.path, echo(rt.path)) })
		key := rt.method + shape(rt.path)
		if (refused != nil) != taken[key] {
			t.Fatalf("%v after %v: refusal %v", rt, taken, refused)
		}
		taken[key] = true
		return refused != nil
	})
	for i, rule := range m.rules {
		r.Use(rule.method, rule.pattern, mark(fmt.Sprint(i))).Except(rule.except...).Named(fmt.Sprint(i))
	}
	return r
}

// compare sends each request twice, in shuffled order so that a wrongly kept
// chain shows, and holds the router and its audit to the model.
func compare(t *testing.T, m model, requests []modelRoute, rng *rand.Rand) {
	r := m.build(t, rng.IntN(2) == 0)
	if rng.IntN(4) == 0 {
		_ = r.Check() // for the chains that it builds ahead
	}
	listed := map[modelRoute][]httprouter.Layer{}
	for _, info := range r.Routes() {
		listed[modelRoute{info.Method, info.Path}] = info.Layers
	}
	wants := make([]string, len(requests))
	for _, i := range rng.Perm(2 * len(requests)) {
		i /= 2
		method, path := requests[i].method, requests[i].path
		req := newRequest(method, path)
		w := record(r, req)
		var fault string
		if wants[i] == "" {
			wants[i] = m.answer(method, path)
			if ran := m.ran(method, path); ran != nil {
				wants[i] += " | " + strings.Join(ran, " ")
			}
			fault = m.lookupFault(r, requests[i], wants[i]) + m.locationFault(method, w) +
				auditFault(r.Explain(method, path), listed[modelRoute{method, req.Pattern}], req, w)
		}
		if got := summary(w); got != wants[i] || fault != "" {
			t.Fatalf("%+v\n%s %q\n got %s\nwant %s\n%s", m, method, path, got, wants[i], fault)
		}
	}
}

func (m *model) lookupFault(r *httprouter.Router, req modelRoute, want string) string {
	h, ps, redirect := r.Lookup(req.method, req.path)
	if h == nil {
		if m.serves(req.method, req.path) || redirect != (m.slashTarget(req.method, req.path) != "") {
			return fmt.Sprint("Lookup gives no handle, and redirect ", redirect)
		}
		return ""
	}
	w := httptest.NewRecorder()
	if h(w, newRequest(req.method, req.path), ps); summary(w) != want || redirect {
		return "Lookup gives " + summary(w)
	}
	return ""
}

func (m *model) locationFault(method string, w *httptest.ResponseRecorder) string {
	location := w.Header().Get("Location")
	if location == "" {
		return ""
	}
	next, err := (&url.URL{Scheme: "http", Host: "site.example", Path: "/"}).Parse(location)
	if err != nil || next.Host != "site.example" || strings.Contains(location, `\`) || !m.serves(method, next.Path) {
		return "the Location leaves the site, or reaches no route"
	}
	return ""
}

func auditFault(e httprouter.Explanation, listed []httprouter.Layer, req *http.Request, w *httptest.ResponseRecorder) string {
	ran, status := w.Header()["Ran"], w.Code
	if req.Pattern != "" {
		status = 0
	}
	if e.Route != req.Pattern || e.Status != status || describeMatch(e.Route, e.Params) != w.Header().Get("Route") ||
		!slices.Equal(layerNames(e.Layers), ran) {
		return "Explain gives " + e.String()
	}
	for _, l := range listed {
		if l.Always && !slices.Contains(e.Layers, l) {
			return "the request skips a layer marked Always: " + l.Name
		}
	}
	if req.Pattern != "" && clean(req.URL.Path) == req.URL.Path {
		reached := slices.DeleteFunc(slices.Clone(listed), func(l httprouter.Layer) bool { return !slices.Contains(ran, l.Name) })
		if !slices.Equal(reached, e.Layers) {
			return fmt.Sprint("Routes lists ", listed)
		}
	}
	return ""
}

func layerNames(layers []httprouter.Layer) (names []string) {
	for _, l := range layers {
		names = append(names, l.Name)
	}
	return names
}

// A chooser returns a number below n. It is random in tests, and reads the
// fuzzer's bytes in fuzzing.
type chooser func(n int) int

func (choose chooser) one(options ...string) string { return options[choose(len(options))] }

func (choose chooser) text() string {
	return choose.one("a", "a", "b", "b", "ab", "A", "aB", "é", "É", "è", "k", "1", ".a", "a?%#")
}

func (choose chooser) value() string {
	if choose(3) == 0 {
		return choose.one("", ".", "..", "..", "...", "\u212a", `\`, "\n", "\xc3", "a1", "*")
	}
	return choose.text()
}

func (choose chooser) method() string {
	return choose.one("GET", "GET", "GET", "GET", "GET", "HEAD", "POST", "OPTIONS", "CONNECT", "PURGE")
}

// pattern makes the pattern of a rule, an exception or, if it may be unclean, a route.
func (choose chooser) pattern(unclean bool) (pattern string) {
	for range choose(4) + 8*choose(40)/39 {
		switch n := choose(20); {
		case n < 6:
			pattern += "/" + choose.one(":p", ":q", "*")
		case n < 9:
			pattern += "/" + choose.one(":r(a|b)", ":s([a-z0]+)", ":t(.*)", `:u(\.+)`)
		case n < 11:
			pattern += "/" + choose.one("a:p", "ab:p", "a:r([0-9b])", ".:p", "É:p")
		case n < 12 && unclean:
			pattern += "/" + choose.one("", ".", "..")
		default:
			pattern += "/" + choose.text()
		}
	}
	if pattern == "" {
		return choose.one("/", "/", "/*", "/*rest")
	}
	return pattern + choose.one("", "", "", "", "/", "/*", "/*rest")
}

// near makes a path that fits the pattern, or just fails to.
func (choose chooser) near(pattern string) (path string) {
	for _, segment := range segments(pattern) {
		if choose(12) == 0 {
			path += choose.one("/", "/.", "/..", "/b/..")
		}
		if at := strings.IndexAny(segment, ":*"); at >= 0 {
			segment = segment[:at] + choose.value()
		}
		path += "/" + segment
	}
	switch choose(16) {
	case 0, 1:
		return toggle(path)
	case 2:
		return strings.ToUpper(path)
	case 3:
		return path[1:]
	case 4, 5, 6:
		return path + "/" + choose.value()
	case 7:
		return path + "/.." + choose.near(choose.pattern(true))
	}
	return path
}

func (choose chooser) table(size, requestCount int) (m model, requests []modelRoute) {
	m = model{slash: choose(4) < 3, fix: choose(4) < 3, methodNotAllowed: choose(4) < 3, autoOptions: choose(4) < 3}
	var patterns []string
	for range 1 + choose(size) {
		m.routes = append(m.routes, modelRoute{choose.method(), choose.pattern(true)})
		patterns = append(patterns, m.routes[len(m.routes)-1].path)
	}
	for range choose(size) {
		rule := modelRule{method: choose.one("*", choose.method()), pattern: choose.pattern(false)}
		for range choose(3) {
			exception := choose.pattern(false)
			rule.except = append(rule.except, choose.one("", "", "GET ", "HEAD ")+exception)
			patterns = append(patterns, exception)
		}
		m.rules, patterns = append(m.rules, rule), append(patterns, rule.pattern)
	}
	for range requestCount {
		requests = append(requests, modelRoute{choose.method(), choose.near(choose.one(patterns...))})
	}
	return m, requests
}

func TestAgreesWithTheModelOnRandomTables(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, requests := chooser(rng.IntN).table([]int{4, 12, 12, 80}[seed%4], 150)
		compare(t, m, requests, rng)
	}
}
