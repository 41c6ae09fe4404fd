package search

// This file has the kinds of layer.

import (
	"io"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/hosts"
	"github.com/julienschmidt/httprouter/middleware"
)

// A layer is one middleware. One that neither watches nor copies does nothing.
type layer struct {
	id   int // among those of its part
	kind layerKind

	watches       bool   // it notes what it sees, and makes its edits
	before, after []edit // next
	copies        bool   // it passes on a shallow copy of the request
}

// A layerKind is a way to write middleware. Any %s is the place of the layer's own code.
type layerKind string

const (
	plain        layerKind = "%s"
	fromHTTP     layerKind = "FromHTTP(%s)"
	fromHTTPMany layerKind = "FromHTTP(idle, %s, idle)"
	roundTrip    layerKind = "FromHTTP(ToHTTP(%s))"
	roundTrips   layerKind = "FromHTTP(ToHTTP(FromHTTP(%s)))"
	fromSteps    layerKind = "FromSteps(%s)"
	identity     layerKind = "returnsNext"
	onError      layerKind = "OnError(render)"
	logger       layerKind = "Logger(log)"
	recovery     layerKind = "Recovery(log)"
	errorPages   layerKind = "ErrorPages(pages)"
	timeout      layerKind = "Timeout(time.Hour)"
	exactHost    layerKind = `hostsMux("www.example.com")`
	tenantHost   layerKind = `hostsMux("{tenant}.example.com")`
)

var (
	kindsWithCode = []layerKind{plain, fromHTTP, fromHTTPMany, roundTrip, roundTrips, fromSteps}
	layerKinds    = append([]layerKind{identity, onError, logger, recovery, errorPages, timeout, exactHost, tenantHost}, kindsWithCode...)
)

func (k layerKind) takesCode() bool { return slices.Contains(kindsWithCode, k) }

// code is what a layer does, whatever its kind.
type code func(req *http.Request, ps httprouter.Params, next func(*http.Request))

var discard = slog.New(slog.NewTextHandler(io.Discard, nil))

func (k layerKind) middleware(c code) httprouter.Middleware {
	switch k {
	case fromHTTP:
		return httprouter.FromHTTP(c.asHTTP)
	case fromHTTPMany:
		return httprouter.FromHTTP(idle, c.asHTTP, idle)
	case roundTrip:
		return httprouter.FromHTTP(httprouter.ToHTTP(c.asMiddleware))
	case roundTrips:
		return httprouter.FromHTTP(httprouter.ToHTTP(httprouter.FromHTTP(c.asHTTP)))
	case fromSteps:
		return httprouter.FromSteps(c.asStep)
	case identity:
		return func(next httprouter.Handle) httprouter.Handle { return next }
	case onError:
		return httprouter.OnError(func(*httprouter.Context, error) {})
	case logger:
		return middleware.Logger(discard)
	case recovery:
		return middleware.Recovery(discard)
	case errorPages:
		return middleware.ErrorPages(map[int]http.Handler{http.StatusTeapot: http.NotFoundHandler()})
	case timeout:
		return middleware.Timeout(time.Hour)
	case exactHost:
		return hostsMux("www.example.com")
	case tenantHost:
		return hostsMux("{tenant}.example.com")
	}
	return c.asMiddleware
}

func (c code) asMiddleware(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		c(req, ps, func(req *http.Request) { next(w, req, ps) })
	}
}

func (c code) asHTTP(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		c(req, httprouter.ParamsFromContext(req.Context()), func(req *http.Request) { next.ServeHTTP(w, req) })
	})
}

func (c code) asStep(ctx *httprouter.Context) (err error) {
	own := ctx.Request
	c(own, ctx.Params, func(req *http.Request) {
		ctx.Request = req
		err = ctx.Next()
		ctx.Request = own
	})
	return err
}

func idle(next http.Handler) http.Handler { return http.HandlerFunc(next.ServeHTTP) }

// hostsMux sends every request through a hosts.Mux, whether or not its host matches.
func hostsMux(pattern string) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			h := http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { next(w, req, ps) })
			mux := hosts.Mux{NotFound: h}
			mux.Handle(pattern, h)
			mux.ServeHTTP(w, req)
		}
	}
}
