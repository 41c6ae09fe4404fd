package httprouter_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// captureLog collects the default logger's records until the test ends.
func captureLog(t *testing.T) *bytes.Buffer {
	var log bytes.Buffer
	previous := slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	t.Cleanup(func() { slog.SetDefault(previous) })
	return &log
}

// serveSteps runs steps as the route /:id, inside mw.
func serveSteps(req *http.Request, mw []Middleware, steps ...httprouter.Step) *httptest.ResponseRecorder {
	r := &httprouter.Router{ReuseParams: true}
	r.With(mw...).Handle(req.Method, "/:id", httprouter.Steps(steps...))
	return record(r, req)
}

func get() *http.Request { return httptest.NewRequest("GET", "/7", nil) }

func failing(err error) httprouter.Step { return func(*Context) error { return err } }

func TestStepsRunOnlyThroughNext(t *testing.T) {
	var ran []string
	step := func(name string, calls int) httprouter.Step {
		return func(c *Context) error {
			ran = append(ran, name)
			for range calls {
				_ = c.Next()
			}
			return nil
		}
	}
	serveSteps(get(), []Middleware{httprouter.FromSteps(step("a", 2))}, step("b", 2), step("guard", 0), step("guarded", 1))
	if !slices.Equal(ran, []string{"a", "b", "guard"}) {
		t.Errorf("ran %v", ran)
	}
}

func TestAStepThatRecoversCannotPassTheOneThatPanicked(t *testing.T) {
	w := serveSteps(get(), nil,
		func(c *Context) error {
			_ = panicOf(func() { _ = c.Next() })
			return errors.Join(c.Next(), c.Text(500, "recovered"))
		},
		func(*Context) error { panic("in the guard") },
		func(c *Context) error { return c.Text(200, "guarded") })
	wantResponse(t, w, 500, "recovered")
}

type listError []string

func (listError) Error() string { return "password=hunter2" }

func TestAnErrorIsAnsweredOnceAndReachesOuterSteps(t *testing.T) {
	for _, c := range []struct {
		err          error
		status, logs int
		body         string
	}{
		{httprouter.Fail(403, "<b>no</b>"), 403, 0, "<b>no</b>\n"},
		{fmt.Errorf("password=hunter2: %w", httprouter.Fail(404, "")), 404, 0, "Not Found\n"},
		{errors.New("password=hunter2"), 500, 1, "Internal Server Error\n"},
		{listError{"a"}, 500, 1, "Internal Server Error\n"},
		{httprouter.Fail(0, "password=hunter2"), 500, 1, "Internal Server Error\n"},
		{httprouter.Fail(103, "password=hunter2"), 500, 1, "Internal Server Error\n"},
	} {
		log := captureLog(t)
		var seen []string
		outer := httprouter.FromSteps(func(ctx *Context) error {
			err := ctx.Next()
			seen = append(seen, fmt.Sprint(ctx.Status(), err))
			return err
		})
		w := serveSteps(get(), []Middleware{outer, mark("native"), httprouter.FromHTTP(seeing("http")), outer}, failing(c.err))
		wantResponse(t, w, c.status, c.body)
		wantText(t, w.Header().Get("Content-Type"), "text/plain")
		if want := fmt.Sprint(c.status, c.err); !slices.Equal(seen, []string{want, want}) {
			t.Errorf("the outer steps saw %q, want %q twice", seen, want)
		}
		if got := strings.Count(log.String(), "hunter2"); got != c.logs {
			t.Errorf("%v was logged %d times, want %d", c.err, got, c.logs)
		}
	}
}

func TestAStepMayHandleTheErrorOfThoseInside(t *testing.T) {
	var outermost error
	w := serveSteps(get(), []Middleware{httprouter.FromSteps(func(c *Context) error {
		outermost = c.Next()
		return nil
	})}, func(c *Context) error {
		return c.Text(200, fmt.Sprint("handled ", c.Next(), ", again ", c.Next()))
	}, failing(io.EOF))
	if wantResponse(t, w, 200, "handled EOF, again EOF"); outermost != nil {
		t.Errorf("the outermost step got %v", outermost)
	}
}

func TestAnErrorAfterTheResponseBeganIsOnlyLogged(t *testing.T) {
	log := captureLog(t)
	render := httprouter.OnError(func(*Context, error) { t.Error("rendered too late") })
	w := serveSteps(get(), []Middleware{render}, func(c *Context) error { return errors.Join(c.Text(201, "half"), io.EOF) })
	wantResponse(t, w, 201, "half")
	wantText(t, log.String(), "error=EOF", "route=/:id")
}

func TestAnErrorDropsTheHeadersOfTheBodyItReplaces(t *testing.T) {
	w := serveSteps(get(), nil, func(c *Context) error {
		c.Writer.Header().Set("Content-Encoding", "gzip")
		c.Writer.Header().Set("Retry-After", "1")
		c.Writer = discard(c.Writer.Header())
		return httprouter.Fail(429, "slow down")
	})
	if wantResponse(t, w, 429, "slow down\n"); w.Header().Get("Content-Encoding") != "" || w.Header().Get("Retry-After") != "1" {
		t.Errorf("headers %v", w.Header())
	}
}

func TestTheInnermostOnErrorAnswers(t *testing.T) {
	log := captureLog(t)
	render := func(name string) Middleware {
		return httprouter.OnError(func(c *Context, err error) { _ = c.Text(418, fmt.Sprint(name, " ", err, " ", c.Params)) })
	}
	relay := httprouter.FromSteps((*Context).Next)
	wantResponse(t, serveSteps(get(), []Middleware{render("outer"), relay, render("inner")}, failing(io.EOF)), 418, "inner EOF [{id 7}]")
	wantResponse(t, serveSteps(get(), []Middleware{render("outer"), httprouter.FromSteps(failing(io.EOF)), render("inner")}, failing(nil)), 418, "outer EOF [{id 7}]")
	if log.Len() > 0 {
		t.Errorf("logged %s", log)
	}
	silent := httprouter.OnError(func(*Context, error) {})
	wantResponse(t, serveSteps(get(), []Middleware{silent}, failing(httprouter.Fail(409, "taken"))), 409, "taken\n")
}

func TestSetReachesAllThatRunsFurtherIn(t *testing.T) {
	type user struct{}
	set := httprouter.FromSteps(func(c *Context) error {
		c.Set(user{}, "ann")
		return c.Next()
	})
	native := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			fmt.Fprint(w, req.Context().Value(user{}), " ")
			next(w, req, ps)
		}
	}
	w := serveSteps(get(), []Middleware{set, native, httprouter.FromHTTP(seeing("http"))}, func(c *Context) error {
		_, err := fmt.Fprintf(c.Writer, "%v %v %v", c.Get(user{}), c.Get(testKey{}), c.Get(0))
		return err
	})
	wantResponse(t, w, 200, "ann ann http <nil>")
}

func TestAKeptContextNeverChanges(t *testing.T) {
	r := &httprouter.Router{ReuseParams: true}
	var kept []*Context
	keep := func(c *Context) error {
		kept = append(kept, c)
		return c.Next()
	}
	r.With(httprouter.FromSteps(keep)).GET("/:id", httprouter.Steps(keep))
	for i := range 10 {
		record(r, newRequest("GET", fmt.Sprint("/", i)))
	}
	for i, c := range kept {
		if id, _ := c.PathValue("id").Int64(); id != int64(i/2) || c.Request.URL.Path != fmt.Sprint("/", id) {
			t.Errorf("Context %d now has %v", i, c.Params)
		}
	}
}

func TestResponses(t *testing.T) {
	w := serveSteps(get(), nil, func(c *Context) error {
		if err := c.JSON(200, make(chan int)); err == nil || c.Status() != 0 || len(c.Writer.Header()) != 0 {
			t.Errorf("a failed encoding gave %v, status %d, headers %v", err, c.Status(), c.Writer.Header())
		}
		c.SetCookie(&http.Cookie{Name: "a", Value: "b"})
		return c.JSON(201, map[string]string{"a": "<"})
	})
	wantResponse(t, w, 201, `{"a":"\u003c"}`+"\n")
	wantText(t, fmt.Sprint(w.Header()), "application/json", "a=b")

	w = serveSteps(get(), nil, func(c *Context) error { return c.Text(200, "<html>") })
	wantText(t, fmt.Sprint(w.Header()), "text/plain; charset=utf-8", "nosniff")
}

func TestAContextCanBeMadeByHandToTestAStep(t *testing.T) {
	w := httptest.NewRecorder()
	c := &Context{Writer: w, Request: get(), Params: Params{{"id", "7"}}}
	id, err := c.PathValue("id").Text()
	if err := errors.Join(err, c.Next(), c.Text(200, id)); err != nil {
		t.Error(err)
	}
	wantResponse(t, w, 200, "7")
}

func TestBadStepsPanic(t *testing.T) {
	wantPanic(t, func() { httprouter.Steps() }, "Steps: no steps")
	wantPanic(t, func() { httprouter.FromSteps(failing(nil), nil) }, "FromSteps: nil step")
	wantPanic(t, func() { httprouter.OnError(nil) }, "OnError: nil")
}

func TestErrorsThatTheClientCaused(t *testing.T) {
	log := captureLog(t)
	tooLong := func(c *Context) error {
		_, _, err := c.Request.FormFile("f")
		return err
	}
	limitTo := func(n int64) Middleware {
		return httprouter.FromHTTP(func(next http.Handler) http.Handler { return http.MaxBytesHandler(next, n) })
	}
	limit, long := limitTo(500), strings.Repeat("x", 1000)
	wantResponse(t, serveSteps(uploadOf(long), []Middleware{limitTo(10)}, show(readFile)), 413, "the body is larger than 10 bytes\n")
	asJSON := httprouter.OnError(func(c *Context, err error) {
		var public *httprouter.StatusError
		if errors.As(err, &public) {
			_ = c.JSON(public.Status, public.Message)
		}
	})
	wantResponse(t, serveSteps(uploadOf(long), []Middleware{limit}, tooLong), 413, "the body is larger than 500 bytes\n")
	wantResponse(t, serveSteps(uploadOf(long), []Middleware{asJSON, limit}, tooLong), 413, `"the body is larger than 500 bytes"`+"\n")

	gone, cancel := context.WithCancel(context.Background())
	cancel()
	cancelled := failing(fmt.Errorf("query: %w", context.Canceled))
	if w := serveSteps(get().WithContext(gone), []Middleware{httprouter.FromSteps((*Context).Next)}, cancelled); w.Code != 499 || log.Len() > 0 {
		t.Errorf("got %d, and logged %s", w.Code, log)
	}

	// A context that the service cancelled by itself is the service's fault.
	cancelling := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(w, req.WithContext(gone))
	}))
	if w := serveSteps(get(), []Middleware{cancelling}, cancelled); w.Code != 500 || log.Len() == 0 {
		t.Errorf("got %d, and logged %s", w.Code, log)
	}
}

func TestAnErrorCrossesMiddlewareThatDropsTheContext(t *testing.T) {
	var got error
	w := serveSteps(get(), []Middleware{
		httprouter.OnError(func(c *Context, _ error) { _ = c.Text(418, "rendered") }),
		httprouter.FromSteps(func(c *Context) error {
			got = c.Next()
			return got
		}),
		httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req.WithContext(context.Background()))
		})),
	}, failing(io.EOF))
	if wantResponse(t, w, 418, "rendered"); !errors.Is(got, io.EOF) {
		t.Errorf("Next returned %v", got)
	}
}

func TestTheErrorOfARequestThatAHandleMakesStaysWithIt(t *testing.T) {
	var got error
	r := httprouter.New()
	r.Use(anyMethod, "/orders", httprouter.FromSteps(func(c *Context) error {
		got = c.Next()
		return got
	}))
	missing := httprouter.Steps(failing(httprouter.Fail(404, "")))
	r.GET("/users/:id", missing)
	var own func(*http.Request) (http.Handler, *http.Request)
	r.GET("/orders/:id", func(w http.ResponseWriter, req *http.Request, _ Params) {
		wantResponse(t, record(own(req)), 404, "Not Found\n")
		fmt.Fprint(w, "done")
	})
	for name, makeOwn := range map[string]func(*http.Request) (http.Handler, *http.Request){
		"a new request": func(req *http.Request) (http.Handler, *http.Request) {
			return r, httptest.NewRequestWithContext(req.Context(), "GET", "/users/7", nil)
		},
		"a clone": func(req *http.Request) (http.Handler, *http.Request) {
			clone := req.Clone(req.Context())
			clone.URL.Path = "/users/7"
			return r, clone
		},
		"with no router": func(req *http.Request) (http.Handler, *http.Request) {
			direct := func(w http.ResponseWriter, req *http.Request) { missing(w, req, nil) }
			return http.HandlerFunc(direct), httptest.NewRequestWithContext(req.Context(), "GET", "/", nil)
		},
	} {
		own = makeOwn
		if wantResponse(t, record(r, httptest.NewRequest("GET", "/orders/1", nil)), 200, "done"); got != nil {
			t.Errorf("%s: Next returned %v", name, got)
		}
	}
}

func TestAnErrorCrossesMiddlewareThatChangesBothPathAndWriter(t *testing.T) {
	var got error
	serveSteps(get(), []Middleware{
		httprouter.FromSteps(func(c *Context) error {
			got = c.Next()
			return nil
		}),
		httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			w.WriteHeader(record(http.StripPrefix("/", next), req).Code)
		})),
	}, failing(httprouter.Fail(409, "")))
	wantText(t, fmt.Sprint(got), "409")
}
