package search

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

// The same patterns on a real ServeMux give the same handler, values or Location.
func TestAsServeMux(t *testing.T) {
	search{focus: focus{muxOnly: true}, judge: judgeAgainstMux, count: 1000}.run(t)
}

// muxFields are those that the manual says to set, for a Router to behave as ServeMux does.
var muxFields = []field{"RedirectTrailingSlash", "RedirectFixedPath", "HandleHEAD", "KeepEncodedSlashes"}

// A muxPair is a Router and a ServeMux with the same patterns.
type muxPair struct {
	router, mux  http.Handler
	parts        []part
	ignoresSlash bool
}

func judgeAgainstMux(s setup) *fault {
	pair := newMuxPair(s.parts)
	for _, r := range s.requests {
		// ServeMux takes a segment that is only %2F for a trailing slash.
		if slices.Contains(strings.Split(r.path(), "/"), "%2F") {
			continue
		}
		got, want := pair.send(pair.router, r), pair.send(pair.mux, r)
		if kind := pair.difference(r, got, want); kind != "" {
			return faultf(kind, "with %v set, %v gives %v\nand on a ServeMux %v", muxFields, r, got.trace, want.trace)
		}
	}
	return nil
}

func newMuxPair(parts []part) muxPair {
	mux := http.NewServeMux()
	kept := mapped(muxFields, func(f field) part { return part{call: setField, field: f} })
	for _, p := range parts {
		switch {
		case p.field == "StrictPaths", p.field == "BasePath": // ask for replies that ServeMux does not have
		case strings.Contains(p.group, ":"): // a group's prefix is not in ServeMux's syntax
		case !p.isRoute(), addToMux(mux, p):
			kept = append(kept, p)
		}
	}
	sys := build(kept)
	return muxPair{sys.entry, mux, kept, sys.router(root).IgnoreTrailingSlash}
}

// addToMux reports whether mux takes the route, which it does not if two patterns conflict.
func addToMux(mux *http.ServeMux, p part) (ok bool) {
	defer func() { ok = recover() == nil }()
	mux.HandleFunc(p.muxPattern(p.path()), (&actor{part: p}).serveAsInMux)
	return true
}

// An outcome is a trace, and the route that has served, if any has.
type outcome struct {
	*trace
	served []event
}

func (p muxPair) send(h http.Handler, r request) outcome {
	t := send(h, r)
	return outcome{t, t.routes(p.parts)}
}

func (o outcome) isServed() bool { return len(o.served) > 0 }

func (o outcome) isServedAs(other outcome) bool {
	return slices.EqualFunc(o.served, other.served, event.equal)
}

// difference names the way in which the Router breaks the promise, or is empty.
func (p muxPair) difference(r request, got, want outcome) string {
	switch {
	case want.isServed() && !got.isServedAs(want):
		return "another handler or other values than on a ServeMux"
	case want.isServed(), p.isSpared(r, got):
		return ""
	case got.isServed() && want.location != "" && r.isCleanAsSent() && strings.Contains(r.path(), "%2e"):
		return "" // to add a slash, ServeMux cleans away the dots that it has just taken for text
	case got.isServed():
		return "a request is served that a ServeMux does not serve"
	case p.leadsToRoute(r, want) && !sameLocation(r, got, want):
		return "another redirect than on a ServeMux"
	}
	return "" // the 404s, the 405s and the redirects for near misses are the Router's own
}

// isSpared reports whether IgnoreTrailingSlash has rightly served the other spelling of
// a clean path. It does not spare a GET or HEAD the way to a subtree.
func (p muxPair) isSpared(r request, got outcome) bool {
	if !p.ignoresSlash || !got.isServed() || !r.isCleanAsSent() {
		return false
	}
	other, hadSlash := strings.CutSuffix(r.path(), "/")
	if !hadSlash {
		other += "/"
	}
	isPage := r.method == http.MethodGet || r.method == http.MethodHead
	if isPage && !hadSlash && isSubtree(partByID(p.parts, got.served[0].part).path()) {
		return false
	}
	return got.isServedAs(p.send(p.mux, request{method: r.method, target: other}))
}

// leadsToRoute reports whether ServeMux has redirected to a path that it serves. It also
// redirects to its own 404s, while a Router's redirect always leads to a route.
func (p muxPair) leadsToRoute(r request, want outcome) bool {
	if strings.Contains(want.location, "%252e") { // it has escaped a dot twice, and so leads to a path that nobody asked for
		return false
	}
	return want.location != "" && p.send(p.mux, request{method: r.method, target: want.location}).isServed()
}

// sameLocation asks only for some redirect if the path has an escape, as ServeMux then
// escapes its Location twice, or decodes a %2F in it.
func sameLocation(r request, got, want outcome) bool {
	return got.location == want.location || got.location != "" && strings.Contains(r.target, "%")
}

func isSubtree(pattern string) bool {
	return strings.HasSuffix(pattern, "/") || strings.HasSuffix(pattern, "...}")
}
