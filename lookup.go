package httprouter

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Lookup returns the handle that would serve a request, inside the middleware for
// that path, and the Params to call it with. If no route matches, the handle is
// nil, and the last result reports whether the path would have a route with a
// trailing slash added or removed.
//
// The path is a request's URL.Path, which is decoded, so each slash separates.
// A handle that you keep does not run the rules that are added later.
func (r *Router) Lookup(method, path string) (Handle, Params, bool) {
	to := r.resolveURL(r.table(), false, method, &url.URL{Path: path})
	switch {
	case to.last().route == nil:
		return nil, nil, to.isNearBySlash(method, path)
	case to.route.kind == plainRoute && !to.route.savePath && to.spelling == "":
		return handleOrFailure(to.chain), to.params, false
	}
	kept := to // so that only this case allocates
	return kept.runLookedUp, kept.allParams((*target).lookupParams), false
}

func (to *target) isNearBySlash(method, path string) bool {
	if inner := to.inner(); inner != nil {
		return to.mounted.cut.IsClean() && inner.isNearBySlash(method, to.mounted.cut.Rest)
	}
	if to.answer.isRefusal() {
		return false
	}
	tree := to.router.table().tree(to.router.method(method))
	return slices.ContainsFunc([]*methodTree{tree, tree.short}, func(each *methodTree) bool {
		return each != nil && each.redirect(urlpath.Of(path), true, false).Len() > 0
	})
}

// handleOrFailure builds c outside a request. If that fails, it is the handle that panics.
func handleOrFailure(c *chain) (handle Handle) {
	defer func() {
		if cause := recover(); cause != nil {
			handle = func(http.ResponseWriter, *http.Request, Params) { panic(cause) }
		}
	}()
	return c.handle()
}

// lookupParams is a route's Params as Lookup gives them. As with upstream, it is
// the handle that adds the route's path.
func (to *target) lookupParams() Params {
	if to.route.savePath {
		return to.params[:len(to.params)-1]
	}
	return to.params
}

// runLookedUp is run for what Lookup gave, which is the Params of every route on
// the way. The caller may have changed them, so each route takes its part back.
func (to *target) runLookedUp(w http.ResponseWriter, req *http.Request, ps Params) {
	first := *to
	for each := &first; each != nil; each = each.inner() {
		own, n := ps, len(each.lookupParams())
		if each.inner() != nil {
			each.mounted = copyOf(each.mounted)
			each.mounted.inner = copyOf(each.mounted.inner)
			cut := max(0, len(ps)-n)
			own, ps = ps[cut:], ps[:cut]
		}
		each.params = joinParams(own, each.params[n:])
	}
	first.start(w, req, true)
}

// URL returns the escaped path that requests the named route with the given
// Params, in any order, behind BasePath. The value of a *name starts with a
// slash. If the router has no route of that name, it looks in those mounted on it.
//
// It returns an error for an unknown name, for a missing or extra Param, and for
// a value that would not come back unchanged: one that makes an empty, "." or
// ".." segment, fails its regexp, leads to another route, or holds a slash
// without KeepEncodedSlashes.
// It also refuses a value that two parameters would divide in another way. A {name=...}
// takes its whole value, which must fit its segments. If that can span segments, a %2F
// in it is written as it is. A bare * before the end has no name, so it cannot be
// filled in.
func (r *Router) URL(name string, params ...Param) (string, error) {
	e := r.namedEndpoint(name)
	if e == nil {
		return "", fmt.Errorf("httprouter: no route is named %q", name)
	}
	path, unused, err := e.fill(params)
	if err == nil && len(unused) > 0 {
		err = fmt.Errorf("parameter %q is extra", unused[0].Key)
	}
	if err == nil {
		err = e.requireComesBack(path)
	}
	if err != nil {
		return "", fmt.Errorf("httprouter: URL of %q, %s: %w", name, e.path, err)
	}
	return r.basePath("").Escaped() + path.Escaped(), nil
}

func (r *Router) namedEndpoint(name string) *endpoint {
	t := r.table()
	if rt := t.named[name]; rt != nil {
		return r.endpoint(t, false, rt, nil)
	}
	for _, rt := range t.ofAny {
		if inner := rt.mountedRouter(); inner != nil {
			if e := inner.namedEndpoint(name); e != nil {
				return r.endpoint(t, false, rt, e)
			}
		}
	}
	return nil
}

// fill returns the path that e would take params from, and those that are left.
// Of two with one name, the first is the inner router's, as in its handles.
func (e *endpoint) fill(params Params) (path urlpath.Path, unused Params, err error) {
	if e.inner == nil {
		return e.route.pathWith(params, e.router.KeepEncodedSlashes)
	}
	rest, params, err := e.inner.fill(params)
	if err != nil {
		return path, nil, err
	}
	if path, params, err = e.route.pathWith(params, e.router.KeepEncodedSlashes); err != nil {
		return path, nil, err
	}
	return urlpath.Join(path.ToggleSlash(), rest), params, nil
}

// pathWith returns the path that rt would take params from, and those that are left.
func (rt *route) pathWith(params Params, textSlashes bool) (urlpath.Path, Params, error) {
	path, unused, err := rt.fullPathWith(params, textSlashes)
	if err == nil || rt.short == nil {
		return path, unused, err
	}
	if name, _ := rt.parsed.LostInShort(); name != "" {
		at := slices.Index(params, Param{Key: name})
		if at < 0 {
			return path, nil, err
		}
		params = slices.Concat(params[:at], params[at+1:])
	}
	if short, unused, shortErr := rt.short.fullPathWith(params, textSlashes); shortErr == nil {
		return short, unused, nil
	}
	return path, nil, err
}

// fullPathWith is pathWith, without a short form.
func (rt *route) fullPathWith(params Params, textSlashes bool) (path urlpath.Path, unused Params, err error) {
	own, params := rt.pattern(), slices.Clone(params)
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

func (e *endpoint) requireComesBack(path urlpath.Path) error {
	if !urlpath.IsClean(path.Cuts) {
		return fmt.Errorf("clients and proxies may rewrite %q, which is not clean", path.Escaped())
	}
	to := e.router.resolveURL(e.table, false, e.last().route.method, &url.URL{Path: path.Text, RawPath: path.Escaped()})
	if winner := to.endpoint(false); winner == nil || to.spelling != "" {
		return fmt.Errorf("%q leads to no route", path.Escaped())
	} else if !winner.is(e) {
		return fmt.Errorf("%q leads to %v", path.Escaped(), winner)
	}
	return nil
}
