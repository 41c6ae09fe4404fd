package httprouter

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A route is a registered method, pattern and handle.
// What each request reads comes first, to share a cache line.
type route struct {
	path       string
	places     []paramPlace
	paramCount int32
	usual      bool // places are all it takes to capture its Params
	lends      bool // the settled chain copies its Params; see copiesParams

	// settled is the chain for all of the route's clean paths, once it is known
	// that there is only one. varies records that there is not.
	settled lazyHandle
	varies  atomic.Bool

	id     int32
	method string
	source source
	handle Handle
	*routeExtras
}

// routeExtras is what most routes do without. They share noExtras, which takes
// a quarter off the memory and time of registering a table.
type routeExtras struct {
	name     string
	savePath bool            // Router.SaveMatchedRoutePath when it was registered
	parsed   pattern.Pattern // if requests need it, or it has a regexp
	layers   []*layer        // from With and Route.Middleware, outermost first
	layered  lazyHandle
}

var noExtras routeExtras

// newRoute makes a route of a row whose path has been parsed as p.
// It keeps no reference to p.
func newRoute(at source, row Route, p pattern.Pattern, layers []*layer, savePath bool) *route {
	rt := &route{method: row.Method, path: row.Path, handle: row.Handle, source: at, routeExtras: &noExtras}
	rt.placeParams(p, savePath)
	hasRegexp := slices.ContainsFunc(p, func(s pattern.Segment) bool { return s.Constraint != nil })
	if !rt.usual || hasRegexp || layers != nil || row.Name != "" {
		rt.routeExtras = &routeExtras{name: row.Name, savePath: savePath, parsed: append(pattern.Pattern(nil), p...), layers: layers}
	}
	return rt
}

func (rt *route) pattern() pattern.Pattern {
	if rt.parsed != nil {
		return rt.parsed
	}
	p, _ := pattern.Parse(nil, rt.path) // it parsed once before
	return p
}

// isStatic reports whether the route has one path, and no Params.
func (rt *route) isStatic() bool { return rt.usual && rt.paramCount == 0 }

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}

// ownChain returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownChain() Handle {
	if rt.layers == nil {
		return rt.handle
	}
	return rt.layered.get(func() Handle {
		handle := rt.handle
		for _, l := range slices.Backward(rt.layers) {
			handle = l.wrap(handle)
		}
		return handle
	})
}
