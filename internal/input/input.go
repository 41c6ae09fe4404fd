// Package input reads a request's query, form and JSON, within limits.
// What it has read stays with the body's one owner, so nothing is read twice.
package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
)

const (
	maxBodyBytes      = 10 << 20 // JSON, and a URL-encoded form
	maxMultipartBytes = 32 << 20
	multipartMemory   = 4 << 20 // files past this go to disk
)

// A Fault is input that the client got wrong. Any other error is the server's.
type Fault struct {
	Status  int
	Message string // fit for the client to see
	Cause   error  // which is not; may be nil
}

// Error returns the message.
func (f *Fault) Error() string { return f.Message }

func badRequest(message string, cause error) error {
	return &Fault{http.StatusBadRequest, message, cause}
}

// TooLarge is the fault of a body that is past its limit.
func TooLarge(limit int64) *Fault {
	return &Fault{Status: http.StatusRequestEntityTooLarge, Message: fmt.Sprintf("the body is larger than %d bytes", limit)}
}

// readAll returns the whole of req's body. The bytes must not be changed.
func (o *owner) readAll(req *http.Request) ([]byte, error) {
	if req.ContentLength > maxBodyBytes {
		return nil, TooLarge(maxBodyBytes)
	}
	return o.bytes.get(func() ([]byte, error) {
		data, err := io.ReadAll(http.MaxBytesReader(nil, req.Body, maxBodyBytes))
		return data, bodyError("the body could not be read to its end", err)
	})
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
		return TooLarge(limit.Limit)
	case errors.Is(err, multipart.ErrMessageTooLarge):
		return &Fault{Status: http.StatusRequestEntityTooLarge, Message: "the form has too many fields, or too much text"}
	default:
		return badRequest(message, err)
	}
}
