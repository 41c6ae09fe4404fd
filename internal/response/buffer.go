package response

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Buffer is a ResponseWriter that holds a response back, so that another
// goroutine can either send it or refuse it.
type Buffer struct {
	header http.Header // the handler's alone

	mu       sync.Mutex
	refusal  error
	status   int
	explicit bool        // WriteHeader gave the status
	sent     http.Header // header as it was then
	body     bytes.Buffer
}

// StandFor starts b with a copy of w's headers.
func (b *Buffer) StandFor(w http.ResponseWriter) {
	if b.header = w.Header().Clone(); b.header == nil {
		b.header = http.Header{}
	}
}

// Header implements http.ResponseWriter.
func (b *Buffer) Header() http.Header { return b.header }

// WriteHeader implements http.ResponseWriter. It drops a 1xx, which would be
// of no use by the time it was sent.
func (b *Buffer) WriteHeader(status int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.status != 0, Informational(status):
	case status < 100 || status > 999:
		panic(fmt.Sprint("invalid WriteHeader code ", status)) // here, where net/http would
	default:
		b.status, b.explicit, b.sent = status, true, b.header.Clone()
	}
}

// Write implements http.ResponseWriter.
func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.refusal != nil {
		return 0, b.refusal
	}
	if b.status == 0 {
		b.status, b.sent = http.StatusOK, b.header.Clone()
	}
	if len(p) > 0 && !HasBody(b.status) {
		return 0, http.ErrBodyNotAllowed
	}
	if declared := b.sent.Get("Content-Length"); declared != "" {
		if length, err := strconv.Atoi(declared); err == nil && length >= 0 && b.body.Len()+len(p) > length {
			return 0, http.ErrContentLength
		}
	}
	return b.body.Write(p)
}

// Refuse drops the response, and makes later writes fail with why.
func (b *Buffer) Refuse(why error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.refusal, b.body = why, bytes.Buffer{}
}

// SendTo does to w what was done to b, and returns the status, or 0 if the response
// has not begun. The handler must have returned.
func (b *Buffer) SendTo(w http.ResponseWriter) (status int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.status == 0 {
		Replace(w.Header(), b.header)
		return 0
	}
	Replace(w.Header(), b.sent)
	// Unless it knows of a trailer beforehand, net/http sends a short body in a
	// form that has no room for one.
	for name, values := range b.header {
		if strings.HasPrefix(name, http.TrailerPrefix) {
			w.Header()[name] = values
		}
	}
	if b.explicit {
		w.WriteHeader(b.status)
	}
	if !b.explicit || b.body.Len() > 0 {
		_, _ = w.Write(b.body.Bytes()) // the handler is no longer there to tell
	}
	// Trailers are set after the body. What the writer below has changed stays.
	for name, values := range b.header {
		if !slices.Equal(b.sent[name], values) {
			w.Header()[name] = values
		}
	}
	return b.status
}

// Replace makes h the same as with.
func Replace(h, with http.Header) {
	clear(h)
	maps.Copy(h, with)
}
