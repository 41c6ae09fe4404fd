package httprouter_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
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
		}), "200 1"},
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
