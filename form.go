package httprouter

import (
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"
)

const (
	maxBodyBytes      = 10 << 20 // JSON, and a URL-encoded form
	maxMultipartBytes = 32 << 20
	multipartMemory   = 4 << 20 // files past this go to disk
)

// parsedValues keeps what a Context has parsed, so that it parses nothing twice.
type parsedValues struct {
	query    url.Values
	queryErr error
	formRead bool
	formErr  error
	uploads  *multipart.Form // if it was FormValue that parsed them
}

func (c *Context) values() *parsedValues {
	if c.parsed == nil {
		c.parsed = new(parsedValues)
	}
	return c.parsed
}

// QueryValue returns the first value of that name in the URL's query.
func (c *Context) QueryValue(name string) Value {
	return c.fromQuery(Value{origin: "query parameter", name: name})
}

func (c *Context) fromQuery(v Value) Value {
	parsed := c.values()
	if parsed.query == nil {
		parsed.query, parsed.queryErr = url.ParseQuery(c.Request.URL.RawQuery)
	}
	if found := parsed.query[v.name]; len(found) > 0 {
		v.text, v.present = found[0], true
	} else if parsed.queryErr != nil && hasKey(c.Request.URL.RawQuery, v.name) {
		// ParseQuery dropped it, which must not pass for its being absent.
		v.err = v.fail("is not properly encoded")
	}
	return v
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

// FormValue returns the first value of that name in the request's form, or else
// in its query.
//
// It reads a URL-encoded body of at most 10 MiB, or a multipart body of at most
// 32 MiB, and fails with a 413 past that. To allow more, parse the request's
// form before calling it.
func (c *Context) FormValue(name string) Value {
	parsed := c.values()
	if !parsed.formRead {
		parsed.formRead, parsed.formErr = true, c.readForm()
	}
	v := Value{origin: "form field", name: name, err: parsed.formErr}
	if v.err != nil {
		return v
	}
	if found := c.Request.PostForm[name]; len(found) > 0 {
		v.text, v.present = found[0], true
		return v
	}
	return c.fromQuery(v)
}

func (c *Context) readForm() error {
	req := c.Request
	var limit int64
	var parse func() error
	switch mediaType, _, _ := mime.ParseMediaType(req.Header.Get("Content-Type")); {
	case mediaType == "application/x-www-form-urlencoded" && req.PostForm == nil:
		limit, parse = maxBodyBytes, req.ParseForm
	case mediaType == "multipart/form-data" && req.MultipartForm == nil:
		limit, parse = maxMultipartBytes, func() error {
			err := req.ParseMultipartForm(multipartMemory)
			c.parsed.uploads = req.MultipartForm
			return err
		}
	default:
		return nil
	}
	if err := c.limitBody(limit); err != nil {
		return err
	}
	// With Form set, net/http leaves out the query, whose faults are not the
	// form's. It is filled in afterwards, for those who read it.
	req.Form = url.Values{}
	err := parse()
	req.Form = nil
	_ = req.ParseForm()
	return bodyError("the form is malformed", err)
}

// limitBody makes reading past limit an error, or fails at once if the declared
// length is already past it.
func (c *Context) limitBody(limit int64) error {
	req := c.Request
	if req.ContentLength > limit {
		return tooLarge(limit)
	}
	if req.Body == nil {
		req.Body = http.NoBody
	}
	req.Body = http.MaxBytesReader(c.Writer, req.Body, limit)
	return nil
}

// bodyError blames the client for a failure to read its body, unless it was our
// disk that failed.
func bodyError(message string, err error) error {
	var limit *http.MaxBytesError
	var disk *fs.PathError
	switch {
	case err == nil, errors.As(err, &disk):
		return err
	case errors.As(err, &limit):
		return tooLarge(limit.Limit)
	case errors.Is(err, multipart.ErrMessageTooLarge):
		return Fail(http.StatusRequestEntityTooLarge, "the form has too many fields, or too much text")
	default:
		return badRequest(message, err)
	}
}

// badRequest returns a 400 that wraps a cause which the client is not shown.
func badRequest(message string, cause error) error {
	return fmt.Errorf("%w: %w", Fail(http.StatusBadRequest, message), cause)
}

func tooLarge(limit int64) error {
	return Fail(http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is larger than %d bytes", limit))
}
