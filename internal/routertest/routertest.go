// Package routertest has the helpers that the tests of several packages share.
package routertest

import (
	"bufio"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// Echo returns a handle that reports a route's path and Params in the Route header.
func Echo(path string) httprouter.Handle {
	return func(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) {
		w.Header()["Route"] = []string{DescribeMatch(path, ps)}
	}
}

// DescribeMatch writes a match as "PATH KEY=VALUE...".
func DescribeMatch(path string, ps httprouter.Params) string {
	for _, p := range ps {
		path += " " + p.Key + "=" + p.Value
	}
	return path
}

// Mark returns middleware that adds name to the Ran header.
func Mark(name string) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			w.Header().Add("Ran", name)
			next(w, req, ps)
		}
	}
}

// NewRequest returns a request whose URL.Path is path, byte for byte.
func NewRequest(method, path string) *http.Request {
	return &http.Request{Method: method, URL: &url.URL{Path: path}, Header: http.Header{}}
}

// Record serves req into a recorder.
func Record(h http.Handler, req *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, req)
	return w
}

// Summary writes a response as "ANSWER | MIDDLEWARE...". The answer is a route
// and its Params, or a status and its Location or Allow.
func Summary(w *httptest.ResponseRecorder) string {
	h := w.Header()
	answer := h.Get("Route")
	if answer == "" {
		answer = strings.TrimSpace(fmt.Sprint(w.Code, " ", h.Get("Location"), strings.ReplaceAll(h.Get("Allow"), " ", "")))
	}
	if ran := h["Ran"]; ran != nil {
		answer += " | " + strings.Join(ran, " ")
	}
	return answer
}

// Expect sends each "METHOD TARGET -> SUMMARY" as it would come off the wire.
func Expect(t *testing.T, h http.Handler, lines ...string) {
	t.Helper()
	for _, line := range lines {
		request, want, _ := strings.Cut(line, " -> ")
		req, err := http.ReadRequest(bufio.NewReader(strings.NewReader(request + " HTTP/1.1\r\nHost: site.example\r\n\r\n")))
		if err != nil {
			t.Fatalf("%s: %v", request, err)
		}
		if got := Summary(Record(h, req)); got != want {
			t.Errorf("%s -> %s, want %s", request, got, want)
		}
	}
}

// PanicOf returns what f panics with, or nil.
func PanicOf(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}

// WantPanic requires f to panic with each of the parts in its text.
func WantPanic(t *testing.T, f func(), parts ...string) {
	t.Helper()
	cause := PanicOf(f)
	if cause == nil {
		t.Errorf("no panic, want one with %q", parts)
		return
	}
	WantText(t, fmt.Sprint(cause), parts...)
}

// WantText requires each of the parts in text.
func WantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

// Discard is a ResponseWriter that allocates nothing.
type Discard http.Header

// Header implements http.ResponseWriter.
func (d Discard) Header() http.Header { return http.Header(d) }

// Write implements http.ResponseWriter.
func (Discard) Write(p []byte) (int, error) { return len(p), nil }

// WriteHeader implements http.ResponseWriter.
func (Discard) WriteHeader(int) {}

// Counting returns middleware that counts the chains it is built into.
func Counting(builds *atomic.Int64) httprouter.Middleware {
	return func(next httprouter.Handle) httprouter.Handle {
		builds.Add(1)
		return next
	}
}

// AtOnce runs f in n goroutines that start together, and waits for them.
func AtOnce(n int, f func(i int)) {
	var done sync.WaitGroup
	start := make(chan struct{})
	for i := range n {
		done.Add(1)
		go func() {
			defer done.Done()
			<-start
			f(i)
		}()
	}
	close(start)
	done.Wait()
}

// NamedRouter names each route for its path.
func NamedRouter(paths ...string) *httprouter.Router {
	r := httprouter.New()
	for _, path := range paths {
		r.Add(httprouter.Route{Method: "GET", Path: path, Name: path, Handle: Echo(path)})
	}
	return r
}

// TemplateRouter is NamedRouter with Templates and KeepEncodedSlashes.
func TemplateRouter(paths ...string) *httprouter.Router {
	r := httprouter.New()
	r.Templates, r.KeepEncodedSlashes = true, true
	for _, path := range paths {
		r.Add(httprouter.Route{Method: "GET", Path: path, Name: path, Handle: Echo(path)})
	}
	return r
}

// ShowRequest reports its request's paths, Pattern and Params in the Route header.
var ShowRequest = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
	w.Header().Set("Route", DescribeMatch(req.URL.Path+" raw="+req.URL.RawPath+" "+req.Pattern, httprouter.ParamsFromContext(req.Context())))
})

// WantResponse requires a status and a whole body.
func WantResponse(t *testing.T, w *httptest.ResponseRecorder, status int, body string) {
	t.Helper()
	if w.Code != status || w.Body.String() != body {
		t.Errorf("got %d %q, want %d %q", w.Code, w.Body, status, body)
	}
}

// Key is a context key.
type Key struct{}

// Seeing returns net/http middleware that marks the Params it sees, and passes
// on a request of its own, with name under Key.
func Seeing(name string) func(http.Handler) http.Handler {
	return Calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		w.Header().Add("Ran", fmt.Sprint(name, httprouter.ParamsFromContext(req.Context())))
		next.ServeHTTP(w, req.WithContext(context.WithValue(req.Context(), Key{}, name)))
	})
}

// Calling returns net/http middleware that leaves calling next to f.
func Calling(f func(next http.Handler, w http.ResponseWriter, req *http.Request)) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { f(next, w, req) })
	}
}
