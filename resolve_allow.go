package httprouter

// This file works out the Allow header of a 405, and of the reply to OPTIONS.

import (
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/julienschmidt/httprouter/internal/prefix"
)

// allow returns the Allow header for a request that no route matches, or "" if
// no method's would. The path "*" stands for the whole server.
func (r *Router) allow(m *match, outer *prefix.Cut) string {
	t, whole := m.table, m.path.Text == "*"
	var allowed methodSet
	for _, tree := range t.trees {
		if tree.method == http.MethodOptions || tree.method == m.method && !whole {
			continue
		}
		if whole || m.find(&tree.root, m.path) != nil || r.IgnoreTrailingSlash && r.nearMiss(tree, tree.method, m, outer, false).Len() > 0 {
			allowed.add(tree.method)
			if tree == t.get && r.HandleHEAD {
				allowed.add(http.MethodHead)
			}
		}
	}
	if allowed.usual == 0 && allowed.others == nil {
		return ""
	}
	if whole && t.serverAllowsOptions || !whole && r.HandleOPTIONS {
		allowed.add(http.MethodOptions)
	}
	if m.alsoAllow != nil {
		for _, method := range strings.Split(*m.alsoAllow, ", ") {
			allowed.add(method)
		}
	}
	if allowed.others == nil {
		return usualAllows()[allowed.usual]
	}
	return allowed.String()
}

var usualMethods = [...]string{
	http.MethodGet, http.MethodOptions, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch, http.MethodHead,
}

// A methodSet has a bit for each of usualMethods.
type methodSet struct {
	usual  uint8
	others []string
}

func (s *methodSet) add(method string) {
	if i := slices.Index(usualMethods[:], method); i >= 0 {
		s.usual |= 1 << i
	} else {
		s.others = append(s.others, method)
	}
}

func (s methodSet) String() string {
	all := slices.Clone(s.others)
	for i, method := range usualMethods {
		if s.usual&(1<<i) != 0 {
			all = append(all, method)
		}
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), ", ")
}

// usualAllows spares a preflight the sorting and joining, which was a sixth of it.
var usualAllows = sync.OnceValue(func() *[1 << len(usualMethods)]string {
	all := new([1 << len(usualMethods)]string)
	for bits := range all {
		all[bits] = methodSet{usual: uint8(bits)}.String()
	}
	return all
})
