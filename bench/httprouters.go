package main

// This file sets up this router and both versions of upstream. Their types
// differ, and generic handlers would be slower than the ones that users write,
// so each has its own.

import (
	"log/slog"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
	master "upstream.test/master"
	release "upstream.test/release"
)

// wrapByHand registers each route inside its middleware, as upstream's users do.
func wrapByHand[H any](a app, register func(method, path string, h H), handle func(id int, param string) H, mw func(H) H) {
	for i, r := range a.routes {
		h := handle(i, a.paramToRead(r))
		for range a.layersOn(i) {
			h = mw(h)
		}
		register(r.method, r.path, h)
	}
}

func (p *probe) ourHandle(id int, param string) httprouter.Handle {
	if param != "" {
		return func(_ http.ResponseWriter, _ *http.Request, ps httprouter.Params) { p.handled(id, ps.ByName(param)) }
	}
	return func(http.ResponseWriter, *http.Request, httprouter.Params) { p.handled(id, "") }
}

func (p *probe) ourMiddleware(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		p.passed()
		next(w, req, ps)
	}
}

func (p *probe) httpMiddleware(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		p.passed()
		next.ServeHTTP(w, req)
	})
}

// oursWith calls mw for the middleware of each rule.
func oursWith(a app, p *probe, mw func() httprouter.Middleware) *httprouter.Router {
	r := httprouter.New()
	for i, rt := range a.routes {
		h := p.ourHandle(i, a.paramToRead(rt))
		if a.decodes {
			h = func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) { p.decode(i, req) }
		}
		r.Handle(rt.method, rt.path, h)
	}
	for _, pattern := range a.rulePatterns() {
		r.Use(httprouter.AnyMethod, pattern, mw())
	}
	return r
}

func (a app) rulePatterns() []string {
	if !a.rules {
		return nil
	}
	patterns := []string{"/", "/*"}
	for _, rt := range a.routes {
		if first := rt.firstSegment(); first != "" && !slices.Contains(patterns, first) {
			patterns = append(patterns, first)
		}
	}
	return patterns
}

func buildOursStrict(a app, p *probe) http.Handler {
	r := buildOurs(a, p).(*httprouter.Router)
	r.StrictPaths = true
	return r
}

func buildOursPerRoute(a app, p *probe) http.Handler {
	r := oursWith(app{routes: a.routes}, p, nil)
	for _, pattern := range a.rulePatterns() {
		r.UsePerRoute(httprouter.AnyMethod, pattern, p.perRoute)
	}
	return r
}

func (p *probe) perRoute(httprouter.RouteInfo) httprouter.Middleware { return p.ourMiddleware }

func buildOurs(a app, p *probe) http.Handler {
	return oursWith(a, p, func() httprouter.Middleware { return p.ourMiddleware })
}

func buildOursFromHTTP(a app, p *probe) http.Handler {
	return oursWith(a, p, func() httprouter.Middleware { return httprouter.FromHTTP(p.httpMiddleware) })
}

// buildOursFromHTTPRepeated has each request pass one instance three times.
func buildOursFromHTTPRepeated(a app, p *probe) http.Handler {
	mw := httprouter.FromHTTP(p.httpMiddleware)
	return oursWith(a, p, func() httprouter.Middleware { return mw })
}

func buildOursByHand(a app, p *probe) http.Handler {
	r := httprouter.New()
	wrapByHand(a, r.Handle, p.ourHandle, p.ourMiddleware)
	return r
}

// buildOursByValue has a rule for the path of each call.
func buildOursByValue(a app, p *probe) http.Handler {
	r := oursWith(a, p, nil)
	for _, c := range a.calls {
		r.Use(httprouter.AnyMethod, c.path, p.ourMiddleware)
	}
	return r
}

func buildOursSteps(a app, p *probe) http.Handler {
	r := httprouter.New()
	for i, rt := range a.routes {
		var steps []httprouter.Step
		for range a.layersOn(i) {
			steps = append(steps, func(c *httprouter.Context) error {
				p.passed()
				return c.Next()
			})
		}
		r.Handle(rt.method, rt.path, httprouter.Steps(append(steps, func(*httprouter.Context) error {
			p.handled(i, "")
			return nil
		})...))
	}
	return r
}

func buildOursLogged(a app, p *probe) http.Handler {
	r, log := oursWith(a, p, nil), slog.New(slog.NewTextHandler(newSink(), nil))
	r.Use(httprouter.AnyMethod, "/", middleware.Logger(log), middleware.Recovery(log))
	return r
}

func reusing(build builder) builder {
	return func(a app, p *probe) http.Handler {
		r := build(a, p).(*httprouter.Router)
		r.ReuseParams = true
		return r
	}
}

func buildMaster(a app, p *probe) http.Handler {
	r := master.New()
	wrapByHand(a, r.Handle, func(id int, param string) master.Handle {
		if param != "" {
			return func(_ http.ResponseWriter, _ *http.Request, ps master.Params) { p.handled(id, ps.ByName(param)) }
		}
		return func(http.ResponseWriter, *http.Request, master.Params) { p.handled(id, "") }
	}, func(next master.Handle) master.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps master.Params) {
			p.passed()
			next(w, req, ps)
		}
	})
	r.NotFound = wrappedNotFound(a, p)
	return r
}

// buildMasterInsideThree is how upstream's users get middleware on a 405 or a preflight.
func buildMasterInsideThree(a app, p *probe) http.Handler {
	return p.httpMiddleware(p.httpMiddleware(p.httpMiddleware(buildMaster(app{routes: a.routes}, p))))
}

func buildRelease(a app, p *probe) http.Handler {
	r := release.New()
	wrapByHand(a, r.Handle, func(id int, param string) release.Handle {
		if param != "" {
			return func(_ http.ResponseWriter, _ *http.Request, ps release.Params) { p.handled(id, ps.ByName(param)) }
		}
		return func(http.ResponseWriter, *http.Request, release.Params) { p.handled(id, "") }
	}, func(next release.Handle) release.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps release.Params) {
			p.passed()
			next(w, req, ps)
		}
	})
	r.NotFound = wrappedNotFound(a, p)
	return r
}

func wrappedNotFound(a app, p *probe) http.Handler {
	if !a.rules {
		return nil
	}
	return p.httpMiddleware(p.httpMiddleware(p.httpMiddleware(http.NotFoundHandler())))
}
