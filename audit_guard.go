package httprouter

import (
	"errors"
	"slices"
	"strings"
)

// CheckGuard proves that every route is behind the middleware of that name, or is
// listed as open:
//
//	err := router.CheckGuard("auth", "POST /api/login", "/health", "/public/*")
//
// It reports, with its file and line, each other route that has no Always [Layer]
// of that name. An open entry is a route's whole path as it was registered, with or
// without a method. One that ends in /* and is no route's path stands for all the
// routes under it. CheckGuard also reports an entry that names no route, or only
// guarded ones, so the list stays true.
//
// It looks inside mounted routers. One that has no routes, and any other mounted
// handler, is one route, such as "/debug/*". It returns nil if there is nothing to report.
func (r *Router) CheckGuard(name string, open ...string) error {
	all := r.endpoints(r.table(), false)
	entries := make([]openEntry, len(open))
	for i, text := range open {
		entry := &entries[i]
		entry.method, entry.path = cutMethod(text)
		entry.isSubtree = strings.HasSuffix(entry.path, "/*") && !slices.ContainsFunc(all, entry.names)
	}
	var found problems
	for _, e := range all {
		var layers []layerUse
		if err := catch(func() { layers = e.layers("") }); err != nil {
			found.add(e.last().route.source, "a UsePerRoute fails for route %s %s: %w", e.last().route.method, quote(e.path), err)
			continue
		}
		guarded := slices.ContainsFunc(layers, func(l layerUse) bool { return l.always && l.hasName(name) })
		listed := false
		for i := range entries {
			if entry := &entries[i]; entry.names(e) {
				listed, entry.isUsed, entry.isNeeded = true, true, entry.isNeeded || !guarded
			}
		}
		if rt := e.last().route; !guarded && !listed {
			found.add(rt.source, "route %s %s is not always behind %q; its layers: %s", rt.method, quote(e.path), name, listLayers(describe(layers)))
		}
	}
	at := caller()
	for i, entry := range entries {
		if !entry.isUsed {
			found.add(at, "the open entry %s names no route", quote(open[i]))
		} else if !entry.isNeeded {
			found.add(at, "the open entry %s names only routes that are behind %q", quote(open[i]), name)
		}
	}
	return errors.Join(found...)
}

type openEntry struct {
	method, path                string
	isSubtree, isUsed, isNeeded bool
}

func (o *openEntry) names(e *endpoint) bool {
	return (o.method == "" || o.method == e.last().route.method) &&
		(o.path == e.path || o.isSubtree && strings.HasPrefix(e.path, strings.TrimSuffix(o.path, "*")))
}
