package httprouter

import (
	"fmt"
	"net/http"
	"slices"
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

	isUnusual      bool // ServeHTTP has to look at the flags below
	needsTarget    bool // ServeHTTP cannot run it by its short way
	hasTextSlash   bool // its text could be taken for an encoded slash
	isMux          bool // it is from HandleFunc
	endsInCatchAll bool
	isSubtree      bool // it keeps its bare prefix, as a mount does, and from HandleFunc /a/ and /a/{$}
	servesAny      bool // it is from Any, or is a mount
	template       bool // Router.Templates when it was registered
	refusesEmpty   bool // it has a {name+} or the like
	joinsSegments  bool // it has a {name=a/*}

	only     atomic.Pointer[chain] // see table.onlyChain
	variesIn atomic.Int64          // a version of the rules in which it has no such chain

	identity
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
	layered  lazyHandle
	mount    *mount
}

var noExtras routeExtras

// A mount is what a route has in the place of a handle.
type mount struct {
	prefix  string // as it was written, without a trailing slash
	depth   int    // its segments
	handler http.Handler
	router  *Router // the handler, if it is one
}

func (rt *route) mountedRouter() *Router {
	if rt.mount == nil {
		return nil
	}
	return rt.mount.router
}

// A routeKind is what Any, HandleFunc and Mount add to a Route.
type routeKind struct {
	servesAny bool
	isMux     bool
	mount     *mount
}

// newRoute makes a route of a row whose path has been parsed as p.
// It keeps no reference to p.
func (r *Router) newRoute(at source, row Route, kind routeKind, p pattern.Pattern, layers []*layer) *route {
	rt := &route{
		method: row.Method, path: row.Path, handle: row.Handle, source: at,
		servesAny: kind.servesAny, template: r.Templates, routeExtras: &noExtras,
		identity: identity{id: newID()}, needsTarget: kind.mount != nil || kind.isMux, isMux: kind.isMux,
		hasTextSlash: strings.Contains(row.Path, urlpath.TextSlash) || p.HasEscapedSlash(),
	}
	rt.endsInCatchAll = p[len(p)-1].Kind == pattern.CatchAll
	rt.isSubtree = rt.needsTarget && (rt.endsInCatchAll || strings.HasSuffix(row.Path, "/{$}"))
	if rt.placeValues(p); r.SaveMatchedRoutePath {
		rt.paramCount++
	}
	rt.isUnusual = rt.needsTarget || rt.hasTextSlash || rt.refusesEmpty
	if r.SaveMatchedRoutePath || !p.IsCheap(r.Templates) || layers != nil || row.Name != "" || kind.mount != nil {
		rt.routeExtras = &routeExtras{
			name: row.Name, savePath: r.SaveMatchedRoutePath, parsed: append(pattern.Pattern(nil), p...), layers: layers, mount: kind.mount,
		}
	}
	return rt
}

func (rt *route) pattern() pattern.Pattern { return rt.patternIn(nil) }

// patternIn is pattern, in room if it has to be parsed again.
func (rt *route) patternIn(room pattern.Pattern) pattern.Pattern {
	if rt.parsed != nil {
		return rt.parsed
	}
	p, _ := pattern.Parse(room, rt.path, rt.template, nil) // it parsed once before
	return p
}

// isStatic reports whether the route has one path, and no Params.
func (rt *route) isStatic() bool { return rt.places == nil && rt.paramCount == 0 }

// isLiteral reports whether the route's pattern is all text.
func (rt *route) isLiteral() bool {
	return !slices.ContainsFunc(rt.pattern(), func(s pattern.Segment) bool { return s.Kind != pattern.Text })
}

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}

func (rt *route) trail() trail { return trail{rt} }

// ownHandle returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownHandle() Handle {
	if rt.layers == nil {
		return rt.handle
	}
	return rt.layered.get(func() Handle { return wrapAll(rt.layers, rt.handle) })
}
