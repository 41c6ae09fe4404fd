package httprouter

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Middleware wraps a handle in another.
//
// It is called when a chain is built, not for each request. A router builds
// many chains, some of them at the same time, so state that requests share,
// such as a rate limit, belongs outside the function.
type Middleware func(next Handle) Handle

// AnyMethod is the method of a rule that covers requests of every method.
// It has no such meaning for a route: see [Router.Any].
const AnyMethod = "*"

// A Rule binds middleware to the requests that its method and pattern cover.
// [Router.Use] makes one.
type Rule struct {
	rule  *rule
	group Group // which exceptions are relative to
}

// Use adds a rule: mw runs, the first outermost, on every request of the method
// whose path starts with segments that the pattern matches. It does so whichever
// route serves the request, and around a 404, a 405, an automatic OPTIONS reply
// or a redirect, where the Params are nil.
//
//	/         covers everything
//	/a/b      covers /a/b, /a/b/ and /a/b/c, but not /a/bc
//	/a/:id    covers /a/1 and /a/1/x, but not /a/
//	/a/*      covers /a/ and /a/b/c, but not /a
//
// A rule on GET also covers HEAD. A guard should use [AnyMethod].
//
// A parameter's name is only a label: middleware gets the Params of the route,
// which may name it otherwise, so a guard must refuse an empty value.
//
// The less specific rule runs first: the one with fewer segments, then from the
// left * before :name before :name(regexp) before text:name before text
// (a template's segment with text and parameters counts as text:name), then
// AnyMethod before one method, then the one added first.
//
// Use panics if the method is empty, if the pattern is malformed or has an
// empty, "." or ".." segment, or if there is no middleware or a nil one.
func (r *Router) Use(method, pattern string, mw ...Middleware) *Rule {
	return r.root().use(caller(), method, pattern, mw)
}

func (g *Group) use(at source, method, relative string, mw []Middleware) *Rule {
	if relative == "/" && g.prefix != "" {
		relative = ""
	}
	path := g.join(relative)
	p, err := g.parseRule(path)
	switch {
	case method == "":
		err = errEmptyMethod
	case len(mw) == 0:
		err = errors.New("it has no middleware")
	case hasNil(mw):
		err = errNilMiddleware
	}
	if err != nil {
		at.refuse("rule "+method, path, err)
	}
	t := g.router.writable()
	added := &rule{layer: layer{middleware: slices.Clone(mw), source: at}, id: newID(), method: method, path: path, pattern: p}
	t.rules = append(t.rules, added)
	t.rulesChanged()
	return &Rule{added, *g}
}

// parseRule parses a pattern whose trailing slash means nothing.
func (g *Group) parseRule(path string) (pattern.Pattern, error) {
	if path == "/" {
		return nil, nil
	}
	p, err := g.parse(nil, strings.TrimSuffix(path, "/"))
	if err != nil {
		return nil, err
	}
	return p.WithoutEndMark(), p.CheckPrefix()
}

// Except takes requests out of this rule, and no other. An exception opens a
// door, so it is narrow: it matches the whole path, as a route does.
//
//	/login           that path only, and not /login/
//	/                the home page only
//	/public/*        a subtree
//	GET /users/new   that method only; HEAD too with [Router.HandleHEAD]
//
// On a group's rule, the patterns are relative to the group's prefix.
// Except panics if a pattern is malformed or has an empty, "." or ".." segment.
func (r *Rule) Except(patterns ...string) *Rule {
	at := caller()
	added := make([]exception, len(patterns))
	for i, text := range patterns {
		added[i].source = at
		if err := added[i].parse(text, &r.group); err != nil {
			at.refuse("exception", text, err)
		}
	}
	r.group.router.writable().rulesChanged()
	r.rule.exceptions = append(r.rule.exceptions, added...)
	return r
}

func (x *exception) parse(text string, g *Group) (err error) {
	method, path := cutMethod(text)
	x.method, x.path = cmp.Or(method, AnyMethod), g.join(path)
	if x.pattern, err = g.parse(nil, x.path); err != nil {
		return err
	}
	if strings.HasSuffix(x.path, "/") {
		return x.pattern[:len(x.pattern)-1].CheckPrefix()
	}
	return x.pattern.CheckPrefix()
}

// cutMethod takes "POST /login" apart. The method is "" if there is none.
func cutMethod(text string) (method, path string) {
	if method, path, ok := strings.Cut(text, " "); ok && method != "" && !strings.Contains(method, "/") {
		return method, strings.TrimLeft(path, " ")
	}
	return "", text
}

// Named sets the name under which the rule is reported.
func (r *Rule) Named(name string) *Rule {
	r.rule.name = name
	return r
}
