package snippet

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A name shows how often it was decoded.
type name string

func (n *name) UnmarshalText(text []byte) error {
	*n += name(text)
	return nil
}

func TestUnknownFieldsAreRefused(t *testing.T) {
	r := httprouter.New()
	r.POST("/", httprouter.Steps(func(c *httprouter.Context) error {
		var pet struct{ Name name }
		if err := bindStrictly(c, &pet); err != nil {
			return err
		}
		_, err := fmt.Fprint(c.Writer, pet.Name)
		return err
	}))
	for body, want := range map[string]string{
		`{"name":"Rex"}`:                `200 Rex`,
		"\uFEFF" + `{"name":"Rex"}`:     `200 Rex`,
		`{"name":"Rex","colour":"red"}`: `400 json: unknown field "colour"`,
	} {
		w, req := httptest.NewRecorder(), httptest.NewRequest("POST", "/", strings.NewReader(body))
		req.Header.Set("Content-Type", "application/json")
		r.ServeHTTP(w, req)
		if got := fmt.Sprint(w.Code, " ", strings.TrimSpace(w.Body.String())); got != want {
			t.Errorf("%q: got %s, want %s", body, got, want)
		}
	}
}
