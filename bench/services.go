package main

// This file makes the workloads of a service that is put together from parts.

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

const mountedAt = "/api"

// underMount returns the app with the prefix in front of each call.
func (a app) underMount() app {
	a.calls = slices.Clone(a.calls)
	for i := range a.calls {
		a.calls[i].path, a.calls[i].sent = mountedAt+a.calls[i].path, ""
	}
	return a
}

func serviceWorkloads(t table) []workload {
	return append(mountWorkloads(t), contextValues(t), timeouts(t), handleFuncs(t))
}

func mountWorkloads(t table) []workload {
	ruled := t.app().underMount()
	ruled.oneRule = true
	mounting := func(name string, use func(*httprouter.Router, *probe)) contender {
		return contender{name, true, func(a app, p *probe) http.Handler {
			r := httprouter.New()
			r.Mount(mountedAt, oursWith(a, p, nil))
			use(r, p)
			return r
		}}
	}
	plain := mounting(ours.name, func(r *httprouter.Router, p *probe) { r.Use(httprouter.AnyMethod, mountedAt, p.ourMiddleware) })
	perRoute := mounting("ours, UsePerRoute", func(r *httprouter.Router, p *probe) { r.UsePerRoute(httprouter.AnyMethod, mountedAt, p.perRoute) })
	chiMount := contender{chiPeer.name, false, func(a app, p *probe) http.Handler {
		r := chi.NewRouter()
		r.With(p.httpMiddleware).Mount(mountedAt, buildChi(a, p))
		return r
	}}

	// Both mount one handler that does nothing, so that only the mounting is timed.
	single := t.app().underMount()
	for i := range single.calls {
		single.calls[i].route = 0
	}
	handler := func(p *probe) http.Handler {
		return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { p.handled(0, "") })
	}
	oursHandler := contender{ours.name, true, func(_ app, p *probe) http.Handler {
		r := httprouter.New()
		r.Mount(mountedAt, handler(p))
		return r
	}}
	stripping := contender{"ServeMux with StripPrefix", true, func(_ app, p *probe) http.Handler {
		mux := http.NewServeMux()
		mux.Handle(mountedAt+"/", http.StripPrefix(mountedAt, handler(p)))
		return mux
	}}
	return []workload{{
		name: t.name + ", a mounted Router under one rule", base: chiPeer.name,
		entries: serving(ruled, plain, perRoute, chiMount),
		targets: []target{{plain.name, chiMount.name, 0.7}, {perRoute.name, plain.name, 1.05}},
	}, {
		name: t.name + ", a mounted handler", base: stripping.name,
		entries: serving(single, oursHandler, stripping), targets: []target{{oursHandler.name, stripping.name, 0.8}},
	}}
}

type valueKey struct{}

func (p *probe) addingValue(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		p.passed()
		next.ServeHTTP(w, req.WithContext(context.WithValue(req.Context(), valueKey{}, p)))
	})
}

func contextValues(t table) workload {
	return workload{
		name: t.name + ", three net/http middleware that each add a context value", base: chiPeer.name,
		entries: serving(t.appWithRules(), contender{ours.name, true, func(a app, p *probe) http.Handler {
			return oursWith(a, p, func() httprouter.Middleware { return httprouter.FromHTTP(p.addingValue) })
		}}, contender{chiPeer.name, false, func(a app, p *probe) http.Handler { return chiWith(a, p, p.addingValue) }}),
		targets: []target{{ours.name, chiPeer.name, 1}},
	}
}

func timeouts(t table) workload {
	around := contender{"http.TimeoutHandler", true, func(a app, p *probe) http.Handler {
		return http.TimeoutHandler(oursWith(a, p, nil), time.Minute, "")
	}}
	return workload{
		name: t.name + ", Timeout", base: around.name,
		entries: serving(t.app(), contender{ours.name, true, func(a app, p *probe) http.Handler {
			r := oursWith(a, p, nil)
			r.Use(httprouter.AnyMethod, "/", middleware.Timeout(time.Minute))
			return r
		}}, around),
		targets: []target{{ours.name, around.name, 1.3}},
	}
}

func handleFuncs(t table) workload {
	a := t.app()
	a.reads = true
	return workload{
		name: t.name + ", HandleFunc, the last value read", base: muxPeer.name,
		entries: serving(a, onNewRequests(contender{ours.name, true, func(a app, p *probe) http.Handler {
			r := httprouter.New()
			for i, rt := range a.routes {
				param := rt.lastParam()
				r.HandleFunc(rt.muxPattern(), func(_ http.ResponseWriter, req *http.Request) { p.handled(i, req.PathValue(param)) })
			}
			return r
		}}), onNewRequests(muxPeer)),
	}
}

// onNewRequests undoes what c's router writes in a request. A server's requests
// come with no path values, and a replayed one would have those of the last pass.
func onNewRequests(c contender) contender {
	build := c.build
	c.build = func(a app, p *probe) http.Handler {
		h := build(a, p)
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			asSent := *req
			h.ServeHTTP(w, req)
			*req = asSent
		})
	}
	return c
}
