package httprouter

// This file makes the middleware of a UsePerRoute, once for each route.

import (
	"slices"
	"sync"

	"github.com/julienschmidt/httprouter/internal/chaincache"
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

func (t trail) key(room []int64) chaincache.Key {
	for _, rt := range t {
		room = append(room, rt.id)
	}
	return chaincache.Key{Parts: room}
}

// A madeLayer is what a rule has made for the route at the end of a trail.
type madeLayer struct {
	trail trail
	get   func() *layer
}

// IsStale implements chaincache.Perishable.
func (m *madeLayer) IsStale() bool { return m.trail.isGone() }

// layerOn returns the rule's layer for the route that t leads to, or nil if it has none.
func (r *rule) layerOn(t trail) *layer {
	if r.perRoute == nil {
		return &r.layer
	}
	made := &madeLayer{t, sync.OnceValue(func() *layer {
		rt := t[len(t)-1]
		if mw := r.perRoute(RouteInfo{Method: rt.method, Path: t.path(), Name: rt.name}); mw != nil {
			return &layer{middleware: []Middleware{mw}, source: r.source}
		}
		return nil
	})}
	return r.madeLayers.Add(t.key(nil), made, chaincache.Cost{Budget: chaincache.Unlimited}).get()
}
