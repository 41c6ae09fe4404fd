package tests

// This file says once more what the router does, as slowly and plainly as it
// can. It shares no code with the router: it splits strings, tries every route
// and every reading, and keeps nothing. Its regexps may not hold a slash.

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

type model struct {
	routes                                    []modelRoute
	rules                                     []modelRule
	slash, fix, methodNotAllowed, autoOptions bool
}

type modelRoute struct{ method, path string }

type modelRule struct {
	method, pattern string
	except          []string
}

func segments(path string) []string { return strings.Split(path, "/")[1:] }

// parts takes "text:name(expr)" apart.
func parts(segment string) (text, name, expr string, isParam bool) {
	text, name, isParam = strings.Cut(segment, ":")
	name, expr, _ = strings.Cut(name, "(")
	return text, name, strings.TrimSuffix(expr, ")"), isParam
}

var compiled sync.Map

func matchesWhole(expr, value string) bool {
	re, ok := compiled.Load(expr)
	if !ok {
		re, _ = compiled.LoadOrStore(expr, regexp.MustCompile("^(?s:"+expr+")$"))
	}
	return re.(*regexp.Regexp).MatchString(value)
}

// match matches a pattern with a path's first segments. It returns the Params,
// the matched part in the pattern's case, and whether that is the whole path.
func match(pattern, path string, anyCase bool) (params, spelled string, whole, ok bool) {
	if !strings.HasPrefix(path, "/") {
		return "", "", false, false
	}
	want, have := segments(pattern), segments(path)
	if len(have) < len(want) {
		return "", "", false, false
	}
	for i, segment := range want {
		if name, isStar := strings.CutPrefix(segment, "*"); isStar && i == len(want)-1 {
			rest := "/" + strings.Join(have[i:], "/")
			if name != "" {
				params += " " + name + "=" + rest
			}
			return params, spelled + rest, true, true
		} else if isStar {
			spelled += "/" + have[i]
			continue
		}
		text, name, expr, isParam := parts(segment)
		letters := strings.Split(have[i], "")
		n := min(len([]rune(text)), len(letters))
		head, value := strings.Join(letters[:n], ""), strings.Join(letters[n:], "")
		switch {
		case head != text && (!anyCase || !strings.EqualFold(head, text)),
			!isParam && value != "",
			isParam && value == "" && i == len(have)-1,
			expr != "" && !matchesWhole(expr, value):
			return "", "", false, false
		case isParam:
			params += " " + name + "=" + value
		}
		spelled += "/" + text + value
	}
	return params, spelled, len(have) == len(want), true
}

var wildcardName = regexp.MustCompile(`[:*]\w*`)

// shape is a path without its names. A star before the end is a parameter.
func shape(path string) string {
	path = wildcardName.ReplaceAllStringFunc(path, func(s string) string { return s[:1] })
	return strings.ReplaceAll(path, "*/", ":/")
}

// precedence is a route's place among those that match: the lowest wins.
func (m *model) precedence(rt modelRoute) (key []int) {
	const lowerText, otherText, firstRegexp, param, catchAll = 0, 1, 2, 1 << 20, 1 << 21
	place := ""
	for _, segment := range segments(shape(rt.path)) {
		place += "/" + segment
		text, _, expr, isParam := parts(segment)
		for _, letter := range "/" + strings.TrimSuffix(text, "*") {
			if key = append(key, lowerText); letter != unicode.ToLower(letter) {
				key[len(key)-1] = otherText
			}
		}
		switch {
		case segment == "*":
			key = append(key, catchAll)
		case expr != "":
			key = append(key, firstRegexp+slices.IndexFunc(m.routes, func(other modelRoute) bool {
				return other.method == rt.method && strings.HasPrefix(shape(other.path), place)
			}))
		case isParam:
			key = append(key, param)
		}
	}
	return key
}

// best returns the route for a request, or nil.
func (m *model) best(method, path string, anyCase bool) (best *modelRoute, params, spelled string) {
	for i, rt := range m.routes {
		if rt.method != method {
			continue
		}
		p, s, whole, _ := match(rt.path, path, anyCase)
		if whole && (best == nil || slices.Compare(m.precedence(rt), m.precedence(*best)) < 0) {
			best, params, spelled = &m.routes[i], p, s
		}
	}
	return best, params, spelled
}

func (m *model) serves(method, path string) bool {
	rt, _, _ := m.best(method, path, false)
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
	rt, _, spelled := m.best(method, path, true)
	if other, _, toggled := m.best(method, toggle(path), true); m.slash && other != nil {
		if rt == nil || firstDiffersByBeingLower(other.path, rt.path) {
			return toggled
		}
	}
	return spelled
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
		if rt.method != "OPTIONS" && (path == "*" || m.serves(rt.method, path)) {
			methods = append(methods, rt.method)
		}
	}
	if methods != nil && m.autoOptions {
		methods = append(methods, "OPTIONS")
	}
	slices.Sort(methods)
	return strings.Join(slices.Compact(methods), ",")
}

func (m *model) answer(method, path string) string {
	if rt, params, _ := m.best(method, path, false); rt != nil {
		return rt.path + params
	}
	location := (&url.URL{Path: m.redirect(method, path)}).EscapedPath()
	switch allow := m.allow(path); {
	case location != "" && method == "GET":
		return "301 " + location
	case location != "":
		return "308 " + location
	case allow != "" && method == "OPTIONS" && m.autoOptions:
		return "200 " + allow
	case allow != "" && m.methodNotAllowed:
		return "405 " + allow
	}
	return "404"
}

func readings(path string) []string {
	path = "/" + strings.TrimPrefix(path, "/")
	all := []string{path}
	for i := range len(path) {
		if path[i] == '/' {
			all = append(all, path[:i]+clean(path[i:]))
		}
	}
	return slices.Compact(all)
}

func (r modelRule) runs(method, reading string) bool {
	for _, exception := range r.except {
		only, pattern, hasMethod := strings.Cut(exception, " ")
		if !hasMethod {
			only, pattern = method, exception
		}
		if _, _, whole, _ := match(pattern, reading, false); whole && only == method {
			return false
		}
	}
	_, _, _, covers := match(strings.TrimSuffix(r.pattern, "/"), reading, false)
	return covers && (r.method == "*" || r.method == method || r.method == "GET" && method == "HEAD")
}

// order is a rule's place among those that run: the lowest is first.
func (r modelRule) order() []int {
	all := segments(strings.TrimSuffix(r.pattern, "/"))
	key := []int{len(all)}
	for _, segment := range all {
		text, _, expr, isParam := parts(segment)
		key = append(key, slices.Index([]bool{
			segment[0] == '*', isParam && text == "" && expr == "", isParam && text == "", isParam, true,
		}, true))
	}
	return append(key, slices.Index([]bool{r.method == "*", true}, true))
}

// ran returns the rules that run, in order. Each is named for its index.
func (m *model) ran(method, path string) (names []string) {
	var ran []int
	all := readings(path)
	for i, rule := range m.rules {
		if slices.ContainsFunc(all, func(reading string) bool { return rule.runs(method, reading) }) {
			ran = append(ran, i)
		}
	}
	slices.SortStableFunc(ran, func(a, b int) int { return slices.Compare(m.rules[a].order(), m.rules[b].order()) })
	for _, i := range ran {
		names = append(names, fmt.Sprint(i))
	}
	return names
}
