package features

// Where layers meet a form that is parsed, edited or read twice.

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
)

var silentLog = slog.New(slog.NewTextHandler(io.Discard, nil))

func idleHTTP(next http.Handler) http.Handler { return next }

// layersThatDoNothing returns layers that change nothing, and pass on a copy of the request.
func layersThatDoNothing() map[string]Middleware {
	return map[string]Middleware{
		"Logger":    middleware.Logger(silentLog),
		"Recovery":  middleware.Recovery(silentLog),
		"OnError":   httprouter.OnError(func(*Context, error) {}),
		"FromSteps": httprouter.FromSteps((*Context).Next),
		"FromHTTP":  httprouter.FromHTTP(idleHTTP),
		"Timeout":   middleware.Timeout(time.Minute),
	}
}

func encodedPost(target, body string) *http.Request {
	req := httptest.NewRequest("POST", target, strings.NewReader(body))
	req.Header.Set("Content-Type", urlEncoded)
	return req
}

// uploadBody returns a form with the field "title" and a small file.
func uploadBody() (body *bytes.Buffer, contentType string) {
	body = new(bytes.Buffer)
	form := multipart.NewWriter(body)
	_ = form.WriteField("title", "hello")
	file, _ := form.CreateFormFile("file", "a.bin")
	_, _ = file.Write(make([]byte, 4096))
	form.Close()
	return body, form.FormDataContentType()
}

func uploadPost(target string) *http.Request {
	body, contentType := uploadBody()
	req := httptest.NewRequest("POST", target, body)
	req.Header.Set("Content-Type", contentType)
	return req
}

type statusHook struct {
	http.ResponseWriter
	call func()
}

func (w statusHook) WriteHeader(status int) {
	w.call()
	w.ResponseWriter.WriteHeader(status)
}

func TestAFormParsedOnTheOuterRequestDuringNextStays(t *testing.T) {
	for name, layer := range layersThatDoNothing() {
		for _, h2 := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/h2=", h2), func(t *testing.T) {
				dir := t.TempDir()
				t.Setenv("TMPDIR", dir)
				r := httprouter.New()
				r.With(layer).POST("/up", func(w http.ResponseWriter, _ *http.Request, _ Params) { w.WriteHeader(403) })
				title := make(chan string, 1)
				s := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
					r.ServeHTTP(statusHook{w, func() { _ = req.ParseMultipartForm(1) }}, req)
					title <- req.FormValue("title")
				}))
				s.EnableHTTP2 = h2
				s.StartTLS()
				defer s.Close()
				body, contentType := uploadBody()
				res, err := s.Client().Post(s.URL+"/up", contentType, body)
				if err != nil {
					t.Fatal(err)
				}
				res.Body.Close()
				if got := <-title; got != "hello" {
					t.Errorf("after next, title is %q", got)
				}
				for range 30 {
					if left, _ := os.ReadDir(dir); len(left) == 0 {
						return
					}
					time.Sleep(10 * time.Millisecond)
				}
				t.Error("the upload is left on disk")
			})
		}
	}
}

func TestSetKeepsAFormParsedOnTheEarlierRequest(t *testing.T) {
	r := httprouter.New()
	r.POST("/", httprouter.Steps(func(c *Context) error {
		req := c.Request
		c.Set(testKey{}, 1)
		return c.Text(200, req.FormValue("title"))
	}))
	req := encodedPost("/", "title=hello")
	r.ServeHTTP(httptest.NewRecorder(), req)
	if got := req.FormValue("title"); got != "hello" {
		t.Errorf("after next, title is %q", got)
	}
}

func TestAFormParsedBehindAnyOneLayerIsSeenAfterNext(t *testing.T) {
	for name, layer := range layersThatDoNothing() {
		r := httprouter.New()
		r.With(layer).POST("/", func(_ http.ResponseWriter, req *http.Request, _ Params) { _ = req.ParseForm() })
		req := encodedPost("/", "title=hello")
		r.ServeHTTP(httptest.NewRecorder(), req)
		if got := req.FormValue("title"); got != "hello" {
			t.Errorf("%s: after next, title is %q", name, got)
		}
	}
}

func TestADeletedQueryFieldStaysDeletedWhenAStepReadsAnUpload(t *testing.T) {
	var got string
	r := httprouter.New()
	r.With(httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			_ = req.ParseForm()
			req.Form.Del("role")
			req.Form.Set("user", "ann")
			next.ServeHTTP(w, req)
		})
	})).POST("/", httprouter.Steps(func(c *Context) error {
		_, err := c.FormFile("file")
		got = c.Request.FormValue("role") + "," + c.Request.FormValue("user")
		return err
	}))
	r.ServeHTTP(httptest.NewRecorder(), uploadPost("/?role=admin&user=root"))
	if got != ",ann" {
		t.Errorf("role,user is %q, want %q", got, ",ann")
	}
}

func TestADeletedFieldStaysDeletedBehindALimitAfterBindJSON(t *testing.T) {
	var got string
	r := httprouter.New()
	r.With(httprouter.FromSteps(func(c *Context) error {
		if c.BindJSON(new(any)) != nil {
			c.FormValue("token")
		}
		return c.Next()
	}), httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			req.Form.Del("role")
			req.PostForm.Del("role")
			http.MaxBytesHandler(next, 1<<20).ServeHTTP(w, req)
		})
	})).POST("/", httprouter.Steps(func(c *Context) (err error) {
		got, err = c.FormValue("role").Or("").Text()
		return err
	}))
	r.ServeHTTP(httptest.NewRecorder(), encodedPost("/", "token=t&role=admin"))
	if got != "" {
		t.Errorf("role is %q", got)
	}
}

func TestASecondCallOfNextGetsWhatTheFirstRead(t *testing.T) {
	twice := func(before func(*http.Request)) Middleware {
		return httprouter.FromHTTP(func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				before(req)
				next.ServeHTTP(httptest.NewRecorder(), req.Clone(req.Context()))
				next.ServeHTTP(w, req.Clone(req.Context()))
			})
		})
	}
	var got []string
	read := func(req *http.Request) {
		_ = req.ParseMultipartForm(1 << 20)
		got = append(got, req.FormValue("title"))
	}
	for name, r := range map[string]func(*httprouter.Router){
		"in the next FromHTTP": func(r *httprouter.Router) {
			r.With(twice(func(*http.Request) {}), httprouter.FromHTTP(func(next http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
					read(req)
					next.ServeHTTP(w, req)
				})
			})).POST("/", nop)
		},
		"after ParseForm": func(r *httprouter.Router) {
			r.With(twice(func(req *http.Request) { _ = req.ParseForm() })).
				POST("/", func(_ http.ResponseWriter, req *http.Request, _ Params) { read(req) })
		},
	} {
		router := httprouter.New()
		r(router)
		got = nil
		router.ServeHTTP(httptest.NewRecorder(), uploadPost("/"))
		if fmt.Sprint(got) != "[hello hello]" {
			t.Errorf("%s: the two calls read %q", name, got)
		}
	}
}

// This needs -race.
func TestTwoCallsOfNextAtOnceMayReadTheFormBehindFromHTTPsInARow(t *testing.T) {
	hedge := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
			var calls sync.WaitGroup
			for range 2 {
				calls.Add(1)
				go func() {
					defer calls.Done()
					next.ServeHTTP(httptest.NewRecorder(), req)
				}()
			}
			calls.Wait()
		})
	})
	r := httprouter.New()
	r.With(hedge, httprouter.FromHTTP(idleHTTP)).POST("/", httprouter.Steps(func(c *Context) error {
		_, err := c.FormValue("title").Text()
		return err
	}))
	for range 2000 {
		r.ServeHTTP(httptest.NewRecorder(), encodedPost("/", "title=hello"))
	}
}

// This needs -race.
func TestALateFromHTTPInARowMayParseTheForm(t *testing.T) {
	started, done := make(chan struct{}), make(chan struct{})
	detach := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			go func() {
				defer close(done)
				next.ServeHTTP(httptest.NewRecorder(), req)
			}()
			<-started
		})
	})
	parse := httprouter.FromHTTP(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			close(started)
			time.Sleep(10 * time.Millisecond)
			_ = req.ParseForm()
			next.ServeHTTP(w, req)
		})
	})
	r := httprouter.New()
	r.With(detach, parse).POST("/", nop)
	r.ServeHTTP(httptest.NewRecorder(), encodedPost("/", "title=hello"))
	<-done
}

// This needs -race.
func TestTimeoutWritesNoFormThatNothingChanged(t *testing.T) {
	readWhileNextRuns := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			_ = req.ParseForm()
			done := make(chan struct{})
			go func() {
				defer close(done)
				_ = req.FormValue("title")
			}()
			next(w, req, ps)
			<-done
		}
	}
	r := httprouter.New()
	r.With(middleware.Logger(silentLog), readWhileNextRuns, middleware.Timeout(time.Minute)).POST("/", nop)
	for range 50 {
		r.ServeHTTP(httptest.NewRecorder(), encodedPost("/", "title=hello"))
	}
}

func readingTitle(c *Context) error {
	if _, err := c.FormValue("title").Text(); err != nil {
		return err
	}
	return c.Next()
}

func TestDroppingTheUploadsBringsNoFieldBackAndDoublesNone(t *testing.T) {
	for name, c := range map[string]struct {
		edit func(*http.Request)
		want []string
	}{
		"deleted": {func(req *http.Request) { req.Form.Del("title"); req.PostForm.Del("title") }, nil},
		"kept":    {func(*http.Request) {}, []string{"hello"}},
	} {
		t.Run(name, func(t *testing.T) {
			dropUploads := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
				c.edit(req)
				req.MultipartForm = nil
				next.ServeHTTP(w, req)
			}))
			got := []string{"the handle did not run"}
			r := httprouter.New()
			r.With(httprouter.FromSteps(readingTitle), dropUploads).POST("/up", func(_ http.ResponseWriter, req *http.Request, _ Params) {
				got = req.Form["title"]
			})
			record(r, uploadPost("/up"))
			if !slices.Equal(got, c.want) {
				t.Errorf("the handle has title %q, want %q", got, c.want)
			}
		})
	}
}

func TestAnUploadsFieldsJoinThoseThatMiddlewareHasAdded(t *testing.T) {
	parsing := func(name string) func(*http.Request) {
		return func(req *http.Request) {
			if err := req.ParseForm(); err != nil {
				t.Error(err)
			}
			req.PostForm.Set(name, "added")
		}
	}
	for name, c := range map[string]struct {
		add   func(*http.Request)
		tries int
	}{
		"a new name":        {parsing("tenant"), 1},
		"the upload's name": {parsing("title"), 1},
		"with no Form":      {func(req *http.Request) { req.PostForm = url.Values{"tenant": {"added"}} }, 1},
		"on each try":       {parsing("tenant"), 2},
	} {
		t.Run(name, func(t *testing.T) {
			adding := calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
				c.add(req)
				for range c.tries {
					next.ServeHTTP(w, req.Clone(req.Context()))
				}
			})
			var seen []string
			showing := http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
				_ = req.ParseMultipartForm(1 << 20) // net/http cannot parse it on a second try
				seen = append(seen, fmt.Sprint(req.Form, req.PostForm))
			})
			record(adding(showing), uploadPost("/up?q=1"))
			want := slices.Repeat(seen[:1], c.tries)

			for _, inner := range [][]Middleware{
				{httprouter.FromSteps(readingTitle)},
				{httprouter.FromSteps(readingTitle), httprouter.FromHTTP(idleHTTP), httprouter.FromSteps(readingTitle)},
			} {
				seen = nil
				r := httprouter.New()
				r.With(httprouter.FromHTTP(adding)).With(inner...).Handler("POST", "/up", showing)
				record(r, uploadPost("/up?q=1"))
				if !slices.Equal(seen, want) {
					t.Errorf("behind %d layers the handle has %q, and with net/http alone %q", len(inner), seen, want)
				}
			}
		})
	}
}

func TestAnUploadParsedOnACopyIsNotDoubledOnARetry(t *testing.T) {
	twice := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		if err := req.ParseForm(); err != nil {
			t.Error(err)
		}
		for try := range 2 {
			next.ServeHTTP(w, req.WithContext(context.WithValue(req.Context(), testKey{}, try)))
		}
	}))
	r := httprouter.New()
	r.With(twice).POST("/up", func(_ http.ResponseWriter, req *http.Request, _ Params) {
		if err := req.ParseMultipartForm(1 << 20); err != nil {
			t.Log(err)
		}
		if got := req.Form["title"]; len(got) != 1 {
			t.Errorf("on try %v, title is %q", req.Context().Value(testKey{}), got)
		}
	})
	record(r, uploadPost("/up"))
}

// It fails only under the race detector.
func TestALayerThatGivesUpDoesNotReadTheRequestThatItHasLent(t *testing.T) {
	copying := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(w, req.WithContext(context.WithValue(req.Context(), testKey{}, 1)))
	}))
	for name, first := range map[string]Middleware{"none": pass, "same request": httprouter.FromHTTP(idleHTTP), "copy": copying} {
		t.Run(name, func(t *testing.T) {
			entered, done := make(chan struct{}), make(chan struct{})
			givingUp := httprouter.FromHTTP(calling(func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
				go func() {
					defer close(done)
					next.ServeHTTP(discard{}, req)
				}()
				<-entered
			}))
			parsing := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
				close(entered)
				time.Sleep(20 * time.Millisecond)
				if err := req.ParseForm(); err != nil {
					t.Error(err)
				}
				next.ServeHTTP(w, req)
			}))
			r := httprouter.New()
			r.With(first, givingUp, parsing).POST("/", nop)
			record(r, encodedPost("/", "a=1"))
			<-done
		})
	}
}

func TestAFormParsedBeforeALayerGivesUpIsSeenFurtherOut(t *testing.T) {
	entered, leave, done := make(chan struct{}), make(chan struct{}), make(chan struct{})
	var user string
	logging := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
		next.ServeHTTP(w, req)
		user = req.FormValue("user")
	}))
	givingUp := httprouter.FromHTTP(calling(func(next http.Handler, _ http.ResponseWriter, req *http.Request) {
		if err := req.ParseForm(); err != nil {
			t.Error(err)
		}
		go func() {
			defer close(done)
			next.ServeHTTP(discard{}, req)
		}()
		<-entered
	}))
	between := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) { next(w, req, ps) }
	}
	r := httprouter.New()
	r.With(logging, between, givingUp, httprouter.FromHTTP(idleHTTP)).POST("/", func(http.ResponseWriter, *http.Request, Params) {
		close(entered)
		<-leave
	})
	record(r, encodedPost("/", "user=ann"))
	close(leave)
	<-done
	if user != "ann" {
		t.Errorf("after next, user is %q", user)
	}
}

func limitingBody(next http.Handler, w http.ResponseWriter, req *http.Request) {
	req.Body = http.MaxBytesReader(w, req.Body, 8<<20)
	next.ServeHTTP(w, req)
}

func TestFormValueBehindAWrappedBodyDoesNotCopyTheBodyEachTime(t *testing.T) {
	body := "title=hello&text=" + strings.Repeat("a", 512<<10)
	var allocated uint64
	r := httprouter.New()
	r.With(httprouter.FromSteps(readingTitle), httprouter.FromHTTP(calling(limitingBody)), httprouter.FromSteps(func(c *Context) error {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for range 100 {
			if _, err := c.FormValue("title").Text(); err != nil {
				t.Error(err)
			}
		}
		runtime.ReadMemStats(&after)
		allocated = after.TotalAlloc - before.TotalAlloc
		return nil
	})).POST("/", nop)
	record(r, encodedPost("/", body))
	if allocated > uint64(20*len(body)) {
		t.Errorf("100 calls of FormValue allocate %d times the body", allocated/uint64(len(body)))
	}
}
