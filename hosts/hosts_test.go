package hosts_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/hosts"
)

// says answers with its text, and then the named path values.
func says(text string, names ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, req *http.Request) {
		fmt.Fprint(w, text)
		for _, name := range names {
			fmt.Fprint(w, " ", req.PathValue(name))
		}
	}
}

func serve(h http.Handler, host, target string) string {
	w, req := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, target, nil)
	req.Host = host
	h.ServeHTTP(w, req)
	return strings.TrimSpace(w.Body.String())
}

func TestTheBestPatternWinsInAnyOrderOfRegistering(t *testing.T) {
	patterns := []string{
		"example.com", "api.example.com", "{t}.example.com", "*.example.com", "*.eu.example.com", "{t}.us.example.com",
		"Other.ORG.:8080", "*.NET.", "localhost", "127.0.0.1", "[::1]", "2001:DB8:0::1", "fe80::1",
	}
	cases := map[string][]string{
		"example.com":           {"example.com", "EXAMPLE.com", "example.com.", "example.com:80", "example.com.:80", "example.com:"},
		"api.example.com":       {"api.example.com"},
		"{t}.example.com acme":  {"acme.example.com", "AcMe.Example.com.:443"},
		"{t}.example.com eu":    {"eu.example.com"},
		"{t}.example.com a_b-1": {"a_b-1.example.com"},
		"{t}.us.example.com a":  {"a.us.example.com"},
		"*.example.com":         {"a.b.example.com", "a.api.example.com", "a.b.us.example.com"},
		"*.eu.example.com":      {"a.eu.example.com", "a.b.eu.example.com"},
		"Other.ORG.:8080":       {"other.org", "other.org:1"},
		"*.NET.":                {"a.net", strings.Repeat("a.", 125) + "net"},
		"localhost":             {"localhost:8080"},
		"127.0.0.1":             {"127.0.0.1", "127.0.0.1:80"},
		"[::1]":                 {"[::1]", "[::1]:80", "::1", "[0:0:0:0:0:0:0:1]"},
		"2001:DB8:0::1":         {"[2001:db8::1]:443", "2001:db8::1"},
		"fe80::1":               {"[fe80::1%25en0]:80"},
		"none": {
			"", ".", ":80", "net", "com", "notexample.com", "example.com.test", "a.other.org", "a.localhost",
			".example.com", "..example.com", "a..example.com", ".a.example.com", "example.com..", "example.com:http", "example.com:1:2",
			"*.example.com", "{t}.example.com", "a%2f.example.com", "a b.example.com", "é.example.com", "a@b.example.com",
			"[example.com]", "[127.0.0.1]", "[::1", "::1]", "[::1]80", "[::1]:x", "[]", "::1:80", "[::2%a.example.com]",
			strings.Repeat("a.", 126) + "net",
		},
	}
	for range 2 {
		mux := &hosts.Mux{NotFound: says("none")}
		for _, pattern := range patterns {
			mux.Handle(pattern, says(pattern, "t"))
		}
		for want, spellings := range cases {
			for _, host := range spellings {
				if got := serve(mux, host, "/"); got != want {
					t.Errorf("%q: got %q, want %q", host, got, want)
				}
			}
		}
		slices.Reverse(patterns)
	}
}

func TestOnlyHostIsRead(t *testing.T) {
	var mux hosts.Mux
	mux.Handle("example.com", says("found"))
	w, req := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "https://example.com/", nil)
	req.Host = ""
	req.Header = http.Header{"Host": {"example.com"}, "X-Forwarded-Host": {"example.com"}, "Forwarded": {"host=example.com"}}
	if mux.ServeHTTP(w, req); w.Code != http.StatusNotFound {
		t.Errorf("got %d", w.Code)
	}
}

func TestHandlePanicsWithTheCause(t *testing.T) {
	check := func(pattern string, h http.Handler, cause string) {
		t.Helper()
		var mux hosts.Mux
		for _, taken := range []string{"taken.com", "{a}.taken.com", "*.taken.com", "::1"} {
			mux.Handle(taken, says(""))
		}
		defer func() {
			if got := fmt.Sprint(recover()); !strings.Contains(got, cause) || !strings.Contains(got, fmt.Sprintf("%q", pattern)) {
				t.Errorf("%q: got %q, want %q", pattern, got, cause)
			}
		}()
		mux.Handle(pattern, h)
	}
	for cause, patterns := range map[string][]string{
		"names no host":     {"", "*", "*.", "{a}"},
		"no scheme or path": {"http://a.com", "a.com/", "a.com/{id}"},
		"whole first label": {"a.*.com", "*a.com", "a{b}.com", "{a}.{b}.com", "*.*.com", "{a.com", "{a...}.com", "a.com:*"},
		"identifier":        {"{}.a.com", "{1a}.a.com", "{a b}.a.com", "{a}{b}.a.com"},
		"labels of ASCII":   {".", ".a.com", "a..com", "*..com", " a.com", "GET a.com", "bücher.de", "a.com:http", "[::1", "[a.com]", ":80"},
		"an address cannot": {"*.0.0.1", "{a}.127.0.0.1", "*.[::1]"},
		"repeats":           {"taken.com", "TAKEN.com.", "taken.com:80", "{b}.taken.com", "*.Taken.com", "[0::1]:80"},
	} {
		for _, pattern := range patterns {
			check(pattern, says(""), cause)
		}
	}
	check("a.com", nil, "is nil")
	check("a.com", http.HandlerFunc(nil), "is nil")
}

func TestALookupWithNoValueDoesNotAllocate(t *testing.T) {
	var mux hosts.Mux
	served := false
	long := strings.Repeat("Long.", 45) + "com"
	for _, pattern := range []string{"api.example.com", "{t}.example.com", "*.example.com", "127.0.0.1", "::1", long} {
		mux.Handle(pattern, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { served = true }))
	}
	for _, host := range []string{
		"api.example.com", "api.example.com:8080", "API.Example.com", "api.example.com.", "API.example.com.:443",
		"a.b.example.com", "127.0.0.1:80", "[::1]:80", long,
	} {
		w, req := httptest.NewRecorder(), &http.Request{Host: host}
		served = false
		if n := testing.AllocsPerRun(100, func() { mux.ServeHTTP(w, req) }); n != 0 || !served {
			t.Errorf("%s: %v allocations, served: %v", host, n, served)
		}
	}
}

func TestTheValuesOfAnOuterMuxAreLeftAlone(t *testing.T) {
	var mux hosts.Mux
	mux.Handle("{tenant}.example.com", says("inner", "tenant", "id", "set"))
	around := func(w http.ResponseWriter, req *http.Request) {
		req.SetPathValue("set", "x")
		mux.ServeHTTP(w, req)
		says(", outer", "tenant", "id", "set")(w, req)
	}
	outer := http.NewServeMux()
	outer.HandleFunc("/same/{tenant}/{id}", around)
	outer.HandleFunc("/other/{id}", around)
	for target, want := range map[string]string{
		"/same/path/7": "inner acme 7 x, outer path 7 x",
		"/other/7":     "inner acme 7 x, outer  7 x",
	} {
		if got := serve(outer, "acme.example.com", target); got != want {
			t.Errorf("%s: got %q, want %q", target, got, want)
		}
	}
}

func send(t *testing.T, s *httptest.Server, req *http.Request, host string) string {
	t.Helper()
	req.Host = host
	res, err := s.Client().Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(body))
}

func TestInFrontOfARouterAndAServeMux(t *testing.T) {
	router, serveMux := httprouter.New(), http.NewServeMux()
	router.SetPathValues = true
	router.Handler(http.MethodGet, "/items/:id", says("router", "tenant", "id"))
	serveMux.Handle("GET /items/{id}", says("ServeMux", "tenant", "id"))
	var mux hosts.Mux
	mux.Handle("{tenant}.example.com", router)
	mux.Handle("{tenant}.example.org", serveMux)
	mux.Handle("[::1]", router)
	s := httptest.NewServer(&mux)
	defer s.Close()
	for host, want := range map[string]string{
		"Acme.example.com:8080": "router acme 7",
		"Acme.example.org.":     "ServeMux acme 7",
		"[::1]:8080":            "router  7",
		"example.com":           "404 page not found",
	} {
		req, _ := http.NewRequest(http.MethodGet, s.URL+"/items/7", nil)
		if got := send(t, s, req, host); got != want {
			t.Errorf("%s: got %q, want %q", host, got, want)
		}
	}
}

func TestTheCopyGetsTrailers(t *testing.T) {
	var mux hosts.Mux
	mux.Handle("{tenant}.example.com", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		fmt.Fprint(w, string(body), " ", req.Trailer.Get("Sum"))
	}))
	s := httptest.NewServer(&mux)
	defer s.Close()
	req, _ := http.NewRequest(http.MethodPost, s.URL, strings.NewReader("body"))
	req.ContentLength, req.Trailer = -1, http.Header{"Sum": {"1"}}
	if got := send(t, s, req, "a.example.com"); got != "body 1" {
		t.Errorf("got %q", got)
	}
}

func TestUploadsParsedOnTheCopyAreRemoved(t *testing.T) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("file", "a.txt")
	fmt.Fprint(part, "too large for memory")
	form.Close()
	req := httptest.NewRequest(http.MethodPost, "http://a.example.com/", &body)
	req.Header.Set("Content-Type", form.FormDataContentType())

	var mux hosts.Mux
	var stored string
	mux.Handle("{tenant}.example.com", http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		if err := req.ParseMultipartForm(1); err != nil {
			t.Fatal(err)
		}
		file, _, _ := req.FormFile("file")
		defer file.Close()
		stored = file.(*os.File).Name()
	}))
	mux.ServeHTTP(httptest.NewRecorder(), req)
	if _, err := os.Stat(stored); stored == "" || !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%q is left: %v", stored, err)
	}
}
