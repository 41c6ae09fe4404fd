package tests

import (
	"flag"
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

// build registers the model's table, for mounting under prefix. It drops the
// routes that repeat a shape, once it has seen the router refuse them.
func (m *model) build(t *testing.T, reuse bool, prefix string) *httprouter.Router {
	r := &httprouter.Router{
		RedirectTrailingSlash: m.slash, RedirectFixedPath: m.fix,
		HandleMethodNotAllowed: m.methodNotAllowed, HandleOPTIONS: m.autoOptions, ReuseParams: reuse,
		Templates: m.templates, KeepEncodedSlashes: m.keep, HandleHEAD: m.head, BasePath: m.base,
	}
	taken := map[string]bool{}
	m.routes = slices.DeleteFunc(slices.Clone(m.routes), func(rt modelRoute) bool {
		refused := panicOf(func() {
			switch under := strings.TrimSuffix(rt.path, "/*"); {
			case rt.method != viaAny:
				r.Handle(rt.method, rt.path, echo(prefix+rt.path))
			case m.mounts[rt.path] != nil:
				r.Mount(under+"/", m.mounts[rt.path].build(t, reuse, prefix+under))
			default:
				r.Any(rt.path, echo(prefix+rt.path))
			}
		})
		key := rt.method + shape(m.compared(rt.path))
		if (refused != nil) != taken[key] {
			t.Fatalf("%v after %v: refusal %v", rt, taken, refused)
		}
		taken[key] = true
		return refused != nil
	})
	for i, rule := range m.rules {
		name := fmt.Sprint(m.name, i)
		r.Use(rule.method, rule.pattern, mark(name)).Except(rule.except...).Named(name)
	}
	return r
}

func (m *model) String() string {
	type fields model // without this method
	text := fmt.Sprintf("%+v", fields(*m))
	for path, inner := range m.mounts {
		text += fmt.Sprintf("\nat %s: %v", path, inner)
	}
	return text
}

// requestFor returns a request for a model's path.
func requestFor(method, path string) *http.Request {
	req := newRequest(method, decode(path))
	if strings.Contains(path, encoded) {
		req.URL.RawPath = escape(path)
	}
	return req
}

// compare sends each request twice, in shuffled order so that a wrongly kept
// chain shows, and holds the router and its audit to the model.
func compare(t *testing.T, m model, requests []modelRoute, rng *rand.Rand) {
	r := m.build(t, rng.IntN(2) == 0, "")
	if rng.IntN(4) == 0 {
		_ = r.Check() // for the chains that it builds ahead
	}
	listed := map[modelRoute][][]httprouter.Layer{} // a mounted route may be written as an outer one is
	for _, info := range r.Routes() {
		key := modelRoute{strings.Replace(info.Method, anyMethod, viaAny, 1), info.Path}
		listed[key] = append(listed[key], info.Layers)
	}
	wants := make([]string, len(requests))
	for _, i := range rng.Perm(2 * len(requests)) {
		i /= 2
		method, path := requests[i].method, requests[i].path
		req := requestFor(method, path)
		w := record(r, req)
		var fault string
		if wants[i] == "" {
			o := m.outcome(method, path)
			if wants[i] = o.answer; o.ran != nil {
				wants[i] += " | " + strings.Join(o.ran, " ")
			}
			e := r.ExplainRequest(req)
			fault = m.locationFault(method, w) + explainFault(e, req, w)
			if req.URL.RawPath == "" {
				fault += lookupFault(r, requests[i], o, wants[i])
			}
			if o.route != nil && !slices.ContainsFunc(listed[*o.route], func(layers []httprouter.Layer) bool { return agrees(layers, e, req) }) {
				fault += fmt.Sprint("Explain gives ", e.Layers, ", and Routes lists ", listed[*o.route])
			}
		}
		if got := summary(w); got != wants[i] || fault != "" {
			t.Fatalf("%v\n%s %q\n got %s\nwant %s\n%s", &m, method, path, got, wants[i], fault)
		}
	}
}

func lookupFault(r *httprouter.Router, req modelRoute, o outcome, want string) string {
	h, ps, redirect := r.Lookup(req.method, req.path)
	if h == nil {
		if o.route != nil || redirect != o.nearBySlash {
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
	next, err := (&url.URL{Scheme: "http", Host: "site.example", Path: "/"}).Parse(strings.ReplaceAll(location, "%2F", url.PathEscape(encoded)))
	if err != nil || next.Host != "site.example" || strings.Contains(location, `\`) || !m.serves(method, m.routed(strings.TrimPrefix(next.Path, m.base))) {
		return "the Location leaves the site, or reaches no route"
	}
	return ""
}

func explainFault(e httprouter.Explanation, req *http.Request, w *httptest.ResponseRecorder) string {
	status := w.Code
	if req.Pattern != "" {
		status = 0
	}
	if e.Route != req.Pattern || e.Status != status || describeMatch(e.Route, e.Params) != w.Header().Get("Route") ||
		!slices.Equal(layerNames(e.Layers), w.Header()["Ran"]) {
		return "Explain gives " + e.String()
	}
	return ""
}

// agrees reports whether a request runs each layer that Routes lists as Always,
// and, if its path has one reading, only those that are listed.
func agrees(listed []httprouter.Layer, e httprouter.Explanation, req *http.Request) bool {
	ran := layerNames(e.Layers)
	reached := slices.DeleteFunc(slices.Clone(listed), func(l httprouter.Layer) bool { return !l.Always && !slices.Contains(ran, l.Name) })
	if clean(req.URL.Path) == req.URL.Path && req.URL.RawPath == "" {
		return slices.Equal(reached, e.Layers)
	}
	return !slices.ContainsFunc(reached, func(l httprouter.Layer) bool { return !slices.Contains(e.Layers, l) })
}

func layerNames(layers []httprouter.Layer) (names []string) {
	for _, l := range layers {
		names = append(names, l.Name)
	}
	return names
}

func TestAgreesWithTheModelOnRandomTables(t *testing.T) {
	for seed := range uint64(*tables) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, requests := chooser(rng.IntN).table([]int{4, 12, 12, 4, 12, 12, 80}[seed%7], 150)
		compare(t, m, requests, rng)
	}
}

// Check prepares each route for its clean paths, and these routes have none.
func TestCheckChangesNothingForARouteThatIsUnclean(t *testing.T) {
	rules := []string{"/a/x", "/a/y", "/a/*/x", "/a/*/y", "/a/*/*/x", "/a/x/y", "/x"}
	for _, route := range []string{"/a//:p", "/a/./:p", "/a/../:p", "/a/:p//y", "/a/:p/.", "//a/:p", "/a//*rest"} {
		for i := range len(rules) * len(rules) {
			m := model{routes: []modelRoute{{"GET", route}}, rules: []modelRule{
				{method: anyMethod, pattern: rules[i/len(rules)]}, {method: anyMethod, pattern: rules[i%len(rules)]},
			}}
			r := m.build(t, false, "")
			_ = r.Check()
			for _, value := range []string{"z", "x", "y", "z"} {
				path := strings.NewReplacer(":p", value, "*rest", value).Replace(route)
				if got, want := record(r, newRequest("GET", path)).Header()["Ran"], m.outcome("GET", path).ran; !slices.Equal(got, want) {
					t.Fatalf("%v\n%s ran %v, want %v", &m, path, got, want)
				}
			}
		}
	}
}

var tables = flag.Int("tables", 400, "how many random tables to hold to the model")
