package tests

// The model_*_test.go files and this one say once more what the router does, as
// slowly and plainly as they can. They share no code with the router: they split
// strings, try every route and every reading, and keep nothing. This one has the
// table, and which of its routes wins.

import (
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
	routes   []modelRoute
	rules    []modelRule
	mounts   map[string]*model     // by the path of a route of viaAny, which ends in /*; nil is not a Router
	subtrees map[modelRoute]string // the routes that come from HandleFunc, and their patterns there
	name     string                // in front of the names of its rules
	base     string

	slash, fix, methodNotAllowed, autoOptions bool
	templates, keep, head, strict, ignore     bool

	short bool // see shortForms
}

// viaAny is the method of a route that Any registers.
const viaAny = "(any)"

type modelRoute struct{ method, path string }

// mounted reports whether rt is a mount, and returns its table if it is a Router.
func (m *model) mounted(rt modelRoute) (inner *model, ok bool) {
	if rt.method == viaAny {
		inner, ok = m.mounts[rt.path]
	}
	return inner, ok
}

// A listing is a route as Routes shows it.
type listing struct{ method, path, name string }

func (m *model) listing(rt modelRoute) listing {
	l := listing{method: strings.Replace(rt.method, viaAny, "*", 1), path: rt.path}
	if pattern, ok := m.subtrees[rt]; ok {
		l.path = pattern
	} else if rt.method != viaAny {
		l.name = rt.method + rt.path
	}
	return l
}

func (l listing) under(mount modelRoute) listing {
	return listing{l.method, strings.TrimSuffix(mount.path, "/*") + l.path, l.name}
}

func (m *model) listings() (all []listing) {
	for _, rt := range m.routes {
		inner, _ := m.mounted(rt)
		if inner == nil || len(inner.routes) == 0 {
			all = append(all, m.listing(rt))
			continue
		}
		for _, l := range inner.listings() {
			all = append(all, l.under(rt))
		}
	}
	return all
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

// matches leaves out the short forms, and serves does not.
func (m *model) matches(method, path string) bool {
	rt, _ := m.best(method, path, false)
	return rt != nil
}

func (m *model) serves(method, path string) bool {
	return m.matches(method, path) || m.shortForms().matches(method, path)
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
