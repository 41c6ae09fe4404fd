package middleware_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

func TestAnUploadLeavesNoTemporaryFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	files := func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
	during := make(chan int, 1)
	parse := func(_ http.ResponseWriter, req *http.Request, _ Params) {
		_ = req.ParseMultipartForm(1)
		during <- files()
	}
	set := func(c *Context) error {
		c.Set(dir, 1)
		return c.Next()
	}
	asHandler := httprouter.New()
	asHandler.HandlerFunc("POST", "/:id", func(w http.ResponseWriter, req *http.Request) { parse(w, req, nil) })
	log, _ := newLog()

	for name, h := range map[string]http.Handler{
		"Handler":   asHandler,
		"FromHTTP":  route(parse, httprouter.FromHTTP(copying)),
		"FromSteps": route(parse, httprouter.FromSteps((*Context).Next)),
		"Set":       route(parse, httprouter.FromSteps(set)),
		"OnError":   route(parse, httprouter.OnError(func(*Context, error) {})),
		"Timeout":   route(parse, middleware.Timeout(patience)),
		"Set in Steps": route(httprouter.Steps(set, func(c *Context) error {
			parse(c.Writer, c.Request, nil)
			return nil
		})),
		"a restored request": route(httprouter.Steps(func(c *Context) error {
			defer func(req *http.Request) { c.Request = req }(c.Request)
			c.Set(dir, 1)
			parse(c.Writer, c.Request, nil)
			return nil
		})),
		"a request restored further out": route(httprouter.Steps(func(c *Context) error {
			defer func(req *http.Request) { c.Request = req }(c.Request)
			return c.Next()
		}, func(c *Context) error {
			c.Request = c.Request.WithContext(c.Request.Context())
			parse(c.Writer, c.Request, nil)
			return nil
		})),
		"a form that was begun further out": route(parse, httprouter.FromHTTP(copying), func(next Handle) Handle {
			return func(w http.ResponseWriter, req *http.Request, ps Params) {
				req.PostForm = url.Values{"seeded": {"1"}}
				next(w, req.WithContext(req.Context()), ps)
			}
		}, middleware.Logger(log)),
		"Logger": route(parse, middleware.Logger(log)),
		"FormValue on a foreign copy": copying(route(httprouter.Steps(func(c *Context) error {
			c.FormValue("v")
			during <- files()
			return nil
		}))),
		"Recovery": route(func(w http.ResponseWriter, req *http.Request, ps Params) {
			parse(w, req, ps)
			panic("boom")
		}, middleware.Recovery(log)),
	} {
		s := listen(t, h, false)
		body := fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n%s\r\n--b--\r\n", strings.Repeat("x", 5<<20))
		res, err := s.Client().Post(s.URL+"/a", "multipart/form-data; boundary=b", strings.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		res.Body.Close()
		s.Close() // waits for the handler
		if during, after := receive(t, during), files(); during != 1 || after != 0 {
			t.Fatalf("%s: %d files during the request, and %d after", name, during, after)
		}
	}
}

const upload = "--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\ntext\r\n--b--\r\n"

func uploading() *http.Request {
	req := httptest.NewRequest("POST", "/a", strings.NewReader(upload))
	req.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	return req
}

// copyUpload answers with the uploaded file, which it has net/http put on disk.
func copyUpload(w http.ResponseWriter, req *http.Request, _ Params) {
	_ = req.ParseMultipartForm(1)
	file, _, err := req.FormFile("f")
	if err != nil {
		fmt.Fprint(w, "failed")
		return
	}
	defer file.Close()
	_, _ = io.Copy(w, file)
}

func TestAnUploadOutlivesTheFirstCallOfNext(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	twice := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req.Clone(req.Context()))
			next.ServeHTTP(w, req)
		})
	})
	for i, between := range [][]Middleware{nil, {httprouter.FromSteps((*Context).Next)}, {middleware.Timeout(patience)}} {
		w := httptest.NewRecorder()
		route(copyUpload, append([]Middleware{twice}, between...)...).ServeHTTP(w, uploading())
		if left, _ := os.ReadDir(dir); w.Body.String() != "texttext" || len(left) > 0 {
			t.Errorf("case %d: got %q, and %d files are left", i, w.Body, len(left))
		}
	}
}

func TestALateHandleRemovesItsOwnUpload(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	var later func()
	deferring := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			later = func() { next.ServeHTTP(w, req) }
		})
	})
	for i, h := range []Handle{copyUpload, httprouter.Steps(func(c *Context) error {
		copyUpload(c.Writer, c.Request, nil)
		return nil
	})} {
		w := httptest.NewRecorder()
		route(h, deferring).ServeHTTP(w, uploading())
		later()
		if left, _ := os.ReadDir(dir); w.Body.String() != "text" || len(left) > 0 {
			t.Errorf("case %d: got %q, and %d files are left", i, w.Body, len(left))
		}
	}
}
