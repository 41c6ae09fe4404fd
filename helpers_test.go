package httprouter_test

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

type (
	Handle     = httprouter.Handle
	Middleware = httprouter.Middleware
	Params     = httprouter.Params
)

const anyMethod = httprouter.AnyMethod

func nop(http.ResponseWriter, *http.Request, Params) {}

func pass(next Handle) Handle { return next }

// echo returns a handle that reports a route's path and Params in the Route header.
func echo(path string) Handle {
	return func(w http.ResponseWriter, _ *http.Request, ps Params) {
		w.Header()["Route"] = []string{describeMatch(path, ps)}
	}
}

func describeMatch(path string, ps Params) string {
	for _, p := range ps {
		path += " " + p.Key + "=" + p.Value
	}
	return path
}

// mark returns middleware that adds name to the Ran header.
func mark(name string) Middleware {
	return func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			w.Header().Add("Ran", name)
			next(w, req, ps)
		}
	}
}

// routerWith returns a router with an echoing GET route for each path.
func routerWith(paths ...string) *httprouter.Router {
	r := httprouter.New()
	for _, path := range paths {
		r.GET(path, echo(path))
	}
	return r
}

// newRequest returns a request whose URL.Path is path, byte for byte.
func newRequest(method, path string) *http.Request {
	return &http.Request{Method: method, URL: &url.URL{Path: path}, Header: http.Header{}}
}

func record(h http.Handler, req *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, req)
	return w
}

// summary writes a response as "ANSWER | MIDDLEWARE...". The answer is a route
// and its Params, or a status and its Location or Allow.
func summary(w *httptest.ResponseRecorder) string {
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

// expect sends each "METHOD TARGET -> SUMMARY" as it would come off the wire.
func expect(t *testing.T, h http.Handler, lines ...string) {
	t.Helper()
	for _, line := range lines {
		request, want, _ := strings.Cut(line, " -> ")
		req, err := http.ReadRequest(bufio.NewReader(strings.NewReader(request + " HTTP/1.1\r\nHost: site.example\r\n\r\n")))
		if err != nil {
			t.Fatalf("%s: %v", request, err)
		}
		if got := summary(record(h, req)); got != want {
			t.Errorf("%s -> %s, want %s", request, got, want)
		}
	}
}

func panicOf(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}

func wantPanic(t *testing.T, f func(), parts ...string) {
	t.Helper()
	cause := panicOf(f)
	if cause == nil {
		t.Errorf("no panic, want one with %q", parts)
		return
	}
	wantText(t, fmt.Sprint(cause), parts...)
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q lacks %q", text, part)
		}
	}
}

// discard is a ResponseWriter that allocates nothing.
type discard http.Header

func (d discard) Header() http.Header       { return http.Header(d) }
func (discard) Write(p []byte) (int, error) { return len(p), nil }
func (discard) WriteHeader(int)             {}
