package middleware_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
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
