package files_test

import (
	"archive/zip"
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/url"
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

// Each file holds its own name.
//
//go:embed all:testdata
var embedded embed.FS

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// eachFS runs a test on the same files in each kind of file system.
func eachFS(t *testing.T, test func(t *testing.T, site fs.FS)) {
	site, inMemory := must(fs.Sub(embedded, "testdata")), fstest.MapFS{}
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	err := fs.WalkDir(site, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			inMemory[name] = &fstest.MapFile{Data: must(fs.ReadFile(site, name))}
			_, err = must(zipped.Create(name)).Write(inMemory[name].Data)
		}
		return err
	})
	if err != nil || zipped.Close() != nil {
		t.Fatal(err)
	}
	for name, site := range map[string]fs.FS{
		"embed": site, "DirFS": os.DirFS("testdata"), "MapFS": inMemory,
		"zip": must(zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))),
	} {
		t.Run(name, func(t *testing.T) { test(t, site) })
	}
}

func listen(t *testing.T, h http.Handler) *httptest.Server {
	s := httptest.NewServer(h)
	t.Cleanup(s.Close)
	s.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return s
}

// want sends "METHOD TARGET" with pairs of header names and values, and expects
// the status and then the Location or the body.
func want(t *testing.T, s *httptest.Server, request, answer string, header ...string) http.Header {
	t.Helper()
	method, target, _ := strings.Cut(request, " ")
	req := must(http.NewRequest(method, s.URL+target, nil))
	for i := 0; i < len(header); i += 2 {
		req.Header.Set(header[i], header[i+1])
	}
	res := must(s.Client().Do(req))
	defer res.Body.Close()
	text := res.Header.Get("Location")
	if text == "" {
		text = string(must(io.ReadAll(res.Body)))
	}
	if got := strings.TrimSpace(fmt.Sprint(res.StatusCode, " ", text)); got != answer {
		t.Errorf("%s %v: got %q, want %q", request, header, got, answer)
	}
	return res.Header
}

func TestFilesAreServedWithValidatorsAndRanges(t *testing.T) {
	eachFS(t, func(t *testing.T, site fs.FS) {
		s := listen(t, &files.Server{FS: site})
		for _, name := range []string{"app.js", "docs/a b%#é.txt", ".well-known/security.txt", "index.html", "plain/noextension"} {
			target := (&url.URL{Path: "/" + name}).EscapedPath()
			h := want(t, s, "GET "+target, "200 "+name)
			if h.Get("Etag") == "" {
				t.Errorf("%s: headers %v", name, h)
			}
			want(t, s, "GET "+target, "304", "If-None-Match", h.Get("Etag"), "If-Modified-Since", h.Get("Last-Modified"))
			want(t, s, "GET "+target, "206 "+name[1:4], "Range", "bytes=1-3")
			if h := want(t, s, "HEAD "+target, "200"); h.Get("Content-Length") != fmt.Sprint(len(name)) {
				t.Errorf("%s: headers %v", name, h)
			}
		}
	})
}

func TestWhatIsLeftToTheFallbackAndToNotFound(t *testing.T) {
	eachFS(t, func(t *testing.T, site fs.FS) {
		s := listen(t, &files.Server{FS: site, Fallback: "index.html", NotFound: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusTeapot)
		})})
		const html = "application/xml, TEXT/html;q=0.9"
		want(t, s, "GET /", "200 index.html")
		want(t, s, "GET /docs/", "200 docs/index.html")
		want(t, s, "GET /docs?q=1", "301 /docs/?q=1")
		for _, page := range []string{"/users/7", "/users/", "/v1.2/users", "/app.js/x", "/a%00", "/%FF", "/" + strings.Repeat("a", 300)} {
			if h := want(t, s, "GET "+page, "200 index.html"); h.Get("Cache-Control") != "no-cache" {
				t.Errorf("%s: headers %v", page, h)
			}
		}
		want(t, s, "GET /users/a.b", "200 index.html", "Accept", html)
		want(t, s, "GET /gone.js", "418", "Accept", "*/*")
		want(t, s, "GET /gone.js", "418", "Accept", "text/html;q=0, text/*")
		for _, request := range []string{
			"POST /app.js", "OPTIONS /", "GET /.env", "GET /.git/gone", "GET /docs/.well-known/.x",
			"GET //app.js", "GET /docs/../app.js", "GET /docs/%2e", "GET /app.js/", "GET /app.js%2F",
		} {
			want(t, s, request, "418", "Accept", html)
		}
		want(t, listen(t, &files.Server{FS: site}), "GET /users/7", "404 404 page not found")
	})
}

func TestAFoldersRedirectKeepsThePrefix(t *testing.T) {
	site := &files.Server{FS: os.DirFS("testdata")}
	r, inner := httprouter.New(), httprouter.New()
	r.Mount("/t/:tenant", site)
	r.Mount("/inner", inner)
	r.Handler("GET", "/strip/*", http.StripPrefix("/strip/", site))
	r.Handler("GET", "/bare", http.StripPrefix("/bare", site))
	r.NotFound, inner.NotFound = site, site
	s := listen(t, r)
	want(t, s, "GET /t/a%20b/docs", "301 /t/a%20b/docs/")
	want(t, s, "GET /inner/docs", "301 /inner/docs/")
	want(t, s, "GET /strip/docs?q", "301 ./docs/?q")
	want(t, s, "GET /strip/", "200 index.html")
	want(t, s, "GET /bare", "301 ./bare/")
	want(t, s, "GET /t//docs", "404 404 page not found")
	r.BasePath = "/app"
	want(t, s, "GET /docs", "301 /app/docs/")
	want(t, s, "GET /t/a/docs", "301 /app/t/a/docs/")
}

// timeless has no times, and counts the bytes that are read from it.
type timeless struct {
	fs.FS
	read *atomic.Int64
}

type timelessFile struct {
	fs.File
	read *atomic.Int64
}

type timelessInfo struct{ fs.FileInfo }

func (t timeless) Open(name string) (fs.File, error) {
	file, err := t.FS.Open(name)
	return timelessFile{file, t.read}, err
}

func (f timelessFile) Stat() (fs.FileInfo, error) { return timelessInfo{must(f.File.Stat())}, nil }
func (timelessInfo) ModTime() time.Time           { return time.Time{} }

func (f timelessFile) Read(p []byte) (int, error) {
	n, err := f.File.Read(p)
	f.read.Add(int64(n))
	return n, err
}

func TestALargeFileIsHashedOnceAndNotHeld(t *testing.T) {
	const size = 64 << 20
	dir, read := t.TempDir(), new(atomic.Int64)
	file := must(os.Create(filepath.Join(dir, "large.zip")))
	if err := errors.Join(file.Truncate(size), file.Close()); err != nil {
		t.Fatal(err)
	}
	s := listen(t, &files.Server{FS: timeless{os.DirFS(dir), read}})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	res := must(s.Client().Get(s.URL + "/large.zip"))
	defer res.Body.Close()
	n := must(io.Copy(io.Discard, res.Body))
	want(t, s, "GET /large.zip", "304", "If-None-Match", res.Header.Get("Etag"))
	runtime.ReadMemStats(&after)
	// This file cannot seek, so it is not read once for each of several ranges.
	if h := want(t, s, "HEAD /large.zip", "200", "Range", "bytes=-1,-1,-1"); h.Get("Content-Length") != fmt.Sprint(size) {
		t.Errorf("headers %v", h)
	}
	if used := after.TotalAlloc - before.TotalAlloc; n != size || used > size/8 || read.Load() > 2*size+512 {
		t.Errorf("got %d bytes, with %d allocated and %d read", n, used, read.Load())
	}
}
