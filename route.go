package httprouter

import (
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A route is a registered method, pattern and handle.
// What each request reads comes first, to share a cache line.
type route struct {
	path       string
	places     []valuePlace
	paramCount int32

	needsDecision bool // it is a mount, or its text could be taken for an encoded slash
	runsEveryRule bool // so settled is the chain for its unclean paths too
	servesAny     bool // it is from Any, or is a mount
	template      bool // Router.Templates when it was registered

	// settled is the chain for all of the route's clean paths, once it is known
	// that there is only one. varies is set once it is known that there is not.
	settled chain
	varies  atomic.Pointer[variation]

	refusesEmpty, joinsSegments bool // it has a {name+} or the like; it has a {name=a/*}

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
	parsed   pattern.Pattern // unless it is cheap to parse again
	layers   []*layer        // from With and Route.Middleware, outermost first
	layered  chain
	mount    *mount
}

var noExtras routeExtras

// A routeKind is what Any and Mount add to a Route.
type routeKind struct {
	servesAny bool
	mount     *mount
}

// newRoute makes a route of a row whose path has been parsed as p.
// It keeps no reference to p.
func (r *Router) newRoute(at source, row Route, kind routeKind, p pattern.Pattern, layers []*layer) *route {
	rt := &route{
		method: row.Method, path: row.Path, handle: row.Handle, source: at,
		servesAny: kind.servesAny, template: r.Templates, routeExtras: &noExtras,
		needsDecision: kind.mount != nil || strings.Contains(row.Path, urlpath.TextSlash) || p.HasEscapedSlash(),
	}
	if rt.placeValues(p); r.SaveMatchedRoutePath {
		rt.paramCount++
	}
	if r.SaveMatchedRoutePath || !p.IsCheap(r.Templates) || layers != nil || row.Name != "" || kind.mount != nil {
		rt.routeExtras = &routeExtras{
			name: row.Name, savePath: r.SaveMatchedRoutePath, parsed: append(pattern.Pattern(nil), p...), layers: layers, mount: kind.mount,
		}
	}
	return rt
}

func (rt *route) pattern() pattern.Pattern {
	if rt.parsed != nil {
		return rt.parsed
	}
	p, _ := pattern.Parse(nil, rt.path, rt.template, nil) // it parsed once before
	return p
}

// isStatic reports whether the route has one path, and no Params.
func (rt *route) isStatic() bool { return rt.places == nil && rt.paramCount == 0 }

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}

// ownChain returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownChain() Handle {
	if rt.layers == nil {
		return rt.handle
	}
	return rt.layered.build(func() Handle { return wrapAll(rt.layers, rt.handle) }).handle
}
