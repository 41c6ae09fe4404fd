package tests

// This file and model_pattern_test.go say once more what the router does, as
// slowly and plainly as they can. They share no code with the router: they split
// strings, try every route and every reading, and keep nothing.

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"
)

// In a model's paths, encoded stands for a slash that was sent as %2F.
const encoded = "\ue000"

func decode(path string) string { return strings.ReplaceAll(path, encoded, "/") }

func escape(path string) string {
	return strings.ReplaceAll((&url.URL{Path: path}).EscapedPath(), url.PathEscape(encoded), "%2F")
}

type model struct {
	routes []modelRoute
	rules  []modelRule
	mounts map[string]*model // by the path of a route of viaAny, which ends in /*
	name   string            // in front of the names of its rules
	base   string

	slash, fix, methodNotAllowed, autoOptions bool
	templates, keep, head                     bool
}

// viaAny is the method of a route that Any registers.
const viaAny = "(any)"

type modelRoute struct{ method, path string }

type modelRule struct {
	method, pattern string
	except          []string
}

// routed returns the split that routes are matched on.
func (m *model) routed(path string) string {
	if m.keep {
		return path
	}
	return decode(path)
}

// claim says how strong a route's claim on a method is: 0 is the best, and -1 is none.
func (m *model) claim(rt modelRoute, method string) int {
	return slices.Index([]bool{rt.method == method, m.head && method == "HEAD" && rt.method == "GET", rt.method == viaAny}, true)
}

// precedence is a route's place among those that match: the lowest wins.
func (m *model) precedence(rt modelRoute, method string) (key []int) {
	const lowerText, otherText, param, span, catchAll, runOut = 0, 1, 2, 3, 4, 5
	own := m.compared(rt.path)
	for i, s := range own {
		firstRegistered := slices.IndexFunc(m.routes, func(other modelRoute) bool {
			theirs := m.compared(other.path)
			return m.claim(other, method) >= 0 && len(theirs) > i && shape(theirs[:i+1]) == shape(own[:i+1])
		})
		after, withoutRegexp := 0, 1
		for _, p := range s.params {
			if after += len(p.after); p.expr != "" {
				withoutRegexp = 0
			}
		}
		if s.fromRight {
			kind := map[segmentKind]int{textKind: lowerText, paramKind: param, spanKind: span}[s.kind]
			key = append(key, kind, -len(s.text)*min(1, kind), -after, withoutRegexp, firstRegistered)
			continue
		}
		for _, letter := range "/" + s.text {
			if key = append(key, lowerText); letter != unicode.ToLower(letter) {
				key[len(key)-1] = otherText
			}
		}
		switch s.kind {
		case paramKind:
			key = append(key, param, -after, withoutRegexp, firstRegistered)
		case spanKind:
			key = append(key, span)
		case restKind:
			key = append(key, catchAll)
		}
	}
	if own[len(own)-1].fromRight {
		key = append(key, runOut)
	}
	return append(key, -1, m.claim(rt, method))
}

// compared returns a route's segments in the order in which they are compared.
func (m *model) compared(route string) []segment {
	all := slices.Clone(m.parse(route))
	for i := range all {
		if all[i].kind == starKind {
			all[i].kind = paramKind
		}
	}
	at := slices.IndexFunc(all, func(s segment) bool { return s.kind == spanKind })
	if at < 0 {
		return all
	}
	order := append(slices.Clone(all[:at]), segment{kind: spanKind})
	for _, s := range slices.Backward(all[at:]) {
		if s.fromRight = true; s.kind == spanKind && s.params[0].after != "" {
			s.kind = paramKind
		}
		order = append(order, s)
	}
	return order
}

// best returns the route for a split of a request, or nil.
func (m *model) best(method, path string, anyCase bool) (best *modelRoute, found matched) {
	for i, rt := range m.routes {
		if m.claim(rt, method) < 0 {
			continue
		}
		if f, ok := match(m.parse(rt.path), path, true, anyCase); ok &&
			(best == nil || slices.Compare(m.precedence(rt, method), m.precedence(*best, method)) < 0) {
			best, found = &m.routes[i], f
		}
	}
	return best, found
}

func (m *model) serves(method, path string) bool {
	rt, _ := m.best(method, path, false)
	return rt != nil
}

func clean(p string) string {
	if strings.HasSuffix(p, "/") || strings.HasSuffix(p, "/.") {
		return strings.TrimSuffix(path.Clean("/"+p), "/") + "/"
	}
	return path.Clean("/" + p)
}

func toggle(path string) string {
	if strings.HasSuffix(path, "/") {
		return path[:len(path)-1]
	}
	return path + "/"
}

// slashTarget is the other form of p as a client will request it, if it has a route.
func (m *model) slashTarget(method, p string) string {
	target := toggle(p)
	if strings.HasSuffix(target, "/.") {
		target = path.Clean(target)
	}
	if strings.HasPrefix(target, "/") && m.serves(method, clean(target)) {
		return clean(target)
	}
	return ""
}

func (m *model) fixedTarget(method, path string) string {
	path = clean(path)
	rt, found := m.best(method, path, true)
	if other, toggled := m.best(method, toggle(path), true); m.slash && other != nil {
		if rt == nil || firstDiffersByBeingLower(other.path, rt.path) {
			return toggled.spelled
		}
	}
	return found.spelled
}

func firstDiffersByBeingLower(a, b string) bool {
	x, y := []rune(a), []rune(b)
	for i := range min(len(x), len(y)) {
		if x[i] != y[i] {
			return x[i] == unicode.ToLower(y[i])
		}
	}
	return false
}

func (m *model) redirect(method, path string) string {
	var slash, fixed string
	if method == "CONNECT" || path == "/" {
		return ""
	}
	if m.slash {
		slash = m.slashTarget(method, path)
	}
	if m.fix {
		fixed = m.fixedTarget(method, path)
	}
	if m.serves(method, toggle(path)) {
		return cmp.Or(slash, fixed)
	}
	return cmp.Or(fixed, slash)
}

func (m *model) allow(path string) string {
	var methods []string
	for _, rt := range m.routes {
		if rt.method != "OPTIONS" && rt.method != viaAny && (path == "*" || m.serves(rt.method, path)) {
			if methods = append(methods, rt.method); rt.method == "GET" && m.head {
				methods = append(methods, "HEAD")
			}
		}
	}
	if methods != nil && m.autoOptions {
		methods = append(methods, "OPTIONS")
	}
	slices.Sort(methods)
	return strings.Join(slices.Compact(methods), ",")
}

// An outcome is what comes of a request. On its way through mounts it holds
// what has been cut off so far.
type outcome struct {
	pattern, params, cut string
	ran                  []string
	mounts               []*model

	answer              string // the route and its Params, or a status and its header
	location, otherwise string // of a redirect, and the answer without it
	route               *modelRoute
	nearBySlash         bool
}

func (m *model) serve(method, path string, o outcome) outcome {
	o.ran = append(o.ran, m.ran(method, path)...)
	split := m.routed(path)
	rt, found := m.best(method, split, false)
	if rt == nil {
		return m.serveUnmatched(method, split, o)
	}
	o.params = found.params + o.params
	inner := m.mounts[rt.path]
	if inner == nil || rt.method != viaAny {
		o.route, o.answer = &modelRoute{rt.method, o.pattern + rt.path}, o.pattern+rt.path+o.params
		return o
	}
	prefix := strings.Join(strings.Split(split, "/")[:strings.Count(rt.path, "/")], "/")
	o.pattern, o.cut, o.mounts = o.pattern+strings.TrimSuffix(rt.path, "/*"), o.cut+prefix, append(o.mounts, inner)
	if !strings.HasPrefix(path, prefix+"/") { // a %2F in it separated
		path = split
	}
	return inner.serve(method, path[len(prefix):], o)
}

// outcome is serve for the outermost router, which sends no redirect from inside
// a mount to a path that another mount takes, and has no route for.
func (m *model) outcome(method, path string) outcome {
	o := m.serve(method, path, outcome{cut: m.base})
	if o.mounts != nil && o.location != "" {
		next := m.serve(method, strings.TrimPrefix(o.location, m.base), outcome{})
		if next.route == nil && !slices.Contains(next.mounts, o.mounts[len(o.mounts)-1]) {
			o.answer = o.otherwise
		}
	}
	return o
}

func (m *model) serveUnmatched(method, path string, o outcome) outcome {
	switch allow := m.allow(path); {
	case allow != "" && method == "OPTIONS" && m.autoOptions:
		o.answer = "200 " + allow
	case allow != "" && m.methodNotAllowed:
		o.answer = "405 " + allow
	default:
		o.answer = "404"
	}
	if clean(o.cut+"/") != o.cut+"/" {
		return o
	}
	o.nearBySlash, o.otherwise = m.slashTarget(method, path) != "", o.answer
	if to := m.redirect(method, path); to != "" && (o.cut == "" || to != "/"+path) {
		o.location = o.cut + to
		o.answer = cmp.Or(map[string]string{"GET": "301 "}[method], "308 ") + escape(o.location)
	}
	return o
}

// splits takes the encoded slashes of the first j segments for text, for each j
// up to the depth of the deepest pattern, and then those of all.
func (m *model) splits(path string) []string {
	depth := 0
	for _, rule := range m.rules {
		depth = max(depth, len(m.parseRule(rule.pattern)))
		for _, exception := range rule.except {
			depth = max(depth, strings.Count(exception, "/"))
		}
	}
	all, each := []string{decode(path), path}, segments("/"+strings.TrimPrefix(path, "/"))
	for j := 1; j <= depth && j < len(each) && strings.Contains(path, encoded); j++ {
		all = append(all, "/"+strings.Join(each[:j], "/")+"/"+decode(strings.Join(each[j:], "/")))
	}
	return slices.Compact(all)
}

func readings(path string) []string {
	path = "/" + strings.TrimPrefix(path, "/")
	all := []string{path}
	for i := range len(path) {
		if path[i] == '/' {
			all = append(all, path[:i]+clean(path[i:]))
		}
	}
	if strings.HasSuffix(path, "/.") {
		for _, reading := range all {
			all = append(all, cmp.Or(strings.TrimSuffix(reading, "/"), "/"))
		}
	}
	return slices.Compact(all)
}

func (m *model) runs(r modelRule, method, reading string) bool {
	for _, exception := range r.except {
		only, pattern, hasMethod := strings.Cut(exception, " ")
		if !hasMethod {
			only, pattern = method, exception
		}
		if _, ok := match(m.parse(pattern), reading, true, false); ok && m.claim(modelRoute{method: only}, method) >= 0 {
			return false
		}
	}
	_, covers := match(m.parseRule(r.pattern), reading, false, false)
	return covers && (r.method == "*" || r.method == method || r.method == "GET" && method == "HEAD")
}

// order is a rule's place among those that run: the lowest is first.
func (m *model) order(r modelRule) []int {
	all := m.parseRule(r.pattern)
	key := []int{len(all)}
	for _, s := range all {
		alone := s.kind == paramKind && s.text == "" && s.params[0].after == ""
		key = append(key, slices.Index([]bool{
			s.kind == starKind || s.kind == restKind, alone && s.params[0].expr == "", alone, s.kind == paramKind, true,
		}, true))
	}
	return append(key, slices.Index([]bool{r.method == "*", true}, true))
}

// ran returns the rules that run, in order. Each is named for its index.
func (m *model) ran(method, path string) (names []string) {
	var ran []int
	var all []string
	for _, split := range m.splits(path) {
		all = append(all, readings(split)...)
	}
	for i, rule := range m.rules {
		if slices.ContainsFunc(all, func(reading string) bool { return m.runs(rule, method, reading) }) {
			ran = append(ran, i)
		}
	}
	slices.SortStableFunc(ran, func(a, b int) int { return slices.Compare(m.order(m.rules[a]), m.order(m.rules[b])) })
	for _, i := range ran {
		names = append(names, fmt.Sprint(m.name, i))
	}
	return names
}
