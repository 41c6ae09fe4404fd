package request

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
)

// A Body is what has been read from one request body, which can be read only once.
type Body struct {
	bytes   once[[]byte]
	form    once[Form]
	rewinds atomic.Bool // requests get a body that reads the bytes again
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
	if o.done.Load() == nil {
		o.working.Lock()
		defer o.working.Unlock()
	}
	if o.done.Load() == nil {
		value, err := work()
		o.done.CompareAndSwap(nil, &result[T]{value, err})
	}
	r := o.done.Load()
	return r.value, r.err
}

func (o *once[T]) peek() (value T, ok bool) {
	if r := o.done.Load(); r != nil && r.err == nil {
		return r.value, true
	}
	return value, false
}

// A knownBody is a request's body that says what has been read from it.
type knownBody struct {
	io.ReadCloser
	of      *Body
	rewound bool // it reads from memory
}

// Body returns what has been read from req's body, by any layer.
func (l *Layer) Body(req *http.Request) *Body {
	body := l.find(req.Body)
	if body == nil {
		if req.Body == nil {
			req.Body = http.NoBody
		}
		if body = new(Body); req.Body != http.NoBody {
			req.Body = &knownBody{req.Body, body, false}
		}
	}
	return body
}

// find returns nil for no body, and for one that no layer came with.
func (l *Layer) find(source io.ReadCloser) *Body {
	source = behindGates(source)
	if known, ok := source.(*knownBody); ok {
		return known.of
	}
	if source == nil || source == http.NoBody || !reflect.ValueOf(source).Comparable() {
		return nil
	}
	var keeper *Layer
	for ; l != nil; l = l.outer {
		if behindGates(l.body) == source {
			keeper = l
		}
	}
	if keeper == nil {
		return nil
	}
	return &keeper.own().body
}

// Bytes returns what read gave the first time. The bytes must not be changed.
func (b *Body) Bytes(read func() ([]byte, error)) ([]byte, error) { return b.bytes.get(read) }

// Rewind gives req a body that starts again, if b has been read into memory, and
// has the copies of req that pass a layer get one too.
func (b *Body) Rewind(req *http.Request) {
	if data, ok := b.bytes.peek(); ok {
		b.rewinds.Store(true)
		req.Body = &knownBody{io.NopCloser(bytes.NewReader(data)), b, true}
	}
}

// Abandon makes whatever has yet to be read from b fail with why, so that nobody
// waits for a read that may never end.
func (b *Body) Abandon(why error) {
	b.bytes.done.CompareAndSwap(nil, &result[[]byte]{err: why})
	b.form.done.CompareAndSwap(nil, &result[Form]{err: why})
}

// A Form is a parsed body. Requests get copies of it, as they may change theirs.
type Form struct {
	values url.Values
	files  *multipart.Form // nil unless it is multipart
}

// FormOf returns a copy of the form that req has.
func FormOf(req *http.Request) Form { return Form{req.PostForm, req.MultipartForm}.clone() }

func (f Form) clone() Form {
	if f.files != nil {
		f.files = &multipart.Form{Value: cloneLists(f.files.Value), File: cloneLists(f.files.File)}
	}
	return Form{cloneLists(f.values), f.files}
}

func cloneLists[T any](lists map[string][]T) map[string][]T {
	clone := make(map[string][]T, len(lists))
	for name, list := range lists {
		clone[name] = slices.Clone(list)
	}
	return clone
}

// giveTo leaves req as net/http would have, had it parsed the form there.
func (f Form) giveTo(req *http.Request) {
	own := f.clone()
	req.PostForm, req.MultipartForm, req.Form = own.values, own.files, nil
	_ = req.ParseForm() // adds the query, whose faults are not the form's
}

// ParseForm gives req the form of its body, which parse is called for once.
func (l *Layer) ParseForm(req *http.Request, parse func() (Form, error)) error {
	form, err := l.Body(req).form.get(func() (Form, error) {
		form, err := parse()
		l.keepUploads(form.files)
		l.shared().anyForm.Store(true)
		return form, err
	})
	if err == nil {
		form.giveTo(req)
	}
	return err
}

// HasForeignForm reports whether req is a copy that was given a new body, and
// still has the form of the old.
//
// A body that only wraps the old one, as a limit does, has nothing left to read.
func (l *Layer) HasForeignForm(req *http.Request) bool {
	if !l.shared().anyForm.Load() {
		return false
	}
	own := l.Body(req)
	if _, parsed := own.form.peek(); parsed {
		return false
	}
	if data, ok := own.bytes.peek(); ok || req.Body == http.NoBody {
		return len(data) > 0 || req.Body == http.NoBody
	}
	var first [1]byte
	n, _ := io.ReadFull(req.Body, first[:])
	if n > 0 {
		req.Body = &knownBody{io.NopCloser(io.MultiReader(bytes.NewReader(first[:]), req.Body)), own, false}
	}
	return n > 0
}

// Refresh gives req what has been read from its body through other copies, and
// reports whether there was any such thing.
func (l *Layer) Refresh(req *http.Request) (changed bool) {
	each := l
	for each != nil && each.state.Load() == nil {
		each = each.outer
	}
	if each == nil {
		return false
	}
	body := l.find(req.Body)
	if body == nil {
		return false
	}
	if known, ok := behindGates(req.Body).(*knownBody); body.rewinds.Load() && (!ok || !known.rewound) {
		body.Rewind(req)
		changed = true
	}
	if form, ok := body.form.peek(); ok && !HasForm(req) && (form.files != nil || len(form.values) > 0) {
		form.giveTo(req)
		changed = true
	}
	return changed
}
