package httprouter

// This file takes a route's values from a path, and puts them back into one.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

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
