package httprouter

import (
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// This file takes the Params out of a path that a route has matched.
//
// Capturing also tells whether the values are plain: sure not to make the path
// unclean. That spares most requests a scan of their path.

// A paramPlace says where a parameter's value starts. The match says where it ends.
type paramPlace struct {
	name string
	gap  int // bytes of text since the previous value
}

// placeParams counts the route's Params. The usual route has a few parameters
// and no other wildcard, and gets places, so that its path is not scanned again.
func (rt *route) placeParams(p pattern.Pattern, savePath bool) {
	var room [len(valueEnds{})]paramPlace
	places, gap := room[:0], 0
	if rt.usual = !savePath; savePath {
		rt.paramCount++
	}
	for i := range p {
		s := &p[i]
		if gap += len("/") + len(s.Text); s.Kind == pattern.Text {
			continue
		}
		if s.Name != "" {
			rt.paramCount++
		}
		if rt.usual = rt.usual && s.Kind == pattern.Param && len(places) < len(room); rt.usual {
			places, gap = append(places, paramPlace{s.Name, gap}), 0
		}
	}
	if rt.usual {
		rt.places = append(rt.places, places...)
	}
}

// captureUsual fills ps, of length paramCount, for a usual route.
// It is small enough to inline, which saves a request a twentieth of its time.
func (rt *route) captureUsual(ps Params, path string, ends *valueEnds) (plain bool) {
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

// captureOther fills ps, of length paramCount, for any other route.
func (rt *route) captureOther(ps Params, path string) (plain bool) {
	plain = true
	n := 0
	for i := range rt.parsed {
		s := &rt.parsed[i]
		value := path
		switch s.Kind {
		case pattern.Text:
			path = path[s.Width:]
			continue
		case pattern.CatchAll:
			plain = plain && urlpath.IsClean(path)
		default:
			value, path = urlpath.NextSegment(path)
			plain = plain && value != "" && !urlpath.IsDots(value)
			value = value[len(s.Text):]
		}
		if s.Name != "" {
			ps[n] = Param{s.Name, value}
			n++
		}
	}
	if rt.savePath {
		ps[n] = Param{MatchedRoutePathParam, rt.path}
	}
	return plain
}

// newParams captures into Params of their own, which are nil if empty.
func (rt *route) newParams(path string, ends *valueEnds) (ps Params, plain bool) {
	if rt.paramCount > 0 {
		ps = make(Params, rt.paramCount)
	}
	if rt.usual {
		return ps, rt.captureUsual(ps, path, ends)
	}
	return ps, rt.captureOther(ps, path)
}
