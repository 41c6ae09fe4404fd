package httprouter

import (
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/lazy"
	"github.com/julienschmidt/httprouter/internal/pattern"
)

// A route is a registered method, pattern and handle.
// What each request reads comes first, to share a cache line.
type route struct {
	path       string
	places     []valuePlace // nil if it has a {name=a/*}: see captureJoined
	paramCount int32

	kind           routeKind
	refuses        refusal
	endsInCatchAll bool
	servesAny      bool // it is from Any, or is a mount

	memo atomic.Pointer[memo]

	id       int64
	method   string
	source   source
	template bool // Router.Templates when it was registered
	handle   Handle
	*routeExtras
}

type routeKind uint8

const (
	plainRoute routeKind = iota
	muxRoute             // from HandleFunc
	mountRoute
)

// A refusal is why a route might not match a path that leads to its leaf.
type refusal uint8

const (
	refusesNothing    refusal = iota
	refusesEmptyValue         // it has a {name+} or the like
	refusesOtherText          // it has a %2F, which the tree cannot tell from a NUL
)

// routeExtras is what most routes do without. They share noExtras, which takes
// a quarter off the memory and time of registering a table.
type routeExtras struct {
	name     string
	savePath bool            // Router.SaveMatchedRoutePath when it was registered
	parsed   pattern.Pattern // unless it is cheap to parse again
	layers   []*layer        // from With and Route.Middleware, outermost first
	layered  lazy.Value[Handle]
	mount    *mount

	// A route with a ** has a short form, in which that takes no segment. The short
	// form is a route only to be matched, and the request is then the full one's.
	short, full *route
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

func (rt *route) pattern() pattern.Pattern { return rt.patternIn(nil) }

// patternIn is pattern, in room if it has to be parsed again.
func (rt *route) patternIn(room pattern.Pattern) pattern.Pattern {
	if rt.parsed != nil {
		return rt.parsed
	}
	p, _ := pattern.Parse(room, rt.path, rt.template, nil) // it parsed once before
	return p
}

// isStatic reports whether the route has one path, which it is sure to match, and no Params.
func (rt *route) isStatic() bool {
	return rt.places == nil && rt.paramCount == 0 && rt.refuses == refusesNothing
}

// isLiteral reports whether the route's pattern is all text.
func (rt *route) isLiteral() bool {
	return !slices.ContainsFunc(rt.pattern(), func(s pattern.Segment) bool { return s.Kind != pattern.Text })
}

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}

// ownHandle returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownHandle() Handle {
	if rt.layers == nil {
		return rt.handle
	}
	return rt.layered.Get(func() Handle { return wrapAll(rt.layers, rt.handle) })
}

// unnamedMethod stands for those that no rule or route names.
const unnamedMethod = ""

// methods returns enough of the methods that rt serves, without HandleHEAD, to
// stand for them all under a rule. The first is its own.
func (rt *route) methods(r *rule) []string {
	if !rt.servesAny {
		return []string{rt.method}
	}
	methods := append([]string{unnamedMethod, http.MethodHead}, r.methods...)
	for _, e := range r.exceptions {
		methods = append(methods, e.methods...)
	}
	return methods
}

// A trail is the mounts that lead from one router to a route, and then that route.
// If the request gets an answer inside a mount, the trail ends with that mount.
type trail []*route

func (t trail) reachesRoute() bool { return len(t) > 0 && t[len(t)-1].mountedRouter() == nil }

// path returns the paths of the routes, joined.
func (t trail) path() string {
	if len(t) == 1 {
		return t[0].path
	}
	return t[0].mount.prefix + t[1:].path()
}

// pattern is path, parsed.
func (t trail) pattern() pattern.Pattern {
	if len(t) == 1 {
		return t[0].pattern()
	}
	return t[0].around(t[1:].pattern())
}

// around puts the prefix of rt, which is a mount, in front of a pattern.
func (rt *route) around(inner pattern.Pattern) pattern.Pattern {
	return slices.Concat(rt.parsed[:rt.mount.depth], inner)
}

func (t trail) appendIDs(ids []int64) []int64 {
	for _, rt := range t {
		ids = append(ids, rt.id)
	}
	return ids
}

// A valuePlace says where a wildcard's value starts. The match says where it ends.
type valuePlace struct {
	name string // empty for a bare *
	gap  int    // bytes of text since the previous value
}

func (rt *route) placeValues(p pattern.Pattern) {
	var room [8]valuePlace
	places, gap, joins := room[:0], 0, false
	for i := range p {
		s := &p[i]
		joins = joins || s.Part != pattern.Alone
		if !s.KeepsSlash {
			gap += len("/") + len(s.Text)
		}
		if s.Kind == pattern.Text {
			continue
		}
		if s.NonEmpty {
			rt.refuses = refusesEmptyValue
		}
		for _, w := range s.Wildcards() {
			places = append(places, valuePlace{w.Name, gap})
			gap = len(w.After)
			if w.Name != "" {
				rt.paramCount++
			}
		}
	}
	if joins {
		rt.paramCount = int32(p.CountNamed())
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
	if rt.places == nil {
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
				ps[n] = Param{w.Name, s.Routed.Text[at:end]}
				n++
			}
			at, passed = end+len(w.After), passed+1
		}
		if segment.Part == pattern.EndsName {
			ps[n] = Param{segment.Name, s.Routed.StillEncoded(s.Raw, nameStart, at-len(segment.After))}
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
			ps[n] = Param{place.name, s.Routed.Text[start:end]}
			n++
		}
	}
	return ps[n:], end
}

// newParams captures into Params of their own, which are nil if empty.
func (rt *route) newParams(s *search) (ps Params) {
	if rt.paramCount > 0 {
		ps = make(Params, rt.paramCount)
		rt.capture(ps, s)
	}
	if rt.full != nil {
		if name, at := rt.full.parsed.LostInShort(); name != "" {
			ps = slices.Clip(slices.Insert(ps, at, Param{Key: name}))
		}
	}
	return ps
}
