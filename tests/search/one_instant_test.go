package search

// Two Updates must fall between a request's reading of one table and of the next. That
// is a moment, unless a mount's prefix has a regexp and the request a long value for it.

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

// Under Updates of nested routers, each response is one that the tables gave as they
// stood at some instant.
func TestOneInstant(t *testing.T) {
	search{focus: focus{nested: true, regexps: true, changed: true}, judge: judgeInstants, count: 800}.run(t)
}

// races is how often a set-up is tried, as one race may miss the moment.
const races = 4

func judgeInstants(s setup) *fault {
	at := slowSegment(s)
	if at == 0 {
		return nil
	}
	quick := mapped(s.requests, func(r request) request { return withSegment(r, at, "abab") })
	i := slices.IndexFunc(tracesAtRest(s, quick), func(atRest []*trace) bool {
		return isChangedByTwoRouters(s.changes, atRest)
	})
	if i < 0 {
		return nil
	}
	slow := withSegment(s.requests[i], at, strings.Repeat("ab", 4000))
	atRest := tracesAtRest(s, []request{slow})[0]
	for range races {
		if f := judgeRace(s, slow, atRest); f != nil {
			return faultf(f.kind, "with a long segment %d, %s", at, f.detail)
		}
	}
	return nil
}

// slowSegment returns the number of a segment that a plain mount's prefix has a regexp for, or 0.
func slowSegment(s setup) int {
	for _, p := range s.parts {
		if before, _, hasRegexp := strings.Cut(p.prefix(), "("); hasRegexp && p.call == mountRouter {
			return strings.Count(s.prefixOf(p.router)+before, "/")
		}
	}
	return 0
}

func withSegment(r request, at int, value string) request {
	if segments := strings.Split(r.target, "/"); at < len(segments) {
		segments[at] = value
		r.target = strings.Join(segments, "/")
	}
	return r
}

// tracesAtRest returns each request's traces before any change, and after each.
func tracesAtRest(s setup, requests []request) [][]*trace {
	sys := build(s.parts)
	traces := make([][]*trace, len(requests))
	sendAll := func() {
		for i, r := range requests {
			traces[i] = append(traces[i], upToWrapper(s, send(sys.entry, r)))
		}
	}
	sendAll()
	for _, c := range s.changes {
		sys.apply(c)
		sendAll()
	}
	return traces
}

// upToWrapper cuts a trace short where it reaches a Router behind a wrapper, which is
// read when the request gets there.
func upToWrapper(s setup, t *trace) *trace {
	for i, e := range t.events {
		if e.moment == inHandle && slices.ContainsFunc(s.parts, func(p part) bool { return p.id == e.part && p.call == mountWrapped }) {
			return &trace{events: t.events[:i+1]}
		}
	}
	return t
}

// isChangedByTwoRouters reports whether a request is worth a race.
func isChangedByTwoRouters(changes []change, atRest []*trace) bool {
	routers := map[routerID]bool{}
	for i, c := range changes {
		if !atRest[i].equal(atRest[i+1]) {
			routers[c.part.router] = true
		}
	}
	return len(routers) > 1
}

// A sighting is a trace, and how many changes can have been made when its tables were read.
type sighting struct {
	*trace
	atLeast, atMost int32
}

func judgeRace(s setup, r request, atRest []*trace) *fault {
	for _, seen := range race(s, r) {
		got, possible := upToWrapper(s, seen.trace), atRest[seen.atLeast:seen.atMost+1]
		if !slices.ContainsFunc(possible, got.equal) {
			return faultf("a response that no instant gives", "the request gives %v\nat rest, only:\n%s",
				got, strings.Join(mapped(possible, (*trace).String), "\n"))
		}
	}
	return nil
}

// race sends a request again and again while another goroutine makes the changes.
func race(s setup, r request) (sightings []sighting) {
	sys := build(s.parts)
	entry := sys.entry
	var begun, done atomic.Int32
	failure := make(chan any, 1)
	go func() {
		defer func() { failure <- recover() }()
		for _, c := range s.changes {
			begun.Add(1)
			sys.apply(c)
			done.Add(1)
		}
	}()
	for len(failure) == 0 {
		atLeast := done.Load()
		t := send(entry, r)
		sightings = append(sightings, sighting{t, atLeast, begun.Load()})
	}
	if cause := <-failure; cause != nil {
		panic(cause)
	}
	return sightings
}
