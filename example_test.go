package httprouter_test

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/julienschmidt/httprouter"
)

// try sends a request, and prints the answer.
func try(h http.Handler, method, target, body string) {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, strings.NewReader(body)))
	fmt.Println(w.Code, strings.TrimSpace(w.Body.String()))
}

func showRoute(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
	fmt.Fprint(w, req.Pattern, " ", ps)
}

func auth(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		if req.Header.Get("Authorization") == "" {
			http.Error(w, "log in first", http.StatusUnauthorized)
			return
		}
		next(w, req, ps)
	}
}

func Example() {
	router := httprouter.New()
	router.GET("/users/new", showRoute)
	router.GET("/users/:id([0-9]+)", showRoute)
	router.GET("/users/:name", showRoute)
	router.GET("/*file", showRoute)

	for _, path := range []string{"/users/new", "/users/7", "/users/ann", "/users/ann/photo"} {
		try(router, "GET", path, "")
	}
	// Output:
	// 200 /users/new []
	// 200 /users/:id([0-9]+) [{id 7}]
	// 200 /users/:name [{name ann}]
	// 200 /*file [{file /users/ann/photo}]
}

func ExampleRouter_Use() {
	router := httprouter.New()
	router.GET("/*page", showRoute)
	router.Use(httprouter.AnyMethod, "/admin", auth).Except("GET /admin/login")

	try(router, "GET", "/admin/users", "")
	try(router, "GET", "/admin/login", "")
	try(router, "GET", "/news/../admin/users", "")
	// Output:
	// 401 log in first
	// 200 /*page [{page /admin/login}]
	// 401 log in first
}

func ExampleFromHTTP() {
	announce := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			fmt.Println("user", httprouter.ParamsFromContext(req.Context()).ByName("id"))
			next.ServeHTTP(w, req)
		})
	}
	router := httprouter.New()
	router.GET("/users/:id", showRoute)
	router.Use(httprouter.AnyMethod, "/users", httprouter.FromHTTP(announce))

	try(router, "GET", "/users/7", "")
	// Output:
	// user 7
	// 200 /users/:id [{id 7}]
}

func ExampleToHTTP() {
	try(httprouter.ToHTTP(auth)(http.NewServeMux()), "GET", "/", "")
	// Output: 401 log in first
}

func ExampleRouter_Group() {
	router := httprouter.New()
	org := router.Group("/orgs/:org")
	org.GET("", showRoute)
	org.With(auth).DELETE("", showRoute)

	try(router, "GET", "/orgs/go", "")
	try(router, "DELETE", "/orgs/go", "")
	// Output:
	// 200 /orgs/:org [{org go}]
	// 401 log in first
}

func ExampleRouter_URL() {
	router := httprouter.New()
	router.Add(httprouter.Route{Method: "GET", Path: "/users/:name", Name: "user", Handle: showRoute})

	fmt.Println(router.URL("user", httprouter.Param{Key: "name", Value: "Ann Lee?"}))
	fmt.Println(router.URL("user"))
	// Output:
	// /users/Ann%20Lee%3F <nil>
	//  httprouter: URL of "user", /users/:name: parameter "name" is missing
}

func ExampleSteps() {
	router := httprouter.New()
	router.POST("/scale/:by", httprouter.Steps(func(c *httprouter.Context) error {
		by, err := c.PathValue("by").Float64()
		if err != nil {
			return err
		}
		var size struct{ Width float64 }
		if err := c.BindJSON(&size); err != nil {
			return err
		}
		size.Width *= by
		return c.JSON(http.StatusOK, size)
	}))

	try(router, "POST", "/scale/2", `{"Width": 4}`)
	try(router, "POST", "/scale/two", `{"Width": 4}`)
	try(router, "POST", "/scale/2", `{"Width": "4"}`)
	// Output:
	// 200 {"Width":8}
	// 400 path parameter "by" must be a number
	// 400 wrong type in JSON: field "Width" cannot hold this string
}

func ExampleFromSteps() {
	type userKey struct{}
	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", httprouter.FromSteps(func(c *httprouter.Context) error {
		c.Set(userKey{}, "ann")
		return c.Next()
	}))
	router.HandlerFunc("GET", "/me", func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.Context().Value(userKey{}))
	})

	try(router, "GET", "/me", "")
	// Output: 200 ann
}

func ExampleOnError() {
	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", httprouter.OnError(func(c *httprouter.Context, err error) {
		var public *httprouter.StatusError
		if errors.As(err, &public) { // others get the default answer
			message := cmp.Or(public.Message, http.StatusText(public.Status))
			_ = c.JSON(public.Status, map[string]string{"error": message})
		}
	}))
	router.GET("/", httprouter.Steps(func(*httprouter.Context) error {
		return httprouter.Fail(http.StatusGone, "moved on")
	}))

	try(router, "GET", "/", "")
	// Output: 410 {"error":"moved on"}
}

func ExampleRouter_WriteRoutes() {
	router := httprouter.New()
	router.GET("/login", showRoute)
	router.GET("/teams/:team", showRoute)
	router.Use(httprouter.AnyMethod, "/", auth).Except("/login").Named("auth")
	router.Use(httprouter.AnyMethod, "/teams/ops", auth).Named("oncall")

	_ = router.WriteRoutes(os.Stdout)
	// Output:
	// METHOD  PATH          NAME  LAYERS
	// GET     /login        -     -
	// GET     /teams/:team  -     auth > oncall?
}

func ExampleRouter_Explain() {
	router := httprouter.New()
	router.GET("/admin/users", showRoute)
	router.Use(httprouter.AnyMethod, "/admin", auth).Named("auth")

	e := router.Explain("POST", "/admin/users")
	fmt.Println(e.Status, e.Layers[0].Name)
	// Output: 405 auth
}

func ExampleRouter_Check() {
	router := httprouter.New()
	router.GET("/admin/users", showRoute)
	router.Use(httprouter.AnyMethod, "/admn", auth)

	_, problem, _ := strings.Cut(router.Check().Error(), ": ") // after the file and line
	fmt.Println(problem)
	// Output: rule * "/admn" meets no route
}
