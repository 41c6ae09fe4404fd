package input

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"os"
	"sync/atomic"
	"time"
)

// A Gate lets another goroutine read a request's body until it is shut.
type Gate struct {
	body     io.ReadCloser
	owner    *owner
	inUse    chan struct{} // holds a token during each call to body
	ended    atomic.Bool
	shut     atomic.Pointer[error]
	timedOut atomic.Bool

	// net/http fills in trailer as the body ends, and knows nothing of a Clone's.
	trailer, clonedTrailer http.Header
}

// Gate puts a gate on the body of the layer's copy, which is a Clone of given. It returns
// nil if no read of that body can wait for the client.
func (s Share) Gate(given *http.Request) *Gate {
	clone := s.inner
	if s.owner == nil {
		return nil
	}
	if owned, ok := clone.Body.(*ownedBody); ok && owned.rewound {
		s.owner.rewind(clone) // so that the two share no offset
		return nil
	}
	g := &Gate{body: clone.Body, owner: s.owner, inUse: make(chan struct{}, 1), trailer: given.Trailer, clonedTrailer: clone.Trailer}
	clone.Body = g
	return g
}

// TimedOut reports whether a read has met the connection's deadline. net/http then
// cancels the request's context, though the client is still there.
func (g *Gate) TimedOut() bool { return g.timedOut.Load() }

// Read implements io.Reader.
func (g *Gate) Read(p []byte) (int, error) {
	g.inUse <- struct{}{}
	defer func() { <-g.inUse }()
	if why := g.shut.Load(); why != nil {
		return 0, *why
	}
	n, err := g.body.Read(p)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		g.timedOut.Store(true)
	}
	if why := g.shut.Load(); why != nil {
		return 0, *why
	}
	if errors.Is(err, io.EOF) && !g.ended.Swap(true) {
		maps.Copy(g.clonedTrailer, g.trailer.Clone())
	}
	return n, err
}

// Close implements io.Closer.
func (g *Gate) Close() error {
	g.inUse <- struct{}{}
	defer func() { <-g.inUse }()
	if g.shut.Load() != nil {
		return nil
	}
	return g.body.Close()
}

// Shut makes every read fail with why from now on, and reports whether some of
// the body is yet to come. If a read is under way, it calls interrupt, and if
// that is true, waits for the read to end.
func (g *Gate) Shut(why error, interrupt func() bool) (unfinished bool) {
	g.shut.Store(&why)
	select {
	case g.inUse <- struct{}{}:
		<-g.inUse
		return !g.ended.Load()
	default:
	}
	// Nobody must wait for a read that may never end.
	g.owner.bytes.set(nil, why)
	g.owner.form.set(form{}, why)
	if interrupt() {
		select {
		case g.inUse <- struct{}{}:
			<-g.inUse
		case <-time.After(100 * time.Millisecond): // it is not the connection that it waits for
		}
	}
	return true
}
