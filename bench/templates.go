package main

// This file makes the workloads of a table of templates.

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/julienschmidt/httprouter"
)

var (
	bracedParam = regexp.MustCompile(`^\{[\w-]+\}$`)
	bracedRest  = regexp.MustCompile(`\{[\w-]+\.\.\.\}$`)
)

// keep returns the table with each route as rewrite has it, less those that it refuses.
func (t table) keep(rewrite func(route, call) (string, bool)) table {
	kept := table{name: t.name}
	for i, r := range t.routes {
		if path, ok := rewrite(r, t.calls[i]); ok {
			c := t.calls[i]
			c.route = len(kept.routes)
			kept.routes, kept.calls = append(kept.routes, route{r.method, path}), append(kept.calls, c)
		}
	}
	return kept
}

// withColons returns the routes that upstream's syntax can write and whose requests
// have no encoded slash. Wildcards are named for their place, as some peers need.
func (t table) withColons() table {
	return t.keep(func(r route, c call) (string, bool) {
		segments := strings.Split(r.path, "/")
		for i, s := range segments {
			switch {
			case bracedParam.MatchString(s):
				segments[i] = fmt.Sprint(":p", i)
			case i == len(segments)-1 && bracedRest.FindString(s) == s && s != "":
				segments[i] = fmt.Sprint("*p", i)
			case strings.ContainsAny(s, "{:*"):
				return "", false
			}
		}
		return strings.Join(segments, "/"), !c.hasEncodedSlash()
	})
}

func (c call) hasEncodedSlash() bool { return strings.Contains(strings.ToUpper(c.sent), "%2F") }

// servedByChi returns the routes that chi can write, and the calls that it sends to the right one.
func (t table) servedByChi() app {
	t = t.keep(func(r route, _ call) (string, bool) {
		return r.path, !strings.Contains(bracedRest.ReplaceAllString(r.path, ""), "...}")
	})
	a, p := app{routes: t.routes, oneRule: true}, &probe{on: true}
	h := buildChiTemplates(a, p)
	for _, c := range t.calls {
		p.route = -1
		if h.ServeHTTP(newSink(), c.request()); p.route == c.route {
			a.calls = append(a.calls, c)
		}
	}
	return a
}

func buildOursTemplates(a app, p *probe) http.Handler {
	r := httprouter.New()
	r.Templates, r.KeepEncodedSlashes, r.ReuseParams = true, true, true
	for i, rt := range a.routes {
		r.Handle(rt.method, rt.path, p.ourHandle(i, ""))
	}
	if a.oneRule {
		r.Use(httprouter.AnyMethod, "/", p.ourMiddleware)
	}
	return r
}

func buildOursBraces(a app, p *probe) http.Handler {
	a.routes = slices.Clone(a.routes)
	for i, rt := range a.routes {
		a.routes[i].path = rt.respell(braces, func(name string) string { return braces(name + "...") })
	}
	return buildOursTemplates(a, p)
}

func buildChiTemplates(a app, p *probe) http.Handler {
	r := chi.NewRouter()
	r.Use(p.httpMiddleware)
	for i, rt := range a.routes {
		r.MethodFunc(rt.method, bracedRest.ReplaceAllString(rt.path, "*"), func(http.ResponseWriter, *http.Request) { p.handled(i, "") })
	}
	return r
}

func templateWorkloads(t table) (all []workload) {
	if common := t.withColons(); len(common.routes) > 0 {
		braced := contender{"ours, ReuseParams, {name}", false, buildOursBraces}
		all = append(all, workload{
			name: fmt.Sprintf("%s, the %d routes that peers can write", t.name, len(common.routes)), base: oursReuse.name,
			entries: serving(common.app(), append([]contender{oursReuse, braced}, peers...)...),
			targets: []target{{braced.name, oursReuse.name, 1.05}},
			fastest: target{ours: oursReuse.name, limit: 0.7},
		})
	}
	if a := t.servedByChi(); len(a.calls) > 0 {
		templates, limit := contender{"ours, ReuseParams, both switches", false, buildOursTemplates}, 0.3
		if slices.ContainsFunc(a.calls, call.hasEncodedSlash) {
			limit = 0.7
		}
		all = append(all, workload{
			name: fmt.Sprintf("%s, one rule, the %d requests that chi serves", t.name, len(a.calls)), base: chiPeer.name,
			entries: serving(a, templates, contender{chiPeer.name, false, buildChiTemplates}),
			targets: []target{{templates.name, chiPeer.name, limit}},
		})
	}
	return all
}
