package files

// This file sends one file, without holding it in memory.

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"strings"
	"sync"
	"time"
)

// statFile refuses all but a regular file: opening a pipe would wait for ever.
func (s *Server) statFile(name string) (fs.FileInfo, error) {
	info, err := fs.Stat(s.FS, name)
	if err == nil && !info.Mode().IsRegular() {
		return nil, errNotOurs
	}
	return info, err
}

func (s *Server) serveFile(w http.ResponseWriter, req *http.Request, name string, extra http.Header) error {
	info, err := s.statFile(name)
	if err != nil {
		return err
	}
	file, err := s.FS.Open(name)
	if err != nil {
		return err
	}
	content, ok := file.(io.ReadSeekCloser)
	if !ok {
		content = &reopener{fs: s.FS, name: name, size: info.Size(), file: file}
		if strings.Contains(req.Header.Get("Range"), ",") { // each could read the whole file again
			req = req.Clone(req.Context())
			req.Header.Del("Range")
		}
	}
	defer content.Close()
	// ServeContent takes the Unix epoch for no time too.
	if modified := info.ModTime(); (modified.IsZero() || modified.Equal(time.Unix(0, 0))) && w.Header().Get("Etag") == "" {
		tag, err := s.tags.of(name, info.Size(), content)
		if err != nil {
			return err
		}
		w.Header().Set("Etag", tag)
	}
	maps.Copy(w.Header(), extra)
	http.ServeContent(w, req, name, info.ModTime(), content)
	return nil
}

// A tagCache keeps the ETags of files that exist, so clients cannot fill it.
type tagCache struct{ byName sync.Map }

type keptTag struct {
	mu   sync.Mutex
	size int64
	tag  string
}

// of returns the ETag of a file, and leaves its content at the start.
func (c *tagCache) of(name string, size int64, content io.ReadSeeker) (string, error) {
	found, ok := c.byName.Load(name)
	if !ok {
		found, _ = c.byName.LoadOrStore(name, new(keptTag))
	}
	kept := found.(*keptTag)
	kept.mu.Lock()
	defer kept.mu.Unlock()
	if kept.tag == "" || kept.size != size {
		hash := sha256.New()
		if _, err := io.Copy(hash, content); err != nil {
			return "", err
		}
		if _, err := content.Seek(0, io.SeekStart); err != nil {
			return "", err
		}
		kept.size, kept.tag = size, fmt.Sprintf(`"%x"`, hash.Sum(nil)[:16])
	}
	return kept.tag, nil
}

// A reopener lets a file that cannot seek, such as one in a zip archive, do so:
// it skips ahead by reading, and goes back by opening the file again.
type reopener struct {
	fs         fs.FS
	name       string
	file       fs.File
	size       int64
	at, wanted int64
}

func (r *reopener) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += r.wanted
	case io.SeekEnd:
		offset += r.size
	}
	if offset < 0 {
		return 0, errors.New("files: seek before the start")
	}
	r.wanted = offset
	return offset, nil
}

func (r *reopener) Read(p []byte) (int, error) {
	if r.wanted < r.at {
		file, err := r.fs.Open(r.name)
		if err != nil {
			return 0, err
		}
		_ = r.file.Close() // it was only read
		r.file, r.at = file, 0
	}
	if r.wanted > r.at {
		skipped, err := io.CopyN(io.Discard, r.file, r.wanted-r.at)
		if r.at += skipped; err != nil {
			return 0, err
		}
	}
	n, err := r.file.Read(p)
	r.at += int64(n)
	r.wanted = r.at
	return n, err
}

func (r *reopener) Close() error { return r.file.Close() }
