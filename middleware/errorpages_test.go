package middleware_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

var page = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
	http.ServeContent(w, req, "page.html", time.Unix(1e9, 0), strings.NewReader("<p>sorry"))
})

func TestErrorPagesReplaceTheBodyAndKeepTheStatus(t *testing.T) {
	log, _ := newLog()
	empty := http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	r := route(httprouter.Steps(func(c *Context) error {
		status, _ := c.PathValue("id").Int64()
		c.Writer.Header().Set("Content-Length", "3")
		c.Writer.Header().Set("Content-Encoding", "identity")
		err := c.Text(int(status), "own")
		c.Writer.(http.Flusher).Flush()
		return err
	}), middleware.ErrorPages(map[int]http.Handler{404: page, 405: page, 410: empty, 500: page}), middleware.Recovery(log))
	r.PUT("/put/only", explode)
	r.GET("/panic/now", explode)
	s := listen(t, r, false)

	wantResponse(t, s, "/403", 403, "own")
	wantResponse(t, s, "/410", 410, "")
	wantResponse(t, s, "/no/route", 404, "<p>sorry")
	wantResponse(t, s, "/panic/now", 500, "<p>sorry")
	if h := wantResponse(t, s, "/404", 404, "<p>sorry"); !strings.HasPrefix(h.Get("Content-Type"), "text/html") || h["Content-Encoding"] != nil {
		t.Errorf("headers %v", h)
	}
	if h := wantResponse(t, s, "/put/only", 405, "<p>sorry"); h.Get("Allow") != "OPTIONS, PUT" {
		t.Errorf("headers %v", h)
	}
}

func TestAPageIgnoresConditionsAndKeepsAnOuterEncoding(t *testing.T) {
	for name, value := range map[string]string{"Range": "bytes=0-1", "If-Modified-Since": time.Unix(2e9, 0).UTC().Format(http.TimeFormat)} {
		w, req := httptest.NewRecorder(), httptest.NewRequest("GET", "/no/route", nil)
		req.Header.Set(name, value)
		w.Header().Set("Content-Encoding", "outer")
		route(explode, middleware.ErrorPages(map[int]http.Handler{404: page})).ServeHTTP(w, req)
		if w.Code != 404 || w.Body.String() != "<p>sorry" || w.Header().Get("Content-Encoding") != "outer" {
			t.Errorf("with %s: %d %q %v", name, w.Code, w.Body, w.Header())
		}
	}
}

func TestBadSettingsPanic(t *testing.T) {
	for want, call := range map[string]func(){
		"ErrorPages: 404": func() { middleware.ErrorPages(map[int]http.Handler{404: nil}) },
		"ErrorPages: 103": func() { middleware.ErrorPages(map[int]http.Handler{103: page}) },
		"positive":        func() { middleware.Timeout(0) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want %s", got, want)
				}
			}()
			call()
		}()
	}
}

func TestAPagesStepsLeaveTheErrorThatItIsFor(t *testing.T) {
	errs, taken := make(chan error, 1), httprouter.Fail(409, "taken")
	steps := httprouter.Steps(func(c *Context) error { return c.Text(200, "page") })
	pages := middleware.ErrorPages(map[int]http.Handler{409: http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		steps(w, req, nil)
	})})
	wantResponse(t, listen(t, route(httprouter.Steps(func(*Context) error { return taken }), observing(errs), pages), false), "/a", 409, "page")
	if err := receive(t, errs); !errors.Is(err, taken) {
		t.Errorf("Next returned %v", err)
	}
}

func TestAPageMayServeAFileOrShowThePath(t *testing.T) {
	site := fstest.MapFS{"404.html": {Data: []byte("<p>sorry")}}
	for _, path := range []string{"/no/route", "/nope/index.html", "/a/../b/c/d", `/a/..%5Cb`} {
		req := httptest.NewRequest("GET", path, nil)
		for want, page := range map[string]http.HandlerFunc{
			"<p>sorry":   func(w http.ResponseWriter, req *http.Request) { http.ServeFileFS(w, req, site, "404.html") },
			req.URL.Path: func(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.URL.Path) },
		} {
			w := httptest.NewRecorder()
			route(explode, middleware.ErrorPages(map[int]http.Handler{404: page})).ServeHTTP(w, req)
			if w.Code != 404 || w.Body.String() != want || w.Header()["Location"] != nil {
				t.Errorf("%s: %d %q %v", path, w.Code, w.Body, w.Header())
			}
		}
	}
}
