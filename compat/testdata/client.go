package snippet

import (
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A client talks to one handler over a socket. It keeps cookies, and follows no redirect.
type client struct {
	*httptest.Server
	t     *testing.T
	token string // sent as Authorization
}

func serve(t *testing.T, h http.Handler) *client {
	s := httptest.NewTLSServer(h)
	t.Cleanup(s.Close)
	s.Client().Jar, _ = cookiejar.New(nil)
	s.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client{Server: s, t: t}
}

// do sends "METHOD /path [form]". It returns the status, and then Location, Allow or the body.
func (c *client) do(request string) string {
	c.t.Helper()
	parts := append(strings.SplitN(request, " ", 3), "")
	req, err := http.NewRequest(parts[0], c.URL+parts[1], strings.NewReader(parts[2]))
	if err != nil {
		c.t.Fatal(err)
	}
	req.Header.Set("Authorization", c.token)
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	res, err := c.Client().Do(req)
	if err != nil {
		c.t.Fatal(err)
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		c.t.Fatal(err)
	}
	if header := res.Header.Get("Location") + res.Header.Get("Allow"); header != "" {
		body = []byte(header)
	}
	return strings.TrimSpace(fmt.Sprint(res.StatusCode, " ", string(body)))
}

// expect takes lines such as "GET /a -> 301 /a/". Of a bare status, only that is compared.
func (c *client) expect(lines ...string) {
	c.t.Helper()
	for _, line := range lines {
		request, want, _ := strings.Cut(line, " -> ")
		if got := c.do(request); got != want && got[:3] != want {
			c.t.Errorf("%.80s: got %q, want %q", request, got, want)
		}
	}
}

func showRoute(w http.ResponseWriter, req *http.Request, _ httprouter.Params) {
	fmt.Fprint(w, req.Pattern)
}

// onlyAnn is a guard that admits the token "ann".
func onlyAnn(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		if req.Header.Get("Authorization") != "ann" {
			http.Error(w, "who?", http.StatusUnauthorized)
			return
		}
		next(w, req, ps)
	}
}

// records receives what a logger writes.
type records chan string

func (r records) Write(p []byte) (int, error) {
	r <- string(p)
	return len(p), nil
}

func (r records) want(t *testing.T, part string) {
	t.Helper()
	if record := <-r; !strings.Contains(record, part) {
		t.Errorf("logged %q, want %q", record, part)
	}
}
