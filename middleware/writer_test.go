package middleware_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"net/textproto"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// throughEach runs a test behind each user of the writer wrapper, behind all of
// them, and behind none, which shows what the test should expect.
func throughEach(t *testing.T, test func(t *testing.T, mw ...Middleware)) {
	log, _ := newLog()
	pages := middleware.ErrorPages(map[int]http.Handler{500: http.NotFoundHandler()})
	steps := httprouter.FromSteps((*Context).Next)
	for name, mw := range map[string][]Middleware{
		"none":       nil,
		"Logger":     {middleware.Logger(log)},
		"Recovery":   {middleware.Recovery(log)},
		"ErrorPages": {pages},
		"FromSteps":  {steps},
		"all":        {middleware.Logger(log), pages, middleware.Recovery(log), steps},
	} {
		t.Run(name, func(t *testing.T) { test(t, mw...) })
	}
}

func TestEventsFlush(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		for _, http2 := range []bool{false, true} {
			s := listen(t, route(func(w http.ResponseWriter, req *http.Request, _ Params) {
				fmt.Fprintln(w, "data: one")
				w.(http.Flusher).Flush()
				fmt.Fprintln(w, "data:", http.NewResponseController(w).Flush())
				_ = http.NewResponseController(w).Flush()
				<-req.Context().Done()
			}, mw...), http2)
			res, err := s.Client().Get(s.URL + "/events")
			if err != nil {
				t.Fatal(err)
			}
			events := bufio.NewScanner(res.Body)
			for _, want := range []string{"data: one", "data: <nil>"} {
				if events.Scan(); events.Text() != want {
					t.Errorf("got %q, %v", events.Text(), events.Err())
				}
			}
			res.Body.Close()
		}
	})
}

func hijacking(w http.ResponseWriter, _ *http.Request, _ Params) {
	hijacker, ok := w.(http.Hijacker)
	if !ok {
		fmt.Fprint(w, "no Hijacker")
		return
	}
	conn, _, err := hijacker.Hijack()
	if err != nil {
		panic(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "HTTP/1.1 202 Accepted\r\nConnection: close\r\n\r\nhijacked")
}

func TestHijackingIsOfferedWhereItWorks(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		wantResponse(t, listen(t, route(hijacking, mw...), false), "/a", 202, "hijacked")
		wantResponse(t, listen(t, route(hijacking, mw...), true), "/a", 200, "no Hijacker")
	})
}

func hinting(w http.ResponseWriter, _ *http.Request, _ Params) {
	w.WriteHeader(http.StatusEarlyHints)
	w.WriteHeader(http.StatusCreated)
}

func TestEarlyHintsAreNotTheFinalStatus(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		s, hint := listen(t, route(hinting, mw...), false), 0
		ctx := httptrace.WithClientTrace(context.Background(), &httptrace.ClientTrace{
			Got1xxResponse: func(status int, _ textproto.MIMEHeader) error { hint = status; return nil },
		})
		req, _ := http.NewRequestWithContext(ctx, "GET", s.URL+"/a", nil)
		res, err := s.Client().Do(req)
		if err != nil {
			t.Fatal(err)
		}
		if res.Body.Close(); hint != 103 || res.StatusCode != 201 {
			t.Errorf("got %d, then %d", hint, res.StatusCode)
		}
	})
}

func TestDeadlinesWork(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		failures := make(chan error, 2)
		s := listen(t, route(func(w http.ResponseWriter, req *http.Request, _ Params) {
			control, past := http.NewResponseController(w), time.Now().Add(-time.Second)
			_ = control.SetReadDeadline(past)
			_, err := io.ReadAll(req.Body)
			failures <- err
			_ = control.SetWriteDeadline(past)
			failures <- control.Flush()
		}, mw...), false)
		conn, err := net.Dial("tcp", s.Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		fmt.Fprint(conn, "POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n")
		for range 2 {
			if err := receive(t, failures); !errors.Is(err, os.ErrDeadlineExceeded) {
				t.Errorf("got %v", err)
			}
		}
	})
}

// readerFromSpy notes whether a body came to it as a reader.
type readerFromSpy struct {
	*httptest.ResponseRecorder
	used bool
}

func (s *readerFromSpy) ReadFrom(src io.Reader) (int64, error) {
	s.used = true
	return io.Copy(s.ResponseRecorder, src)
}

func copyingBody(w http.ResponseWriter, _ *http.Request, _ Params) {
	_, _ = io.Copy(w, io.LimitReader(strings.NewReader("<html>"), 6))
}

func TestReadFromReachesTheWriterBelow(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		spy := &readerFromSpy{ResponseRecorder: httptest.NewRecorder()}
		route(copyingBody, mw...).ServeHTTP(spy, httptest.NewRequest("GET", "/a", nil))
		if !spy.used || spy.Body.String() != "<html>" {
			t.Errorf("ReadFrom used: %t, body %q", spy.used, spy.Body)
		}
		for _, http2 := range []bool{false, true} {
			header := wantResponse(t, listen(t, route(copyingBody, mw...), http2), "/a", 200, "<html>")
			if got := header.Get("Content-Type"); !strings.HasPrefix(got, "text/html") {
				t.Errorf("sniffed %q", got)
			}
		}
	})
}

func TestAStatusWithNoBodyIsNoError(t *testing.T) {
	for _, http2 := range []bool{false, true} {
		for _, status := range []int{204, 304} {
			errs := make(chan error, 1)
			s := listen(t, route(httprouter.Steps(func(c *Context) error {
				if c.Params.ByName("id") == "json" {
					return c.JSON(status, nil)
				}
				return c.Text(status, "")
			}), observing(errs)), http2)
			for _, path := range []string{"/json", "/text"} {
				wantResponse(t, s, path, status, "")
				if err := receive(t, errs); err != nil {
					t.Errorf("%s, %d, HTTP/2 %t: %v", path, status, http2, err)
				}
			}
		}
	}
}

func TestAWriterOffersWhatTheServersDoes(t *testing.T) {
	throughEach(t, func(t *testing.T, mw ...Middleware) {
		r := route(func(w http.ResponseWriter, _ *http.Request, _ Params) {
			notifier, notifies := w.(interface{ CloseNotify() <-chan bool })
			_, pushes := w.(http.Pusher)
			fmt.Fprint(w, notifies && notifier.CloseNotify() != nil, pushes)
		}, mw...)
		wantResponse(t, listen(t, r, false), "/a", 200, "true false")
		wantResponse(t, listen(t, r, true), "/a", 200, "true true")
	})
}
