package main

import (
	"net/http"
	"strings"

	"github.com/julienschmidt/httprouter"
)

type planet struct {
	Name     string `json:"name"`
	Diameter int    `json:"diameterKm"`
}

var planets = []planet{{"Mercury", 4879}, {"Venus", 12104}, {"Earth", 12756}, {"Mars", 6792}}

// newAPI returns a router that knows nothing of where it is mounted.
func newAPI() *httprouter.Router {
	api := httprouter.New()
	api.Templates, api.HandleHEAD = true, true
	api.GET("/planets", httprouter.Steps(func(c *httprouter.Context) error { return c.JSON(http.StatusOK, planets) }))
	api.GET("/planets/{name}", httprouter.Steps(showPlanet))

	notFound := httprouter.Steps(func(c *httprouter.Context) error { return sendError(c, http.StatusNotFound, "no such endpoint") })
	api.NotFound = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { notFound(w, req, nil) })
	return api
}

func showPlanet(c *httprouter.Context) error {
	for _, p := range planets {
		if strings.EqualFold(p.Name, c.Params.ByName("name")) {
			return c.JSON(http.StatusOK, p)
		}
	}
	return sendError(c, http.StatusNotFound, "no such planet")
}

func sendError(c *httprouter.Context, status int, message string) error {
	return c.JSON(status, map[string]string{"error": message})
}
