package search

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// Where CheckGuard is nil, no request reaches a route that is not listed as open without the guard.
func TestAProofHolds(t *testing.T) {
	search{focus: focus{regexps: true, guarded: true}, judge: judgeProofs, count: 800}.run(t)
}

// A proof is the arguments of a call of CheckGuard.
type proof struct {
	guard string
	open  []string
}

func judgeProofs(s setup) *fault {
	sys := build(s.parts)
	proofs := proofsOf(sys.router(root))
	if len(proofs) == 0 {
		return nil
	}
	methods := methodsOf(s)
	sent := map[string]bool{}
	for _, r := range s.requests {
		if sent[r.path()] {
			continue
		}
		sent[r.path()] = true
		for _, r.method = range methods {
			got := send(sys.entry, r)
			for _, p := range proofs {
				// CheckGuard is asked last, as it takes longer than a request.
				if route, ok := p.unguardedRoute(s, got); ok && sys.router(root).CheckGuard(p.guard, p.open...) == nil {
					return faultf("a request gets past a guard that was proved",
						"CheckGuard(%q, %q...) is nil, but %v reaches %s: %v", p.guard, p.open, r, route, got)
				}
			}
		}
	}
	return nil
}

// proofsOf returns one for each name that is always on some route, with the other routes listed as open.
func proofsOf(r *httprouter.Router) (proofs []proof) {
	routes := r.Routes()
	for _, guard := range namesAlwaysOn(routes...) {
		p := proof{guard: guard}
		for _, route := range routes {
			if !slices.Contains(namesAlwaysOn(route), guard) {
				p.open = append(p.open, route.Method+" "+route.Path)
			}
		}
		proofs = append(proofs, p)
	}
	return proofs
}

func namesAlwaysOn(routes ...httprouter.RouteInfo) (names []string) {
	for _, route := range routes {
		for _, l := range route.Layers {
			if l.Always && isGivenName(l.Name) && !slices.Contains(names, l.Name) {
				names = append(names, l.Name)
			}
		}
	}
	return names
}

// isGivenName tells a name from Named from one that is made of the names of functions.
func isGivenName(name string) bool { return !strings.Contains(name, ".") }

// methodsOf returns every method that the set-up names, HEAD, and one that has no route.
func methodsOf(s setup) []string {
	methods := filtered(routeMethods, func(method string) bool {
		return method == http.MethodHead || slices.ContainsFunc(s.parts, func(p part) bool {
			return strings.Contains(p.method+strings.Join(p.except, ""), method)
		})
	})
	return append(methods, unroutedMethod)
}

// unguardedRoute returns the route that a request has reached against the proof.
// The first handler counts, as CheckGuard takes a wrapped Router for one route.
func (p proof) unguardedRoute(s setup, got *trace) (string, bool) {
	for _, e := range got.events {
		by := partByID(s.parts, e.part)
		switch {
		case e.moment == inHandle:
			route := by.method + " " + s.prefixOf(by.router) + by.path()
			return route, by.isRoute() && !slices.Contains(p.open, route)
		case by.name == p.guard:
			return "", false
		}
	}
	return "", false
}
