package compat

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
	"golang.org/x/net/http2"
	"golang.org/x/net/http2/h2c" //nolint:staticcheck // deprecated, and still what programs use
	"golang.org/x/net/http2/hpack"
)

func TestAMountedGinStreams(t *testing.T) {
	gin.SetMode(gin.ReleaseMode)
	engine, quiet := gin.New(), slog.New(slog.DiscardHandler)
	engine.GET("/events", func(c *gin.Context) {
		c.Stream(func(w io.Writer) bool {
			fmt.Fprintln(w, "event")
			time.Sleep(time.Millisecond)
			return true // until gin hears that the client has gone
		})
	})
	for name, mw := range map[string]httprouter.Middleware{
		"Logger": middleware.Logger(quiet), "Recovery": middleware.Recovery(quiet), "FromSteps": httprouter.FromSteps((*httprouter.Context).Next),
		"ErrorPages": middleware.ErrorPages(nil),
	} {
		s := &site{t: t, router: httprouter.New()}
		s.router.Mount("/gin", engine)
		s.router.Use(httprouter.AnyMethod, "/", mw)
		s.serve(s.router)
		res, err := s.Client().Get(s.URL + "/gin/events")
		if err != nil {
			t.Fatal(name, err)
		}
		if line, err := bufio.NewReader(res.Body).ReadString('\n'); line != "event\n" {
			t.Errorf("%s: got %q, %v", name, line, err)
		}
		res.Body.Close()
		s.Close() // waits for the stream to end
	}
}

func (l lines) want(t *testing.T, part string) {
	t.Helper()
	select {
	case line := <-l:
		if !strings.Contains(line, part) {
			t.Errorf("got %q, want %q", line, part)
		}
	case <-time.After(20 * time.Second):
		t.Fatalf("gave up waiting for %q", part)
	}
}

func TestH2CGoesAroundTheRouter(t *testing.T) {
	withH2C := func(next http.Handler) http.Handler { return h2c.NewHandler(next, new(http2.Server)) } //nolint:staticcheck // as above
	for _, around := range []bool{true, false} {
		for _, upgrade := range []bool{true, false} {
			events, r := make(lines, 8), httprouter.New()
			for _, path := range []string{"/a", "/b"} {
				r.GET(path, func(http.ResponseWriter, *http.Request, httprouter.Params) { events <- "served " + path })
			}
			s := httptest.NewUnstartedServer(withH2C(r))
			if !around {
				r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(withH2C))
				s.Config.Handler = r
			}
			s.Config.ErrorLog = log.New(events, "", 0)
			s.Start()
			conn, err := new(net.Dialer).DialContext(context.Background(), "tcp", s.Listener.Addr().String())
			if err != nil {
				t.Fatal(err)
			}
			if upgrade {
				fmt.Fprint(conn, "GET /a HTTP/1.1\r\nHost: a\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: \r\n\r\n")
				events.want(t, "served /a")
			}
			fmt.Fprint(conn, http2.ClientPreface)
			frames := http2.NewFramer(conn, conn)
			_ = frames.WriteSettings() // a failed write shows as a missing event
			for i, path := range []string{"/b", "/a"} {
				var block strings.Builder
				for _, field := range [][2]string{{":method", "GET"}, {":scheme", "http"}, {":authority", "a"}, {":path", path}} {
					_ = hpack.NewEncoder(&block).WriteField(hpack.HeaderField{Name: field[0], Value: field[1], Sensitive: true})
				}
				_ = frames.WriteHeaders(http2.HeadersFrameParam{StreamID: uint32(3 + 2*i), BlockFragment: []byte(block.String()), EndStream: true, EndHeaders: true})
				if around {
					events.want(t, "served "+path)
				} else {
					events.want(t, "as h2c does, around the router")
				}
			}
			conn.Close()
			s.Close()
		}
	}
}

func TestALayerIsNamedForItsPackageAndNotItsVersion(t *testing.T) {
	r := httprouter.New()
	r.GET("/", showParams)
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(chi.Chain().Handler))
	r.Use(httprouter.AnyMethod, "/", httprouter.FromHTTP(chimiddleware.NoCache))
	if layers := r.Routes()[0].Layers; layers[0].Name != "chi.Middlewares.Handler" || layers[1].Name != "middleware.NoCache" {
		t.Errorf("got %v", layers)
	}
	for name, guards := range map[string]bool{"chi.Middlewares.Handler": true, "v5.Middlewares.Handler": true, "Middlewares.Handler": false} {
		if err := r.CheckGuard(name); (err == nil) != guards {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
