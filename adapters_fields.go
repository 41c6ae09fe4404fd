package httprouter

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// requestFields are those that net/http code is known to change in place, for the
// middleware around it to read afterwards. Our copies must not hide that.
type requestFields struct {
	method, host, remoteAddr, pattern string
	url                               *url.URL
	length                            int64
	body                              io.ReadCloser
	ctx                               context.Context
}

func fieldsOf(req *http.Request) requestFields {
	return requestFields{req.Method, req.Host, req.RemoteAddr, req.Pattern, req.URL, req.ContentLength, req.Body, req.Context()}
}

// copyChanges writes to req only what has changed in inner, as another goroutine may be reading the rest.
func (before *requestFields) copyChanges(req, inner *http.Request) {
	copyChange(&req.Method, before.method, inner.Method)
	copyChange(&req.Host, before.host, inner.Host)
	copyChange(&req.RemoteAddr, before.remoteAddr, inner.RemoteAddr)
	copyChange(&req.URL, before.url, inner.URL)
	copyChange(&req.ContentLength, before.length, inner.ContentLength)
	if inner.Pattern != before.pattern {
		req.Pattern = inner.Pattern
		copyMuxValues(req, inner)
	}
	defer func() { _ = recover() }() // a context or a body may be of a type that == cannot compare
	copyChange(&req.Body, before.body, inner.Body)
	if before.ctx != nil && inner.Context() != before.ctx {
		*req = *req.WithContext(inner.Context())
	}
}

// copyMuxValues gives req the path values that a ServeMux has set on inner.
func copyMuxValues(req, inner *http.Request) {
	for _, rest := range strings.Split(inner.Pattern, "{")[1:] {
		name, _, _ := strings.Cut(rest, "}")
		name = strings.TrimSuffix(name, "...")
		if value := inner.PathValue(name); value != req.PathValue(name) {
			req.SetPathValue(name, value)
		}
	}
}

func copyChange[T comparable](field *T, before, after T) {
	if after != before {
		*field = after
	}
}
