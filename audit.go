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

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Layer describes the middleware that one call added.
type Layer struct {
	Name    string // from [Rule.Named], else the names of its functions
	Pattern string // the rule's; "" for With and Route.Middleware
	Source  string // file:line of the call that added it

	// Always is a promise that every request of the route, with a clean path or
	// not, runs the layer. It is false when only some of them may.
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

// Routes lists the routes by path, and then by method.
func (r *Router) Routes() []RouteInfo {
	t := r.readable()
	index := t.ruleIndex()
	infos := make([]RouteInfo, len(t.routes))
	for i, rt := range t.routes {
		var layers []Layer
		for _, rule := range index.near(rt) {
			if runs := t.reach(rule, rt); runs != pattern.Never {
				layers = append(layers, rule.describe(rule.path, runs == pattern.Always))
			}
		}
		infos[i] = RouteInfo{rt.method, rt.path, rt.name, append(layers, rt.describeLayers()...)}
	}
	slices.SortFunc(infos, func(a, b RouteInfo) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.Method, b.Method))
	})
	return infos
}

// Explain tells what a request would run, without running any of it.
// The path is a request's URL.Path: decoded, and without a query.
func (r *Router) Explain(method, path string) Explanation {
	t := r.readable()
	var e Explanation
	var s search
	rt := t.match(method, path, &s)
	index := t.ruleIndex()
	for _, rank := range index.covering(nil, method, path, urlpath.IsClean(path)) {
		rule := index.rules[rank]
		e.Layers = append(e.Layers, rule.describe(rule.path, rt != nil && t.reach(rule, rt) == pattern.Always))
	}
	if rt == nil {
		e.Status = r.answerFor(method, path).status
		return e
	}
	e.Route = rt.path
	e.Params = rt.newParams(path, &s)
	e.Layers = append(e.Layers, rt.describeLayers()...)
	return e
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
		names := make([]string, len(info.Layers))
		for i, l := range info.Layers {
			if names[i] = printable(l.Name); !l.Always {
				names[i] += "?"
			}
		}
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\n", printable(info.Method), printable(info.Path),
			printable(cmp.Or(info.Name, "-")), cmp.Or(strings.Join(names, " > "), "-"))
	}
	_ = columns.Flush() // a Builder does not fail
	_, err := io.WriteString(w, text.String())
	return err
}

// printable quotes text that would break a line or a column.
func printable(text string) string {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

func (rt *route) describeLayers() []Layer {
	var layers []Layer
	for _, l := range rt.layers {
		layers = append(layers, l.describe("", true))
	}
	return layers
}
