package input

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"

	"github.com/julienschmidt/httprouter/internal/frame"
)

const encodedType = "application/x-www-form-urlencoded"

// A form is a parsed body. Requests get copies of it, as they may change theirs.
type form struct {
	values url.Values
	files  *multipart.Form // nil unless it is multipart
}

func hasForm(req *http.Request) bool { return req.MultipartForm != nil || len(req.PostForm) > 0 }

func isUnparsed(req *http.Request) bool {
	return req.Form == nil && req.PostForm == nil && req.MultipartForm == nil
}

// formOf returns a copy of the form that req has.
func formOf(req *http.Request) form { return form{req.PostForm, req.MultipartForm}.clone() }

func (f form) clone() form {
	if f.files != nil {
		f.files = &multipart.Form{Value: cloneLists(f.files.Value), File: cloneLists(f.files.File)}
	}
	return form{cloneLists(f.values), f.files}
}

func cloneLists[T any](lists map[string][]T) map[string][]T {
	clone := make(map[string][]T, len(lists))
	for name, list := range lists {
		clone[name] = slices.Clone(list)
	}
	return clone
}

// give leaves req as net/http would have, had it parsed the form there. It does not give
// the fields of an upload a second time: they may have been edited.
func (o *owner) give(f form, req *http.Request) {
	own := f.clone()
	switch {
	case f.files == nil:
		req.PostForm = own.values
		fillForm(req)
	case !o.hasFilled(req, f):
		fields := f.values
		if len(req.PostForm) > 0 { // middleware has added these, and f.values may have them too
			fields = f.files.Value
		}
		fillForm(req)
		req.Form, req.PostForm = concatLists(req.Form, fields), concatLists(req.PostForm, fields)
		o.noteFilled(req)
	}
	req.MultipartForm = own.files
}

// fillForm makes req.Form of its PostForm, and then its query. One that is there
// stays, as middleware may have edited it.
func fillForm(req *http.Request) {
	if req.Form != nil {
		return
	}
	var query url.Values
	if req.URL != nil {
		query = req.URL.Query() // whose faults are not the form's
	}
	req.Form = concatLists(req.PostForm, query)
}

// hasFilled reports whether req's PostForm has had the fields of o's upload f. A clone
// of one that has is known only by their names.
func (o *owner) hasFilled(req *http.Request, f form) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	if req.PostForm == nil || len(o.filled) == 0 {
		return false
	}
	for name := range req.PostForm {
		if f.files.Value[name] != nil {
			return true
		}
	}
	return slices.ContainsFunc(o.filled, func(each url.Values) bool { return SameMap(each, req.PostForm) })
}

func (o *owner) noteFilled(req *http.Request) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shares > 0 {
		o.filled = append(o.filled, req.PostForm)
	}
}

func concatLists(first, then url.Values) url.Values {
	all := cloneLists(first)
	for name, values := range then {
		all[name] = append(all[name], values...)
	}
	return all
}

// Form fills in req's PostForm and MultipartForm, if its body is a form.
// It leaves one that is already there, whatever its size.
func (s *Share) Form(req *http.Request) error {
	o := s.ownerOf(req)
	if req.PostForm != nil && s.hasStaleForm(o, req) {
		req.Form, req.PostForm, req.MultipartForm = nil, nil, nil
	}
	var parse func(*http.Request) (form, error)
	switch mediaType, _, _ := mime.ParseMediaType(req.Header.Get("Content-Type")); {
	case mediaType == encodedType && req.PostForm == nil:
		parse = o.parseEncoded
	case mediaType == "multipart/form-data" && req.MultipartForm == nil:
		parse = o.parseMultipart
	default:
		return nil
	}
	parsed, err := o.form.get(func() (form, error) { return parse(req) })
	if err == nil {
		o.outermost().anyForm.Store(true)
		o.give(parsed, req)
	}
	return err
}

// hasStaleForm reports whether req is a copy that was given a new body, which o
// owns, and still has the form of the old.
//
// A body that only wraps the old one, as a limit does, has nothing left to read, or the same again.
func (s *Share) hasStaleForm(o *owner, req *http.Request) bool {
	around := s.owner
	if around == nil {
		around = frame.Find[owner](req.Context())
	}
	if _, parsed := o.form.peek(); parsed || o.wrapsOuter.Load() || around == nil || !around.outermost().anyForm.Load() {
		return false
	}
	if req.Body == http.NoBody {
		return true
	}
	var old []byte
	for each := o.outer; each != nil && old == nil; each = each.outer {
		old, _ = each.bytes.peek()
	}
	start, ok := o.bytes.peek()
	if !ok {
		start = make([]byte, len(old)+1)
		n, _ := io.ReadFull(req.Body, start)
		if start = start[:n]; n > 0 {
			req.Body = &ownedBody{ReadCloser: io.NopCloser(io.MultiReader(bytes.NewReader(start), req.Body)), owner: o}
		}
	}
	o.wrapsOuter.Store(len(start) == 0 || bytes.Equal(start, old))
	return !o.wrapsOuter.Load()
}

const malformed = "the form is malformed"

func (o *owner) parseEncoded(req *http.Request) (form, error) {
	if req.Method != http.MethodPost && req.Method != http.MethodPut && req.Method != http.MethodPatch {
		return form{}, nil // as net/http has it
	}
	data, err := o.readAll(req)
	if err != nil {
		return form{}, err
	}
	values, err := url.ParseQuery(string(data))
	return form{values: values}, bodyError(malformed, err)
}

func (o *owner) parseMultipart(req *http.Request) (form, error) {
	if req.ContentLength > maxMultipartBytes {
		return form{}, TooLarge(maxMultipartBytes)
	}
	parsed := http.Request{Header: req.Header, Body: req.Body, Form: url.Values{}}
	o.rewind(&parsed)
	body := &limitWatcher{ReadCloser: http.MaxBytesReader(nil, parsed.Body, maxMultipartBytes)}
	parsed.Body = body
	err := parsed.ParseMultipartForm(multipartMemory)
	if err == nil {
		// What follows the last boundary must not pass for a new body.
		_, _ = io.Copy(io.Discard, body)
	} else if body.passed != nil {
		err = body.passed
	}
	o.keep(parsed.MultipartForm)
	return form{parsed.PostForm, parsed.MultipartForm}, bodyError(malformed, err)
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
