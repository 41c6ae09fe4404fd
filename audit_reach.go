package httprouter

// This file tells how a rule bears on all the requests of a route at once.

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// An endpoint is a route as one router sees it: its own, or one inside its mounts.
type endpoint struct {
	router  *Router
	route   *route
	inner   *endpoint // if the route is a mounted Router
	path    string    // of the routes on the way, joined
	pattern pattern.Pattern
}

func (r *Router) endpoint(rt *route, inner *endpoint) *endpoint {
	e := &endpoint{r, rt, inner, rt.path, rt.pattern()}
	if inner != nil {
		e.path, e.pattern = rt.mount.prefix+inner.path, slices.Concat(e.pattern[:rt.mount.depth], inner.pattern)
	}
	return e
}

func (r *Router) endpoints() (all []*endpoint) {
	for _, rt := range r.table().routes {
		if rt.mountedRouter() == nil {
			all = append(all, r.endpoint(rt, nil))
			continue
		}
		for _, inner := range rt.mountedRouter().endpoints() {
			all = append(all, r.endpoint(rt, inner))
		}
	}
	return all
}

// endpoint returns where the target leads, or nil if that is to no route.
func (to *target) endpoint() *endpoint {
	if to == nil || to.last().route == nil {
		return nil
	}
	return to.router.endpoint(to.route, to.inner().endpoint())
}

func (e *endpoint) last() *endpoint {
	for e.inner != nil {
		e = e.inner
	}
	return e
}

func (e *endpoint) is(other *endpoint) bool {
	return e.route == other.route && (e.inner == nil || e.inner.is(other.inner))
}

func (e *endpoint) String() string {
	rt := e.last().route
	return fmt.Sprintf("%s %s (%v)", rt.method, quote(e.path), rt.source)
}

// methods is route.methods with HandleHEAD.
func (e *endpoint) methods(rule *rule) []string {
	last := e.last()
	if rt := last.route; !rt.servesAny && rt.method == http.MethodGet && last.router.HandleHEAD {
		return []string{http.MethodGet, http.MethodHead}
	}
	return last.route.methods(rule)
}

// reach is rule.runsOn for the audit, for a rule of e's router. It also knows
// that a route never gets the requests that a better one takes: beside a route
// for /users/new, a rule or an exception on /users/new does not touch /users/:id.
func (e *endpoint) reach(rule *rule) (reach pattern.Certainty) {
	for i, method := range e.methods(rule) {
		if i > 0 && e.shadowed(method, e.pattern, true) {
			continue
		}
		runs := rule.runsUnless(e.router.method(method), e.pattern, func(exception pattern.Pattern) bool {
			return e.shadowed(method, exception, true)
		})
		if runs == pattern.Sometimes && e.shadowed(method, rule.pattern, false) {
			runs = pattern.Never
		}
		if i == 0 {
			reach = runs
		}
		reach = reach.Either(runs)
	}
	return reach
}

// shadowed reports whether it can prove that other routes serve all the requests
// of e that p matches, whole or by their first segments.
//
// Which of two routes wins does not depend on the path. So it is enough to find
// one path that another route wins, if that route matches all the rest too.
func (e *endpoint) shadowed(method string, p pattern.Pattern, whole bool) bool {
	common, ok := p.Within(e.pattern, whole)
	if !ok {
		return false
	}
	sample := common.Sample()
	if !e.pattern.Matches(urlpath.Of(sample)) {
		return false
	}
	to := e.router.resolveURL(method, &url.URL{Path: sample})
	winner := to.endpoint()
	return winner != nil && !winner.is(e) && winner.pattern.Contains(common) == pattern.Always && e.splitsAs(winner)
}

// splitsAs reports whether two endpoints match on the same split of a path,
// from the router where their ways part.
func (e *endpoint) splitsAs(other *endpoint) bool {
	if e.route == other.route {
		return e.inner.splitsAs(other.inner)
	}
	for _, each := range []*endpoint{e, other} {
		for ; each != nil; each = each.inner {
			if each.router.KeepEncodedSlashes != e.router.KeepEncodedSlashes {
				return false
			}
		}
	}
	return true
}
