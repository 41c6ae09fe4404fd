package files

// This file sends one file, without holding it in memory.

import (
	"io"
	"io/fs"
	"net/http"
	"strings"
	"time"

	"github.com/julienschmidt/httprouter/internal/response"
)

// A file is a regular file that is open.
type file struct {
	name     string
	info     fs.FileInfo
	content  io.ReadSeekCloser
	encoding string // its Content-Encoding, if it is sent in place of another
}

// statFile refuses all but a regular file: opening a pipe would wait for ever.
func (s *Server) statFile(name string) (fs.FileInfo, error) {
	info, err := fs.Stat(s.FS, name)
	if err == nil && !info.Mode().IsRegular() {
		return nil, errNotOurs
	}
	return info, err
}

func (s *Server) open(name string) (*file, error) {
	info, err := s.statFile(name)
	if err != nil {
		return nil, err
	}
	opened, err := s.FS.Open(name)
	if err != nil {
		return nil, err
	}
	content, ok := opened.(io.ReadSeekCloser)
	if !ok {
		content = &reopener{fs: s.FS, name: name, size: info.Size(), file: opened}
	}
	return &file{name: name, info: info, content: content}, nil
}

// modTime is zero for a time before 1990. Builds pin such times, so they are the
// same in every release.
func (f *file) modTime() time.Time {
	if t := f.info.ModTime(); t.UTC().Year() >= 1990 {
		return t
	}
	return time.Time{}
}

func (s *Server) serveFile(w http.ResponseWriter, req *http.Request, name string) error {
	plain, err := s.open(name)
	if err != nil {
		return err
	}
	defer plain.content.Close()

	h, sent := w.Header(), plain
	if s.Precompressed {
		addVary(h, "Accept-Encoding")
		// An encoding that is set already is one that middleware is about to apply.
		if h.Get("Content-Encoding") == "" {
			sent = s.openBest(req, plain)
		}
	}
	if sent != plain {
		defer sent.content.Close()
	}
	if err := s.setETag(h, sent); err != nil {
		return err
	}
	if sent != plain {
		if err := setContentType(h, plain); err != nil {
			return err
		}
	}
	if s.isFallback(plain) {
		setNoCache(h)
	}
	sent.send(w, req)
	return nil
}

// send is http.ServeContent, with the headers put right once the status is known.
func (f *file) send(w http.ResponseWriter, req *http.Request) {
	if f.ignoresRange(req) {
		req = withoutHeader(req, "Range")
	}
	if f.isOlderThanCached(req) {
		req = withoutHeader(req, "If-Modified-Since")
	}
	h := w.Header()
	caching, encoding := h["Cache-Control"], h["Content-Encoding"]
	watcher := response.Writer{Map: func(status int) int {
		switch {
		case status >= http.StatusBadRequest:
			// ServeContent keeps a max-age on a 412, and drops even a no-store on a 416.
			setList(h, "Cache-Control", caching)
			setList(h, "Content-Encoding", encoding)
			forgetFile(h)
		case status != http.StatusNotModified && f.encoding != "":
			// Set any earlier, it would make ServeContent leave out Content-Length.
			h.Set("Content-Encoding", f.encoding)
		}
		return status
	}}
	http.ServeContent(watcher.Wrap(w), req, f.name, f.modTime(), f.content)
}

func withoutHeader(req *http.Request, name string) *http.Request {
	req = req.Clone(req.Context())
	req.Header.Del(name)
	return req
}

// isOlderThanCached reports whether the client's copy has a later time than f, as
// after a rollback. If the client sent no ETag, ServeContent would answer 304, and
// so give f's ETag to that copy.
func (f *file) isOlderThanCached(req *http.Request) bool {
	date := req.Header.Get("If-Modified-Since")
	if date == "" || req.Header.Get("If-None-Match") != "" {
		return false
	}
	cached, err := http.ParseTime(date)
	return err == nil && f.modTime().Before(cached)
}

// ignoresRange reports whether to send the whole file for a Range.
func (f *file) ignoresRange(req *http.Request) bool {
	several := strings.Contains(req.Header.Get("Range"), ",")
	if f.encoding == "" {
		_, reopens := f.content.(*reopener)
		return several && reopens // each range could read the whole file again
	}
	// A client would try to decode the multipart body that holds several ranges.
	// And a date in If-Range does not say of which encoding it has the first part.
	_, err := http.ParseTime(req.Header.Get("If-Range"))
	return several || err == nil
}
