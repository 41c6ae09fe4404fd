package main

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/hex"
	"net/http"
	"sync"

	"github.com/julienschmidt/httprouter"
)

func addLogin(api *httprouter.Router, password string) {
	var tokens sync.Map

	api.POST("/login", httprouter.Steps(func(c *httprouter.Context) error {
		given, err := c.FormValue("password").Text()
		if err != nil {
			return err
		}
		if password == "" || subtle.ConstantTimeCompare([]byte(given), []byte(password)) != 1 {
			return httprouter.Fail(http.StatusForbidden, "wrong password")
		}
		random := make([]byte, 16)
		if _, err := rand.Read(random); err != nil {
			return err
		}
		token := hex.EncodeToString(random)
		tokens.Store("Bearer "+token, true)
		return c.Text(http.StatusOK, token)
	}))

	api.Use(httprouter.AnyMethod, "/", httprouter.FromSteps(func(c *httprouter.Context) error {
		if _, ok := tokens.Load(c.Request.Header.Get("Authorization")); !ok {
			c.Writer.Header().Set("WWW-Authenticate", "Bearer")
			return httprouter.Fail(http.StatusUnauthorized, "log in first")
		}
		return c.Next()
	})).Except("POST /login").Named("auth")
}
