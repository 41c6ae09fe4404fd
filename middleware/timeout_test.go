package middleware_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

// observing returns a step that sends what its Next returns.
func observing(errs chan<- error) Middleware {
	return httprouter.FromSteps(func(c *Context) error {
		err := c.Next()
		errs <- err
		return err
	})
}

func TestAnErrorCrossesTimeout(t *testing.T) {
	log, records := newLog()
	errs, denied := make(chan error, 1), httprouter.Fail(403, "no")
	r := route(httprouter.Steps(func(*Context) error { return denied }),
		middleware.Logger(log), observing(errs), middleware.Timeout(patience), httprouter.FromHTTP(copying))
	wantResponse(t, listen(t, r, false), "/a", 403, "no\n")
	if err, record := receive(t, errs), receive(t, records); !errors.Is(err, denied) || record.Status != 403 {
		t.Errorf("Next returned %v, and Logger saw %d", err, record.Status)
	}
}

func TestAHandleThatOutlivesItsTimeout(t *testing.T) {
	const late = 20
	release, seen, errs := make(chan struct{}), make(chan string, late), make(chan error, late)
	steps := httprouter.Steps(func(c *Context) error {
		<-c.Request.Context().Done()
		<-release
		_, err := c.Writer.Write([]byte("late"))
		seen <- fmt.Sprint(c.Request.URL.Path == "/"+c.Params.ByName("id"), " ", err)
		return httprouter.Fail(400, "late")
	})
	r := route(func(w http.ResponseWriter, req *http.Request, ps Params) {
		if steps(w, req, ps); "/"+ps.ByName("id") != req.URL.Path {
			seen <- "the handle's own Params changed"
		} else {
			seen <- "true " + http.ErrHandlerTimeout.Error()
		}
	}, observing(errs), middleware.Timeout(time.Millisecond))
	s := listen(t, r, false)
	for i := range late {
		wantResponse(t, s, fmt.Sprint("/", i), 503, "Service Unavailable\n")
		if err := receive(t, errs); !errors.Is(err, http.ErrHandlerTimeout) {
			t.Errorf("Next returned %v", err)
		}
	}
	close(release)
	for range 2 * late {
		if got := receive(t, seen); got != "true "+http.ErrHandlerTimeout.Error() {
			t.Error(got)
		}
	}
}

func TestNextAgreesWithTheResponseWhenTheHandleEndsAtTheDeadline(t *testing.T) {
	errs := make(chan error, 1)
	r := route(func(http.ResponseWriter, *http.Request, Params) {}, observing(errs), middleware.Timeout(time.Microsecond))
	for range 2000 {
		w := httptest.NewRecorder()
		r.ServeHTTP(w, httptest.NewRequest("GET", "/a", nil))
		if err := <-errs; (w.Code == 503) != errors.Is(err, http.ErrHandlerTimeout) {
			t.Fatalf("status %d, and Next returned %v", w.Code, err)
		}
	}
}

func TestAClientThatLeftIsNoTimeout(t *testing.T) {
	errs, release := make(chan error, 1), make(chan struct{})
	defer close(release)
	ctx, cancel := context.WithCancel(context.Background())
	r := route(func(http.ResponseWriter, *http.Request, Params) {
		cancel()
		<-release
	}, observing(errs), middleware.Timeout(patience))
	r.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, "GET", "/a", nil))
	if err := <-errs; !errors.Is(err, context.Canceled) {
		t.Errorf("Next returned %v", err)
	}
}

func TestTimeoutDoesNotTakeEarlyHintsForTheStatus(t *testing.T) {
	wantResponse(t, listen(t, route(hinting, middleware.Timeout(patience)), false), "/a", 201, "")
}

func TestAPanicCrossesTimeoutUnchanged(t *testing.T) {
	r := route(explode, middleware.Timeout(patience))
	r.PanicHandler = func(w http.ResponseWriter, _ *http.Request, cause any) { fmt.Fprintf(w, "%#v", cause) }
	wantResponse(t, listen(t, r, false), "/a", 200, `"password=hunter2"`)
}

func TestHeadersFromBothSidesOfTimeoutArrive(t *testing.T) {
	outer := httprouter.FromSteps(func(c *Context) error {
		c.SetCookie(&http.Cookie{Name: "session", Value: "1"})
		c.Writer.Header().Set("Vary", "Origin")
		return c.Next()
	})
	r := route(httprouter.Steps(func(c *Context) error {
		c.SetCookie(&http.Cookie{Name: "theme", Value: "2"})
		c.Writer.Header().Add("Vary", "Accept")
		return c.Text(200, c.Writer.Header().Get("Vary"))
	}), outer, middleware.Timeout(patience))
	h := wantResponse(t, listen(t, r, false), "/a", 200, "Origin")
	if got := fmt.Sprint(h["Set-Cookie"], h["Vary"]); got != "[session=1 theme=2] [Origin Accept]" {
		t.Errorf("got %s", got)
	}
}

// The race detector is the judge of this one, beside the answer.
func TestALateHandleWritesToNothingThatIsOutside(t *testing.T) {
	release, done := make(chan struct{}), make(chan struct{})
	r := route(func(w http.ResponseWriter, req *http.Request, ps Params) {
		defer close(done)
		for i := 0; ; i++ {
			req.Header.Set(fmt.Sprint("Late", i%9), "1")
			w.Header().Set(fmt.Sprint("Late", i%9), "1")
			req.URL.Path, ps[0].Value = "/late", "late"
			req.SetPathValue("id", "late")
			select {
			case <-release:
				return
			default:
			}
		}
	}, middleware.ErrorPages(map[int]http.Handler{503: http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, req.URL.Path, req.PathValue("id"), req.Header["Late1"])
	})}), middleware.Timeout(5*time.Millisecond))
	r.SetPathValues = true
	h := wantResponse(t, listen(t, r, false), "/a", 503, "/aa[]")
	close(release)
	if receive(t, done); h["Late1"] != nil {
		t.Errorf("headers %v", h)
	}
}

func TestAClientThatStallsInItsBodyGetsThe503(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	reading := httprouter.Steps(func(c *Context) error { return c.BindJSON(new(any)) })
	readingAfter := httprouter.FromSteps(func(c *Context) error { return errors.Join(c.Next(), c.BindJSON(new(any))) })
	for name, r := range map[string]http.Handler{
		"with a step that reads after it":  route(reading, readingAfter, httprouter.FromHTTP(copying), middleware.Timeout(20*time.Millisecond)),
		"while it is read":                 route(reading, middleware.Timeout(20*time.Millisecond)),
		"behind a writer with no deadline": route(reading, httprouter.FromHTTP(copying), middleware.Timeout(20*time.Millisecond)),
		"behind two":                       route(reading, middleware.Timeout(patience), middleware.Timeout(20*time.Millisecond)),
		"that nobody reads":                route(func(http.ResponseWriter, *http.Request, Params) { <-release }, middleware.Timeout(20*time.Millisecond)),
	} {
		conn, err := net.Dial("tcp", listen(t, r, false).Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		_ = conn.SetDeadline(time.Now().Add(patience))
		fmt.Fprint(conn, "POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n{")
		if res, err := http.ReadResponse(bufio.NewReader(conn), nil); err != nil || res.StatusCode != 503 {
			t.Errorf("%s: got %v, %v", name, res, err)
		}
		conn.Close()
	}
}

// The read is interrupted through every Timeout outside, also one that saw no body.
func TestAStalledBodyThatWasHiddenFromATimeoutEndsItsConnection(t *testing.T) {
	var body io.ReadCloser
	swapBody := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			own := req.WithContext(req.Context())
			own.Body, body = body, req.Body
			next(w, own, ps)
		}
	}
	body = http.NoBody
	reading := func(_ http.ResponseWriter, req *http.Request, _ Params) { _, _ = io.Copy(io.Discard, req.Body) }
	r := route(reading, swapBody, middleware.Timeout(patience), swapBody, middleware.Timeout(20*time.Millisecond))
	conn, err := net.Dial("tcp", listen(t, r, false).Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(patience))
	fmt.Fprint(conn, "POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n{")
	if got, err := io.ReadAll(conn); err != nil || !strings.HasPrefix(string(got), "HTTP/1.1 503") {
		t.Errorf("got %q, %v; want a 503, and then the end", got, err)
	}
}

// defaultLog collects the records of slog.Default until the test ends.
func defaultLog(t *testing.T) records {
	log, records := newLog()
	previous := slog.Default()
	slog.SetDefault(log)
	t.Cleanup(func() { slog.SetDefault(previous) })
	return records
}

func TestAClientThatHangsUpIsA499(t *testing.T) {
	errorLog := defaultLog(t)
	for _, http2 := range []bool{false, true} {
		for _, inside := range []Middleware{httprouter.FromSteps((*Context).Next), middleware.Timeout(patience)} {
			log, records := newLog()
			ctx, hangUp := context.WithCancel(context.Background())
			done := make(chan struct{})
			steps := httprouter.Steps(func(c *Context) error {
				hangUp()
				<-c.Request.Context().Done()
				return fmt.Errorf("query: %w", c.Request.Context().Err())
			})
			s := listen(t, route(func(w http.ResponseWriter, req *http.Request, ps Params) {
				defer close(done)
				steps(w, req, ps)
			}, middleware.Logger(log), httprouter.FromSteps((*Context).Next), inside), http2)
			req, _ := http.NewRequestWithContext(ctx, "GET", s.URL+"/a", nil)
			_, _ = s.Client().Do(req)
			receive(t, done)
			if got := receive(t, records); got.Status != 499 || len(errorLog) > 0 {
				t.Errorf("HTTP/2 %t: logged %+v, and %d errors", http2, got, len(errorLog))
			}
		}
	}
}

func TestAPanicAfterThe503IsLogged(t *testing.T) {
	errorLog := defaultLog(t)
	r := route(func(w http.ResponseWriter, req *http.Request, ps Params) {
		<-req.Context().Done()
		explode(w, req, ps)
	}, middleware.Timeout(time.Millisecond))
	wantResponse(t, listen(t, r, false), "/a", 503, "Service Unavailable\n")
	if got := receive(t, errorLog); !strings.Contains(got.Stack, "middleware_test.explode") {
		t.Errorf("logged %+v", got)
	}
}

func TestAnUploadThatMeetsReadTimeoutIsNoClientThatLeft(t *testing.T) {
	timeout := middleware.Timeout(patience)
	for _, mw := range [][]Middleware{{timeout}, {timeout, httprouter.FromHTTP(copying), timeout}} {
		s := httptest.NewUnstartedServer(route(func(w http.ResponseWriter, req *http.Request, _ Params) {
			if _, err := io.ReadAll(req.Body); err != nil {
				w.WriteHeader(http.StatusRequestTimeout)
			}
		}, mw...))
		s.Config.ReadTimeout = 100 * time.Millisecond
		s.Start()
		conn, err := net.Dial("tcp", s.Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		_ = conn.SetDeadline(time.Now().Add(patience))
		fmt.Fprint(conn, "POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n{")
		if res, err := http.ReadResponse(bufio.NewReader(conn), nil); err != nil || res.StatusCode != 408 && res.StatusCode != 503 {
			t.Errorf("behind %d layers: got %v, %v", len(mw), res, err)
		}
		conn.Close()
		s.Close()
	}
}

func TestAnUndeclaredTrailerCrossesTimeout(t *testing.T) {
	timeout := middleware.Timeout(patience)
	for _, http2 := range []bool{false, true} {
		res, body, err := fetch(listen(t, route(func(w http.ResponseWriter, _ *http.Request, _ Params) {
			fmt.Fprint(w, "body")
			w.Header().Set(http.TrailerPrefix+"Sum", "1")
		}, timeout, middleware.Logger(quiet), timeout), http2), "/a")
		if err != nil || body != "body" || res.Trailer.Get("Sum") != "1" || res.Header.Get("Sum") != "" {
			t.Errorf("HTTP/2 %t: got %v, %q, %v", http2, res, body, err)
		}
	}
}
