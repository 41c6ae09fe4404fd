package middleware_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// try sends a request, and prints the answer.
func try(h http.Handler, target string) {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest("GET", target, nil))
	fmt.Print(w.Code, " ", w.Body)
}

func ExampleLogger() {
	withoutTimes := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey || a.Key == "duration" {
			return slog.Attr{}
		}
		return a
	}
	log := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: withoutTimes}))

	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", middleware.Logger(log))
	try(router, "/nothing")
	// Output:
	// level=INFO msg=request method=GET path=/nothing route="" status=404 bytes=19
	// 404 404 page not found
}

func ExampleRecovery() {
	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", middleware.Recovery(slog.New(slog.NewTextHandler(io.Discard, nil))))
	router.GET("/", func(http.ResponseWriter, *http.Request, httprouter.Params) { panic("a bug") })
	try(router, "/")
	// Output: 500 Internal Server Error
}

func ExampleTimeout() {
	stuck := make(chan struct{})
	defer close(stuck)

	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/reports", middleware.Timeout(time.Millisecond))
	router.GET("/reports/:id", func(http.ResponseWriter, *http.Request, httprouter.Params) { <-stuck })
	try(router, "/reports/1")
	// Output: 503 Service Unavailable
}

func ExampleErrorPages() {
	router := httprouter.New()
	router.Use(httprouter.AnyMethod, "/", middleware.ErrorPages(map[int]http.Handler{
		http.StatusNotFound: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			fmt.Fprintln(w, "<h1>Nothing here</h1>")
		}),
	}))
	try(router, "/nothing")
	// Output: 404 <h1>Nothing here</h1>
}
