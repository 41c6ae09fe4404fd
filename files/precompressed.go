package files

// This file chooses between a file and its siblings, the compressed copies of it.

import (
	"io"
	"io/fs"
	"mime"
	"net/http"
	"path"
	"strings"
)

// encodings is in order of preference.
var encodings = [...]struct{ name, ext string }{{"br", ".br"}, {"zstd", ".zst"}, {"gzip", ".gz"}}

// openBest returns the first sibling that req accepts and that opens, or else plain.
func (s *Server) openBest(req *http.Request, plain *file) *file {
	names := accepted(req, "Accept-Encoding")
	for _, e := range encodings {
		ok, named := names[e.name]
		if !named {
			ok = names["*"]
		}
		if !ok {
			continue
		}
		if sibling, err := s.open(plain.name + e.ext); err == nil {
			sibling.encoding = e.name
			return sibling
		}
	}
	return plain
}

// isSibling reports whether the file is a sibling of another. In doubt it is.
func (s *Server) isSibling(name string) bool {
	// Some file systems ignore letter case, and dots and spaces at the end.
	name = strings.TrimRight(name, ". ")
	ext := path.Ext(name)
	plain := strings.TrimSuffix(name, ext)
	for _, e := range encodings {
		if strings.EqualFold(ext, e.ext) {
			return s.mayBeFile(plain) && s.mayBeFile(plain+e.ext)
		}
	}
	return false
}

func (s *Server) mayBeFile(name string) bool {
	info, err := fs.Stat(s.FS, name)
	if err != nil {
		return !isMissing(err)
	}
	return info.Mode().IsRegular()
}

// setContentType gives h the type that http.ServeContent would find for plain.
func setContentType(h http.Header, plain *file) error {
	if _, set := h["Content-Type"]; set {
		return nil
	}
	contentType := mime.TypeByExtension(path.Ext(plain.name))
	if contentType == "" {
		start, err := io.ReadAll(io.LimitReader(plain.content, 512)) // all that is sniffed
		if err != nil {
			return err
		}
		contentType = http.DetectContentType(start)
	}
	h.Set("Content-Type", contentType)
	return nil
}
