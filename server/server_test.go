package server_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/julienschmidt/httprouter/server"
)

const anyPort = "127.0.0.1:0"

// start runs s, and returns its address and a function that stops it.
func start(t *testing.T, s *server.Server) (addr string, stop func() error) {
	ctx, cancel := context.WithCancel(context.Background())
	t.Cleanup(cancel)
	started, done := make(chan net.Addr), make(chan error, 1)
	s.OnStart = func(addr net.Addr) error {
		started <- addr
		return nil
	}
	go func() { done <- s.Run(ctx) }()
	select {
	case bound := <-started:
		addr = bound.String()
	case err := <-done:
		t.Fatal(err)
	}
	return addr, func() error {
		cancel()
		return <-done
	}
}

func get(client *http.Client, url string) string {
	res, err := client.Get(url)
	if err != nil {
		return "failed: " + err.Error()
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	return fmt.Sprint(res.Proto, " ", string(body), " ", err)
}

// useTLS gives s a certificate, and returns a client that trusts it.
func useTLS(s *server.Server) *http.Client {
	donor := httptest.NewUnstartedServer(nil)
	donor.EnableHTTP2 = true
	donor.StartTLS()
	donor.Close()
	s.HTTP.TLSConfig = &tls.Config{Certificates: donor.TLS.Certificates}
	return donor.Client()
}

func eachProtocol(t *testing.T, test func(t *testing.T, s *server.Server, client *http.Client, scheme, proto string)) {
	t.Run("HTTP", func(t *testing.T) {
		test(t, server.New(anyPort, nil), &http.Client{Transport: new(http.Transport)}, "http://", "HTTP/1.1")
	})
	t.Run("HTTPS", func(t *testing.T) {
		s := server.New(anyPort, nil)
		test(t, s, useTLS(s), "https://", "HTTP/2.0")
	})
}

func TestRequestsInFlightFinishBeforeOnStop(t *testing.T) {
	eachProtocol(t, func(t *testing.T, s *server.Server, client *http.Client, scheme, proto string) {
		const load = 40
		var finished atomic.Int64
		entered, draining, answers := make(chan struct{}), make(chan struct{}), make(chan string)
		s.HTTP.Handler = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			entered <- struct{}{}
			<-draining
			fmt.Fprint(w, "context error ", req.Context().Err())
			finished.Add(1)
		})
		s.HTTP.RegisterOnShutdown(func() { close(draining) })
		stopped := "not called"
		s.OnStop = func(ctx context.Context) error {
			_, limited := ctx.Deadline()
			stopped = fmt.Sprint(finished.Load(), limited, ctx.Err())
			return nil
		}
		addr, stop := start(t, s)
		for range load {
			go func() { answers <- get(client, scheme+addr) }()
			<-entered
		}
		if err := stop(); err != nil || stopped != fmt.Sprint(load, true, nil) {
			t.Errorf("Run returned %v, and OnStop saw: %s", err, stopped)
		}
		for range load {
			if got := <-answers; got != proto+" context error <nil> <nil>" {
				t.Error(got)
			}
		}
	})
}

func TestAStuckRequestIsCutOffAfterGrace(t *testing.T) {
	eachProtocol(t, func(t *testing.T, s *server.Server, client *http.Client, scheme, _ string) {
		entered, release, answer := make(chan struct{}), make(chan struct{}), make(chan string)
		defer close(release)
		s.HTTP.Handler = http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
			close(entered)
			<-release
		})
		s.Grace = 20 * time.Millisecond
		s.OnStop = func(context.Context) error { return io.EOF }
		addr, stop := start(t, s)
		go func() { answer <- get(client, scheme+addr) }()
		<-entered
		if err := stop(); !errors.Is(err, context.DeadlineExceeded) || !errors.Is(err, io.EOF) || !strings.Contains(err.Error(), "cut off") {
			t.Errorf("Run returned %v", err)
		}
		if got := <-answer; !strings.HasPrefix(got, "failed") {
			t.Errorf("the client got %s", got)
		}
	})
}

func TestASilentConnectionIsNoRequestCutOff(t *testing.T) {
	s := server.New(anyPort, nil)
	s.Grace = 20 * time.Millisecond
	states := make(chan http.ConnState, 3)
	s.HTTP.ConnState = func(_ net.Conn, state http.ConnState) { states <- state }
	addr, stop := start(t, s)
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	<-states
	if err := stop(); err != nil {
		t.Error(err)
	}
}

func TestZeroGraceIsNoLimit(t *testing.T) {
	s := &server.Server{HTTP: &http.Server{Addr: anyPort}, OnStop: func(ctx context.Context) error {
		if _, limited := ctx.Deadline(); limited {
			return errors.New("OnStop has a deadline")
		}
		return ctx.Err()
	}}
	if _, stop := start(t, s); stop() != nil {
		t.Error("OnStop's context was limited, or had ended")
	}
}

func TestFailuresToStart(t *testing.T) {
	taken, err := net.Listen("tcp", anyPort)
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	for want, change := range map[string]func(*server.Server){
		"listen":         func(s *server.Server) { s.HTTP.Addr = taken.Addr().String() },
		"HTTP is nil":    func(s *server.Server) { s.HTTP = nil },
		"no certificate": func(s *server.Server) { s.HTTP.TLSConfig = new(tls.Config) },
		"OnStart: EOF": func(s *server.Server) {
			s.OnStart = func(net.Addr) error { return io.EOF }
			s.OnStop = func(context.Context) error { panic("OnStop after a failed OnStart") }
		},
	} {
		s := server.New(anyPort, nil)
		change(s)
		if err := s.Run(context.Background()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFailedStartFreesThePort(t *testing.T) {
	s := server.New(anyPort, nil)
	s.OnStart = func(addr net.Addr) error { return errors.New(addr.String()) }
	again, err := net.Listen("tcp", errors.Unwrap(s.Run(context.Background())).Error())
	if err != nil {
		t.Fatal(err)
	}
	again.Close()
}

func TestServeDrainsAUnixSocketAndClosesIt(t *testing.T) {
	dir, err := os.MkdirTemp("", "s") // t.TempDir can be too long a name for a socket
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(dir)
	socket := filepath.Join(dir, "s")
	l, err := net.Listen("unix", socket)
	if err != nil {
		t.Skip(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	draining, done := make(chan struct{}), make(chan error)
	s := server.New("", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		stop()
		<-draining
		fmt.Fprint(w, "drained")
	}))
	s.HTTP.RegisterOnShutdown(func() { close(draining) })
	go func() { done <- s.Serve(ctx, l) }()
	client := &http.Client{Transport: &http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) {
		return net.Dial("unix", socket)
	}}}
	if got, err := get(client, "http://socket/"), <-done; got != "HTTP/1.1 drained <nil>" || err != nil {
		t.Errorf("got %s, and Serve returned %v", got, err)
	}
	if _, err := l.Accept(); !errors.Is(err, net.ErrClosed) {
		t.Errorf("the listener gives %v", err)
	}
}

func TestOnStopWaitsForAHandlerWhoseClientLeft(t *testing.T) {
	for _, outlasts := range []bool{false, true} {
		eachProtocol(t, func(t *testing.T, s *server.Server, client *http.Client, scheme, _ string) {
			ctx, hangUp := context.WithCancel(context.Background())
			defer hangUp()
			left, release := make(chan struct{}), make(chan struct{})
			var finished, finishedFirst atomic.Bool
			s.HTTP.Handler = http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
				hangUp()
				<-req.Context().Done()
				close(left)
				<-release
				finished.Store(true)
			})
			s.OnStop = func(context.Context) error {
				finishedFirst.Store(finished.Load())
				return nil
			}
			if outlasts {
				s.Grace = 50 * time.Millisecond
				defer close(release)
			} else {
				s.HTTP.RegisterOnShutdown(func() { time.AfterFunc(200*time.Millisecond, func() { close(release) }) })
			}
			addr, stop := start(t, s)
			req, _ := http.NewRequestWithContext(ctx, "GET", scheme+addr, nil)
			_, _ = client.Do(req)
			<-left
			client.CloseIdleConnections()
			if err := stop(); errors.Is(err, context.DeadlineExceeded) != outlasts || finishedFirst.Load() == outlasts {
				t.Errorf("got %v; the handler finished first: %t", err, finishedFirst.Load())
			}
		})
	}
}
