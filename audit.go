package httprouter

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Layer describes the middleware that one call added.
type Layer struct {
	Name    string // from [Rule.Named] or [Group.Named], else the names of its functions
	Pattern string // the rule's, behind any mount's prefix; "" for With and Route.Middleware
	Source  string // file:line of the call that added it

	// Always is a promise that every request of the route, whatever its method
	// and however its path is spelled, runs the layer. It is false when only some of them may.
	Always bool
}

// RouteInfo describes a route, and the layers that its clean paths can reach.
type RouteInfo struct {
	Method, Path, Name string
	Layers             []Layer // outermost first
}

// Explanation describes what one request would run.
type Explanation struct {
	Route  string // the route's path; "" when none matches
	Params Params
	Status int     // the router's own answer; 0 when a route serves
	Layers []Layer // outermost first; without a route, none is Always
}

// Routes lists the routes by path, and then by method. Those of a mounted Router
// stand in its place, with their whole paths.
func (r *Router) Routes() []RouteInfo {
	all := r.endpoints()
	infos := make([]RouteInfo, len(all))
	for i, e := range all {
		rt := e.last().route
		infos[i] = RouteInfo{rt.method, e.path, rt.name, e.layers("")}
	}
	slices.SortStableFunc(infos, func(a, b RouteInfo) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Method, b.Method))
	})
	return infos
}

// layers describes what e's clean paths can reach, if its router is mounted under prefix.
func (e *endpoint) layers(prefix string) (layers []Layer) {
	for _, rule := range e.router.table.ruleIndex().near(e.pattern) {
		if runs := e.reach(rule); runs != pattern.Never {
			layers = append(layers, rule.describeUnder(prefix, runs == pattern.Always))
		}
	}
	if layers = describeAll(layers, e.route.layers, true); e.inner != nil {
		layers = append(layers, e.inner.layers(prefix+e.route.mount.prefix)...)
	}
	return layers
}

func (r *Rule) describeUnder(prefix string, always bool) Layer {
	if prefix != "" && r.path == "/" {
		return r.describe(prefix, always)
	}
	return r.describe(prefix+r.path, always)
}

func describeAll(described []Layer, layers []*layer, always bool) []Layer {
	for _, l := range layers {
		described = append(described, l.describe("", always))
	}
	return described
}

// Explain tells what a request would run, without running any of it.
// The path is a request's URL.Path: decoded, and without a query.
func (r *Router) Explain(method, path string) Explanation {
	return r.explain(r.query(method, path, ""))
}

// ExplainRequest is [Router.Explain] for a whole request, so it sees encoded slashes.
func (r *Router) ExplainRequest(req *http.Request) Explanation {
	return r.explain(r.query(cmp.Or(req.Method, http.MethodGet), req.URL.Path, req.URL.RawPath))
}

func (r *Router) explain(q *query) Explanation {
	first := r.decide(q, r.base())
	ex := Explanation{Route: first.pattern(), Status: first.last().answer.status}
	if ex.Route != "" {
		ex.Params = first.allParams(func(d *decision) Params { return d.params })
	}
	prefix := ""
	for d := first; d != nil; d = d.inner {
		e, index := d.endpoint(), d.router.readable().ruleIndex()
		ranks, _ := index.covering(nil, d.query, chaincache.Routed)
		for _, rank := range ranks {
			rule := index.rules[rank]
			ex.Layers = append(ex.Layers, rule.describeUnder(prefix, e != nil && e.reach(rule) == pattern.Always))
		}
		switch {
		case d.route != nil:
			if ex.Layers = describeAll(ex.Layers, d.route.layers, e != nil); d.inner != nil {
				prefix += d.route.mount.prefix
			}
		case d.answer.fallback != nil:
			ex.Layers = describeAll(ex.Layers, d.answer.fallback.layers, false)
		}
	}
	return ex
}

// String gives the route and its Params, or the status, and then a line for
// each layer.
func (e Explanation) String() string {
	var text strings.Builder
	if e.Route == "" {
		fmt.Fprintf(&text, "no route: %d %s", e.Status, http.StatusText(e.Status))
	} else {
		text.WriteString("route " + printable(e.Route))
	}
	for _, p := range e.Params {
		fmt.Fprintf(&text, " %s=%q", printable(p.Key), p.Value)
	}
	for i, l := range e.Layers {
		fmt.Fprintf(&text, "\n  %d. %s on %s (%s)", i+1, printable(l.Name), printable(cmp.Or(l.Pattern, "the route")), l.Source)
	}
	return text.String()
}

// WriteRoutes writes [Router.Routes] as an aligned table. A "?" follows each
// layer that is not Always.
func (r *Router) WriteRoutes(w io.Writer) error {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(columns, "METHOD\tPATH\tNAME\tLAYERS")
	for _, info := range r.Routes() {
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", printable(info.Method), printable(info.Path),
			printable(cmp.Or(info.Name, "-")), listLayers(info.Layers))
	}
	_ = columns.Flush() // a Builder does not fail
	_, err := io.WriteString(w, text.String())
	return err
}

func listLayers(layers []Layer) string {
	names := make([]string, len(layers))
	for i, l := range layers {
		if names[i] = printable(l.Name); !l.Always {
			names[i] += "?"
		}
	}
	return cmp.Or(strings.Join(names, " > "), "-")
}

// printable quotes text that would break a line or a column.
func printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}
