package middleware_test

import (
	"fmt"
	"net/http"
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
