package search

// This file turns a set-up into routers.

import (
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
)

// A system is a set-up that has been built.
type system struct {
	entry   http.Handler
	routers map[routerID]*httprouter.Router
	tally   *tally

	live    []registered // in the order of their calls
	retired []registered // taken out again, or never more than a draft
	ever    []part
}

// A registered is a part that a router has taken.
type registered struct {
	part
	collected *atomic.Bool // its handle and middleware have been
}

func build(parts []part) *system {
	s := &system{routers: map[routerID]*httprouter.Router{}, tally: newTally()}
	s.entry = s.router(root)
	for _, p := range parts {
		s.register(s.router(p.router), p)
	}
	return s
}

func (s *system) router(id routerID) *httprouter.Router {
	if s.routers[id] == nil {
		s.routers[id] = new(httprouter.Router)
	}
	return s.routers[id]
}

func (s *system) liveParts() []part {
	return mapped(s.live, func(r registered) part { return r.part })
}

// register makes the part's call on r, which is its router or a draft of that. A part
// that is refused, as for a pattern that is taken, is left out.
func (s *system) register(r *httprouter.Router, p part) {
	// Remove and CheckGuard could not tell two routes of one name apart.
	if p.isRoute() && slices.ContainsFunc(s.live, func(old registered) bool { return old.hasNameOf(p) }) {
		return
	}
	a, collected := newActor(p, s.tally)
	if isRefused(func() { s.call(r, a) }) {
		return
	}
	if p.isFallback() {
		s.retire(func(old part) bool { return old.router == p.router && old.call == p.call && old.group == p.group })
	}
	s.live = append(s.live, registered{p, collected})
	s.ever = append(s.ever, p)
}

// hasNameOf reports whether the Remove or RemoveRules for other takes out p.
func (p part) hasNameOf(other part) bool {
	switch {
	case p.router != other.router:
		return false
	case p.isRule():
		return other.isRule() && p.name == other.name
	}
	return p.isRoute() && other.isRoute() && p.method == other.method && p.path() == other.path()
}

func (s *system) retire(isGone func(part) bool) {
	s.live = slices.DeleteFunc(s.live, func(r registered) bool {
		gone := isGone(r.part)
		if gone {
			s.retired = append(s.retired, r)
		}
		return gone
	})
}

func isRefused(register func()) (refused bool) {
	defer func() {
		cause := recover()
		text, _ := cause.(string)
		if refused = strings.HasPrefix(text, "httprouter: "); cause != nil && !refused {
			panic(cause)
		}
	}()
	register()
	return false
}

// A registrar is a Router or a Group.
type registrar interface {
	Handle(method, path string, handle httprouter.Handle)
	Handler(method, path string, handler http.Handler)
	HandlerFunc(method, path string, handler http.HandlerFunc)
	HandleFunc(pattern string, h func(http.ResponseWriter, *http.Request))
	Any(path string, handle httprouter.Handle)
	Add(routes ...httprouter.Route)
	ServeFiles(path string, root http.FileSystem)
	Mount(prefix string, h http.Handler)
	Use(method, pattern string, mw ...httprouter.Middleware) *httprouter.Rule
	UsePerRoute(method, pattern string, build func(httprouter.RouteInfo) httprouter.Middleware) *httprouter.Rule
	With(mw ...httprouter.Middleware) *httprouter.Group
}

func (s *system) call(r *httprouter.Router, a *actor) {
	var on registrar = r
	if a.group != "" || a.isFallback() {
		on = r.Group(a.group)
	}
	switch {
	case a.call == setField:
		setRouterField(r, a)
	case a.call == wrapRoot:
		s.entry = around(a.middleware(), s.entry)
	case a.isRule():
		addRule(on, a)
	case len(a.layers) > 0 && a.call != add:
		s.addHandler(on.With(a.middleware()...).Named(a.name), a)
	default:
		s.addHandler(on, a)
	}
}

func setRouterField(r *httprouter.Router, a *actor) {
	switch f := reflect.ValueOf(r).Elem().FieldByName(string(a.field)); {
	case a.field == "BasePath":
		r.BasePath = a.pattern
	case a.field == "PanicHandler":
		r.PanicHandler = func(_ http.ResponseWriter, _ *http.Request, cause any) { panic(cause) }
	case f.Kind() == reflect.Bool:
		f.SetBool(true)
	default:
		f.Set(reflect.ValueOf(a))
	}
}

func addRule(on registrar, a *actor) {
	var rule *httprouter.Rule
	switch {
	case len(a.layers) == 0:
		return
	case a.call == use:
		rule = on.Use(a.method, a.pattern, a.middleware()...)
	default:
		rule = on.UsePerRoute(a.method, a.pattern, a.perRoute)
	}
	rule.Named(a.name)
	if a.routesOnly {
		rule.RoutesOnly()
	}
	for _, exception := range a.except {
		isRefused(func() { rule.Except(exception) })
	}
}

func (s *system) addHandler(on registrar, a *actor) {
	switch a.call {
	case shortcut:
		reflect.ValueOf(on).MethodByName(a.method).Interface().(func(string, httprouter.Handle))(a.pattern, a.handle)
	case handle:
		on.Handle(a.method, a.pattern, a.handle)
	case handler:
		on.Handler(a.method, a.pattern, a)
	case handlerFunc:
		on.HandlerFunc(a.method, a.pattern, a.ServeHTTP)
	case handleFunc:
		on.HandleFunc(a.muxPattern(a.pattern), a.serveAsInMux)
	case anyMethod:
		on.Any(a.pattern, a.handle)
	case add:
		on.Add(httprouter.Route{Method: a.method, Path: a.pattern, Name: fmt.Sprint("h", a.id), Handle: a.handle, Middleware: a.middleware()})
	case serveFiles: // whose handle is not ours, so the innermost middleware speaks for it
		on.With(a.announce).ServeFiles(a.pattern, http.FS(fstest.MapFS{}))
	case mountHandler:
		on.Mount(a.pattern, a)
	case mountRouter:
		on.Mount(a.pattern, s.router(a.inner))
	case mountWrapped:
		on.Mount(a.pattern, around([]httprouter.Middleware{a.announce}, s.router(a.inner)))
	case notFound:
		on.(*httprouter.Group).NotFound(a)
	case notAllowed:
		on.(*httprouter.Group).MethodNotAllowed(a)
	}
}

// around wraps h as net/http middleware would, without the help of ToHTTP.
func around(stack []httprouter.Middleware, h http.Handler) http.Handler {
	wrapped := wrap(stack, func(w http.ResponseWriter, req *http.Request, _ httprouter.Params) { h.ServeHTTP(w, req) })
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		wrapped(w, req, httprouter.ParamsFromContext(req.Context()))
	})
}

func wrap(stack []httprouter.Middleware, next httprouter.Handle) httprouter.Handle {
	for _, mw := range slices.Backward(stack) {
		next = mw(next)
	}
	return next
}
