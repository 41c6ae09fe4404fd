package pattern

// This file reads ServeMux's syntax into the same segments as the other two.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// CutMux takes an http.ServeMux pattern apart. The method is "" if there is none.
func CutMux(text string) (method, path string, err error) {
	path = text
	if end := strings.IndexAny(text, " \t"); end >= 0 {
		method, path = text[:end], strings.TrimLeft(text[end:], " \t")
	}
	switch {
	case strings.ContainsAny(method, `"(),/:;<=>?@[\]{}`):
		err = errors.New(`what stands before its space is not a method: write one method, or %20 for a space in a path`)
	case strings.Index(path, "/") > 0:
		err = errors.New("it has a host: begin its path with /, and route by host with package hosts")
	}
	return method, path, err
}

// ParseMux parses the path of an http.ServeMux pattern, after a prefix as Parse
// does. A trailing slash makes a catch-all with no name, as /* does. The result
// is never cheap.
//
// It refuses an unclean path, which ServeMux refuses or else never matches.
func ParseMux(path string, prefix Pattern) (Pattern, error) {
	r := parser{mux: true}
	p, err := r.parse(nil, path, prefix)
	if err != nil {
		return nil, err
	}
	for i := range p {
		if s := &p[i]; s.mux && s.Name != "" && slices.Contains(p[:i].Names(), s.Name) {
			return nil, fmt.Errorf("it has two wildcards named %q: write another name for one", s.Name)
		}
	}
	p[len(p)-1].respelled = true // which keeps it from being cheap, even if it is all prefix
	return p, nil
}

// appendMux appends the first segment of path.
func (p Pattern) appendMux(path string) (_ Pattern, rest string, err error) {
	text, rest := urlpath.NextSegment(path)
	s := Segment{template: true, mux: true, respelled: true}
	inside, opens := strings.CutPrefix(text, "{")
	inside, closes := strings.CutSuffix(inside, "}")
	name, takesRest := strings.CutSuffix(inside, "...")
	switch {
	case path == "/":
		s.Kind, s.KeepsSlash = CatchAll, true
	case text == "" || urlpath.IsDots(text):
		err = errors.New(`it has an empty, "." or ".." segment: write the clean path`)
	case !strings.Contains(text, "{"):
		s.Text = text
	case !opens || !closes:
		err = fmt.Errorf("in %q, a wildcard must be all of its segment: write /{name}, or %%7B for a brace", text)
	case (text == endMark || takesRest) && rest != "":
		err = fmt.Errorf("%s must be at the very end: write nothing after it, or {name} for one segment", text)
	case text == endMark:
	case !IsName(name) || strings.Contains(name, "-"):
		err = fmt.Errorf(`in %s, a name is a letter or "_", then letters, digits or "_": write {name} or {name...}`, text)
	case takesRest:
		s.Kind, s.Name = CatchAll, name
	default:
		s.Kind, s.Name, s.NonEmpty = Param, name, true
	}
	return append(p, s), rest, err
}
