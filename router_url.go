package httprouter

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// URL returns the escaped path that requests the named route with the given
// Params, in any order. A catch-all's value starts with a slash.
//
// It returns an error for an unknown name, for a missing or extra Param, and for
// a value that would not come back unchanged: one that holds a slash, makes an
// empty, "." or ".." segment, fails its regexp, or leads to another route.
func (r *Router) URL(name string, params ...Param) (string, error) {
	t := r.readable()
	rt := t.named[name]
	if rt == nil {
		return "", fmt.Errorf("httprouter: no route is named %q", name)
	}
	path, err := fill(rt.pattern(), params)
	if err == nil {
		err = t.requireRoute(rt, path)
	}
	if err != nil {
		return "", fmt.Errorf("httprouter: URL of %q, %s: %w", name, rt.path, err)
	}
	return (&url.URL{Path: path}).EscapedPath(), nil
}

// fill returns the path that p would take params from.
func fill(p pattern.Pattern, params []Param) (string, error) {
	unused := slices.Clone(params)
	var path strings.Builder
	for i, s := range p {
		var value string
		if s.Name != "" {
			at := slices.IndexFunc(unused, func(p Param) bool { return p.Key == s.Name })
			if at < 0 {
				return "", fmt.Errorf("parameter %q is missing", s.Name)
			}
			value = unused[at].Value
			unused = slices.Delete(unused, at, at+1)
		}
		text, fits := s.Text+value, true
		switch {
		case s.Kind == pattern.Star:
			return "", errors.New("a bare * has no name to fill it by")
		case s.Kind == pattern.Param:
			fits = !strings.Contains(value, "/") && s.Matches(text, i < len(p)-1)
		case s.Name != "":
			text, fits = strings.CutPrefix(value, "/")
		}
		if !fits {
			return "", fmt.Errorf("parameter %q cannot have the value %q", s.Name, value)
		}
		path.WriteString("/" + text)
	}
	if len(unused) > 0 {
		return "", fmt.Errorf("parameter %q is extra", unused[0].Key)
	}
	return path.String(), nil
}

func (t *table) requireRoute(rt *route, path string) error {
	if !urlpath.IsClean(path) {
		return fmt.Errorf("clients and proxies may rewrite %q, which is not clean", path)
	}
	if winner := t.match(rt.method, path, new(search)); winner != rt {
		return fmt.Errorf("%q leads to %v", path, winner)
	}
	return nil
}
