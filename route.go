package httprouter

import (
	"fmt"
	"slices"
	"sync/atomic"
)

// A route is a registered method, pattern and handle.
type route struct {
	// settled is the chain for all of the route's clean paths, once a request
	// has shown that there is only one. varies records that there is not.
	settled atomic.Pointer[Handle]
	varies  atomic.Bool

	savePath   bool // Router.SaveMatchedRoutePath when it was registered
	paramCount int
	wildcards  []wildcard
	path       string

	id      int
	method  string
	pattern pattern
	name    string
	source  source

	handle  Handle
	layers  []*layer // from With and Route.Middleware, outermost first
	layered lazyHandle
}

// ownChain returns the handle inside the route's own layers. It is built once,
// whatever rules stand around it.
func (rt *route) ownChain() *Handle {
	if len(rt.layers) == 0 {
		return &rt.handle
	}
	return rt.layered.get(func() Handle {
		handle := rt.handle
		for _, l := range slices.Backward(rt.layers) {
			handle = l.wrap(handle)
		}
		return handle
	})
}

// A wildcard says where to find one value in a path that the route matches.
type wildcard struct {
	name     string // empty for a bare *
	gap      int    // bytes of text since the previous value
	catchAll bool
}

func (rt *route) findWildcards() {
	count := 0
	for i := range rt.pattern {
		if rt.pattern[i].kind != textSegment {
			count++
		}
	}
	rt.wildcards = make([]wildcard, 0, count)
	gap := 0
	for i := range rt.pattern {
		s := &rt.pattern[i]
		if s.kind != catchAllSegment { // whose value includes the slash
			gap += len("/") + len(s.text)
		}
		if s.kind == textSegment {
			continue
		}
		rt.wildcards = append(rt.wildcards, wildcard{s.name, gap, s.kind == catchAllSegment})
		gap = 0
		if s.name != "" {
			rt.paramCount++
		}
	}
	if rt.savePath {
		rt.paramCount++
	}
}

// capture fills ps, of length paramCount, from a path that rt has matched.
// It reports whether the values are plain: sure not to make the path unclean.
func (rt *route) capture(ps Params, path string, ends *valueEnds) (plain bool) {
	plain = true
	n, end := 0, 0
	for i := range rt.wildcards {
		w := &rt.wildcards[i]
		start := end + w.gap
		switch {
		case w.catchAll:
			end = len(path)
			plain = plain && isClean(path[start:])
		case i < len(ends):
			end = ends[i]
		default:
			end = segmentEnd(path, start)
		}
		value := path[start:end]
		if len(value) <= len("..") && (value == "" || value[0] == '.') {
			plain = false
		}
		if w.name != "" {
			ps[n] = Param{w.name, value}
			n++
		}
	}
	if rt.savePath {
		ps[n] = Param{MatchedRoutePathParam, rt.path}
	}
	return plain
}

// newParams is capture into Params of their own, which are nil if empty.
func (rt *route) newParams(path string, ends *valueEnds) (ps Params, plain bool) {
	if rt.paramCount > 0 {
		ps = make(Params, rt.paramCount)
	}
	return ps, rt.capture(ps, path, ends)
}

func (rt *route) String() string {
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(rt.path), rt.source)
}
