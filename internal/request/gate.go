package request

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"sync/atomic"
	"time"
)

// A Gate lets another goroutine read a request's body until it is shut.
type Gate struct {
	body  io.ReadCloser
	inUse chan struct{} // holds a token during each call to body
	ended atomic.Bool
	shut  atomic.Pointer[error]

	// net/http fills in trailer as the body ends, and knows nothing of a Clone's.
	trailer, clonedTrailer http.Header
}

// NewGate puts a gate on the body of clone, which is a Clone of req. It returns
// nil if no read of that body can wait for the client.
func NewGate(clone, req *http.Request) *Gate {
	switch body := clone.Body.(type) {
	case nil:
		return nil
	case *knownBody:
		if body.rewound {
			body.of.Rewind(clone) // so that the two share no offset
			return nil
		}
	}
	if clone.Body == http.NoBody {
		return nil
	}
	g := &Gate{body: clone.Body, inUse: make(chan struct{}, 1), trailer: req.Trailer, clonedTrailer: clone.Trailer}
	clone.Body = g
	return g
}

func behindGates(body io.ReadCloser) io.ReadCloser {
	for g, ok := body.(*Gate); ok; g, ok = body.(*Gate) {
		body = g.body
	}
	return body
}

// Read implements io.Reader.
func (g *Gate) Read(p []byte) (int, error) {
	g.inUse <- struct{}{}
	defer func() { <-g.inUse }()
	if why := g.shut.Load(); why != nil {
		return 0, *why
	}
	n, err := g.body.Read(p)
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
// that is true, waits for the read to end. l is the layer that g is in.
func (g *Gate) Shut(l *Layer, why error, interrupt func() bool) (unfinished bool) {
	g.shut.Store(&why)
	select {
	case g.inUse <- struct{}{}:
		<-g.inUse
		return !g.ended.Load()
	default:
	}
	if body := l.find(g); body != nil {
		body.Abandon(why)
	}
	if interrupt() {
		select {
		case g.inUse <- struct{}{}:
			<-g.inUse
		case <-time.After(100 * time.Millisecond): // it is not the connection that it waits for
		}
	}
	return true
}
