package compat

// This file has the rows for the routers whose handlers become steps.

import (
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/julienschmidt/httprouter"
	"github.com/labstack/echo/v5"
)

// stepRouter is the program of the tests below, but for /files. addRule is its Use.
func stepRouter() (router *httprouter.Router, h httprouter.Step, addRule func()) {
	h = func(c *httprouter.Context) error { return c.Text(200, c.Params.ByName("id")+c.Params.ByName("path")) }
	mw := func(c *httprouter.Context) error {
		c.Writer.Header().Set("Ran", "mw")
		return c.Next()
	}
	router = httprouter.New()
	router.GET("/users/:id", httprouter.Steps(h))
	router.Group("/api").With(httprouter.FromSteps(mw)).GET("/pets/:id", httprouter.Steps(h))
	router.GET("/keys/:id", httprouter.Steps(func(*httprouter.Context) error { return httprouter.Fail(401, "log in") }, h))
	router.GET("/quiet/:id", httprouter.Steps(func(*httprouter.Context) error { return nil }, h))
	return router, h, func() { router.Use(httprouter.AnyMethod, "/", httprouter.FromSteps(mw)) }
}

func TestSwitchingFromGin(t *testing.T) {
	router, h, addRule := stepRouter()
	router.GET("/files/*path", httprouter.Steps(h))

	gin.SetMode(gin.ReleaseMode)
	program := func(withUse bool) *gin.Engine {
		h := func(c *gin.Context) { c.String(200, c.Param("id")+c.Param("path")) }
		mw := func(c *gin.Context) { c.Header("Ran", "mw") }
		r := gin.New()
		if withUse {
			r.Use(mw)
		}
		r.GET("/users/:id", h)
		r.GET("/files/*path", h)
		r.Group("/api", mw).GET("/pets/:id", h)
		r.GET("/keys/:id", func(c *gin.Context) { c.AbortWithStatus(401) }, h)
		r.GET("/quiet/:id", func(*gin.Context) {}, h)
		return r
	}
	comparison{t, program(false), router}.expect("GET /users/7 -> 200 7", "GET /files/a/b -> 200 /a/b", "GET /api/pets/7 -> 200 mw 7",
		"GET /api/nothing -> 404", "GET /keys/7 -> 401", "GET /quiet/7 -> 200 7, here 200")
	addRule()
	comparison{t, program(true), router}.expect("GET /users/7 -> 200 mw 7", "GET /nothing -> 404 mw")
}

func writeEchoValues(c *echo.Context) error { return c.String(200, c.Param("id")+c.Param("*")) }

func TestSwitchingFromEcho(t *testing.T) {
	router, h, addRule := stepRouter()
	router.Templates = true
	router.GET("/files/{path...}", httprouter.Steps(h))

	comparison{t, echoProgram(false), router}.expect("GET /users/7 -> 200 7", "GET /files/a/b -> 200 a/b", "GET /api/pets/7 -> 200 mw 7",
		"GET /api/nothing -> 404 mw, here 404", "GET /keys/7 -> 401")
	addRule()
	comparison{t, echoProgram(true), router}.expect("GET /users/7 -> 200 mw 7", "GET /nothing -> 404 mw")
}

func echoProgram(withUse bool) *echo.Echo {
	r, h := echo.New(), writeEchoValues
	mw := func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c *echo.Context) error {
			c.Response().Header().Set("Ran", "mw")
			return next(c)
		}
	}
	r.GET("/users/:id", h)
	r.GET("/files/*", h)
	r.Group("/api", mw).GET("/pets/:id", h)
	r.GET("/keys/:id", func(*echo.Context) error { return echo.NewHTTPError(401, "log in") })
	if withUse {
		r.Use(mw)
	}
	return r
}
