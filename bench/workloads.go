package main

import (
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// A contender is one router, set up in one way.
type contender struct {
	name  string
	keeps bool // whether a handler may keep its parameters after it returns
	build builder
}

func (c contender) isOurs() bool { return strings.HasPrefix(c.name, "ours") }

func (c contender) named(name string) contender {
	c.name = name
	return c
}

func (c contender) reusing() contender {
	return contender{c.name + ", ReuseParams", false, reusing(c.build)}
}

var (
	ours       = contender{"ours", true, buildOurs}
	oursReuse  = ours.reusing()
	byHand     = contender{"ours, wrapped by hand", true, buildOursByHand}
	oldRelease = contender{"upstream v1.3.0", true, buildRelease}
	newMaster  = contender{"upstream master", false, buildMaster}
	ginPeer    = contender{"gin", false, buildGin}
	echoPeer   = contender{"echo", false, buildEcho}
	chiPeer    = contender{"chi", false, buildChi}
	muxPeer    = contender{"ServeMux", true, buildServeMux}

	peers    = []contender{newMaster, oldRelease, ginPeer, echoPeer, chiPeer, {"bunrouter", true, buildBunrouter}, muxPeer}
	everyone = append([]contender{ours, oursReuse}, peers...)
)

// An entry is a row of a workload. Its prepare checks the router, and returns a
// function that does n passes of ops operations each.
type entry struct {
	contender
	ops     int
	prepare func() (run func(n int), err error)
	reset   func() // if set, it comes before each pass, and is not timed
}

// A workload is a set of entries that are timed in turn, round after round.
type workload struct {
	name    string
	base    string // the entry that the others are shown as a ratio of
	entries []entry
	targets []target
	fastest target // if set, its peer is whichever is the fastest

	// startUp times one pass at a time, on memory fresh from the system, as a
	// program that is starting has it. Otherwise a small table would reuse warm
	// memory, and a large one would not.
	startUp bool
}

// A target bounds our time over another entry's.
type target struct {
	ours, peer string
	limit      float64
}

func serving(a app, contenders ...contender) (entries []entry) {
	for _, c := range contenders {
		entries = append(entries, entry{contender: c, ops: len(a.calls), prepare: func() (func(int), error) {
			h, err := checked(c.build, a)
			return replay(h, a.calls), err
		}})
	}
	return entries
}

func allWorkloads(tables []table) (all []workload) {
	for _, t := range tables {
		if t.calls != nil {
			all = append(all, templateWorkloads(t)...)
		} else {
			all = append(all, tableWorkloads(t)...)
		}
	}
	first := tables[0].forEveryone()
	all = append(all, unmatchedWorkloads(first)...)
	all = append(all, pipelineWorkloads(first)...)
	all = append(all, serviceWorkloads(first)...)
	all = append(all, postWorkloads(first)...)
	all = append(all, changeWorkloads(first)...)
	all = append(all, regexps()...)
	return append(all, allCores(first), valueRules(), catchAll(), params(1), params(5), params(20), registering())
}

// forEveryone returns as much of t as every router can be given.
func (t table) forEveryone() table {
	if t.calls == nil {
		return t
	}
	if common := t.withColons(); len(common.routes) > 0 {
		return common
	}
	return table{name: "one route", routes: []route{{"GET", "/items/:id"}}}
}

func (t table) app() app {
	if t.calls == nil {
		t.calls = callsFor(t.routes)
	}
	return app{routes: t.routes, calls: t.calls}
}

func (t table) appWithRules() app {
	a := t.app()
	a.rules = true
	return a
}

func tableWorkloads(t table) []workload {
	plain := workload{name: t.name + ", no middleware", base: newMaster.name, entries: serving(t.app(), everyone...)}
	if t.isStatic() {
		plain.targets = []target{{ours.name, newMaster.name, 0.45}}
		return []workload{plain}
	}
	plain.targets = []target{{ours.name, oldRelease.name, 0.85}, {oursReuse.name, newMaster.name, 0.75}}
	plain.fastest = target{ours: oursReuse.name, limit: 1}
	strict, perRoute := contender{"ours, StrictPaths", true, buildOursStrict}, contender{"ours, UsePerRoute", true, buildOursPerRoute}
	fromHTTP := contender{"ours, FromHTTP", true, buildOursFromHTTP}
	repeated := contender{"ours, one FromHTTP in all three rules", true, buildOursFromHTTPRepeated}
	return []workload{plain, {
		name: t.name + ", three rules", base: newMaster.name,
		entries: slices.Concat(
			serving(t.app(), ours.named("ours, without the rules")),
			serving(t.appWithRules(), byHand, strict, strict.reusing(), perRoute),
			serving(t.appWithRules(), everyone...)),
		targets: []target{
			{ours.name, byHand.name, 1.05}, {oursReuse.name, ginPeer.name, 0.6},
			{strict.name, ours.name, 1.25}, {strict.reusing().name, oursReuse.name, 1.25}, {perRoute.name, ours.name, 1.05},
		},
		fastest: plain.fastest,
	}, {
		name: t.name + ", three net/http middleware", base: chiPeer.name,
		entries: serving(t.appWithRules(), fromHTTP, fromHTTP.reusing(), repeated, chiPeer, muxPeer),
		targets: []target{{fromHTTP.name, chiPeer.name, 1.3}},
	}}
}

// unmatched returns the app with each call changed, less those that then get
// another status, or are under no first segment's rule.
func unmatched(a app, status int, change func(*call)) app {
	reference, all := oursWith(app{routes: a.routes}, new(probe), nil), a.calls
	a.calls = nil
	for _, c := range all {
		underRule := a.hasOwnRule(a.routes[c.route])
		c.route, c.status, c.sent = -1, status, ""
		change(&c)
		if reference.Explain(c.method, c.path).Status == status && underRule == a.rules {
			a.calls = append(a.calls, c)
		}
	}
	return a
}

func unmatchedWorkloads(t table) (all []workload) {
	add := func(name string, a app, contenders []contender, targets ...target) {
		if len(a.calls) > 0 {
			all = append(all, workload{name: t.name + ", " + name, base: newMaster.name, entries: serving(a, contenders...), targets: targets})
		}
	}
	both := []contender{ours, newMaster}
	add("404 under three rules", unmatched(t.appWithRules(), http.StatusNotFound, func(c *call) { c.path += "/nothing" }),
		both, target{ours.name, newMaster.name, 1})
	add("405", unmatched(t.app(), http.StatusMethodNotAllowed, func(c *call) { c.method = http.MethodTrace }),
		both, target{ours.name, newMaster.name, 1})
	around := contender{newMaster.name, false, buildMasterInsideThree}
	add("405 under three rules", unmatched(t.appWithRules(), http.StatusMethodNotAllowed, func(c *call) { c.method = http.MethodTrace }),
		[]contender{ours, around}, target{ours.name, newMaster.name, 1})
	add("OPTIONS under three rules", unmatched(t.appWithRules(), http.StatusOK, func(c *call) { c.method = http.MethodOptions }),
		[]contender{ours, around}, target{ours.name, newMaster.name, 1})
	add("redirect", unmatched(t.app(), http.StatusMovedPermanently, func(c *call) { c.path += "/" }),
		both, target{ours.name, newMaster.name, 1})
	return all
}

func pipelineWorkloads(t table) []workload {
	steps := contender{"ours, Steps", true, buildOursSteps}
	stepsReuse := steps.reusing()
	stepsReuse.keeps = true // a Context has a copy
	return []workload{{
		name: t.name + ", three steps and a handler", base: ginPeer.name,
		entries: serving(t.appWithRules(), steps, stepsReuse, ginPeer, echoPeer),
	}, {
		name: t.name + ", Logger and Recovery", base: ginPeer.name,
		entries: serving(t.app(), contender{"ours", true, buildOursLogged}, contender{"gin", false, buildGinLogged}, contender{"echo", false, buildEchoLogged}),
		targets: []target{{ours.name, echoPeer.name, 1.3}},
	}}
}

func allCores(t table) workload {
	cores, a := runtime.GOMAXPROCS(0), t.app()
	w := workload{name: fmt.Sprintf("%s, %d cores at once", t.name, cores), base: newMaster.name}
	for _, c := range everyone {
		w.entries = append(w.entries, entry{contender: c, ops: cores * len(a.calls), prepare: func() (func(int), error) {
			h, err := checked(c.build, a)
			runs := make([]func(int), cores)
			for i := range runs {
				runs[i] = replay(h, a.calls)
			}
			return func(n int) {
				var running sync.WaitGroup
				for _, run := range runs {
					running.Go(func() { run(n) })
				}
				running.Wait()
			}, err
		}})
	}
	return w
}

func valueRules() workload {
	tenants := func(count int) app {
		a := app{routes: []route{{"GET", "/tenants/:tenant"}}, oneRule: true}
		for i := range count {
			a.calls = append(a.calls, call{method: "GET", path: fmt.Sprintf("/tenants/tenant-%04d", i), status: http.StatusOK})
		}
		return a
	}
	many, few := contender{"ours, 1,000 rules", true, buildOursByValue}, contender{"ours, 100 rules", true, buildOursByValue}
	return workload{
		name: "a rule on each value of a parameter", base: byHand.name,
		entries: slices.Concat(serving(tenants(1000), many, byHand), serving(tenants(100), few)),
		targets: []target{{many.name, byHand.name, 2.5}, {many.name, few.name, 1.25}},
	}
}

func params(count int) workload {
	path := "/items"
	for i := range count {
		path += fmt.Sprint("/:p", i)
	}
	a := table{routes: []route{{"GET", path}}}.app()
	a.reads = true
	w := workload{name: fmt.Sprintf("%d parameter(s), the last one read", count), base: newMaster.name, entries: serving(a, everyone...)}
	if count >= 20 {
		w.targets = []target{{oursReuse.name, newMaster.name, 1}}
	}
	return w
}

func catchAll() workload {
	a := table{routes: []route{{"GET", "/static/*path"}}}.app()
	return workload{
		name: "a catch-all", base: newMaster.name, entries: serving(a, everyone...),
		targets: []target{{oursReuse.name, newMaster.name, 0.9}},
	}
}

func regexps() (all []workload) {
	for _, c := range []struct{ name, expr, value string }{
		{"a number", `[0-9]+`, "1048576"},
		{"a slug", `[a-z0-9-]+`, "acme-tools-2"},
		{"a UUID", `[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}`, "3f9c2a7b-e1d0-4c55-8a41-07b6d2c9e5f3"},
	} {
		calls := []call{{method: "GET", path: "/items/" + c.value, status: http.StatusOK}}
		with, without := oursReuse.named("ours, with the regexp"), oursReuse.named("ours, without")
		all = append(all, workload{
			name: "a regexp for " + c.name + ", ReuseParams", base: without.name,
			entries: slices.Concat(
				serving(app{routes: []route{{"GET", "/items/:id(" + c.expr + ")"}}, calls: calls}, with),
				serving(app{routes: []route{{"GET", "/items/:id"}}, calls: calls}, without)),
			targets: []target{{with.name, without.name, 2}},
		})
	}
	return all
}
