package search

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// Whatever a handler is made to see by an odd spelling, the rules of the plain
// request for just that have run.
func TestNoWayRound(t *testing.T) {
	search{focus: focus{nested: true}, judge: judgeSpellings, count: 1000}.run(t)
}

func judgeSpellings(s setup) *fault {
	sys := build(s.parts)
	for _, odd := range s.requests {
		got := send(sys.entry, odd)
		for _, seen := range got.handles() {
			plain, ok := plainRequest(s, odd, seen)
			if !ok {
				continue
			}
			want := send(sys.entry, plain)
			if missed, ok := missedLayer(got, want, seen); ok && !standsForALongerPath(s, want, seen) {
				return faultf("a spelling gets round a rule", "%v misses %v: %v\n%v: %v", odd, missed, got, plain, want)
			}
		}
	}
	return nil
}

// plainRequest returns the request for what a handler has seen: the segments that its
// mounts have cut, and then its own path, cleaned. There is none if those segments are odd.
func plainRequest(s setup, odd request, seen event) (request, bool) {
	p := partByID(s.parts, seen.part)
	pattern := s.prefixOf(p.router)
	if p.isMount() {
		pattern += p.prefix()
	}
	segments := strings.Split(odd.path(), "/")
	depth := strings.Count(pattern, "/")
	if depth >= len(segments) {
		return request{}, false
	}
	prefix, _ := url.PathUnescape(strings.Join(segments[:depth+1], "/"))
	whole := url.URL{Path: prefix + httprouter.CleanPath(seen.path)}
	isPlain := strings.Count(prefix, "/") == depth && httprouter.CleanPath(whole.Path) == whole.Path
	return request{odd.method, whole.EscapedPath(), odd.hasBody}, isPlain
}

// missedLayer returns a layer that the plain request runs on its way to the same
// handler and path, and the odd one has not.
func missedLayer(odd, plain *trace, seen event) (missed place, ok bool) {
	for _, e := range plain.events {
		switch {
		case e.place == seen.place:
			return missed, ok && e.path == httprouter.CleanPath(seen.path)
		case e.moment == beforeNext && !odd.hasRun(e.place):
			missed, ok = e.place, true
		}
	}
	return place{}, false
}

// standsForALongerPath reports whether the plain request gives the handler other values, with no
// segment for its **. It then also runs the rules of a longer path, which the odd one never meant.
func standsForALongerPath(s setup, plain *trace, seen event) bool {
	pattern := partByID(s.parts, seen.part).path()
	return strings.Contains(pattern, "**") && slices.ContainsFunc(plain.handles(), func(e event) bool {
		return e.place == seen.place && strings.Count(e.path, "/") < strings.Count(pattern, "/") && !slices.Equal(e.params, seen.params)
	})
}
