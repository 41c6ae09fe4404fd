package input

// A body can be read only once, and every layer has its own copy of the request.
// So what is read goes to the body's owner, in which each layer has a share:
//
//	Logger ─► FromHTTP ─► Timeout ┄► Steps
//	   └─────────┴─────┬─────┴─────────┘
//	                 owner: the bytes, the form, the uploads
//
// When the last share is released, the owner removes the uploads and forgets the
// rest. That is when the outermost layer returns, or a handle that outlives it.

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
)

// An owner has what was read from one body. Any goroutine may use it.
type owner struct {
	// outer owns the body that the request had further out, before a middleware or
	// a handle gave it another. The outermost owner has the uploads of them all.
	outer *owner

	hadForm, hadUploads bool // when the owner was made
	removesUploads      bool // which it does not if they were parsed outside all our layers

	bytes   once[[]byte]
	form    once[form]
	anyForm atomic.Bool // in the outermost owner: it or another has a form
	rewinds atomic.Bool // copies of the request get a body that reads the bytes again

	wrapsOuter atomic.Bool // the body has proved to be no new one

	mu      sync.Mutex
	body    io.ReadCloser
	shares  int
	uploads []*multipart.Form
	filled  []url.Values // the PostForms that have had the fields of an upload
}

// own makes o, with one share, the owner of req's body.
func (o *owner) own(req *http.Request, outer *owner) {
	o.outer, o.shares = outer, 1
	o.hadForm, o.hadUploads = hasForm(req), req.MultipartForm != nil
	o.removesUploads = !o.hadUploads || outer != nil && outer.removesUploads
	if earlier, ok := req.Body.(*ownedBody); ok && earlier.rewound {
		o.bytes.set(earlier.data, nil)
	}
	if !equal(req.Body, req.Body) {
		req.Body = &ownedBody{ReadCloser: req.Body, owner: o}
	}
	o.body = req.Body
}

// equal is ==, but false for a type that == cannot compare. Asking package reflect would allocate.
func equal(a, b io.ReadCloser) bool {
	defer func() { _ = recover() }()
	return a == b
}

// An ownedBody is a body that names its owner.
type ownedBody struct {
	io.ReadCloser
	owner   *owner
	rewound bool // it reads data
	data    []byte
}

// find returns the owner of body, which is o or one further out, or else nil.
// An owner that has let go owns nothing.
func (o *owner) find(body io.ReadCloser) *owner {
	for gate, ok := body.(*Gate); ok; gate, ok = body.(*Gate) {
		body = gate.body
	}
	if owned, ok := body.(*ownedBody); ok && owned.owner.source() != nil {
		return owned.owner
	}
	for ; o != nil && body != nil; o = o.outer {
		if o.source() == body {
			return o
		}
	}
	return nil
}

func (o *owner) source() io.ReadCloser {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.body
}

// hold adds a share, unless o is nil or has let go.
func (o *owner) hold() bool {
	if o == nil {
		return false
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shares > 0 {
		o.shares++
	}
	return o.shares > 0
}

// release ends a share. The last one frees all that was read.
func (o *owner) release() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shares--; o.shares > 0 {
		return
	}
	for _, files := range o.uploads {
		_ = files.RemoveAll() // nobody is left to tell
	}
	o.body, o.uploads, o.filled = nil, nil, nil
	o.bytes.forget()
	o.form.forget()
	if o.outer != nil {
		o.outer.release()
	}
}

func (o *owner) isHeldOnce() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.shares == 1
}

func (o *owner) outermost() *owner {
	for o.outer != nil {
		o = o.outer
	}
	return o
}

// keep has the outermost owner remove a form's files when it lets go, or now if it has.
func (o *owner) keep(files *multipart.Form) {
	if files == nil {
		return
	}
	o = o.outermost()
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.shares > 0 {
		o.uploads = append(o.uploads, files)
	} else {
		_ = files.RemoveAll()
	}
}

// rewind gives req a body that starts again, if it has been read into memory.
func (o *owner) rewind(req *http.Request) {
	if data, ok := o.bytes.peek(); ok {
		o.rewinds.Store(true)
		req.Body = &ownedBody{io.NopCloser(bytes.NewReader(data)), o, true, data}
	}
}

// once is a result that is worked out by the first to ask. Unlike sync.Once, it
// can be looked at without waiting.
type once[T any] struct {
	working sync.Mutex
	done    atomic.Pointer[result[T]]
}

type result[T any] struct {
	value T
	err   error
}

func (o *once[T]) get(work func() (T, error)) (T, error) {
	r := o.done.Load()
	if r == nil {
		o.working.Lock()
		defer o.working.Unlock()
		if r = o.done.Load(); r == nil {
			r = o.set(work())
		}
	}
	return r.value, r.err
}

// set gives o its result, unless it has one. It returns the one that counts.
func (o *once[T]) set(value T, err error) *result[T] {
	r := &result[T]{value, err}
	if o.done.CompareAndSwap(nil, r) {
		return r
	}
	if first := o.done.Load(); first != nil {
		return first
	}
	return r
}

func (o *once[T]) peek() (value T, ok bool) {
	if r := o.done.Load(); r != nil && r.err == nil {
		return r.value, true
	}
	return value, false
}

func (o *once[T]) forget() { o.done.Store(nil) }
