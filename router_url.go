package httprouter

import (
	"fmt"
	"net/url"
	"slices"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// URL returns the escaped path that requests the named route with the given
// Params, in any order, behind BasePath. The value of a *name starts with a
// slash. If the router has no route of that name, it looks in those mounted on it.
//
// It returns an error for an unknown name, for a missing or extra Param, and for
// a value that would not come back unchanged: one that makes an empty, "." or
// ".." segment, fails its regexp, leads to another route, or holds a slash
// without KeepEncodedSlashes.
func (r *Router) URL(name string, params ...Param) (string, error) {
	e := r.namedEndpoint(name)
	if e == nil {
		return "", fmt.Errorf("httprouter: no route is named %q", name)
	}
	path, unused, err := e.fill(slices.Clone(params))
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
