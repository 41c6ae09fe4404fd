package main

import (
	"crypto/subtle"
	"log/slog"
	"net/http"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// A real service would have users, and issue a token to each.
const (
	user     = "demo"
	password = "swordfish"
	token    = "demo"
)

func newRouter(log *slog.Logger) *httprouter.Router {
	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", middleware.Logger(log), middleware.Recovery(log)).Named("log")

	api := router.Group("/api")
	api.Use(httprouter.AnyMethod, "/", httprouter.FromSteps(auth)).Except("POST /login").Named("auth")
	api.Use(httprouter.AnyMethod, "/books", middleware.Timeout(5*time.Second)).Named("timeout")
	api.Use(httprouter.AnyMethod, "/books/archive", readOnly).Named("readOnly")
	api.POST("/login", httprouter.Steps(login))

	n := &notes{router: router, books: map[string][]note{}}
	api.Group("/books/:book/notes").Add(
		httprouter.Route{Method: "GET", Path: "", Handle: httprouter.Steps(n.list)},
		httprouter.Route{Method: "POST", Path: "", Handle: httprouter.Steps(n.create)},
		httprouter.Route{Method: "GET", Path: "/:id", Handle: httprouter.Steps(n.show), Name: "note"},
		httprouter.Route{Method: "DELETE", Path: "/:id", Handle: httprouter.Steps(n.remove)},
	)
	return router
}

// auth is middleware in the form of a step.
func auth(c *httprouter.Context) error {
	if !sameSecret(c.Request.Header.Get("Authorization"), "Bearer "+token) {
		c.Writer.Header().Set("WWW-Authenticate", "Bearer")
		return httprouter.Fail(http.StatusUnauthorized, "log in first")
	}
	middleware.Annotate(c.Request.Context(), slog.String("user", user))
	return c.Next()
}

// readOnly is middleware in the plain form.
func readOnly(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		if req.Method != http.MethodGet {
			http.Error(w, "this book is read-only", http.StatusForbidden)
			return
		}
		next(w, req, ps)
	}
}

func login(c *httprouter.Context) error {
	var body struct {
		Password string `json:"password"`
	}
	if err := c.BindJSON(&body); err != nil {
		return err
	}
	if !sameSecret(body.Password, password) {
		return httprouter.Fail(http.StatusForbidden, "wrong password")
	}
	return c.JSON(http.StatusOK, map[string]string{"token": token})
}

func sameSecret(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }
