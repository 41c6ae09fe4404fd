//go:build !race

package tests

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// allPaths returns every path of one to depth of the segments.
func allPaths(depth int, segments ...string) (all []string) {
	level := []string{""}
	for range depth {
		var next []string
		for _, path := range level {
			for _, segment := range segments {
				next = append(next, path+"/"+segment)
			}
		}
		all, level = append(all, next...), next
	}
	return all
}

// smallPatterns is every pattern of up to two segments, one of each kind.
func smallPatterns() []string {
	kinds := []string{"a", "a:p", ":r(a|b)", ":p", "*"}
	patterns := append(allPaths(2, kinds...), "/")
	for _, kind := range kinds {
		patterns = append(patterns, "/"+kind+"/")
	}
	return patterns
}

func getAll(paths []string) (requests []request) {
	for _, path := range paths {
		requests = append(requests, request{method: "GET", path: path})
	}
	return requests
}

func TestAgreesWithTheModelOnAllPairsOfRoutes(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 0))
	requests := getAll(append(allPaths(3, "a", "ab", "A", "", ".", ".."), "", "*", "a"))
	patterns := append(smallPatterns(), "/A", "/A/", "/ab", "//a", "/a/*rest")
	for i, first := range patterns {
		for _, second := range patterns[i:] {
			routes := []modelRoute{{"GET", first}, {"GET", second}}
			if rng.IntN(2) == 0 {
				slices.Reverse(routes)
			}
			compare(t, model{routes: routes, slash: true, fix: true}, requests, rng)
		}
	}
}

// Rules do not bear on one another, so one router can hold them all, which also
// tests the order of each pair.
func TestAgreesWithTheModelOnAllSmallRules(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(2, 0))
	requests := getAll(allPaths(4, "a", "ab", "", ".", ".."))
	var rules []modelRule
	for _, pattern := range smallPatterns() {
		rules = append(rules, modelRule{method: "GET", pattern: pattern}, modelRule{method: "*", pattern: pattern})
	}
	for _, route := range smallPatterns() {
		rng.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
		compare(t, model{routes: []modelRoute{{"GET", route}}, rules: rules}, requests, rng)
	}
}

// Here each rule is alone, since one that varies keeps a route from settling.
func TestAgreesWithTheModelOnEachRouteUnderOneRule(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(3, 0))
	paths := allPaths(3, "a", "ab", "b", "", "..")
	for _, route := range smallPatterns() {
		m := model{routes: []modelRoute{{"GET", route}}}
		requests := getAll(slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !m.serves("GET", path) }))
		for _, pattern := range smallPatterns() {
			m.rules = []modelRule{{method: "*", pattern: pattern}}
			compare(t, m, requests, rng)
			for _, exception := range smallPatterns() {
				m.rules[0].except = []string{exception}
				compare(t, m, requests, rng)
			}
		}
	}
}

// smallTemplates is every route of up to two segments, one of each kind that templates add.
func smallTemplates() []string {
	all := allPaths(2, "a", "{p}", "{p}.a", "a{p}", "{p}.{q}", "{r:a|b}.a", "{m...}", "{m...}.a")
	return slices.DeleteFunc(all, func(pattern string) bool { return strings.Count(pattern, "...") > 1 })
}

func TestAgreesWithTheModelOnAllPairsOfTemplates(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(7, 0))
	requests := getAll(append(allPaths(2, "a", "a.a", "a.A", ".a", "", "..", "a"+encoded+"b.a"), allPaths(3, "a", "b.a")...))
	patterns := smallTemplates()
	for i, first := range patterns {
		for _, second := range patterns[i:] {
			routes := []modelRoute{{"GET", first}, {"GET", second}}
			rng.Shuffle(2, func(i, j int) { routes[i], routes[j] = routes[j], routes[i] })
			compare(t, model{routes: routes, slash: true, fix: true, templates: true, keep: rng.IntN(2) == 0}, requests, rng)
		}
	}
}

func TestAgreesWithTheModelOnEachTemplateUnderAllSmallRules(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(8, 0))
	var rules []modelRule
	for _, pattern := range smallTemplates() {
		if !strings.Contains(strings.TrimSuffix(pattern, "...}"), "...") {
			rules = append(rules, modelRule{method: "*", pattern: pattern}, modelRule{method: "*", pattern: "/", except: []string{pattern}})
		}
	}
	paths := allPaths(3, "a", "a.a", "", ".", "a"+encoded+"b.a")
	for _, route := range smallTemplates() {
		for _, keep := range []bool{false, true} {
			m := model{routes: []modelRoute{{"GET", route}}, rules: rules, templates: true, keep: keep}
			served := slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return !m.serves("GET", m.routed(path)) })
			compare(t, m, getAll(served), rng)
		}
	}
}

// emptyOrNot is routes that differ in little but whether a value may be empty.
func emptyOrNot() []string {
	return []string{
		"/{$}", "/{p}", "/{p}/", "/{r...}", "/{r+}", "/a/{r+}", "/{r=a/**}", "/a/*", "/{p}/{r+}", "/{r=*/**}", "/{n=*}/{r...}",
		"/{p}/a", "/{n=*}/a", "/{n=*/*}", "/{p}/{q}", "/{r:a?}/{n=*}", "/{p}/{n=*}/a", "/{n=*}/{p}/a", "/{n=*/**}/a", "/{p}/{m+}/a", "/{m+}/{n=*}/a",
	}
}

func TestAgreesWithTheModelOnEmptyValues(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(10, 0))
	paths := allPaths(3, "a", "A", "")
	requests := getAll(paths)
	for _, path := range paths {
		requests = append(requests, request{method: "HEAD", path: path})
	}
	for _, first := range emptyOrNot() {
		for _, second := range emptyOrNot() {
			routes := []modelRoute{{"GET", first}, {viaAny, second}, {"HEAD", []string{first, second}[rng.IntN(2)]}}
			rng.Shuffle(3, func(i, j int) { routes[i], routes[j] = routes[j], routes[i] })
			compare(t, model{routes: routes, slash: true, fix: true, templates: true, head: true}, requests, rng)

			if !strings.Contains(second, "**}/") && !strings.Contains(second, "+}/") {
				m := model{routes: []modelRoute{{"GET", first}}, templates: true}
				for _, rule := range []modelRule{{method: "*", pattern: second}, {method: "*", pattern: "/", except: []string{second}}} {
					m.rules = []modelRule{rule}
					compare(t, m, getAll(paths), rng)
				}
			}
		}
	}
}

func TestAgreesWithTheModelOnAllSmallSplits(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(9, 0))
	var rules []modelRule
	for _, pattern := range smallPatterns() {
		rules = append(rules, modelRule{method: "*", pattern: pattern}, modelRule{method: "*", pattern: "/", except: []string{pattern}})
	}
	requests := getAll(allPaths(3, "a", "", ".", "..", "a"+encoded+"a", encoded, ".."+encoded+"a", "a"+encoded+"."))
	for _, keep := range []bool{false, true} {
		compare(t, model{routes: []modelRoute{{"GET", "/:p/a"}, {"GET", "/a/*"}}, rules: rules, keep: keep, slash: true, fix: true}, requests, rng)
	}
}

// Random tables seldom put a subtree beside a catch-all that has a route for its prefix.
func TestAgreesWithTheModelOnBarePrefixes(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(13, 0))
	var requests []request
	for _, path := range append(allPaths(2, "a", "b", "", "."), "/a"+encoded+"b", "/a"+encoded+"/b", "/a/b/") {
		requests = append(requests, request{method: []string{"GET", "GET", "HEAD", "POST", "CONNECT"}[rng.IntN(5)], path: path}, request{method: "GET", path: path})
	}
	for _, prefix := range []string{"/a", "/a/b", "/{p=*}", "/{p=*}/b"} {
		for _, inside := range []string{"/a", "/a/b", "/{p}", "/{n=a/*}", "/{n=a/b}", "/*"} {
			for switches := range 16 {
				site := &model{routes: []modelRoute{{"GET", inside}}, templates: true}
				subtree := modelRoute{viaAny, prefix + "/*"}
				m := model{
					mounts: map[string]*model{"/*": site}, templates: true, head: true,
					slash: switches&1 != 0, ignore: switches&2 != 0, strict: switches&4 != 0,
				}
				if switches&8 != 0 {
					subtree.method = "GET"
					m.subtrees = map[modelRoute]string{subtree: strings.ReplaceAll(prefix, "=*", "") + "/"}
				} else {
					m.mounts[subtree.path] = nil
				}
				m.routes = []modelRoute{{viaAny, "/*"}, subtree}
				compare(t, m, requests, rng)
			}
		}
	}
}
