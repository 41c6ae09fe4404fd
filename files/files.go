// Package files serves the files of a site, such as a single-page app in an
// [embed.FS]. Unlike [http.FileServer], it never lists a folder or serves a
// hidden file, and leaves what it does not have to a handler of yours.
package files

import (
	"cmp"
	"errors"
	"io/fs"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"

	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/response"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Server is an [http.Handler], for a router's NotFound or Mount. It answers GET and
// HEAD through [http.ServeContent], so with ranges and 304s. A file that cannot seek,
// as in a zip archive, is sent whole if several ranges are asked for. A folder serves
// its index.html, after a redirect that adds the slash, and keeps a mount's prefix and
// BasePath. A file that may not be read goes to NotFound. Any other failure of the file
// system is a 500, and is logged.
//
// Its fields must not change once it serves.
//
// # Caching
//
// Every file has an ETag, unless middleware has set one. A file's time is its
// Last-Modified, and If-Modified-Since gets a 304 only for that very time. So after a
// rollback to older files, browsers load them.
//
// A file that has a time is not read for its ETag, which is made of that time and its
// size, and in a zip archive also of its checksum. So a new version on disk must differ
// in time or size. Servers behind a balancer agree on the ETag if their copies have the
// same time, so deploy in a way that keeps times.
//
// A time before 1990 counts as no time. If your build gives every release the same
// time, choose such a one. A file with no time gets its ETag from its content, which is
// read:
//
//   - once, in an embed.FS or another file system that gives the zero time;
//   - once, and again whenever the file is replaced, on disk on Linux, macOS or BSD,
//     and in a zip archive;
//   - for each request anywhere else, such as on disk on Windows.
//
// A request that goes to NotFound, or fails with a status such as 412, 416 or 500,
// loses the ETag, Last-Modified and Expires that middleware set for a file. Of
// Cache-Control, CDN-Cache-Control and Surrogate-Control it keeps only what limits
// caching: no-store, no-cache, no-transform, private, must-revalidate, and a max-age or
// s-maxage of 0. The Fallback loses a max-age and Expires in the same way.
type Server struct {
	FS fs.FS

	// Fallback, if set, is a file such as "index.html", for the pages of a
	// single-page app. It is served with 200 for a missing file, if the request
	// has text/html in its Accept header or its last segment has no dot, and for a folder
	// with no index, if the request has text/html there. It has
	// Cache-Control: no-cache by whichever path it is asked for.
	//
	// It is never served for a .well-known folder or what is missing under one,
	// since clients there take a 200 to mean that the site supports a protocol.
	// That folder may be at any depth, or in a mount's prefix.
	//
	// */* does not count as text/html. An app can have both a page /images and a folder
	// images.
	Fallback string

	// NotFound, or if it is nil [http.NotFound], gets all else: other methods, a
	// folder with no index, a name that starts with a dot (but for .well-known), a
	// path that is not clean, and a file asked for with a trailing slash.
	NotFound http.Handler

	// Precompressed answers a request for app.js with app.js.br, app.js.zst or
	// app.js.gz: the first that is there and that the client accepts. It has the
	// Content-Type of app.js and an ETag of its own.
	//
	// A rule on /app.js does not cover /app.js.gz, so that path then goes to
	// NotFound. An archive such as x.tar.gz, with no x.tar beside it, is served.
	//
	// A folder's index and the Fallback are served in the same way. Your build makes the
	// copies and keeps them current, and app.js itself must be there too. A q=0 in
	// Accept-Encoding refuses an encoding, and other q-values do not change the order.
	//
	// If middleware has set the ETag "v1", a copy has "v1-gzip". Every file has Vary:
	// Accept-Encoding, also when it is sent plain and on a 304. A range counts the
	// compressed bytes. A copy is sent whole for several ranges, or for a date in
	// If-Range.
	Precompressed bool

	tags tagCache
}

// ServeHTTP serves the file at req.URL.Path.
func (s *Server) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	err := s.serve(w, req)
	if err == nil {
		return
	}
	forgetFile(w.Header())
	switch {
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
		return s.serveFallback(w, req, !asFolder && strings.Contains(path.Base(rooted), "."))
	case err != nil:
		return err
	case !info.IsDir() && (asFolder || s.Precompressed && s.isSibling(name)):
		return errNotOurs
	case !info.IsDir():
		return s.serveFile(w, req, name)
	}
	index := path.Join(name, "index.html")
	switch _, err := s.statFile(index); {
	case isMissing(err) || errors.Is(err, errNotOurs):
		return s.serveFallback(w, req, true)
	case err != nil:
		return err
	case asFolder:
		return s.serveFile(w, req, index)
	}
	return addSlash(w, req)
}

// wellKnown is the folder of RFC 8615.
const wellKnown = ".well-known"

func isHidden(path string) bool {
	return slices.ContainsFunc(strings.Split(path, "/"), func(name string) bool {
		return strings.HasPrefix(name, ".") && name != wellKnown
	})
}

// isWellKnown reports whether req is for a .well-known folder or a path under one.
// The folder may be in a prefix that a mount or StripPrefix has cut off.
func isWellKnown(req *http.Request) bool {
	whole := prefix.WholePath(req)
	if sent := sentURL(req).Path; strings.HasSuffix(sent, whole) {
		whole = sent
	}
	return slices.Contains(strings.Split(whole, "/"), wellKnown)
}

// isMissing is also true of a name that no file could have.
func isMissing(err error) bool {
	return slices.ContainsFunc([]error{fs.ErrNotExist, fs.ErrInvalid, syscall.ENOTDIR, syscall.ENAMETOOLONG, syscall.EINVAL},
		func(kind error) bool { return errors.Is(err, kind) })
}

func (s *Server) serveFallback(w http.ResponseWriter, req *http.Request, onlyForHTML bool) error {
	if s.Fallback == "" || isWellKnown(req) {
		return errNotOurs
	}
	if onlyForHTML {
		addVary(w.Header(), "Accept") // for the 404 too
		if !accepted(req, "Accept")["text/html"] {
			return errNotOurs
		}
	}
	name := path.Join(".", s.Fallback)
	err := s.serveFile(w, req, name)
	if isMissing(err) {
		slog.WarnContext(req.Context(), "the Fallback file is missing", "name", name)
	}
	return err
}

// isFallback also knows the file through a link, or in another letter case.
func (s *Server) isFallback(f *file) bool {
	if s.Fallback == "" {
		return false
	}
	name := path.Join(".", s.Fallback)
	if strings.EqualFold(f.name, name) {
		return true
	}
	info, err := fs.Stat(s.FS, name)
	return err == nil && os.SameFile(f.info, info)
}

// sentURL returns the URL as the client sent it, which is empty if that is not known.
func sentURL(req *http.Request) *url.URL {
	sent, _ := url.ParseRequestURI(req.RequestURI)
	return cmp.Or(sent, new(url.URL))
}

// addSlash redirects to the request's path with a slash after it.
func addSlash(w http.ResponseWriter, req *http.Request) error {
	withSlash := urlpath.Of(req.URL.Path + "/").Rooted().Escaped()
	switch base, sent := prefix.Of(req), sentURL(req); {
	case !base.IsClean():
		return errNotOurs
	case base != nil:
		response.Redirect(w, req, base.Escaped()+withSlash, http.StatusMovedPermanently)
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
