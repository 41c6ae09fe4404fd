package main

// This file makes the workloads that build or change a table.

import (
	"fmt"
	"net/http"

	"github.com/julienschmidt/httprouter"
)

// services returns a table of that many routes, and a prefix for every ten.
func services(count int) (a app, prefixes []string) {
	for i := range count / 10 {
		prefix := fmt.Sprint("/service", i)
		prefixes = append(prefixes, prefix)
		for _, resource := range []string{"/users", "/orders"} {
			for _, r := range []route{{"GET", ""}, {"POST", ""}, {"GET", "/:id"}, {"DELETE", "/:id"}, {"GET", "/:id/events"}} {
				a.routes = append(a.routes, route{r.method, prefix + resource + r.path})
			}
		}
	}
	return a, prefixes
}

func oursWithServices(a app, p *probe, prefixes []string) *httprouter.Router {
	r := oursWith(a, p, nil)
	for _, prefix := range prefixes {
		r.Use(httprouter.AnyMethod, prefix, p.ourMiddleware)
	}
	return r
}

// registering times a whole table, from nothing to its first response.
func registering() workload {
	entryFor := func(name string, count int, build func(app, *probe, []string) http.Handler) entry {
		return entry{contender: contender{name: name, keeps: name != newMaster.name}, ops: 1, prepare: func() (func(int), error) {
			a, prefixes := services(count)
			whole := func(_ app, p *probe) http.Handler { return build(a, p, prefixes) }
			calls := callsFor(a.routes)
			_, err := checked(whole, app{calls: calls, oneRule: name != newMaster.name})
			first := calls[2].request()
			return func(n int) {
				for range n {
					whole(a, new(probe)).ServeHTTP(newSink(), first)
				}
			}, err
		}}
	}
	withRules := func(a app, p *probe, prefixes []string) http.Handler { return oursWithServices(a, p, prefixes) }
	const small, large = "ours, with 1,000 rules", "ours, ten times the routes and rules"
	const oneRoute, removeAll = "ours, an Update that adds a route and a rule, and removes a route", "ours, an Update that removes every route"
	return workload{
		name: "registering 10,000 routes, to the first response", base: newMaster.name, startUp: true,
		entries: []entry{
			entryFor(small, 10_000, withRules),
			entryFor(large, 100_000, withRules),
			updating("ours, an Update that adds a route", func(draft *httprouter.Router, p *probe, _ app) {
				draft.GET("/added/:id", p.ourHandle(0, ""))
			}),
			updating(oneRoute, func(draft *httprouter.Router, p *probe, a app) {
				draft.GET("/added/:id", p.ourHandle(0, ""))
				draft.Use(httprouter.AnyMethod, "/added", p.ourMiddleware).Named("added")
				draft.Remove(a.routes[0].method, a.routes[0].path)
			}),
			updating(removeAll, func(draft *httprouter.Router, _ *probe, a app) {
				for _, r := range a.routes {
					draft.Remove(r.method, r.path)
				}
			}),
			entryFor(newMaster.name, 10_000, func(a app, p *probe, _ []string) http.Handler { return buildMaster(a, p) }),
		},
		targets: []target{{small, newMaster.name, 3}, {large, small, 15}, {oneRoute, small, 1}, {removeAll, small, 1}},
	}
}

// updating times one Update of 10,000 routes that have all been served. They are
// registered anew before each, which is not timed.
func updating(name string, change func(draft *httprouter.Router, p *probe, a app)) entry {
	var restore func()
	return entry{contender: contender{name: name, keeps: true}, ops: 1, reset: func() { restore() }, prepare: func() (func(int), error) {
		a, prefixes := services(10_000)
		var r *httprouter.Router
		var err error
		restore = func() {
			_, err = checked(func(_ app, p *probe) http.Handler {
				r = oursWithServices(a, p, prefixes)
				return r
			}, app{calls: callsFor(a.routes), oneRule: true})
		}
		restore()
		return func(n int) {
			for range n {
				if err := r.Update(func(draft *httprouter.Router) error { change(draft, new(probe), a); return nil }); err != nil {
					panic(err)
				}
			}
		}, err
	}}
}

func changeWorkloads(t table) []workload {
	updated := contender{"ours, after 100 Updates", true, func(a app, p *probe) http.Handler {
		r := buildOurs(a, p).(*httprouter.Router)
		for range 100 {
			if err := r.Update(func(draft *httprouter.Router) error {
				draft.GET("/added", p.ourHandle(0, ""))
				draft.Use(httprouter.AnyMethod, "/added", p.ourMiddleware).Named("added")
				draft.Remove(http.MethodGet, "/added")
				draft.RemoveRules("added")
				return nil
			}); err != nil {
				panic(err)
			}
		}
		return r
	}}
	return []workload{{
		name: t.name + ", three rules, on an updated router", base: ours.name,
		entries: serving(t.appWithRules(), updated, ours), targets: []target{{updated.name, ours.name, 1.05}},
	}}
}
