package httprouter

import (
	"errors"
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

// A valuePlace says where a wildcard's value starts. The match says where it ends.
type valuePlace struct {
	name string // empty for a bare *
	gap  int    // bytes of text since the previous value
}

func (rt *route) placeValues(p pattern.Pattern) {
	var room [8]valuePlace
	places, gap := room[:0], 0
	for i := range p {
		rt.refusesEmpty = rt.refusesEmpty || p[i].NonEmpty
		rt.joinsSegments = rt.joinsSegments || p[i].Part != pattern.Alone
		if !p[i].KeepsSlash {
			gap += len("/") + len(p[i].Text)
		}
		for _, w := range p[i].Wildcards() {
			if places, gap = append(places, valuePlace{w.Name, gap}), len(w.After); w.Name != "" {
				rt.paramCount++
			}
		}
	}
	if rt.joinsSegments { // with no places, all is left to captureJoined
		rt.paramCount = int32(len(slices.DeleteFunc(p.Names(), func(name string) bool { return name == "" })))
		return
	}
	rt.places = append(rt.places, places...)
}

// capture fills ps, of length paramCount, from the search that found the route.
func (rt *route) capture(ps Params, s *search) {
	places, end := rt.places, 0
	for len(places) > len(s.ends) {
		ps, end = s.fill(ps, places[:len(s.ends)], end)
		places = places[len(s.ends):]
		s.findFrom(len(rt.places) - len(places))
	}
	if ps, _ = s.fill(ps, places, end); len(ps) == 0 {
		return
	}
	if rt.joinsSegments {
		ps = rt.captureJoined(ps, s)
	}
	if len(ps) > 0 {
		ps[0] = Param{MatchedRoutePathParam, rt.path}
	}
}

// captureJoined captures the values of a route that has a {name=a/*}, which need
// not start or end where a wildcard's does. It returns the Params that are left.
func (rt *route) captureJoined(ps Params, s *search) Params {
	p := rt.pattern()
	at, nameStart, passed, n := 0, 0, 0, 0
	for i := range p {
		segment := &p[i]
		if i == 0 || p[i-1].Part != pattern.JoinsNext {
			nameStart = at + len("/")
		}
		if !segment.KeepsSlash {
			at += len("/") + len(segment.Text)
		}
		for _, w := range segment.Wildcards() {
			if passed > 0 && passed%len(s.ends) == 0 {
				s.findFrom(passed)
			}
			end := int(s.ends[passed%len(s.ends)])
			if segment.Part == pattern.Alone && w.Name != "" {
				ps[n] = Param{w.Name, s.path.Text[at:end]}
				n++
			}
			at, passed = end+len(w.After), passed+1
		}
		if segment.Part == pattern.EndsName {
			ps[n] = Param{segment.Name, s.path.Text[nameStart : at-len(segment.After)]}
			n++
		}
	}
	return ps[n:]
}

// fill captures the values whose ends s has, given the end of the one before
// them. It returns the Params that are left, and the last end.
func (s *search) fill(ps Params, places []valuePlace, end int) (Params, int) {
	n := 0
	for i, place := range places {
		start := end + place.gap
		if end = int(s.ends[i]); place.name != "" {
			ps[n] = Param{place.name, s.path.Text[start:end]}
			n++
		}
	}
	return ps[n:], end
}

// newParams captures into Params of their own, which are nil if empty.
func (rt *route) newParams(s *search) Params {
	if rt.paramCount == 0 {
		return nil
	}
	ps := make(Params, rt.paramCount)
	rt.capture(ps, s)
	return ps
}

// pathWith returns the path that rt would take params from, and those that are left.
func (rt *route) pathWith(params Params, textSlashes bool) (path urlpath.Path, unused Params, err error) {
	own := rt.pattern()
	if own.Has(pattern.Star) {
		return path, nil, errors.New("a bare * has no name to fill it by")
	}
	names := own.Names()
	values := make([]string, len(names))
	for i, name := range names {
		switch at := slices.IndexFunc(params, func(p Param) bool { return p.Key == name }); {
		case name == "":
			values[i] = "/"
		case at < 0:
			return path, nil, fmt.Errorf("parameter %q is missing", name)
		default:
			values[i] = params[at].Value
			params = slices.Delete(params, at, at+1)
		}
	}
	path, misfit := own.Fill(values, textSlashes)
	if misfit >= 0 {
		return path, nil, fmt.Errorf("parameter %q cannot have the value %q", names[misfit], values[misfit])
	}
	return path, params, nil
}
