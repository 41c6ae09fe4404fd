package frame

// Middleware may swap in any context, and so lose a frame that says where the
// request goes next. Such a frame therefore also travels in Request.Response, a
// field that every kind of copy keeps and no server sets. What stands there is
// the marker, and no other file knows of it:
//
//	given ─► Marked ─► someone else's middleware ─► FindMarked ─► Unmarked ─► handle
//	  ▲        │
//	  └────────┘ Response.Request, as after a real redirect

import (
	"io"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
)

// A Mark is embedded in what a frame shares, to let a marker point to that frame.
type Mark struct {
	method, path string // of the request that the frame was made for
	multiplexed  bool   // it is itself a stream of HTTP/2 or later

	spareUsed bool // guarded by fields
	closed    atomic.Bool
	fields    sync.Mutex // see Locked

	lent [3]*http.Request // see Lend; guarded by fields
}

func (m *Mark) mark() *Mark { return m }

type markable[T any] interface {
	*T
	mark() *Mark
}

// A marked is a request with its marker, whose Body is the marked itself.
type marked[T any] struct {
	req    http.Request
	spare  http.Request // saves the first call of Unmarked an allocation
	marker http.Response
	frame  *Frame[T]
}

func (*marked[T]) Read([]byte) (int, error) { return 0, io.EOF }
func (*marked[T]) Close() error             { return nil }
func (*marked[T]) isMarker()                {}

func isMarker(res *http.Response) bool {
	if res == nil {
		return false
	}
	_, ok := res.Body.(interface{ isMarker() })
	return ok
}

// Marked returns a copy of req that has f as its context, and in its marker.
// Call Close on f's Mark once the copy has been served.
func Marked[T any, P markable[T]](f *Frame[T], req *http.Request) *http.Request {
	mark := P(&f.Shared).mark()
	mark.method, mark.multiplexed = req.Method, req.ProtoMajor >= 2 && req.Method != "PRI"
	if req.URL != nil {
		mark.path = req.URL.Path
	}
	m := new(marked[T])
	m.req = *req.WithContext(f)
	m.req.Response, m.marker.Body, m.marker.Request, m.frame = &m.marker, m, req, f
	return &m.req
}

// Locked runs f, which may read or write the fields of the marked request. A
// middleware that calls next late has the two ends of its layer do that at once.
// f must not panic.
func (m *Mark) Locked(f func()) {
	m.fields.Lock()
	f()
	m.fields.Unlock()
}

// Close notes that the layer which has made marked is returning, and runs f Locked.
func (m *Mark) Close(marked *http.Request, f func(isLent bool)) {
	m.closed.Store(true)
	m.fields.Lock()
	f(m.isLent(marked))
	m.fields.Unlock()
}

// Lend notes that a further layer has req as it is, and may be writing it when the one that
// has passed it on returns. It fails if there are too many, or else if f, which runs Locked, does.
func (m *Mark) Lend(req *http.Request, f func() bool) (ok bool) {
	m.fields.Lock()
	free := slices.Index(m.lent[:], nil)
	if ok = free >= 0 && f(); ok {
		m.lent[free] = req
	}
	m.fields.Unlock()
	return ok
}

// TakeBack ends what Lend began, and runs f Locked.
func (m *Mark) TakeBack(req *http.Request, f func(isStillLent bool)) {
	m.fields.Lock()
	m.lent[slices.Index(m.lent[:], req)] = nil
	f(m.isLent(req))
	m.fields.Unlock()
}

func (m *Mark) isLent(req *http.Request) bool {
	return m.lent[0] == req || m.lent[1] == req || m.lent[2] == req
}

// Found is a frame that FindMarked found.
type Found[T any] struct {
	*Frame[T]
	mark *Mark
	by   *marked[T] // nil if only the context led to it
}

// FindMarked returns the innermost marked frame of req that fits. The marker
// comes before the context, which may be another request's.
func FindMarked[T any, P markable[T]](req *http.Request, fits func(*T) bool) (_ Found[T], ok bool) {
	for res := req.Response; res != nil; res = res.Request.Response {
		if m, ok := res.Body.(*marked[T]); ok && fits(&m.frame.Shared) {
			return Found[T]{m.frame, P(&m.frame.Shared).mark(), m}, true
		}
		if !isMarker(res) {
			break
		}
	}
	for f := Find[Frame[T]](req.Context()); f != nil; f = Find[Frame[T]](f.Context) {
		if found := (Found[T]{f, P(&f.Shared).mark(), nil}); fits(&f.Shared) && found.admits(req) {
			return found, true
		}
	}
	return Found[T]{}, false
}

// admits reports whether req, a new request whose context derives from the frame,
// can be taken for the one that the frame was made for.
func (f Found[T]) admits(req *http.Request) bool {
	switch {
	case req.Context().Value(http.ServerContextKey) != f.Value(http.ServerContextKey):
		return false // the middleware runs a server of its own
	case req.ProtoMajor >= 2 && req.RequestURI != "" && !f.mark.multiplexed:
		return false // it is one of many streams, as behind h2c
	}
	// Once the layer has returned, the context may have been kept for other requests.
	return !f.mark.closed.Load() || req.URL != nil && req.Method == f.mark.method && req.URL.Path == f.mark.path
}

// ByMarker reports whether the request still has its marker.
func (f Found[T]) ByMarker() bool { return f.by != nil }

// Unmarked returns a copy of req without the frame's marker. One that a layer
// further out has put on stays.
func (f Found[T]) Unmarked(req *http.Request) *http.Request {
	f.mark.fields.Lock() // as the layer, or another call of next, may be handing back
	var own *http.Request
	if f.by != nil && !f.mark.spareUsed {
		own, f.mark.spareUsed = &f.by.spare, true
	} else {
		own = new(http.Request)
	}
	*own = *req
	if f.by != nil {
		own.Response = f.by.marker.Request.Response
	}
	f.mark.fields.Unlock()
	return own
}

// Unmark takes every marker off req, which must be the caller's own copy.
func Unmark(req *http.Request) {
	for isMarker(req.Response) {
		req.Response = req.Response.Request.Response
	}
}
