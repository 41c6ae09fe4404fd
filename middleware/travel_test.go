package middleware_test

// What travels with a request, behind every kind of layer and at every kind of end.

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
)

type sight func(w http.ResponseWriter, req *http.Request, ps Params)

func (see sight) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	see(w, req, httprouter.ParamsFromContext(req.Context()))
}

// ends each make see the end of POST /a/7/b/8.
var ends = map[string]func(r *httprouter.Router, see sight){
	"a Handle":  func(r *httprouter.Router, see sight) { r.POST("/a/:x/b/:y", Handle(see)) },
	"a Handler": func(r *httprouter.Router, see sight) { r.Handler("POST", "/a/:x/b/:y", see) },
	"Steps": func(r *httprouter.Router, see sight) {
		r.POST("/a/:x/b/:y", httprouter.Steps(func(c *Context) error {
			c.FormValue("v")
			see(c.Writer, c.Request, c.Params)
			return nil
		}))
	},
	"a mounted handler": func(r *httprouter.Router, see sight) { r.Mount("/a/:x", see) },
	"a mounted Router": func(r *httprouter.Router, see sight) {
		inner := httprouter.New()
		inner.With(httprouter.FromHTTP(copying)).POST("/b/:y", Handle(see))
		r.Mount("/a/:x", inner)
	},
	"a mounted Router's NotFound": func(r *httprouter.Router, see sight) { r.Mount("/a/:x", &httprouter.Router{NotFound: see}) },
	"NotFound":                    func(r *httprouter.Router, see sight) { r.NotFound = see },
	"NotFound behind BasePath":    func(r *httprouter.Router, see sight) { r.NotFound, r.BasePath = see, "/app" },
	"a group's 404":               func(r *httprouter.Router, see sight) { r.Group("/a").NotFound(see) },
	"a group's 404 inside With": func(r *httprouter.Router, see sight) {
		r.Group("/a").With(httprouter.FromHTTP(copying)).NotFound(see)
	},
	"a 405": func(r *httprouter.Router, see sight) {
		r.GET("/a/*", Handle(see))
		r.MethodNotAllowed = see
	},
}

// atEveryEnd gives test a router for each end, behind no layer, each layer, and all of them.
func atEveryEnd(t *testing.T, test func(t *testing.T, routerFor func(sight) *httprouter.Router)) {
	stacks := map[string][]Middleware{"nothing": nil}
	for _, l := range idleLayers {
		stacks[l.name], stacks["all"] = []Middleware{l.mw}, append(stacks["all"], l.mw)
	}
	for _, end := range slices.Sorted(maps.Keys(ends)) {
		for name, stack := range stacks {
			t.Run(end+" behind "+name, func(t *testing.T) {
				test(t, func(see sight) *httprouter.Router {
					r := httprouter.New()
					if ends[end](r, see); stack != nil {
						r.Use(httprouter.AnyMethod, "/", stack...)
					}
					return r
				})
			})
		}
	}
}

func secretUpload() *http.Request {
	req := uploading()
	req.URL, req.RequestURI = &url.URL{Path: "/a/7/b/8", RawQuery: "token=hunter2"}, "/a/7/b/8?token=hunter2"
	req.Header.Set("Authorization", "hunter2")
	return req
}

func TestAContextPrintsNothingOfItsRequest(t *testing.T) {
	atEveryEnd(t, func(t *testing.T, routerFor func(sight) *httprouter.Router) {
		var printed string
		routerFor(func(_ http.ResponseWriter, req *http.Request, _ Params) {
			printed = fmt.Sprintf("%v %+[1]v %[1]s %#[1]v", req.Context())
		}).ServeHTTP(httptest.NewRecorder(), secretUpload())
		if !strings.HasPrefix(printed, "context.Background") || strings.Contains(printed, "hunter2") {
			t.Errorf("printed %s", printed)
		}
	})
}

func TestAnEndFindsTheResponseThatTheRouterWasGiven(t *testing.T) {
	atEveryEnd(t, func(t *testing.T, routerFor func(sight) *httprouter.Router) {
		for _, given := range []*http.Response{nil, {StatusCode: 302}} {
			req, got := secretUpload(), new(http.Response)
			req.Response = given
			routerFor(func(_ http.ResponseWriter, req *http.Request, _ Params) { got = req.Response }).ServeHTTP(httptest.NewRecorder(), req)
			if got != given || req.Response != given {
				t.Errorf("got %v, want %v", got, given)
			}
		}
	})
}

// A watch tells which of some values have not been collected.
type watch struct{ alive sync.Map }

func watchFor[T any](w *watch, name string, value *T) {
	w.alive.Store(name, true)
	runtime.SetFinalizer(value, func(*T) { w.alive.Delete(name) })
}

func (w *watch) survivors() (names []any) {
	for giveUp := time.Now().Add(patience / 10); ; time.Sleep(time.Millisecond) {
		runtime.GC()
		names = nil
		w.alive.Range(func(name, _ any) bool {
			names = append(names, name)
			return true
		})
		if names == nil || time.Now().After(giveUp) {
			return names
		}
	}
}

func TestAKeptContextOrParamsKeepNothingAlive(t *testing.T) {
	atEveryEnd(t, func(t *testing.T, routerFor func(sight) *httprouter.Router) {
		var watched watch
		var ctx context.Context
		var params Params
		r := routerFor(func(_ http.ResponseWriter, req *http.Request, ps Params) {
			_, file, err := req.FormFile("f")
			if err != nil {
				t.Fatal(err)
			}
			watchFor(&watched, "the upload", file)
			ctx, params = context.WithoutCancel(req.Context()), ps
		})
		func() {
			w, req, body, header := httptest.NewRecorder(), secretUpload(), strings.NewReader(upload), new([4]string)
			req.Body, req.Header["Watched"] = io.NopCloser(body), header[:]
			watchFor(&watched, "the writer", w)
			watchFor(&watched, "the URL", req.URL)
			watchFor(&watched, "the body", body)
			watchFor(&watched, "the header", header)
			r.ServeHTTP(w, req)
		}()
		if alive := watched.survivors(); alive != nil || ctx == nil {
			t.Errorf("alive: %v", alive)
		}
		runtime.KeepAlive(ctx)
		runtime.KeepAlive(params)
		runtime.KeepAlive(r)
	})
}

type transportFunc func(*http.Request) (*http.Response, error)

func (f transportFunc) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

func TestAProxyIsNotTakenForARedirect(t *testing.T) {
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: "back.example"})
	proxy.Transport = transportFunc(func(req *http.Request) (*http.Response, error) {
		hops := 0
		for ; req.Response != nil; req = req.Response.Request {
			hops++
		}
		return &http.Response{StatusCode: 200, Body: io.NopCloser(strings.NewReader(fmt.Sprint(hops, " ", req.Method)))}, nil
	})
	r := httprouter.New()
	r.Mount("/end", proxy)
	r.With(httprouter.FromHTTP(func(http.Handler) http.Handler { return proxy })).Mount("/middleware", http.NotFoundHandler())
	r.Use(httprouter.AnyMethod, "/end", httprouter.FromHTTP(detaching))
	s := listen(t, r, false)
	wantResponse(t, s, "/end/a", 200, "0 GET")
	wantResponse(t, s, "/middleware/a", 200, "2 GET") // the walk ends at a request
}

func TestOwnAnswersPassOnTheRequestAsItCame(t *testing.T) {
	r := route(hinting)
	var got *http.Request
	r.Use(httprouter.AnyMethod, "/", func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			got = req
			next(w, req, ps)
		}
	})
	for request, status := range map[string]int{"PUT /a": 405, "OPTIONS /a": 200, "GET /a/b": 404} {
		method, target, _ := strings.Cut(request, " ")
		w, req := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
		if r.ServeHTTP(w, req); got != req || w.Code != status {
			t.Errorf("%s: status %d, and the rule got a copy: %t", request, w.Code, got != req)
		}
	}
}

// The race detector is the judge of this one, beside the answer.
func TestARequestWithNoBodyMayBeParsedOnAnotherGoroutine(t *testing.T) {
	for _, l := range idleLayers {
		got := make(chan string)
		r := httprouter.New()
		r.Any("/ws/:room", httprouter.FromHandler(http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
			go func() { got <- req.FormValue("name") }()
		})))
		r.Use(httprouter.AnyMethod, "/", l.mw)
		for _, http2 := range []bool{false, true} {
			if wantResponse(t, listen(t, r, http2), "/ws/a?name=ann", 200, ""); receive(t, got) != "ann" {
				t.Errorf("%s: the query is lost", l.name)
			}
		}
	}
}
