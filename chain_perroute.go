package httprouter

// This file makes the middleware of a UsePerRoute, once for each route.

import (
	"slices"
	"sync"
)

// A trail is the mounts that lead from one router to a route, and then that route.
// It is the end of a chain that differs with the route inside a mount.
type trail []*route

func (t trail) ownHandle() Handle { return t[0].ownHandle() }
func (t trail) trail() trail      { return t }
func (t trail) isGone() bool      { return slices.ContainsFunc(t, (*route).isGone) }

// path returns the paths of the routes, joined.
func (t trail) path() string {
	if len(t) == 1 {
		return t[0].path
	}
	return t[0].mount.prefix + t[1:].path()
}

// A perRouteLayer is what one rule has made for the route at the end of a trail.
type perRouteLayer struct {
	rule  *rule
	trail trail
	get   func() *layer
}

// layerOn returns the rule's layer for the route that t leads to, or nil if it has
// none. The route keeps it, since only the route can tell when it is not needed.
func (r *rule) layerOn(t trail) *layer {
	if r.perRoute == nil {
		return &r.layer
	}
	rt := t[len(t)-1]
	for {
		var all []perRouteLayer
		kept := rt.perRouteLayers.Load()
		if kept != nil {
			all = *kept
		}
		for _, made := range all {
			if made.rule == r && slices.Equal(made.trail, t) {
				return made.get()
			}
		}
		all = slices.DeleteFunc(slices.Clone(all), func(made perRouteLayer) bool { return made.rule.isGone() || made.trail.isGone() })
		all = append(all, perRouteLayer{r, t, sync.OnceValue(func() *layer {
			if mw := r.perRoute(RouteInfo{Method: rt.method, Path: t.path(), Name: rt.name}); mw != nil {
				return &layer{middleware: []Middleware{mw}, source: r.source}
			}
			return nil
		})})
		rt.perRouteLayers.CompareAndSwap(kept, &all)
	}
}
