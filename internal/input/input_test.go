package input

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func decode(body string, v any) error {
	return new(Share).JSON(httptest.NewRequest("POST", "/", strings.NewReader(body)), v, func(error) bool { return false })
}

func TestAWrongTypeIsNamedAsTheClientKnowsIt(t *testing.T) {
	type Audit struct {
		By int `json:"by"`
	}
	type Base struct {
		*Audit
		ID int `json:"id"`
	}
	type Item struct {
		Base
		Named Base            `json:"a.b"`
		List  []Item          `json:"list"`
		Map   map[string]Base `json:"map"`
	}
	for body, field := range map[string]string{
		`{"id":"x"}`:               "id",
		`{"by":"x"}`:               "by",
		`{"a.b":{"by":"x"}}`:       "a.b.by",
		`{"list":[{"by":"x"}]}`:    "list.by",
		`{"map":{"k":{"by":"x"}}}`: "map.by",
	} {
		var held any = new(Item)
		for _, v := range []any{new(Item), &held} {
			if err, want := decode(body, v), `wrong type in JSON: field "`+field+`" cannot hold this string`; err == nil || err.Error() != want {
				t.Errorf("%s: got %v, want %s", body, err, want)
			}
		}
	}
}

func TestAGarbledQueryValueIsNotAbsent(t *testing.T) {
	var q Query
	for name, want := range map[string]bool{"a": false, "b": true, "c": false} {
		if values, garbled := q.Values("a=1&b=%zz", name); garbled != want || (len(values) == 1) != (name == "a") {
			t.Errorf("%s: got %q, %t", name, values, garbled)
		}
	}
}

// listBody is a Body that == would panic on.
type listBody []io.Reader

func (b listBody) Read(p []byte) (int, error) { return b[0].Read(p) }
func (listBody) Close() error                 { return nil }

func TestAFormIsReadOnceWhateverItsBodyIs(t *testing.T) {
	for body, status := range map[string]int{"v=1": 0, "v=%zz": http.StatusBadRequest} {
		req, l := httptest.NewRequest("POST", "/", nil), new(Share)
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		req.Body = listBody{strings.NewReader(body)}
		for range 2 {
			fault := new(Fault)
			if err := l.Form(req); errors.As(err, &fault) != (status != 0) || fault.Status != status || (req.PostForm.Get("v") == "1") != (status == 0) {
				t.Errorf("%s: got %v and %v", body, err, req.PostForm)
			}
		}
	}
}
