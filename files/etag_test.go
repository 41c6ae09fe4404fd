package files_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter/files"
)

var built = time.Date(2024, 5, 1, 12, 0, 0, 0, time.UTC)

func TestAReplacedFileIsSentAgain(t *testing.T) {
	for name, c := range map[string]struct {
		content  string
		modified time.Time
	}{
		"older":                  {"two", built.Add(-time.Hour)},
		"newer":                  {"two", built.Add(time.Hour)},
		"within the same second": {"two", built.Add(time.Millisecond)},
		"of another size":        {"three", built},
	} {
		t.Run(name, func(t *testing.T) {
			for _, page := range []struct{ path, file, encoding string }{
				{"/app.js", "app.js", ""},
				{"/app.js", "app.js.gz", "gzip"},
				{"/", "index.html", ""},
				{"/users/7", "index.html", ""},
			} {
				dir := t.TempDir()
				for _, file := range []string{"app.js", "app.js.gz", "index.html"} {
					release(t, filepath.Join(dir, file), "one", built)
				}
				s := listenRaw(t, &files.Server{FS: os.DirFS(dir), Fallback: "index.html", Precompressed: true})
				get := func(answer string, header ...string) http.Header {
					t.Helper()
					return want(t, s, "GET "+page.path, answer, append(header, acceptEncoding, page.encoding)...)
				}
				h := get("200 one")
				tag, date := h.Get("Etag"), h.Get("Last-Modified")
				get("304", "If-None-Match", tag, "If-Modified-Since", date)
				get("206 ne", "If-Range", tag, "Range", "bytes=1-")

				release(t, filepath.Join(dir, page.file), c.content, c.modified)
				get("200 "+c.content, "If-None-Match", tag, "If-Modified-Since", date)
				get("200 "+c.content, "If-Range", tag, "Range", "bytes=1-")
				get("412", "If-Match", tag)
			}
		})
	}
}

func TestADateAloneMustBeTheFilesOwn(t *testing.T) {
	s := listen(t, &files.Server{FS: fstest.MapFS{"a": {Data: []byte("one"), ModTime: built.Add(time.Millisecond)}}})
	for date, answer := range map[string]string{
		built.Format(http.TimeFormat):                   "304",
		built.Format(time.ANSIC):                        "304",
		built.Add(time.Second).Format(http.TimeFormat):  "200 one",
		built.Add(-time.Second).Format(http.TimeFormat): "200 one",
		"yesterday": "200 one",
	} {
		tag := want(t, s, "GET /a", answer, "If-Modified-Since", date).Get("Etag")
		want(t, s, "GET /a", "304", "If-Modified-Since", date, "If-None-Match", tag)
	}
}

func TestServersWithTheSameFilesAgreeWithoutReadingThem(t *testing.T) {
	var read atomic.Int64
	serve := func() http.Handler {
		dir := t.TempDir()
		release(t, filepath.Join(dir, "a.html"), "one", built)
		release(t, filepath.Join(dir, "a.html.gz"), "two", built)
		return &files.Server{Precompressed: true, FS: openFunc(func(name string) (fs.File, error) {
			file, err := os.DirFS(dir).Open(name)
			return counted{file, &read}, err
		})}
	}
	first, second := listenRaw(t, serve()), listenRaw(t, serve())
	for _, encoding := range []string{"", "gzip"} {
		tag := want(t, first, "HEAD /a.html", "200", acceptEncoding, encoding).Get("Etag")
		want(t, second, "GET /a.html", "304", acceptEncoding, encoding, "If-None-Match", tag)
	}
	if n := read.Load(); n != 0 {
		t.Errorf("read %d bytes", n)
	}
}

func TestZippedFilesOfTheSameSizeAndTimeAreToldApart(t *testing.T) {
	serve := func(content string) http.Handler {
		var archive bytes.Buffer
		w := zip.NewWriter(&archive)
		if err := errors.Join(w.AddFS(fstest.MapFS{"a": {Data: []byte(content), ModTime: built}}), w.Close()); err != nil {
			t.Fatal(err)
		}
		return &files.Server{FS: must(zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len())))}
	}
	h := want(t, listen(t, serve("one")), "GET /a", "200 one")
	conditions := []string{"If-None-Match", h.Get("Etag"), "If-Modified-Since", h.Get("Last-Modified")}
	want(t, listen(t, serve("one")), "GET /a", "304", conditions...)
	want(t, listen(t, serve("two")), "GET /a", "200 two", conditions...)
}
