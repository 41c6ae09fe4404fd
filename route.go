package httprouter

import (
	"fmt"
	"slices"
	"sync/atomic"
)

// A route is a registered method, pattern and handle.
// What each request reads comes first, to share a cache line.
type route struct {
	path       string
	places     []paramPlace // see plan
	paramCount int32
	savePath   bool // Router.SaveMatchedRoutePath when it was registered

	// settled is the chain for all of the route's clean paths, once it is known
	// that there is only one. varies records that there is not.
	settled lazyHandle
	varies  atomic.Bool

	id      int32
	method  string
	pattern pattern
	source  source
	handle  Handle
	extras  *routeExtras // nil for most, which keeps a large table quick to register
}

type routeExtras struct {
	name    string
	layers  []*layer // from With and Route.Middleware, outermost first
	layered lazyHandle
}

func (rt *route) name() string {
	if rt.extras == nil {
		return ""
	}
	return rt.extras.name
}

func (rt *route) layers() []*layer {
	if rt.extras == nil {
		return nil
	}
	return rt.extras.layers
}

// isStatic reports whether the route has one path, and no Params.
func (rt *route) isStatic() bool { return !rt.savePath && indexWildcard(rt.path) < 0 }

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}

// ownChain returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownChain() Handle {
	if rt.extras == nil {
		return rt.handle
	}
	return rt.extras.layered.get(func() Handle {
		handle := rt.handle
		for _, l := range slices.Backward(rt.extras.layers) {
			handle = l.wrap(handle)
		}
		return handle
	})
}

// A paramPlace says where a parameter's value starts. The match says where it ends.
type paramPlace struct {
	name string
	gap  int // bytes of text since the previous value
}

// plan counts the route's Params. The usual route has a few parameters and no
// other wildcard, and gets places, with which its path is not scanned again.
func (rt *route) plan() {
	var room [len(valueEnds{})]paramPlace
	places, gap, usual := room[:0], 0, !rt.savePath
	for i := range rt.pattern {
		s := &rt.pattern[i]
		if gap += len("/") + len(s.text); s.kind == textSegment {
			continue
		}
		if s.name != "" {
			rt.paramCount++
		}
		if usual = usual && s.kind == paramSegment && len(places) < len(room); usual {
			places, gap = append(places, paramPlace{s.name, gap}), 0
		}
	}
	if rt.savePath {
		rt.paramCount++
	}
	if usual {
		rt.places = append(rt.places, places...)
	}
}

// captureByPlaces is capture for a route with places. It is small enough to inline.
func (rt *route) captureByPlaces(ps Params, path string, ends *valueEnds) (plain bool) {
	plain = true
	end := 0
	for i, place := range rt.places {
		value := path[end+place.gap : ends[i]]
		ps[i], end = Param{place.name, value}, ends[i]
		if len(value) <= len("..") && (value == "" || value[0] == '.') {
			plain = false
		}
	}
	return plain
}

// capture fills ps, of length paramCount, from a path that rt has matched.
// It reports whether the values are plain: sure not to make the path unclean.
func (rt *route) capture(ps Params, path string) (plain bool) {
	plain = true
	n := 0
	for i := range rt.pattern {
		s := &rt.pattern[i]
		value := path
		switch s.kind {
		case textSegment:
			path = path[s.width:]
			continue
		case catchAllSegment:
			plain = plain && isClean(path)
		default:
			value, path = nextSegment(path)
			plain = plain && value != "" && !isDots(value)
			value = value[len(s.text):]
		}
		if s.name != "" {
			ps[n] = Param{s.name, value}
			n++
		}
	}
	if rt.savePath {
		ps[n] = Param{MatchedRoutePathParam, rt.path}
	}
	return plain
}

// newParams is capture into Params of their own, which are nil if empty.
func (rt *route) newParams(path string) (ps Params, plain bool) {
	if rt.paramCount > 0 {
		ps = make(Params, rt.paramCount)
	}
	return ps, rt.capture(ps, path)
}
