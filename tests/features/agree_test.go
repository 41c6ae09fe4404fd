package features

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// marking adds a rule that has its name both in the audit and in the Ran header.
func marking(r *httprouter.Router, pattern, name string) *httprouter.Rule {
	return r.Use(anyMethod, pattern, mark(name)).Named(name)
}

// mounting returns a new router with h mounted at prefix.
func mounting(prefix string, h http.Handler) *httprouter.Router {
	r := httprouter.New()
	r.Mount(prefix, h)
	return r
}

// wrapped hides that h is a Router.
func wrapped(h http.Handler) http.Handler { return http.HandlerFunc(h.ServeHTTP) }

// named returns a handler that reports its name in the Route header.
func named(name string) http.HandlerFunc {
	return func(w http.ResponseWriter, req *http.Request) { echo(name)(w, req, nil) }
}

// expectAgreed is expect, and holds ExplainRequest and Lookup to what is served.
// All of r's rules must come from marking.
func expectAgreed(t *testing.T, r *httprouter.Router, lines ...string) {
	t.Helper()
	expect(t, r, lines...)
	for _, line := range lines {
		method, target := strings.Fields(line)[0], strings.Fields(line)[1]
		req := httptest.NewRequest(method, target, nil)
		e, w := r.ExplainRequest(req), record(r, req)
		var layers []string
		for _, l := range e.Layers {
			layers = append(layers, l.Name)
		}
		isServed := req.Pattern != ""
		if e.Route != req.Pattern || !isServed && e.Status != w.Code || !slices.Equal(layers, w.Header()["Ran"]) {
			t.Errorf("%.200s, but Explain gives %.200s", line, e)
		}
		if req.URL.RawPath != "" || r.IgnoreTrailingSlash { // Lookup takes a decoded path, and as it is spelled
			continue
		}
		h, ps, _ := r.Lookup(method, req.URL.Path)
		looked := httptest.NewRecorder()
		if h != nil {
			h(looked, httptest.NewRequest(method, target, nil), ps)
		}
		if isServed != (h != nil) || isServed && summary(looked) != summary(w) {
			t.Errorf("%.200s, but Lookup gives %.200s", line, summary(looked))
		}
	}
}

// wantReport requires an error with each of the parts, or if there are none, no error.
func wantReport(t *testing.T, err error, parts ...string) {
	t.Helper()
	switch {
	case err == nil && len(parts) > 0:
		t.Errorf("nothing is reported, want %q", parts)
	case err != nil && len(parts) == 0:
		t.Errorf("a false alarm: %v", err)
	case err != nil:
		wantText(t, err.Error(), parts...)
	}
}
