package server

import (
	"context"
	"net"
	"net/http"
	"sync"
)

// inFlight knows the requests that a server is working on.
type inFlight struct {
	server  *http.Server
	handler http.Handler // the one that server had

	mu    sync.Mutex
	conns map[net.Conn]struct{} // those that have a request

	// An HTTP/2 connection is idle once its client cancels, though the handler
	// works on, so those handlers are counted apart.
	handlers int
	idle     chan struct{} // closed when handlers falls to 0
}

// watch hooks into s.ConnState and s.Handler, and keeps calling what was there.
func watch(s *http.Server) *inFlight {
	f := &inFlight{server: s, handler: s.Handler, conns: map[net.Conn]struct{}{}}
	if f.handler == nil {
		f.handler = http.DefaultServeMux
	}
	previous := s.ConnState
	s.ConnState = func(conn net.Conn, state http.ConnState) {
		f.note(conn, state)
		if previous != nil {
			previous(conn, state)
		}
	}
	s.Handler = f
	return f
}

// isWatched reports whether any Server has started s.
func isWatched(s *http.Server) bool {
	f, ok := s.Handler.(*inFlight)
	return ok && f.server == s
}

func (f *inFlight) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	// PRI opens a connection that its handler hijacks.
	if req.ProtoMajor == 2 && req.Method != "PRI" {
		f.enter()
		defer f.leave()
	}
	f.handler.ServeHTTP(w, req)
}

func (f *inFlight) note(conn net.Conn, state http.ConnState) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if state == http.StateActive {
		f.conns[conn] = struct{}{}
	} else {
		delete(f.conns, conn)
	}
}

func (f *inFlight) enter() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.handlers++
}

func (f *inFlight) leave() {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.handlers--; f.handlers == 0 && f.idle != nil {
		close(f.idle)
		f.idle = nil
	}
}

func (f *inFlight) waitForHandlers(ctx context.Context) error {
	idle := make(chan struct{})
	f.mu.Lock()
	f.idle = idle
	working := f.handlers > 0
	f.mu.Unlock()
	if !working {
		return nil
	}
	select {
	case <-idle:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// count returns how many connections have a request, or 1 if only handlers are left.
func (f *inFlight) count() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return max(len(f.conns), min(f.handlers, 1))
}
