package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func quietSite() *httprouter.Router {
	return newSite(slog.New(slog.NewTextHandler(io.Discard, nil)), "secret")
}

func TestOnlyTheAPIIsOpen(t *testing.T) {
	site := quietSite()
	if err := errors.Join(site.Check(), site.CheckGuard("admin", "GET /api/planets", "GET /api/planets/{name}")); err != nil {
		t.Error(err)
	}
}

func TestSite(t *testing.T) {
	server := httptest.NewServer(quietSite())
	defer server.Close()
	for _, c := range []struct {
		method, path, password string
		status                 int
		contentType, body      string
	}{
		{"GET", "/", "", 200, "text/html", "<h1>Planets"},
		{"GET", "/planets/mars", "", 200, "text/html", "<h1>Planets"},
		{"GET", "/app.js", "", 200, "javascript", "fetch("},
		{"GET", "/gone.js", "", 404, "text/plain", "not found"},
		{"GET", "/api/planets/mars", "", 200, "json", `{"name":"Mars","diameterKm":6792}`},
		{"GET", "/api/PLANETS/", "", 200, "json", `[{"name":"Mercury"`},
		{"HEAD", "/api/planets", "", 200, "json", ""},
		{"GET", "/api/planets/pluto", "", 404, "json", "no such planet"},
		{"GET", "/api/moons", "", 404, "json", "no such endpoint"},
		{"GET", "/debug/pprof/", "wrong", 401, "text/plain", "Unauthorized"},
		{"HEAD", "/api/../debug/pprof/heap", "", 401, "text/plain", ""},
		{"GET", "/debug/pprof/", "secret", 200, "text/html", "goroutine"},
		{"POST", "/debug/pprof/symbol", "secret", 200, "text/plain", "num_symbols"},
	} {
		req, _ := http.NewRequest(c.method, server.URL+c.path, nil)
		req.SetBasicAuth("admin", c.password)
		res, err := server.Client().Do(req)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(res.Body)
		res.Body.Close()
		if res.StatusCode != c.status || !strings.Contains(res.Header.Get("Content-Type"), c.contentType) || !strings.Contains(string(body), c.body) {
			t.Errorf("%+v: got %d %v %.80q", c, res.StatusCode, res.Header, body)
		}
	}
}

func TestTheScriptIsSentCompressedAndInStepWithItsSource(t *testing.T) {
	w, req := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/app.js", nil)
	req.Header.Set("Accept-Encoding", "gzip")
	quietSite().ServeHTTP(w, req)
	unzipped, err := gzip.NewReader(w.Body)
	if err != nil || w.Header().Get("Content-Encoding") != "gzip" {
		t.Fatalf("got %v with %v", err, w.Header())
	}
	got, err := io.ReadAll(unzipped)
	source, _ := embedded.ReadFile("web/app.js")
	source = bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n")) // as Git may check it out
	if err != nil || !bytes.Equal(got, source) {
		t.Errorf("web/app.js.gz is not web/app.js (error: %v): run go generate", err)
	}
}
