package input

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"

	"github.com/julienschmidt/httprouter/internal/request"
)

// Query returns the values of that name in req's query. garbled reports that it
// had one which could not be decoded, which must not pass for its being absent.
func Query(l *request.Layer, req *http.Request, name string) (values []string, garbled bool) {
	all, err := l.Query(req.URL.RawQuery)
	return all[name], len(all[name]) == 0 && err != nil && hasKey(req.URL.RawQuery, name)
}

func hasKey(query, name string) bool {
	for _, pair := range strings.FieldsFunc(query, func(r rune) bool { return r == '&' || r == ';' }) {
		key, _, _ := strings.Cut(pair, "=")
		if key, err := url.QueryUnescape(key); err == nil && key == name {
			return true
		}
	}
	return false
}

// Form fills in req's PostForm and MultipartForm, if its body is a form.
// It leaves one that is already there, whatever its size.
func Form(l *request.Layer, req *http.Request) error {
	if req.PostForm != nil && l.HasForeignForm(req) {
		req.Form, req.PostForm, req.MultipartForm = nil, nil, nil
	}
	var parse func(*request.Layer, *http.Request) (request.Form, error)
	switch mediaType, _, _ := mime.ParseMediaType(req.Header.Get("Content-Type")); {
	case mediaType == "application/x-www-form-urlencoded" && req.PostForm == nil:
		parse = parseEncoded
	case mediaType == "multipart/form-data" && req.MultipartForm == nil:
		parse = parseMultipart
	default:
		return nil
	}
	return l.ParseForm(req, func() (request.Form, error) { return parse(l, req) })
}

const malformed = "the form is malformed"

func parseEncoded(l *request.Layer, req *http.Request) (request.Form, error) {
	var parsed http.Request
	if req.Method != http.MethodPost && req.Method != http.MethodPut && req.Method != http.MethodPatch {
		return request.FormOf(&parsed), nil // as net/http has it
	}
	data, err := readAll(l, req)
	if err != nil {
		return request.Form{}, err
	}
	parsed.PostForm, err = url.ParseQuery(string(data))
	return request.FormOf(&parsed), bodyError(malformed, err)
}

func parseMultipart(l *request.Layer, req *http.Request) (request.Form, error) {
	if req.ContentLength > maxMultipartBytes {
		return request.Form{}, TooLarge(maxMultipartBytes)
	}
	parsed := http.Request{Header: req.Header, Body: req.Body, Form: url.Values{}}
	l.Body(req).Rewind(&parsed)
	body := &limitWatcher{ReadCloser: http.MaxBytesReader(nil, parsed.Body, maxMultipartBytes)}
	parsed.Body = body
	err := parsed.ParseMultipartForm(multipartMemory)
	if err == nil {
		// What follows the last boundary must not pass for a new body.
		_, _ = io.Copy(io.Discard, body)
	} else if body.passed != nil {
		err = body.passed
	}
	return request.FormOf(&parsed), bodyError(malformed, err)
}

// A limitWatcher notes that a body passed a limit. If that is in the middle of a
// part's header, mime/multipart reports only that the header is malformed.
type limitWatcher struct {
	io.ReadCloser
	passed *http.MaxBytesError
}

func (w *limitWatcher) Read(p []byte) (int, error) {
	n, err := w.ReadCloser.Read(p)
	if err != nil {
		errors.As(err, &w.passed)
	}
	return n, err
}
