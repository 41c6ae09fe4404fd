package input

import (
	"net/http"
	"reflect"

	"github.com/julienschmidt/httprouter/internal/frame"
)

// A Share is one layer's part in what is read from a request. Every layer that
// passes on a copy of the request takes one, mostly through package handback.
type Share struct {
	inner   *http.Request
	owner   *owner // nil if there is no body; then nothing looks at the form fields
	isFirst bool   // it made the owner
}

// Join gives a share to a layer that was given one request and passes on inner,
// which is that one or the layer's own copy. A copy gets what has been read so
// far, and a context that leads to the owner.
func Join(given, inner *http.Request) Share {
	s := Share{inner: inner}
	if !HasBody(inner) {
		return s
	}
	outer := frame.Find[owner](inner.Context())
	if known := outer.find(inner.Body); known.hold() {
		s.owner = known
		if inner != given {
			known.refresh(inner)
		}
		return s
	}
	if !outer.hold() {
		outer = nil
	}
	f := frame.New[owner](inner.Context())
	s.owner, s.isFirst = &f.Shared, true
	s.owner.own(inner, outer)
	if inner != given {
		*inner = *inner.WithContext(f)
	}
	return s
}

// HasBody reports whether req may have a body. The HTTP/2 server does not use NoBody.
func HasBody(req *http.Request) bool {
	return req.Body != nil && req.Body != http.NoBody && (req.ContentLength != 0 || req.ProtoMajor < 2)
}

// HandBackForm gives a request the form of its copy, if that is not as it was before, or was given one by Join.
func (s Share) HandBackForm(given, before, inner *http.Request) {
	if s.owner != nil && (!hasSameForm(before, inner) || !isUnparsed(inner) && isUnparsed(given)) {
		s.giveForm(given, inner)
	}
}

func (s Share) giveForm(to, from *http.Request) {
	// The server removes the files of a form that it finds, which a late handle may still need.
	if !s.isFirst || s.owner.isHeldOnce() {
		to.Form, to.PostForm, to.MultipartForm = from.Form, from.PostForm, from.MultipartForm
	}
}

func hasSameForm(a, b *http.Request) bool {
	return SameMap(a.Form, b.Form) && SameMap(a.PostForm, b.PostForm) && a.MultipartForm == b.MultipartForm
}

// SameMap reports whether a change to one map would be one to the other.
func SameMap(a, b map[string][]string) bool { return a == nil && b == nil || sameAddress(a, b) }

func sameAddress(a, b map[string][]string) bool {
	return reflect.ValueOf(a).UnsafePointer() == reflect.ValueOf(b).UnsafePointer()
}

// LeaveMount is Release for a mount, which hands back only what cannot be read
// again: a form, if the given request has none.
func (s Share) LeaveMount(given *http.Request) {
	if s.owner != nil && hasForm(s.inner) && !hasForm(given) {
		s.giveForm(given, s.inner)
	}
	s.Release()
}

// Release ends the share. If it is the last, the uploads are removed.
func (s Share) Release() {
	if s.owner != nil {
		s.Collect(s.inner)
		s.owner.release()
	}
}

// Drop is Release for a layer that must not look at its request, as another goroutine has it, and a share.
func (s Share) Drop() {
	if s.owner != nil {
		s.owner.release()
	}
}

// JoinIfUnread is Join for a layer that passes on no copy. It fails if req has a form, or a copy would get anything.
func JoinIfUnread(req *http.Request) (_ Share, ok bool) {
	o := frame.Find[owner](req.Context()).find(req.Body)
	switch {
	case !isUnparsed(req), o != nil && (o.rewinds.Load() || o.form.done.Load() != nil):
		return Share{}, false
	case o.hold():
		return Share{inner: req, owner: o}, true
	}
	return Join(req, req), true
}

// Collect gives the owner a form that net/http has parsed on req, as the server
// removes the files only of the request that it made.
func (s Share) Collect(req *http.Request) {
	if s.owner == nil || req == nil || !hasForm(req) {
		return
	}
	o, hasFiles := s.owner.find(req.Body), req.MultipartForm != nil
	if o == nil {
		if s.owner.removesUploads {
			s.owner.keep(formOf(req).files)
		}
		return
	}
	if hasFiles {
		o.noteFilled(req)
	}
	if known, ok := o.form.peek(); ok && (known.files != nil || !hasFiles) {
		return
	}
	parsed := formOf(req)
	if o.removesUploads {
		o.keep(parsed.files)
	}
	if !o.hadForm || hasFiles && !o.hadUploads {
		o.form.done.Store(&result[form]{value: parsed})
		o.outermost().anyForm.Store(true)
	}
}

// refresh gives req what has been read from its body through other copies.
func (o *owner) refresh(req *http.Request) {
	if owned, ok := req.Body.(*ownedBody); o.rewinds.Load() && (!ok || !owned.rewound) {
		o.rewind(req)
	}
	// A form that is there stays, even if middleware has deleted all of it.
	switch parsed, _ := o.form.peek(); {
	case parsed.files != nil && req.MultipartForm == nil && !o.hasFilled(req, parsed), len(parsed.values) > 0 && isUnparsed(req):
		o.give(parsed, req)
	}
}

// ownerOf returns the owner of req's body, which a step may have replaced.
func (s *Share) ownerOf(req *http.Request) *owner {
	if o := s.owner.find(req.Body); o != nil {
		return o
	}
	o := new(owner)
	if req.Body == nil || req.Body == http.NoBody {
		req.Body = http.NoBody
		return o
	}
	o.own(req, s.owner)
	if s.owner == nil {
		s.owner = o
	} else {
		req.Body = &ownedBody{ReadCloser: req.Body, owner: o} // nothing else leads to it
	}
	return o
}
