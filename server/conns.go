package server

import (
	"net"
	"net/http"
	"sync"
)

// busyConns is the set of a server's connections that have a request in flight.
type busyConns struct {
	mu    sync.Mutex
	conns map[net.Conn]struct{}
}

// watchConns hooks into s.ConnState, and keeps calling the hook that was there.
func watchConns(s *http.Server) *busyConns {
	b := &busyConns{conns: map[net.Conn]struct{}{}}
	previous := s.ConnState
	s.ConnState = func(conn net.Conn, state http.ConnState) {
		b.note(conn, state)
		if previous != nil {
			previous(conn, state)
		}
	}
	return b
}

func (b *busyConns) note(conn net.Conn, state http.ConnState) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if state == http.StateActive {
		b.conns[conn] = struct{}{}
	} else {
		delete(b.conns, conn)
	}
}

func (b *busyConns) count() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.conns)
}
