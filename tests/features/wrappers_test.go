package features

// Middleware that wraps the writer, the body or the context in its own way.

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

type zipped struct {
	*httptest.ResponseRecorder
	z *gzip.Writer
}

func (z zipped) Write(p []byte) (int, error) { return z.z.Write(p) }

func TestOwnAnswersGoThroughAWrappersWrite(t *testing.T) {
	rec := httptest.NewRecorder()
	w := zipped{rec, gzip.NewWriter(rec)}
	httprouter.New().ServeHTTP(w, httptest.NewRequest("GET", "/none", nil))
	w.z.Close()
	if _, err := gzip.NewReader(bytes.NewReader(rec.Body.Bytes())); err != nil {
		t.Errorf("%v: %q", err, rec.Body)
	}
}

func after(see func(*http.Request)) httprouter.Middleware {
	return httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(w, r); see(r) })
	})
}

type funcBody struct {
	io.Reader
	close func() error
}

func (b funcBody) Close() error { return b.close() }

func TestABodyThatCannotBeComparedIsNoPanic(t *testing.T) {
	r, seen := httprouter.New(), false
	r.Use("*", "/", after(func(r *http.Request) { seen = r.Context().Value(testKey{}) != nil }))
	r.POST("/", func(_ http.ResponseWriter, req *http.Request, _ httprouter.Params) {
		*req = *req.WithContext(context.WithValue(req.Context(), testKey{}, 1))
	})
	req := httptest.NewRequest("POST", "/", strings.NewReader("x"))
	req.Body = funcBody{req.Body, req.Body.Close}
	if r.ServeHTTP(httptest.NewRecorder(), req); !seen {
		t.Error("the context did not go back")
	}
}

func TestAFrameDoesNotReachTheCallersRequest(t *testing.T) {
	first, second, got := httprouter.New(), httprouter.New(), httprouter.Params(nil)
	first.Use("*", "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			*r = *r.WithContext(context.WithValue(r.Context(), testKey{}, 1))
			next.ServeHTTP(w, r)
		})
	}))
	first.GET("/u/:id", func(http.ResponseWriter, *http.Request, httprouter.Params) {})
	second.HandlerFunc("GET", "/u/7", func(_ http.ResponseWriter, r *http.Request) { got = httprouter.ParamsFromContext(r.Context()) })
	req := httptest.NewRequest("GET", "/u/7", nil)
	first.ServeHTTP(httptest.NewRecorder(), req)
	second.ServeHTTP(httptest.NewRecorder(), req)
	if got != nil {
		t.Errorf("a route with no Params got %v", got)
	}
}

func TestThePatternIsSetWhenABuildPanics(t *testing.T) {
	for _, values := range []bool{false, true} {
		r := httprouter.New()
		r.SetPathValues = values
		r.PanicHandler = func(_ http.ResponseWriter, req *http.Request, _ any) {
			if req.Pattern != "/u/:id" {
				t.Errorf("SetPathValues %v: Pattern is %q", values, req.Pattern)
			}
		}
		r.Use("*", "/", func(httprouter.Handle) httprouter.Handle { panic("no") })
		r.GET("/u/:id", func(http.ResponseWriter, *http.Request, httprouter.Params) {})
		r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/u/7", nil))
	}
}

func TestAnErrorCrossesMiddlewareThatBuffers(t *testing.T) {
	for _, name := range []string{"status changed", "retry succeeds"} {
		t.Run(name, func(t *testing.T) {
			var got error
			r, calls := httprouter.New(), 0
			r.Use("*", "/", httprouter.FromSteps(func(c *httprouter.Context) error { got = c.Next(); return got }))
			r.Use("*", "/", httprouter.FromHTTP(func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
					c, rec := req.Clone(req.Context()), httptest.NewRecorder()
					c.URL.RawQuery = "" // as middleware does that takes a token out
					next.ServeHTTP(rec, c)
					if name == "status changed" {
						w.WriteHeader(502)
						return
					}
					next.ServeHTTP(w, c)
				})
			}))
			r.GET("/", httprouter.Steps(func(c *httprouter.Context) error {
				if calls++; calls > 1 {
					return nil
				}
				return httprouter.Fail(500, "boom")
			}))
			r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/?token=1", nil))
			if (got != nil) != (name == "status changed") {
				t.Errorf("Next returned %v", got)
			}
		})
	}
}
