package main

import (
	"net/http"
	"sync"

	"github.com/julienschmidt/httprouter"
)

type note struct {
	Text string `json:"text"`
}

func addNotes(api *httprouter.Router) {
	var notes sync.Map

	api.PUT("/notes/:name", httprouter.Steps(func(c *httprouter.Context) error {
		var n note
		if err := c.BindJSON(&n); err != nil {
			return err // a 400 that names the cause
		}
		notes.Store(c.Params.ByName("name"), n)
		return c.JSON(http.StatusOK, n)
	}))
	api.GET("/notes/:name", httprouter.Steps(func(c *httprouter.Context) error {
		n, ok := notes.Load(c.Params.ByName("name"))
		if !ok {
			return httprouter.Fail(http.StatusNotFound, "no such note")
		}
		return c.JSON(http.StatusOK, n)
	}))
}
