package request

import (
	"cmp"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
)

// state is what belongs to a request as a whole. Any goroutine may use it.
// It is the outermost layer's, but for body.
type state struct {
	// body is kept by the outermost layer that came with that body. So a request
	// that a handle makes has its own, for as long as it is served.
	body Body

	query      atomic.Pointer[parsedQuery]
	panicStack atomic.Pointer[string]
	anyForm    atomic.Bool

	mu      sync.Mutex
	uploads []upload
}

// An upload is a form whose files go when a layer returns.
type upload struct {
	form  *multipart.Form
	until *Layer
}

func (l *Layer) own() *state {
	if l.state.Load() == nil {
		l.state.CompareAndSwap(nil, new(state))
	}
	return l.state.Load()
}

func (l *Layer) shared() *state { return l.outermost().own() }

type parsedQuery struct {
	raw    string
	values url.Values
	err    error
}

// Query is url.ParseQuery, done once while the query stays the same.
// The values must not be changed.
func (l *Layer) Query(raw string) (url.Values, error) {
	kept := &l.shared().query
	q := kept.Load()
	if q == nil || q.raw != raw {
		q = &parsedQuery{raw: raw}
		q.values, q.err = url.ParseQuery(raw)
		kept.Store(q)
	}
	return q.values, q.err
}

// HasForm reports whether a form has been read from req's body.
func HasForm(req *http.Request) bool { return req.MultipartForm != nil || len(req.PostForm) > 0 }

// Adopt makes a form that was parsed on req, inside l, the whole request's.
// net/http removes the files only of the request that it made.
func (l *Layer) Adopt(req *http.Request) {
	if req.MultipartForm != nil && !l.hadUploads || len(req.PostForm) > 0 && !l.hadForm {
		l.adopt(req)
	}
}

func (l *Layer) adopt(req *http.Request) {
	body := cmp.Or(l.find(req.Body), new(Body))
	if known, ok := body.form.peek(); ok && (known.files != nil || req.MultipartForm == nil) {
		return
	}
	form := FormOf(req)
	l.keepUploads(form.files)
	body.form.done.Store(&result[Form]{value: form})
	l.shared().anyForm.Store(true)
}

// keepUploads has a form's files removed when the outermost layer that is still
// running returns, or now if there is none.
func (l *Layer) keepUploads(form *multipart.Form) {
	if form == nil {
		return
	}
	s := l.shared()
	s.mu.Lock()
	defer s.mu.Unlock()
	var until *Layer
	for ; l != nil; l = l.outer {
		if !l.hasLeft() {
			until = l
		}
	}
	if s.uploads = append(s.uploads, upload{form, until}); until == nil {
		s.removeLocked(nil)
	}
}

func (s *state) removeUploads(until *Layer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeLocked(until)
}

func (s *state) removeLocked(until *Layer) {
	s.uploads = slices.DeleteFunc(s.uploads, func(u upload) bool {
		if u.until == until {
			_ = u.form.RemoveAll() // nobody is left to tell
		}
		return u.until == until
	})
}

// NotePanic keeps the stack of a panic that is about to be raised again on
// another goroutine, whose own says nothing of the cause. The first one stays.
func (l *Layer) NotePanic(stack string) { l.shared().panicStack.CompareAndSwap(nil, &stack) }

// TakePanic returns and forgets the stack that NotePanic kept, or "".
func (l *Layer) TakePanic() string {
	if stack := l.shared().panicStack.Swap(nil); stack != nil {
		return *stack
	}
	return ""
}
