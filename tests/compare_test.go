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

func (m *model) String() string {
	if m == nil {
		return "a handler"
	}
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

func (req request) make() *http.Request {
	made := requestFor(req.method, req.path)
	if req.opaque {
		made.URL.Opaque = "http://site.example/a"
	}
	return made
}

// compare sends each request twice, in shuffled order so that a wrongly kept
// chain shows, and holds the router and its audit to the model. It returns the
// reasons of the model's outcomes.
func compare(t testing.TB, m model, requests []request, rng *rand.Rand) (whys []string) {
	b := newBuilder(t, rng.IntN(2) == 0)
	r := b.build(&m, "")
	if rng.IntN(4) == 0 {
		_ = r.Check() // for the chains that it builds ahead
	}
	listed := map[listing][][]httprouter.Layer{} // a mounted route may be written as an outer one is
	unlisted := m.listings()
	for _, info := range r.Routes() {
		l := listing{info.Method, info.Path, info.Name}
		i := slices.Index(unlisted, l)
		if i < 0 {
			t.Fatalf("%v\nRoutes lists %v", &m, l)
		}
		listed[l], unlisted = append(listed[l], info.Layers), slices.Delete(unlisted, i, i+1)
	}
	if len(unlisted) > 0 {
		t.Fatalf("%v\nRoutes lacks %v", &m, unlisted)
	}
	wants := make([]string, len(requests))
	for _, i := range rng.Perm(2 * len(requests)) {
		i /= 2
		req := requests[i].make()
		w := record(r, req)
		var fault string
		if wants[i] == "" {
			o := m.outcome(requests[i])
			wants[i], whys = o.report(req.Method), append(whys, o.why)
			e := r.ExplainRequest(req)
			fault = m.locationFault(req.Method, w) + explainFault(e, req, w) + routesFault(listed, e, o)
			if req.URL.RawPath == "" && !requests[i].opaque {
				fault += lookupFault(r, requests[i], o, wants[i])
			}
			if req.URL.Path != decode(requests[i].path) {
				fault += "the caller's request now has the path " + req.URL.Path
			}
		}
		if got := report(w); got != wants[i] || fault != "" {
			t.Fatalf("%v\n%#v\n got %s\nwant %s\n%s", &m, requests[i], got, wants[i], fault)
		}
	}
	b.wantOneBuildForEachRoute()
	return whys
}

// report is summary, and then what the rules and the handler saw.
func report(w *httptest.ResponseRecorder) string {
	return summary(w) + " | " + strings.Join(w.Header()["Saw"], ", ")
}

func (o outcome) report(method string) string {
	ran, saw := o.ran(method)
	if ran != nil {
		o.answer += " | " + strings.Join(ran, " ")
	}
	return o.answer + " | " + strings.Join(saw, ", ")
}

func routesFault(listed map[listing][][]httprouter.Layer, e httprouter.Explanation, o outcome) string {
	ran := layerNames(e.Layers)
	fits := func(layers []httprouter.Layer) bool { return agrees(layers, e, o) }
	if !o.served {
		if len(o.visits) == 1 || len(o.last().routes) > 0 || o.answer == "400" {
			return ""
		}
		// A mounted Router with no routes is listed as a route, so Always holds for its 404.
		o.visits = o.visits[:len(o.visits)-1]
		fits = func(layers []httprouter.Layer) bool {
			return !slices.ContainsFunc(layers, func(l httprouter.Layer) bool { return l.Always && !slices.Contains(ran, l.Name) })
		}
	}
	if !slices.ContainsFunc(listed[o.listing(0)], fits) {
		return fmt.Sprint("Explain gives ", e.Layers, ", and Routes lists ", listed[o.listing(0)])
	}
	return ""
}

func lookupFault(r *httprouter.Router, req request, o outcome, want string) string {
	h, ps, redirect := r.Lookup(req.method, req.path)
	if h == nil {
		if o.served || redirect != o.nearBySlash {
			return fmt.Sprint("Lookup gives no handle, and redirect ", redirect)
		}
		return ""
	}
	w := httptest.NewRecorder()
	if h(w, newRequest(req.method, req.path), ps); report(w) != want || redirect {
		return "Lookup gives " + report(w)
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
func agrees(listed []httprouter.Layer, e httprouter.Explanation, o outcome) bool {
	ran := layerNames(e.Layers)
	reached := slices.DeleteFunc(slices.Clone(listed), func(l httprouter.Layer) bool { return !l.Always && !slices.Contains(ran, l.Name) })
	semicolon := slices.ContainsFunc(o.visits, func(v visit) bool { return v.strict && strings.Contains(v.path, ";") })
	if path := o.visits[0].path; clean(path) == path && decode(path) == path && !semicolon {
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
	skipIfShort(t)
	t.Parallel()
	reached := map[string]int{}
	for seed := range uint64(*tables) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, requests := chooser(rng.IntN).table([]int{4, 12, 12, 4, 12, 12, 80}[seed%7], 150)
		for _, why := range compare(t, m, requests, rng) {
			reached[why]++
		}
	}
	t.Log(reached)
	for _, why := range []string{"opaque", "too loose", "climbs", "two slashes for a mount", "bare prefix", "slash ignored", "slash not ignored", "no segment"} {
		if reached[why] < *tables/100 {
			t.Errorf("only %d requests end in %q: the test has lost its reach", reached[why], why)
		}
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
			r := newBuilder(t, false).build(&m, "")
			_ = r.Check()
			for _, value := range []string{"z", "x", "y", "z"} {
				path := strings.NewReplacer(":p", value, "*rest", value).Replace(route)
				want, _ := m.outcome(request{method: "GET", path: path}).ran("GET")
				if got := record(r, newRequest("GET", path)).Header()["Ran"]; !slices.Equal(got, want) {
					t.Fatalf("%v\n%s ran %v, want %v", &m, path, got, want)
				}
			}
		}
	}
}

var tables = flag.Int("tables", 400, "how many random tables to hold to the model")
