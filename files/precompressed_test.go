package files_test

import (
	"fmt"
	"io/fs"
	"mime"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/julienschmidt/httprouter/files"
)

const (
	acceptEncoding = "Accept-Encoding"
	notFound       = "404 404 page not found"
)

// compressed has files that hold their own names, since the server never decodes one.
func compressed(modified time.Time) fstest.MapFS {
	site := fstest.MapFS{"page": {Data: []byte("<html>"), ModTime: modified}}
	for _, name := range strings.Fields(`app.js app.js.br app.js.zst app.js.gz old.js old.js.gz lone.js page.gz
		index.html index.html.br docs/index.html docs/index.html.gz docs.gz x.tar.gz odd.js odd.js.br/file lone.js.GZ`) {
		site[name] = &fstest.MapFile{Data: []byte(name), ModTime: modified}
	}
	return site
}

// listenRaw has a client that neither asks for gzip nor decodes it.
func listenRaw(t *testing.T, h http.Handler) *httptest.Server {
	s := listen(t, h)
	s.Client().Transport.(*http.Transport).DisableCompression = true
	return s
}

func TestTheFirstAcceptedSiblingIsSent(t *testing.T) {
	s := listenRaw(t, &files.Server{FS: compressed(time.Time{}), Precompressed: true})
	for _, c := range []struct{ name, accept, ext, encoding string }{
		{"app.js", "", "", ""},
		{"app.js", "gzip, zstd, br", ".br", "br"},
		{"app.js", "gzip, zstd", ".zst", "zstd"},
		{"app.js", "deflate,GZip", ".gz", "gzip"},
		{"app.js", "gzip;q=1, br;q=0.001", ".br", "br"},
		{"app.js", "br;q=0, zstd ; Q=0.000, gzip;q=0.5", ".gz", "gzip"},
		{"app.js", "*", ".br", "br"},
		{"app.js", "*, BR;q=0", ".zst", "zstd"},
		{"app.js", "*;q=0, gzip", ".gz", "gzip"},
		{"app.js", "*;q=0", "", ""},
		{"app.js", "identity, brotli, notgzip", "", ""},
		{"old.js", "br, gzip", ".gz", "gzip"},
		{"old.js", "br", "", ""},
		{"lone.js", "*", "", ""},
		{"odd.js", "br", "", ""},
	} {
		for request, answer := range map[string]string{"GET /": "200 " + c.name + c.ext, "HEAD /": "200"} {
			wantHeaders(t, want(t, s, request+c.name, answer, acceptEncoding, c.accept), "Content-Encoding", c.encoding,
				"Content-Type", mime.TypeByExtension(".js"), "Content-Length", fmt.Sprint(len(c.name+c.ext)), "Vary", acceptEncoding)
		}
	}
}

func TestASiblingHasTheTypeOfThePlainFile(t *testing.T) {
	site := &files.Server{FS: compressed(time.Time{}), Precompressed: true}
	h := want(t, listenRaw(t, site), "GET /page", "200 page.gz", acceptEncoding, "gzip")
	wantHeaders(t, h, "Content-Type", "text/html; charset=utf-8")
	h = want(t, listenRaw(t, behindRule(site, "Content-Type", "text/x-own")), "GET /page", "200 page.gz", acceptEncoding, "gzip")
	wantHeaders(t, h, "Content-Type", "text/x-own")
}

func TestAnIndexAndTheFallbackHaveSiblings(t *testing.T) {
	s := listenRaw(t, &files.Server{FS: compressed(time.Time{}), Precompressed: true, Fallback: "index.html"})
	wantHeaders(t, want(t, s, "GET /docs/", "200 docs/index.html.gz", acceptEncoding, "*"), "Content-Encoding", "gzip", "Cache-Control", "")
	for page, vary := range map[string]string{"/": acceptEncoding, "/users/7": acceptEncoding, "/users/a.b": "Accept, " + acceptEncoding} {
		wantHeaders(t, want(t, s, "GET "+page, "200 index.html.br", acceptEncoding, "*", "Accept", "text/html"),
			"Content-Encoding", "br", "Content-Type", mime.TypeByExtension(".html"), "Cache-Control", "no-cache", "Vary", vary)
	}
}

func TestEachEncodingHasItsOwnETag(t *testing.T) {
	dated := compressed(time.Now())
	for _, file := range dated {
		file.Data = []byte("same")
	}
	timeless := fstest.MapFS{}
	for name, file := range dated {
		timeless[name] = &fstest.MapFile{Data: file.Data}
	}
	for name, site := range map[string]http.Handler{
		"no time":      &files.Server{FS: timeless, Precompressed: true},
		"a time":       &files.Server{FS: dated, Precompressed: true},
		"a rule's":     behindRule(&files.Server{FS: dated, Precompressed: true}, "ETag", `"v1"`),
		"a rule's, W/": behindRule(&files.Server{FS: timeless, Precompressed: true}, "ETag", `W/"v1"`),
	} {
		t.Run(name, func(t *testing.T) {
			s := listenRaw(t, site)
			others := []string{want(t, s, "GET /app.js", "200 same").Get("Etag")}
			for _, encoding := range []string{"br", "zstd", "gzip"} {
				tag := want(t, s, "GET /app.js", "200 same", acceptEncoding, encoding, "If-None-Match", strings.Join(others, ",")).Get("Etag")
				h := want(t, s, "GET /app.js", "304", acceptEncoding, encoding, "If-None-Match", tag)
				wantHeaders(t, h, "Etag", tag, "Vary", acceptEncoding, "Content-Encoding", "")
				want(t, s, "GET /app.js", "200 same", "If-None-Match", tag)
				others = append(others, tag)
			}
		})
	}
}

func TestRangesAndConditionsApplyToTheSibling(t *testing.T) {
	s := listenRaw(t, &files.Server{FS: compressed(time.Now()), Precompressed: true})
	get := func(answer string, header ...string) http.Header {
		t.Helper()
		return want(t, s, "GET /app.js", answer, append(header, acceptEncoding, "gzip")...)
	}
	h := get("206 .gz", "Range", "bytes=-3")
	wantHeaders(t, h, "Content-Range", "bytes 6-8/9", "Content-Length", "3", "Content-Encoding", "gzip")
	get("206 .gz", "Range", "bytes=-3", "If-Range", h.Get("Etag"))
	get("200 app.js.gz", "Range", "bytes=-3", "If-Range", h.Get("Last-Modified"))
	get("200 app.js.gz", "Range", "bytes=0-1,3-4")
	get("304", "If-Modified-Since", h.Get("Last-Modified"))
	wantHeaders(t, get("412", "If-Match", `"other"`), "Content-Encoding", "", "Etag", "")
	wantHeaders(t, get("416 invalid range: failed to overlap", "Range", "bytes=9-"), "Content-Encoding", "", "Etag", "")
}

func TestASiblingIsNotServedUnderItsOwnName(t *testing.T) {
	site := compressed(time.Time{})
	s := listenRaw(t, &files.Server{FS: site, Precompressed: true, Fallback: "index.html"})
	for _, path := range []string{"/app.js.gz", "/app.js.br", "/app.js.zst", "/app.js%2Eg%7A", "/app.js.gz/", "/docs%2Findex.html.gz", "/page.gz"} {
		want(t, s, "GET "+path, notFound, acceptEncoding, "*", "Accept", "text/html")
	}
	for _, name := range []string{"x.tar.gz", "docs.gz", "lone.js.GZ"} {
		wantHeaders(t, want(t, s, "GET /"+name, "200 "+name, acceptEncoding, "*"), "Content-Encoding", "")
	}
	want(t, s, "GET /x.tar", notFound, acceptEncoding, "*")

	likeWindows := openFunc(func(name string) (fs.File, error) { return site.Open(strings.ToLower(strings.TrimRight(name, ". "))) })
	s = listenRaw(t, &files.Server{FS: likeWindows, Precompressed: true})
	want(t, s, "GET /APP.js.", "200 app.js")
	for _, path := range []string{"/APP.js.Gz", "/app.js.gz.", "/app.js.gz%20"} {
		want(t, s, "GET "+path, notFound)
	}
}

func TestAFileThatMayNotBeRead(t *testing.T) {
	site := compressed(time.Time{})
	s := listenRaw(t, &files.Server{Precompressed: true, FS: openFunc(func(name string) (fs.File, error) {
		if name == "app.js.br" || name == "old.js" {
			return nil, fs.ErrPermission
		}
		return site.Open(name)
	})})
	want(t, s, "GET /app.js", "200 app.js.zst", acceptEncoding, "*")
	want(t, s, "GET /old.js", notFound, acceptEncoding, "*")
	want(t, s, "GET /old.js.gz", notFound)
}

func TestMiddlewareThatEncodesGetsThePlainFile(t *testing.T) {
	site := &files.Server{FS: compressed(time.Time{}), Precompressed: true}
	s := listenRaw(t, behindRule(site, "Content-Encoding", "own", "Vary", acceptEncoding))
	wantHeaders(t, want(t, s, "GET /app.js", "200 app.js", acceptEncoding, "*"), "Content-Encoding", "own", "Vary", acceptEncoding)
	wantHeaders(t, want(t, s, "GET /app.js", "416 invalid range", "Range", "x"), "Content-Encoding", "own")
}

func TestSiblingsAreOrdinaryFilesByDefault(t *testing.T) {
	s := listenRaw(t, &files.Server{FS: compressed(time.Time{})})
	wantHeaders(t, want(t, s, "GET /app.js", "200 app.js", acceptEncoding, "*"), "Vary", "")
	want(t, s, "GET /app.js.gz", "200 app.js.gz")
}
