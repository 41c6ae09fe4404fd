package tests

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A history makes the same changes to a router and to its model, which serves
// only as the list of what is left.
type history struct {
	*builder
	choose   chooser
	patterns map[*model][]string // also of what is gone
	mounts   int
	log      []string
	done     map[string]int
}

func (h *history) note(what string, details ...any) {
	h.done[what]++
	h.log = append(h.log, fmt.Sprint(what, " ", details))
}

// change makes one change to m, and to r, which is its router or a draft of that.
func (h *history) change(r *httprouter.Router, m *model, depth int) {
	switch h.choose(7) {
	case 0, 1:
		h.addRoute(r, m, depth)
	case 2:
		h.patterns[m] = append(h.patterns[m], h.choose.addRule(m, h.patterns[m])...)
		last := len(m.rules) - 1
		m.rules[last].name = h.choose.one("auth", "auth", "log", "limit", "trace")
		h.note("Use", m.rules[last])
		h.addRule(r, m, last)
	case 3:
		name, before := h.choose.one("auth", "log", "limit", m.name+"0", m.name+"1"), len(m.rules)
		m.rules = slices.DeleteFunc(slices.Clone(m.rules), func(rule modelRule) bool { return rule.name == name })
		h.note("RemoveRules", name)
		if got := r.RemoveRules(name); got != before-len(m.rules) {
			h.t.Fatalf("%q: RemoveRules gives %d, want %d", h.log, got, before-len(m.rules))
		}
	default:
		h.remove(r, m)
	}
}

func (h *history) addRoute(r *httprouter.Router, m *model, depth int) {
	h.mounts++
	before := len(m.routes)
	h.patterns[m] = append(h.patterns[m], h.choose.addRoute(m, fmt.Sprint("m", h.mounts, "."), 6, 2-depth)...)
	if len(m.routes) == before {
		return
	}
	rt := m.routes[before]
	if slices.ContainsFunc(m.routes[:before], func(other modelRoute) bool { return m.slot(other) == m.slot(rt) }) {
		if m.routes = m.routes[:before]; !slices.Contains(m.routes, rt) {
			m.forget(rt)
		}
		return
	}
	h.note("add", rt)
	h.builder.addRoute(r, m, rt)
}

// remove asks for a route that is there, or for one that may be gone or in a mount.
func (h *history) remove(r *httprouter.Router, m *model) {
	asked := listing{method: h.choose.one("GET", "*"), path: h.choose.one(h.patterns[m]...)}
	if len(m.routes) > 0 && h.choose(4) > 0 {
		asked = m.listing(m.routes[h.choose(len(m.routes))])
	}
	isAsked := func(rt modelRoute) bool {
		return m.listing(rt).method == asked.method && m.listing(rt).path == asked.path
	}
	i := slices.IndexFunc(m.routes, isAsked)
	if slices.ContainsFunc(m.routes[i+1:], isAsked) {
		return // a route /a/ beside the subtree /a/: nothing says which one goes
	}
	h.note(fmt.Sprint("Remove ", i >= 0), asked)
	if got := r.Remove(asked.method, asked.path); got != (i >= 0) {
		h.t.Fatalf("%q: Remove gives %t", h.log, got)
	}
	if i >= 0 {
		m.forget(m.routes[i])
		m.routes = slices.Delete(slices.Clone(m.routes), i, i+1)
	}
}

func (m *model) forget(rt modelRoute) {
	if delete(m.subtrees, rt); rt.method == viaAny {
		delete(m.mounts, rt.path)
	}
}

// step changes the router of top or one that is mounted in it, in one of the ways there are.
func (h *history) step(top *model) {
	m, depth := top, 0
	for _, rt := range top.routes {
		if inner, _ := top.mounted(rt); inner != nil && h.choose(3) == 0 {
			m, depth = inner, 1
		}
	}
	for _, rt := range m.routes {
		if inner, _ := m.mounted(rt); depth == 1 && inner != nil && h.choose(2) == 0 {
			m, depth = inner, 2
		}
	}
	if h.patterns[m] == nil {
		h.patterns[m] = m.allPatterns()
	}
	way := h.choose.one("directly", "directly", "Update", "Update", "Update", "error", "refusal", "panic")
	h.note(fmt.Sprint(way, " at depth ", min(depth, 1)), m.name)
	if way == "directly" {
		h.change(h.routers[m], m, depth)
		return
	}
	before := *m
	before.mounts, before.subtrees = maps.Clone(m.mounts), maps.Clone(m.subtrees)
	var err error
	cause := panicOf(func() {
		err = h.routers[m].Update(func(draft *httprouter.Router) error {
			for range 1 + h.choose(4) {
				if h.change(draft, m, depth); h.choose(3) == 0 {
					_ = draft.Check() // for the chains that it builds, which must not outlive their rules
				}
			}
			switch way {
			case "error":
				return errors.New("no")
			case "refusal":
				draft.GET("no slash", nop)
			case "panic":
				panic(way)
			}
			return nil
		})
	})
	if (err != nil) != (way == "error" || way == "refusal") || (cause != nil) != (way == "panic") {
		h.t.Fatalf("%q: error %v, panic %v", h.log, err, cause)
	}
	if way != "Update" {
		*m = before
	}
}

// allPatterns returns the patterns in m and in its mounts. It gives each rule its
// name for good, since indexes will shift.
func (m *model) allPatterns() []string {
	all := []string{"/"}
	for i, rule := range m.rules {
		m.rules[i].name, all = m.ruleName(i), append(all, rule.pattern)
	}
	for _, rt := range m.routes {
		all = append(all, rt.path)
		if inner, _ := m.mounted(rt); inner != nil {
			for _, pattern := range inner.allPatterns() {
				all = append(all, strings.TrimSuffix(rt.path, "/*")+pattern)
			}
		}
	}
	return all
}

var source = regexp.MustCompile(`_test\.go:\d+`)

// observe returns all that can be seen of a router, a line for each question.
func observe(r *httprouter.Router, requests []request, names []string, audit bool) (lines []string) {
	say := func(question, answer any) { lines = append(lines, fmt.Sprintf("%#v: %v", question, answer)) }
	for _, req := range requests {
		e := r.ExplainRequest(req.make())
		handle, ps, redirect := r.Lookup(req.method, decode(req.path))
		say(req, []any{report(record(r, req.make())), e.Route, e.Status, e.Params, e.Layers, handle != nil, ps, redirect})
		for _, name := range names { // which are a method and a path
			if strings.HasSuffix(e.Route, name[strings.Index(name, "/"):]) {
				url, err := r.URL(name, e.Params...)
				say(name, []any{url, err})
			}
		}
	}
	for _, name := range names {
		url, err := r.URL(name)
		say(name, []any{url, err})
	}
	if audit { // not each time, since Check builds chains ahead
		say("Routes", r.Routes())
		say("Check", r.Check())
		say("CheckGuard", r.CheckGuard("auth", "/a/*"))
	}
	return lines
}

func TestAChangedRouterAgreesWithOneBuiltFromWhatIsLeft(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	done := map[string]int{}
	for seed := range uint64(*tables / 8) {
		choose := chooser(rand.New(rand.NewPCG(seed, 12)).IntN)
		top, _ := choose.model("", 8, 2)
		h := &history{builder: newBuilder(t, seed%2 == 0), choose: choose, patterns: map[*model][]string{}, done: done}
		r := h.build(top, "")
		var requests []request
		var names []string
		for range 16 {
			// Old requests are sent again, as they are the ones to find a chain that is out of date.
			patterns := top.allPatterns()
			for range 12 {
				requests = append(requests, choose.request(patterns))
			}
			requests = append(requests[max(0, len(requests)-36):], request{method: "OPTIONS", path: "*"})
			for _, l := range top.listings() {
				if l.name != "" && !slices.Contains(names, l.name) {
					names = append(names, l.name)
				}
			}
			audit := choose(3) > 0
			got, want := observe(r, requests, names, audit), observe(newBuilder(t, false).build(top, ""), requests, names, audit)
			for i := range got {
				if got[i] != want[i] && source.ReplaceAllString(got[i], "") != source.ReplaceAllString(want[i], "") {
					t.Fatalf("seed %d: %v\nafter %q\n got %s\nwant %s", seed, top, h.log, got[i], want[i])
				}
			}
			h.step(top)
		}
	}
	t.Log(done)
	for _, what := range []string{"add", "Use", "Remove true", "Remove false", "RemoveRules", "directly at depth 1", "Update at depth 1", "panic at depth 1"} {
		if done[what] < *tables/100 {
			t.Errorf("%q was done %d times: the test has lost its reach", what, done[what])
		}
	}
}
