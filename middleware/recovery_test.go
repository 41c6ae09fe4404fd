package middleware_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

func explode(w http.ResponseWriter, _ *http.Request, _ Params) {
	w.Header().Set("Content-Encoding", "gzip")
	panic("password=hunter2")
}

func halfThenPanic(w http.ResponseWriter, _ *http.Request, _ Params) {
	fmt.Fprint(w, "half")
	w.(http.Flusher).Flush()
	panic("boom")
}

func TestRecoveryLogsTheStackOfTheHandle(t *testing.T) {
	timeout := middleware.Timeout(patience)
	for _, between := range [][]Middleware{nil, {timeout}, {httprouter.FromHTTP(copying), timeout, timeout}} {
		log, records := newLog()
		s := listen(t, route(explode, append([]Middleware{middleware.Recovery(log)}, between...)...), false)
		wantResponse(t, s, "/a", 500, "Internal Server Error\n")
		if got := receive(t, records); got.Panic != "password=hunter2" || !strings.Contains(got.Stack, "middleware_test.explode") {
			t.Errorf("behind %d more: got %+v", len(between), got)
		}
	}
}

func TestAPanicAfterHalfABodyIsAnErrorAtTheClient(t *testing.T) {
	log, _ := newLog()
	for _, http2 := range []bool{false, true} {
		for _, onPanic := range []func(http.ResponseWriter, *http.Request, any){nil, func(http.ResponseWriter, *http.Request, any) {}} {
			r := route(halfThenPanic, middleware.Recovery(log))
			r.PanicHandler = onPanic
			if _, body, err := fetch(listen(t, r, http2), "/a"); err == nil {
				t.Errorf("HTTP/2 %t, PanicHandler %t: %q passed for whole", http2, onPanic != nil, body)
			}
		}
	}
}

func TestRecoveryClosesAHijackedConnection(t *testing.T) {
	log, _ := newLog()
	s := listen(t, route(func(w http.ResponseWriter, _ *http.Request, _ Params) {
		_, _, _ = http.NewResponseController(w).Hijack()
		panic("boom")
	}, middleware.Recovery(log)), false)
	if _, _, err := fetch(s, "/a"); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestRecoveryLetsAnAbortThrough(t *testing.T) {
	log, records := newLog()
	abort := func(http.ResponseWriter, *http.Request, Params) { panic(http.ErrAbortHandler) }
	s := listen(t, route(abort, middleware.Recovery(log), middleware.Timeout(patience)), false)
	if _, _, err := fetch(s, "/a"); err == nil || len(records) > 0 {
		t.Errorf("got %v and %d records", err, len(records))
	}
}

func TestNextReturnsAnErrorForAPanicThatWasAnswered(t *testing.T) {
	errorLog, errs := defaultLog(t), make(chan error, 1)
	wantResponse(t, listen(t, route(explode, observing(errs), middleware.Recovery(nil)), false), "/a", 500, "Internal Server Error\n")
	if err := receive(t, errs); !strings.Contains(fmt.Sprint(err), "hunter2") || len(errorLog) != 1 {
		t.Errorf("Next returned %v, and %d errors were logged", err, len(errorLog))
	}
}

func TestAFailureIsNotCachedAsTheAnswerWouldHaveBeen(t *testing.T) {
	defaultLog(t)
	caching := func(value string) httprouter.Step {
		return func(c *Context) error {
			c.Writer.Header().Set("Cache-Control", value)
			return c.Next()
		}
	}
	for _, end := range []httprouter.Step{func(*Context) error { panic("boom") }, func(*Context) error { return io.EOF }} {
		for _, c := range []struct{ outer, inner, want string }{
			{"", "max-age=31536000", ""}, {"private", "max-age=31536000", "private"}, {"", "no-store", "no-store"},
		} {
			mw := []Middleware{httprouter.FromSteps((*Context).Next), middleware.Recovery(nil)}
			if c.outer != "" {
				mw[0] = httprouter.FromSteps(caching(c.outer))
			}
			s := listen(t, route(httprouter.Steps(caching(c.inner), end), mw...), false)
			if got := wantResponse(t, s, "/a", 500, "Internal Server Error\n").Get("Cache-Control"); got != c.want {
				t.Errorf("%+v: got %q", c, got)
			}
		}
	}
}
