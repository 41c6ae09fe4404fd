// Package server runs an [http.Server] until a context ends, and then lets the
// requests in flight finish.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"time"
)

// Server is an [http.Server] with hooks and a graceful stop. It runs once.
type Server struct {
	// HTTP is the server to run. It serves TLS, and HTTP/2 over it, whenever its
	// TLSConfig is set. That must then have Certificates, GetCertificate or
	// GetConfigForClient by the time Run is called.
	HTTP *http.Server

	// Grace is the time for requests in flight to finish, and OnStop then gets
	// the same amount, as its context's deadline. Zero means no limit.
	Grace time.Duration

	// OnStart, if set, is called after listening and before serving.
	// If it fails, nothing is served and OnStop is not called.
	OnStart func(addr net.Addr) error

	// OnStop, if set, is called after the requests have finished or been cut off.
	//
	// Run also waits for handlers whose client has left, but not for a handle that runs on
	// behind Timeout. OnStop should return when its context ends.
	OnStop func(context.Context) error

	claimed atomic.Pointer[http.Server] // HTTP, from when a Run begins, unless it fails to start
}

// New returns a Server with a Grace of 10 seconds, which gives a client 10
// seconds to send its headers and closes a connection that is idle for 2 minutes.
// Bodies have no time limit, so that streams and uploads work.
func New(addr string, h http.Handler) *Server {
	return &Server{
		HTTP: &http.Server{
			Addr:              addr,
			Handler:           h,
			ReadHeaderTimeout: 10 * time.Second,
			IdleTimeout:       2 * time.Minute,
		},
		Grace: 10 * time.Second,
	}
}

// Run serves until ctx ends, lets the requests in flight finish, and returns nil.
// The end of ctx does not cancel their contexts.
//
// It returns an error if it cannot listen or serve, if a hook fails, or if it cut
// off requests after Grace; that last one wraps [context.DeadlineExceeded].
// As with [http.Server.Shutdown], hijacked connections are their handlers' to close.
//
// A second Run or Serve, during the first or after it, returns an error and calls
// no hook. So does a TLSConfig with no certificate. A Run that could not listen, or
// whose OnStart failed, does not count and may be tried again.
//
// Calling Shutdown or Close on HTTP stops Run as the end of ctx does. If that
// comes before Run, the hooks are still called, and nothing is served.
func (s *Server) Run(ctx context.Context) error {
	if err := s.claim(); err != nil {
		return err
	}
	addr := ":http"
	if s.HTTP.TLSConfig != nil {
		addr = ":https"
	}
	listener, err := net.Listen("tcp", cmp.Or(s.HTTP.Addr, addr))
	if err != nil {
		s.unclaim()
		return fmt.Errorf("server: %w", err)
	}
	defer listener.Close()
	return s.serve(ctx, listener)
}

// Serve is [Server.Run] on a listener of the caller's, such as a Unix socket.
// It closes the listener, whatever the result.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	if l == nil {
		return errors.New("server: the listener is nil")
	}
	defer l.Close()
	if err := s.claim(); err != nil {
		return err
	}
	return s.serve(ctx, l)
}

var errSecondRun = errors.New("server: HTTP is running or has run, and an http.Server runs once")

// claim reserves s.HTTP for one run, or says why it cannot run.
func (s *Server) claim() error {
	if s.HTTP == nil {
		return errors.New("server: HTTP is nil")
	}
	// This comes first, as serving writes to HTTP: net/http even gives it a TLSConfig.
	if s.claimed.Swap(s.HTTP) == s.HTTP || isWatched(s.HTTP) {
		return errSecondRun
	}
	if c := s.HTTP.TLSConfig; c != nil && !hasCertificate(c) {
		s.unclaim()
		return errors.New("server: HTTP.TLSConfig has no certificate: set its Certificates, GetCertificate or GetConfigForClient")
	}
	return nil
}

// unclaim allows another try after a start that failed with HTTP still unused.
func (s *Server) unclaim() { s.claimed.Store(nil) }

// hasCertificate is the test by which ServeTLS decides that it needs no files.
func hasCertificate(c *tls.Config) bool {
	return len(c.Certificates) > 0 || c.GetCertificate != nil || c.GetConfigForClient != nil
}

func (s *Server) serve(ctx context.Context, l net.Listener) error {
	serve := s.HTTP.Serve
	if s.HTTP.TLSConfig != nil {
		serve = func(l net.Listener) error { return s.HTTP.ServeTLS(l, "", "") }
	}
	if s.OnStart != nil {
		if err := s.OnStart(l.Addr()); err != nil {
			s.unclaim()
			return fmt.Errorf("server: OnStart: %w", err)
		}
	}

	busy := watch(s.HTTP)
	var serveErr error
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := serve(l); !errors.Is(err, http.ErrServerClosed) {
			serveErr = fmt.Errorf("server: %w", err)
		}
	}()
	select {
	case <-ctx.Done():
	case <-stopped:
	}
	drainErr := s.drain(ctx, busy)
	<-stopped
	return errors.Join(serveErr, drainErr, s.stop(ctx))
}

func (s *Server) drain(ctx context.Context, busy *inFlight) error {
	ctx, cancel := s.withGrace(ctx)
	defer cancel()
	err := s.HTTP.Shutdown(ctx)
	if err == nil {
		err = busy.waitForHandlers(ctx)
	}
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	// Shutdown also waits for connections that have sent nothing, and looks
	// only now and then, so its error alone does not mean that work was lost.
	cutOff := busy.count()
	_ = s.HTTP.Close() // reports only on listeners, which are closed
	if cutOff == 0 {
		return nil
	}
	return fmt.Errorf("server: cut off requests on %d connection(s) after the Grace of %v: %w", cutOff, s.Grace, err)
}

func (s *Server) stop(ctx context.Context) error {
	if s.OnStop == nil {
		return nil
	}
	ctx, cancel := s.withGrace(ctx)
	defer cancel()
	if err := s.OnStop(ctx); err != nil {
		return fmt.Errorf("server: OnStop: %w", err)
	}
	return nil
}

// withGrace returns a fresh context with the values of one that may have ended.
func (s *Server) withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx = context.WithoutCancel(ctx)
	if s.Grace == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, s.Grace)
}
