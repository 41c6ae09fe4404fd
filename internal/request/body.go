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
	source io.ReadCloser
	bytes  once[[]byte]
	form   once[Form]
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
	o.working.Lock()
	defer o.working.Unlock()
	if o.done.Load() == nil {
		value, err := work()
		o.done.Store(&result[T]{value, err})
	}
	r := o.done.Load()
	return r.value, r.err
}

func (o *once[T]) offer(value T) { o.done.CompareAndSwap(nil, &result[T]{value: value}) }

func (o *once[T]) peek() (value T, ok bool) {
	if r := o.done.Load(); r != nil && r.err == nil {
		return r.value, true
	}
	return value, false
}

// Body returns what has been read from req's body, by any layer.
func (l *Layer) Body(req *http.Request) *Body {
	if req.Body == nil {
		req.Body = http.NoBody
	}
	s := l.shared()
	if body := s.body(req.Body, true); body != nil {
		return body
	}
	req.Body = &struct{ io.ReadCloser }{req.Body} // which can be told from another
	return s.body(req.Body, true)
}

// body returns nil for a reader that cannot be compared, or that is new and not to be added.
func (s *state) body(source io.ReadCloser, add bool) *Body {
	for g, ok := source.(*Gate); ok; g, ok = source.(*Gate) {
		source = g.body
	}
	if again, ok := source.(*replay); ok {
		return again.of
	}
	if source == nil || !reflect.ValueOf(source).Comparable() {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.bodies[source] == nil && add {
		if s.bodies == nil {
			s.bodies = map[io.ReadCloser]*Body{}
		}
		s.bodies[source] = &Body{source: source}
	}
	return s.bodies[source]
}

// Bytes returns what read gave the first time, and leaves req a body that reads
// the same again. The bytes must not be changed.
func (b *Body) Bytes(req *http.Request, read func() ([]byte, error)) ([]byte, error) {
	data, err := b.bytes.get(read)
	b.Rewind(req)
	return data, err
}

// Rewind gives req a body that starts again, if b has been read into memory.
func (b *Body) Rewind(req *http.Request) {
	if data, ok := b.bytes.peek(); ok {
		req.Body = &replay{bytes.NewReader(data), b}
	}
}

type replay struct {
	io.Reader
	of *Body
}

func (*replay) Close() error { return nil }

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
	own := l.Body(req)
	if _, parsed := own.form.peek(); parsed || !l.shared().hasAnyForm() {
		return false
	}
	if data, ok := own.bytes.peek(); ok || req.Body == http.NoBody {
		return len(data) > 0 || req.Body == http.NoBody
	}
	var first [1]byte
	n, _ := io.ReadFull(req.Body, first[:])
	if n > 0 {
		req.Body = &struct {
			io.Reader
			io.Closer
		}{io.MultiReader(bytes.NewReader(first[:]), req.Body), req.Body}
	}
	return n > 0
}

func (s *state) hasAnyForm() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, body := range s.bodies {
		if _, ok := body.form.peek(); ok {
			return true
		}
	}
	return false
}

// Refresh gives req what has been read from its body through other copies.
func (l *Layer) Refresh(req *http.Request) {
	if s := l.outermost().state.Load(); s != nil {
		s.refresh(req)
	}
}

func (s *state) refresh(req *http.Request) {
	body := s.body(req.Body, false)
	if body == nil || body.source == http.NoBody {
		return
	}
	if _, rewound := req.Body.(*replay); !rewound {
		body.Rewind(req)
	}
	if form, ok := body.form.peek(); ok && !HasForm(req) {
		form.giveTo(req)
	}
}
