package main

import (
	"crypto/subtle"
	"embed"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/pprof"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
	"github.com/julienschmidt/httprouter/middleware"
)

//go:generate gzip -9nkf web/app.js

//go:embed web
var embedded embed.FS

func newSite(log *slog.Logger, password string) *httprouter.Router {
	router := httprouter.New()
	router.HandleHEAD = true
	router.Use(httprouter.AnyMethod, "/", middleware.Logger(log), middleware.Recovery(log))

	router.Mount("/api", newAPI())

	// pprof wants its whole path, so it is not mounted.
	debug := router.Group("/debug")
	debug.Use(httprouter.AnyMethod, "/", adminOnly(password)).Named("admin")
	for path, handler := range map[string]http.HandlerFunc{
		"/*": pprof.Index, "/cmdline": pprof.Cmdline, "/profile": pprof.Profile, "/symbol": pprof.Symbol, "/trace": pprof.Trace,
	} {
		debug.Any("/pprof"+path, httprouter.FromHandler(handler))
	}

	web, _ := fs.Sub(embedded, "web") // fails only on a malformed name
	router.NotFound = &files.Server{FS: web, Fallback: "index.html", Precompressed: true}
	return router
}

func adminOnly(password string) httprouter.Middleware {
	return httprouter.FromSteps(func(c *httprouter.Context) error {
		if _, given, _ := c.Request.BasicAuth(); subtle.ConstantTimeCompare([]byte(given), []byte(password)) != 1 {
			c.Writer.Header().Set("WWW-Authenticate", `Basic realm="debug"`)
			return httprouter.Fail(http.StatusUnauthorized, "")
		}
		return c.Next()
	})
}
