package httprouter

import (
	"errors"

	"github.com/julienschmidt/httprouter/internal/pattern"
)

// Route is one row of a table of routes, for [Router.Add].
type Route struct {
	Method, Path string

	// Name is optional, and unique in a router. [Router.URL] finds a route by it.
	Name string

	Handle Handle

	// Middleware wraps this route only, the first outermost, inside every rule
	// and every With.
	Middleware []Middleware
}

// Add registers a table of routes. It panics as [Router.Handle] does, and on a
// name that is taken or a nil middleware; it then registers none of them.
func (r *Router) Add(routes ...Route) { r.root().addAll(caller(), routes) }

func (g *Group) addAll(at source, routes []Route) {
	t := g.router.writable()
	before, serverAllowsOptions := len(t.routes), t.serverAllowsOptions
	defer func() {
		if added := len(t.routes) - before; 0 < added && added < len(routes) {
			t.truncate(before, serverAllowsOptions)
		}
	}()
	for _, row := range routes {
		g.add(at, row)
	}
}

func (g *Group) addRoute(at source, method, path string, handle Handle) {
	g.add(at, Route{Method: method, Path: path, Handle: handle})
}

var errEmptyMethod = errors.New("the method is empty")

func (g *Group) add(at source, row Route) {
	var room [8]pattern.Segment
	row.Path = g.join(row.Path)
	p, err := pattern.Parse(room[:], row.Path)
	switch {
	case row.Method == "":
		err = errEmptyMethod
	case row.Handle == nil:
		err = errors.New("the handle is nil")
	case hasNil(row.Middleware):
		err = errNilMiddleware
	case err == nil:
		rt := newRoute(at, row, p, g.layersWith(at, row.Middleware), g.router.SaveMatchedRoutePath)
		err = g.router.writable().add(rt, p, g.router.HandleOPTIONS)
	}
	if err != nil {
		at.refuse("route "+row.Method, row.Path, err)
	}
}
