package httprouter

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Check builds every route's chain, and reports these likely mistakes, each with
// its file and line, in mounted routers too:
//
//   - a middleware that panics or returns nil when it is built;
//   - a rule or an exception that meets no route, which is usually a typo (one
//     on OPTIONS may meet a route of any method);
//   - a rule's :name where a route that it covers has another name, so that the
//     middleware would read "";
//   - an exception such as /files/:name.png, where ".png" is part of the name;
//   - a rule that misses a template route by a verb or an extension, as /items
//     misses /items:batchGet, unless a rule of the same name covers that;
//   - a rule with braces, for a template route, that was added without Templates;
//   - a route whose method is [AnyMethod], which serves only the method "*".
//
// It returns nil if there are none. Call it in a test, or at start-up.
func (r *Router) Check() error {
	var found problems
	r.check(&found, map[*Router]bool{})
	return errors.Join(found...)
}

// CheckGuard reports, with its file and line, each route that has no Always
// [Layer] of the given name and is not in open. An entry there is a route's whole
// path as it was registered, with or without a method: "POST /api/login". It also
// reports an entry that names no route, or only guarded ones, so the list stays true.
//
// It looks inside mounted routers. Any other mounted handler is one route, such
// as "/debug/*". It returns nil if there is nothing to report.
func (r *Router) CheckGuard(name string, open ...string) error {
	var found problems
	named, needed := make([]bool, len(open)), make([]bool, len(open))
	for _, e := range r.endpoints() {
		layers := e.layers("")
		guarded := slices.ContainsFunc(layers, func(l layerUse) bool {
			return l.always && (l.displayName() == name || l.nameBy(byFolder) == name)
		})
		listed := false
		for i, entry := range open {
			if method, path := cutMethod(entry); path == e.path && (method == "" || method == e.last().route.method) {
				listed, named[i], needed[i] = true, true, needed[i] || !guarded
			}
		}
		if rt := e.last().route; !guarded && !listed {
			found.add(rt.source, "route %s %s is not always behind %q; its layers: %s", rt.method, quote(e.path), name, listLayers(describe(layers)))
		}
	}
	at := caller()
	for i, entry := range open {
		if !named[i] {
			found.add(at, "the open entry %s names no route", quote(entry))
		} else if !needed[i] {
			found.add(at, "the open entry %s names only routes that are behind %q", quote(entry), name)
		}
	}
	return errors.Join(found...)
}

type problems []error

func (p *problems) add(at source, format string, args ...any) {
	*p = append(*p, fmt.Errorf("%v: "+format, append([]any{at}, args...)...))
}

func (r *Router) check(found *problems, checked map[*Router]bool) {
	t := r.table()
	checked[r] = true
	t.checkBuilds(found)
	all, met := r.endpoints(), map[*rule][]*endpoint{}
	for _, e := range all {
		for _, rule := range t.ruleIndex().near(e.pattern) {
			if rule.meets(e) {
				met[rule] = append(met[rule], e)
			}
		}
	}
	templates := slices.DeleteFunc(all, func(e *endpoint) bool { return !e.pattern.MayBeMissed() })
	for _, rule := range t.rules {
		rule.check(met[rule], found)
		rule.checkMisses(templates, t.rules, found)
	}
	for _, rt := range t.routes {
		if rt.method == AnyMethod && !rt.servesAny {
			found.add(rt.source, "route %s has the method AnyMethod, which is for rules only: Any serves every method", quote(rt.path))
		}
		if inner := rt.mountedRouter(); inner != nil && !checked[inner] {
			inner.check(found, checked)
		}
	}
}

// checkBuilds builds the chain of each route, and then by itself each layer
// that is in none of those that were built, which names any that fails.
func (t *table) checkBuilds(found *problems) {
	var all []*layer
	built := map[*layer]bool{}
	for _, rule := range t.rules {
		all = append(all, &rule.layer)
	}
	for _, rt := range t.routes {
		all = append(all, rt.layers...)
		_ = catch(func() {
			for _, r := range t.prebuild(rt) {
				built[&r.layer] = true
			}
			for _, l := range rt.layers {
				built[l] = true
			}
		})
	}
	for _, f := range t.fallbacks {
		all = append(all, f.layers...)
	}
	for _, l := range all {
		if built[l] {
			continue
		}
		built[l] = true
		if err := catch(func() { l.wrap(func(http.ResponseWriter, *http.Request, Params) {}) }); err != nil {
			found.add(l.source, "middleware %s fails to build: %w", l.displayName(), err)
		}
	}
}

// catch returns f's panic as an error.
func catch(f func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = cause
		default:
			err = fmt.Errorf("%v", cause)
		}
	}()
	f()
	return nil
}

// meets reports whether the rule may cover e, exceptions aside.
func (r *rule) meets(e *endpoint) bool {
	return (r.method == http.MethodOptions || slices.ContainsFunc(e.methods(r), r.coversMethod)) && r.pattern.Covers(e.pattern) != pattern.Never
}

func (r *rule) check(met []*endpoint, found *problems) {
	if len(met) == 0 {
		found.add(r.source, "rule %s %s meets no route", r.method, quote(r.path))
		return
	}
	if r.pattern.HasBraces() && slices.ContainsFunc(met, func(e *endpoint) bool { return e.last().route.template }) {
		found.add(r.source, "rule %s was added without Templates, so its braces are text", quote(r.path))
	}
	for _, x := range r.exceptions {
		if r.pattern.Covers(x.pattern) == pattern.Never || !slices.ContainsFunc(met, func(e *endpoint) bool { return x.meets(e, r) }) {
			found.add(x.source, "exception %s %s meets no route under rule %s", x.method, quote(x.path), quote(r.path))
		}
		for _, name := range x.pattern.OddNames() {
			found.add(x.source, "exception %s has a wildcard named %q, which takes any value: all of that is its name. "+
				"Use a regexp, or Templates", quote(x.path), name)
		}
	}
	for _, e := range met {
		if want, have, ok := r.misnames(e); ok && (r.method == http.MethodOptions || e.reach(r) != pattern.Never) {
			found.add(r.source, "rule %s has a parameter %q where route %v %s", quote(r.path), want, e, have)
		}
	}
}

func (x *exception) meets(e *endpoint, of *rule) bool {
	onOptions := of.coversMethod(http.MethodOptions) && x.method == http.MethodOptions ||
		of.method == http.MethodOptions && x.method == AnyMethod
	onItsOwn := slices.ContainsFunc(e.methods(of), func(method string) bool {
		return x.matchesMethod(e.router.method(method)) && of.coversMethod(method)
	})
	return (onOptions || onItsOwn) && x.pattern.Contains(e.pattern) != pattern.Never
}

// misnames finds a parameter of the rule that its middleware would not find by that name.
func (r *rule) misnames(e *endpoint) (want, have string, found bool) {
	for i := range min(len(r.pattern), len(e.pattern)) {
		theirs := e.pattern[i].Wildcards()
		if r.pattern[i].Kind == pattern.Param && theirs != nil {
			for _, ours := range r.pattern[i].Wildcards() {
				switch {
				case e.inner != nil && i >= e.route.mount.depth:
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

// checkMisses reports the template routes that r looks as if it covered, and does not.
func (r *rule) checkMisses(templates []*endpoint, rules []*rule, found *problems) {
	for _, e := range templates {
		missed := r.pattern.Misses(e.pattern)
		if missed == nil {
			continue
		}
		isOpen := func(method string) bool {
			v := e.router.method(method)
			excepted := slices.ContainsFunc(r.exceptions, func(x exception) bool {
				return x.matchesMethod(v) && x.pattern.Contains(missed) == pattern.Always
			})
			return r.coversMethod(method) && !excepted && !slices.ContainsFunc(rules, func(other *rule) bool {
				covers := max(other.pattern.Covers(missed), other.pattern.Covers(e.pattern)) == pattern.Always
				return covers && other.coversMethod(method) && other.displayName() == r.displayName()
			})
		}
		if slices.ContainsFunc(e.methods(r), isOpen) {
			found.add(r.source, "rule %s misses route %v, since a rule covers whole segments: add one of the same name for it", quote(r.path), e)
		}
	}
}
