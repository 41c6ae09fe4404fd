package httprouter_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/julienschmidt/httprouter"
)

// show answers with a value, or fails with its error.
func show[T any](read func(*Context) (T, error)) httprouter.Step {
	return func(c *Context) error {
		value, err := read(c)
		if err != nil {
			return err
		}
		return c.Text(200, fmt.Sprint(value))
	}
}

func wantAnswer(t *testing.T, req *http.Request, step httprouter.Step, want string) {
	t.Helper()
	w := serveSteps(req, nil, step)
	if got := fmt.Sprint(w.Code, " ", strings.TrimSuffix(w.Body.String(), "\n")); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestValues(t *testing.T) {
	text := show(func(c *Context) (string, error) { return c.QueryValue("v").Text() })
	integer := show(func(c *Context) (int64, error) { return c.QueryValue("v").Or("10").Int64() })
	number := show(func(c *Context) (float64, error) { return c.QueryValue("v").Float64() })
	boolean := show(func(c *Context) (bool, error) { return c.QueryValue("v").Bool() })
	for _, c := range []struct {
		query string
		step  httprouter.Step
		want  string
	}{
		{"v=a+b&v=c", text, "200 a b"},
		{"v=", text, "200 "},
		{"", text, `400 query parameter "v" is missing`},
		{"v=-010", integer, "200 -10"},
		{"other=%zz", integer, "200 10"},
		{"v=%zz", integer, `400 query parameter "v" is not properly encoded`},
		{"a=1;v=2", integer, `400 query parameter "v" is not properly encoded`},
		{"v=", integer, `400 query parameter "v" must be an integer`},
		{"v=9223372036854775808", integer, `400 query parameter "v" is out of range`},
		{"v=1.5e3", number, "200 1500"},
		{"v=NaN", number, `400 query parameter "v" must be a number`},
		{"v=-Inf", number, `400 query parameter "v" must be a number`},
		{"v=on", boolean, "200 true"},
		{"v=0", boolean, "200 false"},
		{"v=maybe", boolean, `400 query parameter "v" must be true or false`},
		{"", show(func(c *Context) (int64, error) { return c.PathValue("id").Or("1").Int64() }), "200 7"},
		{"", show(func(c *Context) (string, error) { return c.PathValue("x").Text() }), `400 path parameter "x" is missing`},
		{"v=1", show(func(c *Context) (string, error) {
			c.QueryValue("v")
			c.Request.URL.RawQuery = "v=parsed again"
			return c.QueryValue("v").Text()
		}), "200 parsed again"},
	} {
		wantAnswer(t, httptest.NewRequest("GET", "/7?"+c.query, nil), c.step, c.want)
	}
}

func post(query, contentType string, body io.Reader) *http.Request {
	req := httptest.NewRequest("POST", "/7?"+query, body)
	req.Header.Set("Content-Type", contentType)
	return req
}

// endless is a body that never ends, and counts what is read of it.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return copy(p, bytes.Repeat([]byte(" "), len(p))), nil
}

type picky struct{}

func (*picky) UnmarshalJSON([]byte) error { return errors.New("password=hunter2") }

var bindNote = show(func(c *Context) (string, error) {
	var note struct {
		Text  string
		Stars int8
		Due   time.Time
		Picky picky
	}
	err := c.BindJSON(&note)
	return note.Text, err
})

func TestBindJSON(t *testing.T) {
	const utf16 = "400 the body is UTF-16 or UTF-32: send UTF-8"
	for body, want := range map[string]string{
		`{"text":"é"}`:                     "200 é",
		"\ufeff" + `{"text":"é"}`:          "200 é",
		"{\r\n\t\"text\": \"é\"\r\n}\r\n":  "200 é",
		"\ufeff\n  {\"text\":\"é\"}  \n\n": "200 é",
		"":                                 "400 the body is empty: expected JSON",
		"\ufeff \r\n":                      "400 the body is empty: expected JSON",
		"\xff\xfe{\x00}\x00":               utf16,
		"\xfe\xff\x00{\x00}":               utf16,
		"{\x00}\x00":                       utf16,
		"\x00{\x00}":                       utf16,
		"{\"text\":\"\xe9\"}":              "400 the body is not valid UTF-8",
		`{"text":`:                         "400 invalid JSON syntax at byte 8: unexpected end of JSON input",
		`{"text":"a",}`:                    "400 invalid JSON syntax at byte 13: invalid character '}' looking for beginning of object key string",
		`{"text":"a"} {}`:                  "400 the body has trailing data after its JSON value",
		`{"text":"a"}}`:                    "400 the body has trailing data after its JSON value",
		`{"Text":1}`:                       `400 wrong type in JSON: field "Text" cannot hold this number`,
		`{"Stars":300}`:                    `400 wrong type in JSON: field "Stars" cannot hold this number 300`,
		`[]`:                               "400 wrong type in JSON: the body cannot hold this array",
		`{"due":"monday"}`:                 `400 the time "monday" in the JSON is not in the expected format`,
		`{"picky":1}`:                      "400 a value in the JSON is not valid",
	} {
		wantAnswer(t, post("", "", strings.NewReader(body)), bindNote, want)
	}
	wantAnswer(t, post("", "", iotest.ErrReader(io.ErrUnexpectedEOF)), bindNote, "400 the body could not be read to its end")
	wantAnswer(t, newRequest("POST", "/7"), bindNote, "400 the body is empty: expected JSON")

	captureLog(t)
	notAPointer := func(c *Context) error { return c.BindJSON(0) }
	wantAnswer(t, post("", "", strings.NewReader("1")), notAPointer, "500 Internal Server Error")
}

var formField = show(func(c *Context) (string, error) { return c.FormValue("v").Or("absent").Text() })

const (
	urlEncoded    = "application/x-www-form-urlencoded"
	multipartType = "multipart/form-data; boundary=b"
)

func TestFormValue(t *testing.T) {
	var parts bytes.Buffer
	form := multipart.NewWriter(&parts)
	if err := errors.Join(form.SetBoundary("b"), form.WriteField("v", "é"), form.Close()); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ query, contentType, body, want string }{
		{"v=query", urlEncoded + "; charset=utf-8", "v=a+b", "200 a b"},
		{"v=query", multipartType, parts.String(), "200 é"},
		{"v=query", urlEncoded, "other=1", "200 query"},
		{"other=%zz", urlEncoded, "v=1", "200 1"},
		{"other=%zz", multipartType, parts.String(), "200 é"},
		{"", "application/json", "v=1", "200 absent"},
		{"", urlEncoded, "v=%zz", "400 the form is malformed"},
		{"", multipartType, parts.String()[:50], "400 the form is malformed"},
	} {
		wantAnswer(t, post(c.query, c.contentType, strings.NewReader(c.body)), formField, c.want)
	}
	wantAnswer(t, post("q=2", multipartType, &parts), show(func(c *Context) (string, error) {
		_, err := c.FormValue("v").Text()
		return c.Request.FormValue("v") + c.Request.FormValue("q"), err
	}), "200 é2")
}

func TestABodyPastItsLimitIsNotReadWhole(t *testing.T) {
	const upload = "--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n"
	for _, c := range []struct {
		contentType, start string
		step               httprouter.Step
		limit              int
	}{
		{"application/json", "{}", bindNote, 10 << 20},
		{urlEncoded, "v=", formField, 10 << 20},
		{multipartType, upload, formField, 32 << 20},
	} {
		want := fmt.Sprintf("413 the body is larger than %d bytes", c.limit)
		body := new(endless)
		wantAnswer(t, post("", c.contentType, io.MultiReader(strings.NewReader(c.start), body)), c.step, want)
		if body.read > c.limit+1 {
			t.Errorf("%s: read %d bytes", c.contentType, body.read)
		}

		body = new(endless)
		declared := post("", c.contentType, body)
		declared.ContentLength = int64(c.limit) + 1
		if wantAnswer(t, declared, c.step, want); body.read > 0 {
			t.Errorf("%s: read a body that was declared too long", c.contentType)
		}
	}
	atTheLimit := io.LimitReader(io.MultiReader(strings.NewReader(`{"text":"a"}`), new(endless)), 10<<20)
	wantAnswer(t, post("", "", atTheLimit), bindNote, "200 a")
}

func uploadOf(text string) *http.Request {
	return post("", multipartType, strings.NewReader("--b\r\nContent-Disposition: form-data; name=v\r\n\r\nfield\r\n"+
		"--b\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n"+text+"\r\n--b--\r\n"))
}

func readFile(c *Context) (string, error) {
	header, err := c.FormFile("f")
	if err != nil {
		return "", err
	}
	file, err := header.Open()
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, 4))
	return string(text), err
}

func TestFormFile(t *testing.T) {
	wantAnswer(t, uploadOf("text"), show(readFile), "200 text")
	wantAnswer(t, post("f=1", urlEncoded, strings.NewReader("f=1")), show(readFile), `400 form file "f" is missing`)
	wantAnswer(t, post("", multipartType, strings.NewReader("--b")), show(readFile), "400 the form is malformed")
	wantAnswer(t, uploadOf(strings.Repeat("x", 32<<20)), show(readFile), "413 the body is larger than 33554432 bytes")
}

func TestEveryLayerReadsTheSameInput(t *testing.T) {
	field := func(c *Context) (string, error) { return c.FormValue("v").Text() }
	for name, c := range map[string]struct {
		req  func() *http.Request
		read func(*Context) (string, error)
		want string
	}{
		"JSON": {func() *http.Request { return post("", "", strings.NewReader(`"a"`)) }, func(c *Context) (string, error) {
			var text string
			err := c.BindJSON(&text)
			again, _ := io.ReadAll(c.Request.Body)
			return text + string(again), err
		}, `a"a"`},
		"JSON that is sent as a form": {func() *http.Request { return post("", urlEncoded, strings.NewReader(`"a"`)) }, func(c *Context) (string, error) {
			c.FormValue("v")
			return "bound", c.BindJSON(new(string))
		}, "bound"},
		"a form":    {func() *http.Request { return post("", urlEncoded, strings.NewReader("v=a")) }, field, "a"},
		"a field":   {func() *http.Request { return uploadOf("text") }, field, "field"},
		"an upload": {func() *http.Request { return uploadOf("text" + strings.Repeat("x", 5<<20)) }, readFile, "text"},
	} {
		var got []string
		note := func(ctx *Context) {
			text, err := c.read(ctx)
			got = append(got, fmt.Sprint(text, " ", err))
		}
		before := func(ctx *Context) error {
			ctx.Set(testKey{}, 1)
			note(ctx)
			return ctx.Next()
		}
		after := func(ctx *Context) error {
			defer note(ctx)
			return ctx.Next()
		}
		twice := httprouter.FromHTTP(calling(func(next http.Handler, w http.ResponseWriter, req *http.Request) {
			next.ServeHTTP(w, req.Clone(req.Context()))
			next.ServeHTTP(w, req.Clone(context.Background()))
		}))
		serveSteps(c.req(), []Middleware{httprouter.FromSteps(after), twice}, before)
		serveSteps(c.req(), []Middleware{httprouter.FromSteps(before)}, after)
		if want := slices.Repeat([]string{c.want + " <nil>"}, 5); !slices.Equal(got, want) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestARequestThatAHandleMakesReadsItsOwnInput(t *testing.T) {
	read := func(c *Context) (string, error) {
		query, _ := c.QueryValue("q").Text()
		field, err := c.FormValue("v").Text()
		return query + field + " ", err
	}
	inner := httprouter.Steps(show(read))
	w := serveSteps(post("q=a", urlEncoded, strings.NewReader("v=1")), []Middleware{httprouter.FromSteps(func(c *Context) error {
		_, _ = read(c)
		fresh := post("q=b", urlEncoded, strings.NewReader("v=2")).WithContext(c.Request.Context())
		clone := c.Request.Clone(c.Request.Context())
		clone.URL.RawQuery, clone.Body = "q=c", io.NopCloser(strings.NewReader("v=3"))
		inner(c.Writer, fresh, nil)
		inner(c.Writer, clone, nil)
		return c.Next()
	})}, show(read))
	wantResponse(t, w, 200, "b2 c3 a1 ")

	// A body that only wraps the one that was read is no new input.
	limit := httprouter.FromHTTP(func(next http.Handler) http.Handler { return http.MaxBytesHandler(next, 1000) })
	first := httprouter.FromSteps(func(c *Context) error {
		c.FormValue("v")
		return c.Next()
	})
	wantResponse(t, serveSteps(uploadOf("text"), []Middleware{first, limit}, show(read)), 200, "field ")
	wantResponse(t, serveSteps(post("", urlEncoded, strings.NewReader("v=1")), []Middleware{first, limit}, show(read)), 200, "1 ")
}

func TestRequestsOfAHandleMayShareABuffer(t *testing.T) {
	echoing := httprouter.Steps(show(func(c *Context) (int, error) {
		var n int
		err := c.BindJSON(&n)
		return n, err
	}))
	w := serveSteps(get(), []Middleware{httprouter.FromSteps((*Context).Next)}, func(c *Context) error {
		var buffer bytes.Buffer
		for i := range 3 {
			fmt.Fprint(&buffer, i)
			echoing(c.Writer, httptest.NewRequestWithContext(c.Request.Context(), "POST", "/", &buffer), nil)
		}
		return nil
	})
	wantResponse(t, w, 200, "012")
}

func TestAnEditedFormStaysEditedOnBothSidesOfALayer(t *testing.T) {
	editing := httprouter.FromSteps(func(c *Context) error {
		c.FormValue("v")
		c.Request.PostForm.Set("v", "user")
		return c.Next()
	})
	limit := httprouter.FromHTTP(func(next http.Handler) http.Handler { return http.MaxBytesHandler(next, 1000) })
	req := post("", urlEncoded, strings.NewReader("v=admin"))
	if wantResponse(t, serveSteps(req, []Middleware{editing, limit}, formField), 200, "user"); req.FormValue("v") == "" {
		t.Error("the form is lost to what is outside")
	}
}

func TestAStepLeavesTheFormAsNetHTTPWould(t *testing.T) {
	reading := httprouter.FromSteps(func(c *Context) error {
		c.FormValue("v")
		return c.Next()
	})
	form := show(func(c *Context) (string, error) {
		return fmt.Sprint(c.Request.FormValue("v"), c.Request.Form, c.Request.PostForm), nil
	})
	for _, request := range []func() *http.Request{
		func() *http.Request { return uploadOf("text") },
		func() *http.Request { return post("", urlEncoded, strings.NewReader("v=field")) },
	} {
		without, with := request(), request()
		without.URL.RawQuery, with.URL.RawQuery = "v=query", "v=query"
		wantResponse(t, serveSteps(with, []Middleware{reading}, form), 200, serveSteps(without, nil, form).Body.String())
	}
}
