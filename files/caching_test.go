package files_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
)

const forAYear = "public, max-age=31536000, immutable"

var pinned = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)

// behindRule serves site under a rule that sets pairs of header names and values.
func behindRule(site http.Handler, header ...string) http.Handler {
	r := httprouter.New()
	r.NotFound = site
	r.Mount("/assets", site)
	r.Use(httprouter.AnyMethod, "/", func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			for i := 0; i < len(header); i += 2 {
				w.Header().Add(header[i], header[i+1])
			}
			next(w, req, ps)
		}
	})
	return r
}

// wantHeaders takes pairs of names and values. An empty value is a missing header.
func wantHeaders(t *testing.T, h http.Header, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := strings.Join(h.Values(pairs[i]), ", "); got != pairs[i+1] {
			t.Errorf("%s: got %q, want %q", pairs[i], got, pairs[i+1])
		}
	}
}

// openFunc is a file system that has only Open.
type openFunc func(name string) (fs.File, error)

func (f openFunc) Open(name string) (fs.File, error) { return f(name) }

func TestAFailureIsNotCachedAsTheFileWouldBe(t *testing.T) {
	site := &files.Server{FS: openFunc(func(name string) (fs.File, error) {
		if name == "broken" {
			return nil, errors.New("bad disk")
		}
		return os.DirFS("testdata").Open(name)
	})}
	for set, left := range map[string]string{
		forAYear:                             "",
		"no-store":                           "no-store",
		"Private, Max-Age=60, s-maxage=60":   "private",
		`private="A, B", stale-if-error=600`: "private",
		"no-cache,no-store,max-age=0":        "no-cache, no-store, max-age=0",
	} {
		t.Run(set, func(t *testing.T) {
			s := listen(t, behindRule(site, "Cache-Control", set, "CDN-Cache-Control", set, "Surrogate-Control", set,
				"Expires", "Fri, 01 Jan 2100 00:00:00 GMT", "ETag", `"v1"`, "X-Other", "kept"))
			for _, h := range []http.Header{
				want(t, s, "GET /assets/gone.js", "404 404 page not found"),
				want(t, s, "POST /assets/app.js", "404 404 page not found"),
				want(t, s, "GET /assets/.env", "404 404 page not found"),
				want(t, s, "GET /assets/broken", "500 Internal Server Error"),
				want(t, s, "GET /assets/app.js", "412", "If-Match", `"v0"`),
				want(t, s, "GET /assets/app.js", "416 invalid range: failed to overlap", "Range", "bytes=99-"),
			} {
				wantHeaders(t, h, "Cache-Control", left, "CDN-Cache-Control", left, "Surrogate-Control", left,
					"Expires", "", "ETag", "", "Last-Modified", "", "X-Other", "kept")
			}
			wantHeaders(t, want(t, s, "GET /assets/app.js", "200 app.js"), "Cache-Control", set, "ETag", `"v1"`)
			wantHeaders(t, want(t, s, "GET /assets/app.js", "304", "If-None-Match", `"v1"`), "Cache-Control", set)
		})
	}
}

func TestNotFoundMaySetItsOwnLifetime(t *testing.T) {
	s := listen(t, behindRule(&files.Server{FS: fstest.MapFS{}, NotFound: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Add("Cache-Control", "max-age=5")
		w.WriteHeader(http.StatusGone)
	})}, "Cache-Control", forAYear))
	wantHeaders(t, want(t, s, "GET /gone.js", "410"), "Cache-Control", "max-age=5")
}

func TestTheFallbackHasNoCacheByEveryPath(t *testing.T) {
	eachFS(t, func(t *testing.T, site fs.FS) {
		s := listen(t, behindRule(&files.Server{FS: site, Fallback: "/docs/index.html"},
			"Cache-Control", forAYear, "CDN-Cache-Control", forAYear, "Expires", "Fri, 01 Jan 2100 00:00:00 GMT"))
		for _, page := range []string{"/docs/", "/docs/index.html", "/docs/index%2Ehtml", "/assets/docs/", "/users/7"} {
			h := want(t, s, "GET "+page, "200 docs/index.html")
			wantHeaders(t, h, "Cache-Control", "no-cache", "CDN-Cache-Control", "", "Expires", "")
			h = want(t, s, "GET "+page, "304", "If-None-Match", h.Get("Etag"), "If-Modified-Since", h.Get("Last-Modified"))
			wantHeaders(t, h, "Cache-Control", "no-cache")
		}
		wantHeaders(t, want(t, s, "GET /", "200 index.html"), "Cache-Control", forAYear)

		s = listen(t, behindRule(&files.Server{FS: site, Fallback: "index.html"}, "Cache-Control", "private, max-age=60"))
		wantHeaders(t, want(t, s, "GET /", "200 index.html"), "Cache-Control", "private, no-cache")
	})
}

func TestTheFallbackHasNoCacheThroughALink(t *testing.T) {
	dir := t.TempDir()
	release(t, filepath.Join(dir, "index.html"), "app", time.Now())
	if err := os.Symlink(".", filepath.Join(dir, "latest")); err != nil {
		t.Skip(err)
	}
	s := listen(t, &files.Server{FS: os.DirFS(dir), Fallback: "index.html"})
	wantHeaders(t, want(t, s, "GET /latest/", "200 app"), "Cache-Control", "no-cache")
}

func TestTheFallbackAnswersForAFolderWithNoIndex(t *testing.T) {
	eachFS(t, func(t *testing.T, site fs.FS) {
		s, without := listen(t, &files.Server{FS: site, Fallback: "index.html"}), listen(t, &files.Server{FS: site})
		for _, request := range []string{"GET /plain", "GET /plain/"} {
			wantHeaders(t, want(t, s, request, "200 index.html", "Accept", "text/html"), "Cache-Control", "no-cache", "Vary", "Accept")
			wantHeaders(t, want(t, s, request, "404 404 page not found", "Accept", "*/*"), "Vary", "Accept")
			want(t, without, request, "404 404 page not found", "Accept", "text/html")
		}
		want(t, s, "GET /docs", "301 /docs/", "Accept", "text/html")
	})
}

func TestATimeBefore1990IsNoTime(t *testing.T) {
	first := time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC)
	serve := func(modified time.Time) http.Handler {
		return &files.Server{FS: fstest.MapFS{"a": {Data: []byte("new"), ModTime: modified}}}
	}
	for _, modified := range []time.Time{time.Unix(-1, 0), time.Unix(1, 0), pinned, first.Add(-time.Second).In(time.FixedZone("east", 3600))} {
		s := listen(t, serve(modified))
		h := want(t, s, "GET /a", "200 new", "If-Modified-Since", modified.UTC().Format(http.TimeFormat))
		wantHeaders(t, h, "Last-Modified", "")
		want(t, s, "GET /a", "304", "If-None-Match", h.Get("Etag"))
	}
	want(t, listen(t, serve(first)), "GET /a", "304", "If-Modified-Since", first.Format(http.TimeFormat))
}

func release(t *testing.T, name, content string, modified time.Time) {
	t.Helper()
	if err := errors.Join(os.WriteFile(name, []byte(content), 0o644), os.Chtimes(name, modified, modified)); err != nil {
		t.Fatal(err)
	}
}

func TestANewReleaseWithTheSameSizeAndTimeIsServed(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "a")
	var current atomic.Value
	onDisk, swapped := os.DirFS(dir), openFunc(func(name string) (fs.File, error) { return (*current.Load().(*fs.FS)).Open(name) })
	swap := func(site fs.FS) { current.Store(&site) }
	for how, c := range map[string]struct {
		site   fs.FS
		deploy func(content string)
	}{
		"in place":     {onDisk, func(content string) { release(t, name, content, pinned) }},
		"at the epoch": {onDisk, func(content string) { release(t, name, content, time.Unix(0, 0)) }},
		"renamed": {onDisk, func(content string) {
			release(t, name+".new", content, pinned)
			if err := os.Rename(name+".new", name); err != nil {
				t.Error(err)
			}
		}},
		"in memory": {swapped, func(content string) { swap(fstest.MapFS{"a": {Data: []byte(content), ModTime: pinned}}) }},
		"zipped": {swapped, func(content string) {
			var archive bytes.Buffer
			w := zip.NewWriter(&archive)
			if err := errors.Join(w.AddFS(fstest.MapFS{"a": {Data: []byte(content), ModTime: pinned}}), w.Close()); err != nil {
				t.Error(err)
			}
			swap(must(zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))))
		}},
	} {
		t.Run(how, func(t *testing.T) {
			s, tag := listen(t, &files.Server{FS: c.site}), ""
			for _, content := range []string{"one", "two", "six"} {
				c.deploy(content)
				tag = want(t, s, "GET /a", "200 "+content, "If-None-Match", tag).Get("Etag")
				want(t, s, "GET /a", "304", "If-None-Match", tag)
			}
		})
	}
}

// counted is a file that counts the bytes read from it.
type counted struct {
	fs.File
	read *atomic.Int64
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.File.Read(p)
	c.read.Add(int64(n))
	return n, err
}

func TestAPinnedFileOnDiskIsHashedOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no change time")
	}
	dir, read := t.TempDir(), new(atomic.Int64)
	release(t, filepath.Join(dir, "a.html"), "12345", pinned)
	s := listen(t, &files.Server{FS: openFunc(func(name string) (fs.File, error) {
		file, err := os.DirFS(dir).Open(name)
		return counted{file, read}, err
	})})
	want(t, s, "GET /a.html", "304", "If-None-Match", want(t, s, "HEAD /a.html", "200").Get("Etag"))
	if read.Load() != 5 {
		t.Errorf("read %d bytes of 5", read.Load())
	}
}
