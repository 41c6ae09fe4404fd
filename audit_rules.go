package httprouter

// This file has what Check finds wrong with a rule.

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

func (t *table) checkRules(all []*endpoint, strict bool, found *problems) {
	met, metInAnyCase := map[*rule][]*endpoint{}, map[*rule][]*endpoint{}
	for _, e := range all {
		for _, r := range t.ruleIndex(true).near(e.pattern) {
			switch {
			case !r.isForOPTIONS() && !slices.ContainsFunc(e.methods(r), r.coversMethod):
			case r.covers(e.pattern, strict) != pattern.Never:
				met[r] = append(met[r], e)
			case slices.ContainsFunc(r.meanings, func(p pattern.Pattern) bool { return p.MissesByCase(e.pattern) }):
				metInAnyCase[r] = append(metInAnyCase[r], e)
			}
		}
	}
	templates := slices.DeleteFunc(slices.Clone(all), func(e *endpoint) bool { return !e.pattern.MayBeMissed() })
	for _, r := range t.rules {
		r.check(met[r], strict, found)
		for _, e := range templates {
			for _, p := range r.meanings {
				if missed := p.Misses(e.pattern); missed != nil && r.leavesOpen(e, missed, pattern.Always) {
					found.add(r.source, "rule %s misses route %v, since a rule covers whole segments: add one of the same name for it", quote(r.path), e)
					break
				}
			}
		}
		for _, e := range metInAnyCase[r] {
			if r.leavesOpen(e, e.pattern, r.covers(e.pattern, true)) {
				found.add(r.source, "rule %s misses route %v by letter case: spell it as the route does, or add one of the same name for it", quote(r.path), e)
			}
		}
	}
}

// isForOPTIONS is true of a rule that names OPTIONS, which the router answers for any route.
func (r *rule) isForOPTIONS() bool { return slices.Contains(r.methods, http.MethodOptions) }

// check looks at a rule, given the endpoints that it may cover, exceptions aside.
func (r *rule) check(met []*endpoint, strict bool, found *problems) {
	for _, suspect := range r.meanings[0].Suspects() {
		found.add(r.source, "rule %s %s: %s", r.method, quote(r.path), suspect)
	}
	if len(met) == 0 {
		found.add(r.source, "rule %s %s meets no route", r.method, quote(r.path))
		return
	}
	isTemplate := func(e *endpoint) bool { return e.last().route.template }
	if r.meanings[0].HasBraces() && slices.ContainsFunc(met, isTemplate) {
		found.add(r.source, "rule %s was added without Templates, unlike a route that it covers: set Templates first, as an exception would take braces for text", quote(r.path))
	}
	for _, x := range r.exceptions {
		if r.covers(x.pattern, strict) == pattern.Never || !slices.ContainsFunc(met, func(e *endpoint) bool { return x.meets(e, r) }) {
			found.add(x.source, "exception %s %s meets no route under rule %s", x.method, quote(x.path), quote(r.path))
		}
		for _, name := range x.pattern.OddNames() {
			found.add(x.source, "exception %s has a wildcard named %q, which takes any value: all of that is its name. "+
				"Use a regexp, or Templates", quote(x.path), name)
		}
	}
	for _, e := range met {
		p := r.meanings[slices.IndexFunc(r.meanings, func(p pattern.Pattern) bool {
			return p.CoversIn(e.pattern, caseOfRules(strict)) != pattern.Never
		})]
		want, have, runs := misnames(p, e)
		if runs && !r.isForOPTIONS() {
			_ = catch(func() { runs = e.reach(r) != pattern.Never }) // checkBuilds reports a UsePerRoute that panics
		}
		if runs {
			found.add(r.source, "rule %s has a parameter %q where route %v %s", quote(r.path), want, e, have)
		}
	}
}

func (x *exception) meets(e *endpoint, of *rule) bool {
	onOptions := of.coversMethod(http.MethodOptions) && slices.Contains(x.methods, http.MethodOptions) || of.isForOPTIONS() && x.methods == nil
	onItsOwn := slices.ContainsFunc(e.methods(of), func(method string) bool {
		return x.matchesMethod(e.router.method(method)) && of.coversMethod(method)
	})
	return (onOptions || onItsOwn) && x.pattern.Contains(e.pattern) != pattern.Never
}

// misnames finds a parameter in a rule's pattern that its middleware would not find by that name.
func misnames(p pattern.Pattern, e *endpoint) (want, have string, found bool) {
	for i := range min(len(p), len(e.pattern)) {
		theirs := e.pattern[i].Wildcards()
		if p[i].Kind == pattern.Param && theirs != nil {
			for _, ours := range p[i].Wildcards() {
				switch {
				case e.inner != nil && !e.answersOnly && i >= e.route.mount.depth:
					return ours.Name, "is inside a mount, so the rule gets only the Params of its prefix", true
				case !slices.ContainsFunc(theirs, func(w pattern.Wildcard) bool { return w.Name == ours.Name }):
					return ours.Name, fmt.Sprintf("has %q", cmp.Or(theirs[0].Name, "*")), true
				}
			}
		}
		if e.pattern[i].Kind == pattern.Span {
			break
		}
	}
	return "", "", false
}

// leavesOpen reports whether nothing makes up for r missing some paths of e: no
// exception of its own, and no rule of its name that covers them as surely as needed.
func (r *rule) leavesOpen(e *endpoint, missed pattern.Pattern, needed pattern.Certainty) bool {
	return slices.ContainsFunc(e.methods(r), func(method string) bool {
		excepted := slices.ContainsFunc(r.exceptions, func(x exception) bool {
			return x.matchesMethod(e.router.method(method)) && x.pattern.Contains(missed) == pattern.Always
		})
		return r.coversMethod(method) && !excepted && !slices.ContainsFunc(e.table.rules, func(other *rule) bool {
			covers := max(other.covers(missed, e.strict), other.covers(e.pattern, e.strict)) >= needed
			return covers && other.coversMethod(method) && other.displayName() == r.displayName()
		})
	})
}
