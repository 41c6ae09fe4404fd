package main

// This file sets up the other routers, each in the way its own docs show: Use for
// middleware on everything, and middleware beside the route for the rest.

import (
	"io"
	"log/slog"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/labstack/echo/v5"
	echomiddleware "github.com/labstack/echo/v5/middleware"
	"github.com/uptrace/bunrouter"
)

func colon(name string) string  { return ":" + name }
func braces(name string) string { return "{" + name + "}" }
func bareStar(string) string    { return "*" }

func ginWith(a app, p *probe, global ...gin.HandlerFunc) http.Handler {
	gin.SetMode(gin.ReleaseMode)
	mw := func(c *gin.Context) {
		p.passed()
		c.Next()
	}
	if a.rules {
		global = append(global, mw, mw)
	}
	r := gin.New()
	r.Use(global...)
	for i, rt := range a.routes {
		handlers := []gin.HandlerFunc{mw, func(*gin.Context) { p.handled(i, "") }}
		if param := a.paramToRead(rt); param != "" {
			handlers[1] = func(c *gin.Context) { p.handled(i, c.Param(param)) }
		}
		if a.decodes {
			handlers[1] = func(c *gin.Context) { p.decode(i, c.Request) }
		}
		if !a.hasOwnRule(rt) {
			handlers = handlers[1:]
		}
		r.Handle(rt.method, rt.path, handlers...)
	}
	return r
}

func buildGin(a app, p *probe) http.Handler { return ginWith(a, p) }

// buildGinInsideThree puts net/http middleware around gin, which has no adapter for it.
func buildGinInsideThree(a app, p *probe) http.Handler {
	a.rules = false
	return p.httpMiddleware(p.httpMiddleware(p.httpMiddleware(buildGin(a, p))))
}

// The log is a sink and not io.Discard, which some loggers know to skip.
func buildGinLogged(a app, p *probe) http.Handler {
	return ginWith(a, p, gin.LoggerWithWriter(newSink()), gin.Recovery())
}

func buildEcho(a app, p *probe) http.Handler {
	return echoWith(a, p, func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c *echo.Context) error {
			p.passed()
			return next(c)
		}
	})
}

func buildEchoWrapping(a app, p *probe) http.Handler {
	return echoWith(a, p, echo.WrapMiddleware(p.httpMiddleware))
}

func echoWith(a app, p *probe, mw echo.MiddlewareFunc) http.Handler {
	e := echo.New()
	if a.rules {
		e.Use(mw, mw)
	}
	for i, rt := range a.routes {
		h := func(*echo.Context) error { p.handled(i, ""); return nil }
		if param := a.paramToRead(rt); param != "" {
			h = func(c *echo.Context) error { p.handled(i, c.Param(param)); return nil }
		}
		if a.decodes {
			h = func(c *echo.Context) error { p.decode(i, c.Request()); return nil }
		}
		var own []echo.MiddlewareFunc
		if a.hasOwnRule(rt) {
			own = append(own, mw)
		}
		e.Add(rt.method, rt.respell(colon, bareStar), h, own...)
	}
	return e
}

func buildEchoLogged(a app, p *probe) http.Handler {
	e := buildEcho(a, p).(*echo.Echo)
	e.Use(echoLogger(newSink()), echomiddleware.Recover())
	return e
}

// echoLogger logs the same six values as our Logger, in the same way.
func echoLogger(w io.Writer) echo.MiddlewareFunc {
	log := slog.New(slog.NewTextHandler(w, nil))
	return echomiddleware.RequestLoggerWithConfig(echomiddleware.RequestLoggerConfig{
		LogMethod: true, LogURIPath: true, LogRoutePath: true, LogStatus: true, LogResponseSize: true, LogLatency: true,
		LogValuesFunc: func(c *echo.Context, v echomiddleware.RequestLoggerValues) error {
			log.LogAttrs(c.Request().Context(), slog.LevelInfo, "request",
				slog.String("method", v.Method), slog.String("path", v.URIPath), slog.String("route", v.RoutePath),
				slog.Int("status", v.Status), slog.Int64("bytes", v.ResponseSize), slog.Duration("duration", v.Latency))
			return nil
		},
	})
}

func buildChi(a app, p *probe) http.Handler { return chiWith(a, p, p.httpMiddleware) }

func chiWith(a app, p *probe, mw func(http.Handler) http.Handler, global ...func(http.Handler) http.Handler) http.Handler {
	r := chi.NewRouter()
	r.Use(global...)
	if a.rules {
		r.Use(mw, mw)
	}
	for i, rt := range a.routes {
		h := func(http.ResponseWriter, *http.Request) { p.handled(i, "") }
		if param := a.paramToRead(rt); param != "" {
			h = func(_ http.ResponseWriter, req *http.Request) { p.handled(i, chi.URLParam(req, param)) }
		}
		if a.decodes {
			h = func(_ http.ResponseWriter, req *http.Request) { p.decode(i, req) }
		}
		var on chi.Router = r
		if a.hasOwnRule(rt) {
			on = r.With(mw)
		}
		on.MethodFunc(rt.method, rt.respell(braces, bareStar), h)
	}
	return r
}

func buildBunrouter(a app, p *probe) http.Handler {
	mw := func(next bunrouter.HandlerFunc) bunrouter.HandlerFunc {
		return func(w http.ResponseWriter, req bunrouter.Request) error {
			p.passed()
			return next(w, req)
		}
	}
	r := bunrouter.New()
	if a.rules {
		r = bunrouter.New(bunrouter.Use(mw, mw))
	}
	for i, rt := range a.routes {
		h := func(http.ResponseWriter, bunrouter.Request) error { p.handled(i, ""); return nil }
		if param := a.paramToRead(rt); param != "" {
			h = func(_ http.ResponseWriter, req bunrouter.Request) error { p.handled(i, req.Param(param)); return nil }
		}
		on := &r.Group
		if a.hasOwnRule(rt) {
			on = r.Use(mw)
		}
		on.Handle(rt.method, rt.path, h)
	}
	return r
}

func buildServeMux(a app, p *probe) http.Handler {
	mux := http.NewServeMux()
	for i, rt := range a.routes {
		var h http.Handler = http.HandlerFunc(func(http.ResponseWriter, *http.Request) { p.handled(i, "") })
		if param := a.paramToRead(rt); param != "" {
			h = http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) { p.handled(i, req.PathValue(param)) })
		}
		if a.hasOwnRule(rt) {
			h = p.httpMiddleware(h)
		}
		mux.Handle(rt.muxPattern(), h)
	}
	if a.rules {
		return p.httpMiddleware(p.httpMiddleware(mux))
	}
	return mux
}

func (r route) muxPattern() string {
	pattern := r.respell(braces, func(name string) string { return braces(name + "...") })
	if strings.HasSuffix(pattern, "/") {
		pattern += "{$}"
	}
	return r.method + " " + pattern
}
