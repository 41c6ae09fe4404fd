package tests

// The answers that one router gives by itself: 400s, redirects and Allow.

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"unicode"
)

// hasRules looks in mounted routers too.
func (m *model) hasRules() bool {
	return len(m.rules) > 0 || slices.ContainsFunc(m.routes, func(rt modelRoute) bool {
		inner, _ := m.mounted(rt)
		return inner != nil && inner.hasRules()
	})
}

// tooLoose reports whether StrictPaths refuses a path. A dot segment of any split
// is one of the split in which every slash separates.
func tooLoose(path string) bool {
	each := strings.Split(withoutSemicolons(decode(path), "/"), "/")
	return slices.Contains(each, ".") || slices.Contains(each, "..") ||
		strings.Contains(path, "//") || strings.Contains(path, `\`) || strings.ContainsFunc(path, unicode.IsControl)
}

// mayClimb reports whether a server could take a path to lead above its root.
func mayClimb(p string) bool {
	return strings.HasPrefix(path.Clean("."+decode(p))+"/", "../") ||
		strings.Contains(p, encoded) && slices.Contains(segments(decode(p)), "..")
}

// isBarePrefix reports whether path, which rt matches, is kept for a subtree further in.
func (m *model) isBarePrefix(method, path string, rt modelRoute) bool {
	if !m.slash && !m.ignore || clean(path) != path || !slices.ContainsFunc(m.parse(rt.path), isRest) {
		return false
	}
	if inner, _ := m.mounted(rt); inner != nil {
		o := inner.serve(request{method: method, path: path[len(prefixOf(rt, path)):]}, outcome{})
		if o.served && !slices.ContainsFunc(o.last().parse(o.last().route.path), isWildcard) {
			return false
		}
	}
	return slices.ContainsFunc(m.routes, func(subtree modelRoute) bool {
		if _, ok := m.mounted(subtree); !ok && m.subtrees[subtree] == "" || m.claim(subtree, method) < 0 {
			return false
		}
		all := m.parse(subtree.path)
		_, ok := match(all[:len(all)-1], path, true, false)
		return ok && slices.Compare(m.precedence(subtree, method), m.precedence(rt, method)) < 0
	})
}

func isRest(s segment) bool     { return s.kind == restKind }
func isWildcard(s segment) bool { return s.kind != textKind }

// slashTarget is the other form of p as a client will request it, if it has a route.
func (m *model) slashTarget(method, p string) string {
	target := toggle(p)
	if strings.HasSuffix(target, "/.") {
		target = path.Clean(target)
	}
	if strings.HasPrefix(target, "/") && m.matches(method, clean(target)) {
		return clean(target)
	}
	return ""
}

func (m *model) isNearBySlash(method, path string) bool {
	return m.slashTarget(method, path) != "" || m.shortForms().slashTarget(method, path) != ""
}

// muxTarget is where ServeMux sends an unclean path, if that has a route and HandleFunc
// has a route for either.
func (m *model) muxTarget(method, p string) string {
	target := path.Clean("/" + p)
	if strings.HasSuffix(p, "/") && target != "/" {
		target += "/"
	}
	to, _ := m.best(method, target, false)
	if to != nil && m.isBarePrefix(method, target, *to) || to == nil && (m.slash || m.ignore) && !strings.HasSuffix(target, "/") {
		target += "/"
		to, _ = m.best(method, target, false)
	}
	if to == nil || m.subtrees[*to] == "" && !m.matches(method, p) {
		return ""
	}
	return target
}

func (m *model) fixedTarget(method, path string) string {
	path = clean(path)
	rt, found := m.best(method, path, true)
	if other, toggled := m.best(method, toggle(path), true); (m.slash || m.ignore) && other != nil {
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

func mayRedirect(method, path string) bool {
	return method != "CONNECT" && path != "/" && (method != "OPTIONS" || path != "*")
}

// redirect returns where a path with no route is sent, and whether
// RedirectTrailingSlash alone would send it there.
func (m *model) redirect(method, path string, unclean bool) (to string, bySlash bool) {
	if m.fix && unclean {
		to = m.muxTarget(method, path)
	}
	var firstBySlash string
	for _, table := range []*model{m, m.shortForms()} {
		var slash, fixed string
		if m.slash || m.ignore {
			slash = table.slashTarget(method, path)
		}
		if m.fix {
			fixed = table.fixedTarget(method, path)
		}
		if table.matches(method, toggle(path)) {
			to = cmp.Or(to, slash)
		}
		to, firstBySlash = cmp.Or(to, fixed, slash), cmp.Or(firstBySlash, slash)
	}
	return to, to == firstBySlash
}

// allow returns the Allow header for a request of that method, which no route serves.
func (m *model) allow(method, path string, bothSpellings, redirects bool, also string) string {
	var methods []string
	own := *m
	own.head = false // HEAD is listed beside GET, below
	for _, rt := range m.routes {
		if rt.method == "OPTIONS" || rt.method == viaAny || rt.method == method && path != "*" {
			continue
		}
		yields := !m.matches(rt.method, path) && redirects && mayRedirect(rt.method, path) && own.redirectsToFullForm(rt.method, path)
		if path == "*" || m.serves(rt.method, path) && !yields || bothSpellings && mayRedirect(rt.method, path) && own.isNearBySlash(rt.method, path) {
			if methods = append(methods, rt.method); rt.method == "GET" && m.head {
				methods = append(methods, "HEAD")
			}
		}
	}
	if methods != nil && m.autoOptions {
		methods = append(methods, "OPTIONS")
	}
	if methods != nil && also != "" {
		methods = append(methods, strings.Split(also, ",")...)
	}
	slices.Sort(methods)
	return strings.Join(slices.Compact(methods), ",")
}
