package httprouter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/request"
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
	return r.base().Prefix + path.Escaped(), nil
}

func (r *Router) namedEndpoint(name string) *endpoint {
	t := r.readable()
	if rt := t.named[name]; rt != nil {
		return r.endpoint(rt, nil)
	}
	for _, rt := range t.ofAny {
		if inner := rt.mountedRouter(); inner != nil {
			if e := inner.namedEndpoint(name); e != nil {
				return r.endpoint(rt, e)
			}
		}
	}
	return nil
}

// fill returns the path that e would take params from, and those that are left.
// Of two with one name, the first is the inner router's, as in its handles.
func (e *endpoint) fill(params Params) (path urlpath.Path, unused Params, err error) {
	own, rest := e.route.pattern(), urlpath.Path{}
	if e.inner != nil {
		if rest, params, err = e.inner.fill(params); err != nil {
			return path, nil, err
		}
	}
	if own.Has(pattern.Star) {
		return path, nil, errors.New("a bare * has no name to fill it by")
	}
	wildcards := own.Wildcards()
	values := make([]string, len(wildcards))
	for i, w := range wildcards {
		switch at := slices.IndexFunc(params, func(p Param) bool { return p.Key == w.Name }); {
		case w.Name == "":
			values[i] = "/"
		case at < 0:
			return path, nil, fmt.Errorf("parameter %q is missing", w.Name)
		default:
			values[i] = params[at].Value
			params = slices.Delete(params, at, at+1)
		}
	}
	path, misfit := own.Fill(values, e.router.KeepEncodedSlashes)
	if misfit >= 0 {
		return path, nil, fmt.Errorf("parameter %q cannot have the value %q", wildcards[misfit].Name, values[misfit])
	}
	if e.inner != nil {
		path = urlpath.Join(path.ToggleSlash(), rest)
	}
	return path, params, nil
}

func (e *endpoint) requireComesBack(path urlpath.Path) error {
	if !urlpath.IsClean(path.Cuts) {
		return fmt.Errorf("clients and proxies may rewrite %q, which is not clean", path.Escaped())
	}
	d := e.router.decide(e.router.query(e.last().route.method, path.Text, path.Escaped()), request.Base{})
	if winner := d.endpoint(); winner == nil {
		return fmt.Errorf("%q leads to no route", path.Escaped())
	} else if !winner.is(e) {
		return fmt.Errorf("%q leads to %v", path.Escaped(), winner)
	}
	return nil
}
