package server_test

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/julienschmidt/httprouter/server"
)

// ended returns a context with which Run starts, and stops at once.
func ended() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func listen(t *testing.T) net.Listener {
	t.Helper()
	l, err := net.Listen("tcp", anyPort)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { l.Close() })
	return l
}

// wantRefused expects Run and Serve to name the cause, and to call no hook.
func wantRefused(t *testing.T, s *server.Server, cause string) {
	t.Helper()
	s.OnStart = func(net.Addr) error { t.Error("OnStart was called"); return nil }
	s.OnStop = func(context.Context) error { t.Error("OnStop was called"); return nil }
	l := listen(t)
	for name, err := range map[string]error{"Run": s.Run(ended()), "Serve": s.Serve(ended(), l)} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s returned %v, want %q", name, err, cause)
		}
	}
	if err := l.Close(); !errors.Is(err, net.ErrClosed) {
		t.Error("Serve left its listener open")
	}
	s.OnStart, s.OnStop = nil, nil
}

func TestASecondRunIsRefused(t *testing.T) {
	eachProtocol(t, func(t *testing.T, s *server.Server, _ *http.Client, _, _ string) {
		if err := s.Run(ended()); err != nil {
			t.Fatal(err)
		}
		wantRefused(t, s, "runs once")
		wantRefused(t, &server.Server{HTTP: s.HTTP}, "runs once")
		s.HTTP.Handler = http.NotFoundHandler()
		wantRefused(t, s, "runs once")
	})
}

func TestASecondRunLeavesTheFirstServing(t *testing.T) {
	eachProtocol(t, func(t *testing.T, s *server.Server, client *http.Client, scheme, proto string) {
		l := listen(t)
		s.HTTP.Addr = l.Addr().String() // a busy port must not be given as the cause
		var starts atomic.Int64
		s.OnStart = func(net.Addr) error { starts.Add(1); return nil }
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		done := make(chan error, 1)
		go func() { done <- s.Serve(ctx, l) }()
		before := get(client, scheme+s.HTTP.Addr)

		for _, err := range []error{s.Run(ended()), s.Serve(ended(), listen(t))} {
			if err == nil || !strings.Contains(err.Error(), "runs once") {
				t.Errorf("got %v", err)
			}
		}
		if after := get(client, scheme+s.HTTP.Addr); after != before || !strings.HasPrefix(after, proto) {
			t.Errorf("got %q, and then %q", before, after)
		}
		client.CloseIdleConnections()
		stop()
		if err := <-done; err != nil || starts.Load() != 1 {
			t.Errorf("Serve returned %v, after %d starts", err, starts.Load())
		}
	})
}

func TestOneOfSeveralRunsAtOnceStarts(t *testing.T) {
	const runs = 8
	s, results := server.New(anyPort, nil), make(chan error)
	var starts atomic.Int64
	s.OnStart = func(net.Addr) error { starts.Add(1); return nil }
	for range runs {
		go func() { results <- s.Run(ended()) }()
	}
	refused := 0
	for range runs {
		if err := <-results; err != nil && strings.Contains(err.Error(), "runs once") {
			refused++
		}
	}
	if starts.Load() != 1 || refused != runs-1 {
		t.Errorf("%d started, and %d were refused", starts.Load(), refused)
	}
}

func TestAFailedStartMayBeTriedAgain(t *testing.T) {
	s := server.New(listen(t).Addr().String(), nil)
	if err := s.Run(ended()); err == nil {
		t.Fatal("Run listened on a busy port")
	}
	s.HTTP.Addr = anyPort
	s.OnStart = func(net.Addr) error { return io.EOF }
	if err := s.Run(ended()); !errors.Is(err, io.EOF) {
		t.Fatalf("got %v, want OnStart's error", err)
	}
	s.OnStart = nil
	if err := s.Run(ended()); err != nil {
		t.Error(err)
	}
}

func TestAServerRunsAgainWithANewHTTP(t *testing.T) {
	s := server.New(anyPort, nil)
	for range 2 {
		if err := s.Run(ended()); err != nil {
			t.Fatal(err)
		}
		s.HTTP = &http.Server{Addr: anyPort, Handler: s.HTTP.Handler}
	}
}

func TestTLSNeedsAWayToGetACertificate(t *testing.T) {
	for name, give := range map[string]func(empty, full *tls.Config){
		"Certificates": func(empty, full *tls.Config) { empty.Certificates = full.Certificates },
		"GetCertificate": func(empty, full *tls.Config) {
			empty.GetCertificate = func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return &full.Certificates[0], nil }
		},
		"GetConfigForClient": func(empty, full *tls.Config) {
			empty.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) { return full, nil }
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := server.New(anyPort, nil)
			client := useTLS(s)
			full := s.HTTP.TLSConfig
			s.HTTP.TLSConfig = &tls.Config{MinVersion: tls.VersionTLS13}
			wantRefused(t, s, "no certificate")

			give(s.HTTP.TLSConfig, full)
			addr, stop := start(t, s)
			if got := get(client, "https://"+addr); !strings.HasPrefix(got, "HTTP/") {
				t.Error(got)
			}
			client.CloseIdleConnections()
			if err := stop(); err != nil {
				t.Error(err)
			}
		})
	}
}
