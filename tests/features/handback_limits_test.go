package features

// What handing back must leave alone: other routes' values, and what the server reads again.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

func TestAnEditOfParamsSurvivesAMuxInEarlierMiddleware(t *testing.T) {
	edit := httprouter.ToHTTP(func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, _ Params) {
			next(w, req, Params{{Key: "id", Value: "42"}})
		}
	})
	for name, routing := range map[string]func(http.Handler) http.Handler{
		"none": idleHTTP,
		"ServeMux": func(next http.Handler) http.Handler {
			mux := http.NewServeMux()
			mux.Handle("/", next)
			return mux
		},
		"Router": func(next http.Handler) http.Handler {
			own := httprouter.New()
			own.NotFound = next
			return own
		},
	} {
		for layout, layers := range map[string][]Middleware{
			"one FromHTTP": {httprouter.FromHTTP(routing, edit)},
			"two in a row": {httprouter.FromHTTP(routing), httprouter.FromHTTP(edit)},
		} {
			var got string
			r := httprouter.New()
			r.With(layers...).GET("/users/:id", func(_ http.ResponseWriter, _ *http.Request, ps Params) { got = ps.ByName("id") })
			r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/users/me", nil))
			if got != "42" {
				t.Errorf("%s, %s: id is %q, want 42", name, layout, got)
			}
		}
	}
}

func TestAnInnerMuxLeavesThePathValuesOutsideACopy(t *testing.T) {
	layers := layersThatDoNothing()
	layers["none"] = pass
	for name, layer := range layers {
		inner := http.NewServeMux()
		inner.HandleFunc("/users/{id}", func(http.ResponseWriter, *http.Request) {})
		var got string
		r := httprouter.New()
		r.HandleFunc("/orgs/{id}/", func(w http.ResponseWriter, req *http.Request) {
			http.StripPrefix("/orgs/acme", httprouter.ToHTTP(layer)(inner)).ServeHTTP(w, req)
			got = req.PathValue("id")
		})
		r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/orgs/acme/users/7", nil))
		if got != "acme" {
			t.Errorf("%s: the outer id is %q, want acme", name, got)
		}
	}
}

// This needs -race.
func TestALateMuxBehindTimeoutHandlerWritesNoSharedPathValues(t *testing.T) {
	inner := http.NewServeMux()
	inner.HandleFunc("/orgs/acme/users/{user}", func(_ http.ResponseWriter, req *http.Request) { <-req.Context().Done() })
	logged, done := httprouter.ToHTTP(middleware.Logger(silentLog))(inner), make(chan struct{})
	timed := http.TimeoutHandler(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		defer close(done)
		logged.ServeHTTP(w, req)
	}), time.Millisecond, "")
	r := httprouter.New()
	r.HandleFunc("/orgs/{org}/", func(w http.ResponseWriter, req *http.Request) {
		timed.ServeHTTP(w, req)
		_ = req.PathValue("org")
	})
	r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/orgs/acme/users/7", nil))
	<-done
}

// rawAnswer sends text to h over HTTP/1.1, and returns a reader of the answer.
func rawAnswer(t *testing.T, h http.Handler, text string) *bufio.Reader {
	s := httptest.NewServer(h)
	t.Cleanup(s.Close)
	conn, err := net.Dial("tcp", s.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Second))
	_, _ = io.WriteString(conn, text)
	return bufio.NewReader(conn)
}

// routersThatCopy returns routers on which h, at /x/:id, gets a copy of the server's request.
func routersThatCopy(method string, h http.HandlerFunc) map[string]*httprouter.Router {
	routers := map[string]*httprouter.Router{"Handler": httprouter.New()}
	routers["Handler"].Handler(method, "/x/:id", h)
	for name, layer := range layersThatDoNothing() {
		routers[name] = httprouter.New()
		routers[name].With(layer).Handle(method, "/x/:id", func(w http.ResponseWriter, req *http.Request, _ Params) { h(w, req) })
	}
	return routers
}

func TestALimitOnACopyDoesNotHoldUpTheRefusalOfAnExpectedBody(t *testing.T) {
	for name, r := range routersThatCopy("PUT", func(w http.ResponseWriter, req *http.Request) {
		req.Body = http.MaxBytesReader(w, req.Body, 1<<20)
		http.Error(w, "log in first", http.StatusUnauthorized)
	}) {
		t.Run(name, func(t *testing.T) {
			answer := rawAnswer(t, r, "PUT /x/1 HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 5000000\r\n\r\n")
			if line, err := answer.ReadString('\n'); !strings.Contains(line, "401") {
				t.Errorf("got %q, %v; want a 401 at once", line, err)
			}
		})
	}
}

func TestAHEADThatACopyTurnsIntoGETHasNoBody(t *testing.T) {
	for name, r := range routersThatCopy("HEAD", func(w http.ResponseWriter, req *http.Request) {
		req.Method = "GET"
		_, _ = io.WriteString(w, "the page")
	}) {
		t.Run(name, func(t *testing.T) {
			all, _ := io.ReadAll(rawAnswer(t, r, "HEAD /x/1 HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n"))
			if _, body, _ := strings.Cut(string(all), "\r\n\r\n"); body != "" {
				t.Errorf("the answer to HEAD has the body %q", body)
			}
		})
	}
}

func TestAContextHandedBackThroughTimeoutKeepsItsCause(t *testing.T) {
	r := httprouter.New()
	r.With(middleware.Timeout(time.Minute)).GET("/", func(_ http.ResponseWriter, req *http.Request, _ Params) {
		*req = *req.WithContext(context.WithValue(req.Context(), testKey{}, 1))
	})
	ctx, cancel := context.WithCancelCause(context.Background())
	req, why := httptest.NewRequest("GET", "/", nil).WithContext(ctx), errors.New("shutting down")
	r.ServeHTTP(httptest.NewRecorder(), req)
	cancel(why)
	if got := context.Cause(req.Context()); !errors.Is(got, why) {
		t.Errorf("the cause is %v, want %v", got, why)
	}
}
