// Package files serves the files of a site, such as a single-page app in an
// [embed.FS]. Unlike [http.FileServer], it never lists a folder or serves a
// hidden file, and leaves what it does not have to a handler of yours.
package files

import (
	"cmp"
	"errors"
	"io/fs"
	"log/slog"
	"mime"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Server is an [http.Handler], for a router's NotFound or Mount. It answers GET
// and HEAD through [http.ServeContent]. A folder serves its index.html, after a
// redirect that adds the slash. A file with no time, as in an [embed.FS], gets an
// ETag from its content, which is worked out once.
//
// Its fields must not change once it serves.
type Server struct {
	FS fs.FS

	// Fallback, if set, is a file such as "index.html", for the pages of a
	// single-page app. It is served with 200 and Cache-Control: no-cache for a
	// missing file, if the request accepts text/html by name or its last segment
	// has no dot.
	Fallback string

	// NotFound, or if it is nil [http.NotFound], gets all else: other methods, a
	// folder with no index, a name that starts with a dot (but for .well-known), a
	// path that is not clean, and a file asked for with a trailing slash.
	NotFound http.Handler

	tags tagCache
}

// ServeHTTP serves the file at req.URL.Path.
func (s *Server) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	err := s.serve(w, req)
	switch {
	case err == nil:
	case !errors.Is(err, errNotOurs) && !isMissing(err) && !errors.Is(err, fs.ErrPermission):
		slog.ErrorContext(req.Context(), "cannot serve a file", "path", req.URL.Path, "error", err)
		http.Error(w, http.StatusText(http.StatusInternalServerError), http.StatusInternalServerError)
	case s.NotFound != nil:
		s.NotFound.ServeHTTP(w, req)
	default:
		http.NotFound(w, req)
	}
}

// errNotOurs is a request that is NotFound's, and not the Fallback's.
var errNotOurs = errors.New("not served")

// serve writes nothing if it returns an error.
func (s *Server) serve(w http.ResponseWriter, req *http.Request) error {
	if s.FS == nil {
		return errors.New("files: FS is nil")
	}
	rooted := urlpath.Of(req.URL.Path).Rooted().Text // as behind StripPrefix("/app/")
	if req.Method != http.MethodGet && req.Method != http.MethodHead || !urlpath.IsClean(rooted) || isHidden(rooted) {
		return errNotOurs
	}
	name, asFolder := path.Join(".", rooted), strings.HasSuffix(rooted, "/")
	if sent := sentURL(req); req.URL.Path == "" && sent.Path != "" { // all of it was stripped
		asFolder = strings.HasSuffix(sent.Path, "/")
	}
	info, err := fs.Stat(s.FS, name)
	switch {
	case isMissing(err):
		return s.serveFallback(w, req)
	case err != nil:
		return err
	case !info.IsDir() && asFolder:
		return errNotOurs
	case !info.IsDir():
		return s.serveFile(w, req, name, nil)
	}
	index := path.Join(name, "index.html")
	if asFolder {
		return s.serveFile(w, req, index, nil)
	}
	if _, err := s.statFile(index); err != nil {
		return err
	}
	return addSlash(w, req)
}

func isHidden(path string) bool {
	return slices.ContainsFunc(strings.Split(path, "/"), func(name string) bool {
		return strings.HasPrefix(name, ".") && name != ".well-known"
	})
}

// isMissing is also true of a name that no file could have.
func isMissing(err error) bool {
	return slices.ContainsFunc([]error{fs.ErrNotExist, fs.ErrInvalid, syscall.ENOTDIR, syscall.ENAMETOOLONG, syscall.EINVAL},
		func(kind error) bool { return errors.Is(err, kind) })
}

func (s *Server) serveFallback(w http.ResponseWriter, req *http.Request) error {
	if s.Fallback == "" {
		return errNotOurs
	}
	if last := req.URL.Path[strings.LastIndex(req.URL.Path, "/")+1:]; strings.Contains(last, ".") {
		w.Header().Add("Vary", "Accept") // for the 404 too
		if !acceptsHTML(req) {
			return errNotOurs
		}
	}
	name := path.Join(".", s.Fallback)
	if err := s.serveFile(w, req, name, http.Header{"Cache-Control": {"no-cache"}}); err != nil {
		if isMissing(err) {
			slog.WarnContext(req.Context(), "the Fallback file is missing", "name", name)
		}
		return err
	}
	return nil
}

func acceptsHTML(req *http.Request) bool {
	for _, item := range strings.Split(strings.Join(req.Header.Values("Accept"), ","), ",") {
		if mediaType, params, _ := mime.ParseMediaType(item); mediaType == "text/html" {
			quality, err := strconv.ParseFloat(params["q"], 64)
			return err != nil || quality > 0
		}
	}
	return false
}

// sentURL returns the URL as the client sent it, which is empty if that is not known.
func sentURL(req *http.Request) *url.URL {
	sent, _ := url.ParseRequestURI(req.RequestURI)
	return cmp.Or(sent, new(url.URL))
}

// addSlash redirects to the request's path with a slash after it.
func addSlash(w http.ResponseWriter, req *http.Request) error {
	withSlash := urlpath.Of(req.URL.Path + "/").Rooted().Escaped()
	switch base, sent := request.BaseOf(req), sentURL(req); {
	case base != nil && base.Unclean:
		return errNotOurs
	case base != nil:
		response.Redirect(w, req, base.Prefix+withSlash, http.StatusMovedPermanently)
	case sent.Path == req.URL.Path:
		response.Redirect(w, req, withSlash, http.StatusMovedPermanently)
	default:
		// Something has cut off a prefix that only the client knows.
		last := path.Base(cmp.Or(req.URL.EscapedPath(), sent.EscapedPath()))
		w.Header().Set("Location", "./"+last+"/"+response.Query(req))
		w.WriteHeader(http.StatusMovedPermanently)
	}
	return nil
}
