// Package request copies requests, and carries values between the layers that
// serve one.
package request

import (
	"context"
	"mime/multipart"
	"net/http"
)

// A Copy is room for a copy of a request. Embedding it beside the new context
// makes the two one allocation.
type Copy struct {
	req       http.Request
	original  *http.Request
	inherited *multipart.Form
}

// Of returns a shallow copy of req with the given context.
// Call Release once the copy has been served.
func (c *Copy) Of(req *http.Request, ctx context.Context) *http.Request {
	c.req, c.original, c.inherited = *req.WithContext(ctx), req, req.MultipartForm
	return &c.req
}

// Release does for the copy what would have happened had the original been
// served: an upload's files are removed, and middleware around a router learns
// which route matched.
func (c *Copy) Release() {
	RemoveUploads(&c.req, c.inherited)
	SharePattern(c.original, c.req.Pattern)
}

// SharePattern gives a request the pattern that a router set on a copy of it,
// unless it has one of its own.
func SharePattern(original *http.Request, pattern string) {
	if original.Pattern == "" && pattern != "" {
		original.Pattern = pattern
	}
}

// RemoveUploads removes the temporary files of req's form, unless it is the
// inherited one, which belongs to a layer further out. net/http does this only
// for the request that it made.
func RemoveUploads(req *http.Request, inherited *multipart.Form) {
	if form := req.MultipartForm; form != nil && form != inherited {
		_ = form.RemoveAll() // nobody is left to tell
	}
}
