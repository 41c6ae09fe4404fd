package files_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter/files"
)

func TestAZeroLifetimeIsABanToo(t *testing.T) {
	s := &files.Server{FS: fstest.MapFS{}, NotFound: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "a page for one user") })}
	w := httptest.NewRecorder()
	w.Header().Set("Cache-Control", "max-age=0, must-revalidate")
	if s.ServeHTTP(w, httptest.NewRequest("GET", "/account", nil)); w.Header().Get("Cache-Control") == "" {
		t.Errorf("%d with no Cache-Control", w.Code)
	}
}

func TestPrecompressedOnTheWire(t *testing.T) {
	at := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	server := httptest.NewServer(&files.Server{Precompressed: true, Fallback: "index.html", FS: fstest.MapFS{
		"index.html": {Data: []byte("<p>plain</p>"), ModTime: at}, "index.html.gz": {Data: []byte("GZGZGZ"), ModTime: at}, "img/a": {},
	}})
	defer server.Close()
	tag := ""
	for _, c := range []struct {
		method, path, header, value string
		status                      int
		encoding                    string
		length                      int64
	}{
		{"GET", "/", "", "", 200, "gzip", 6},
		{"HEAD", "/page", "", "", 200, "gzip", 6},
		{"GET", "/img", "Range", "bytes=1-2", 206, "gzip", 2},
		{"HEAD", "/img/", "Range", "bytes=1-2", 206, "gzip", 2},
		{"GET", "/page", "Range", "bytes=0-0,2-3", 200, "gzip", 6},
		{"GET", "/page", "Range", "bytes=7-", 416, "", -2},
		{"GET", "/page", "If-None-Match", "TAG", 304, "", 0},
		{"GET", "/page", "If-Match", `"x"`, 412, "", 0},
		{"GET", "/page", "Accept-Encoding", "gzip;q=0, *", 200, "", 12},
		{"GET", "/index.html.gz", "", "", 404, "", -2},
	} {
		req, _ := http.NewRequest(c.method, server.URL+c.path, nil)
		req.Header.Set("Accept-Encoding", "gzip")
		req.Header.Set("Accept", "text/html")
		if c.value == "TAG" {
			c.value = tag
		}
		if c.header != "" {
			req.Header.Set(c.header, c.value)
		}
		res, err := server.Client().Do(req)
		if err != nil {
			t.Fatal(err)
		}
		res.Body.Close()
		if tag == "" {
			tag = res.Header.Get("Etag")
		}
		if res.StatusCode != c.status || res.Header.Get("Content-Encoding") != c.encoding || c.length != -2 && res.ContentLength != c.length ||
			c.status < 400 && res.Header.Get("Cache-Control") != "no-cache" {
			t.Errorf("%v: %d %v", c, res.StatusCode, res.Header)
		}
	}
}
