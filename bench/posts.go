package main

// This file makes the workloads of a POST with a JSON body.

import (
	"context"
	"encoding/json"
	"io"
	"log"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	chimiddleware "github.com/go-chi/chi/v5/middleware"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/middleware"
	"github.com/labstack/echo/v5"
	echomiddleware "github.com/labstack/echo/v5/middleware"
)

const (
	orderNote = "Leave it at the door."
	orderJSON = `{"customer":"maria","items":[{"sku":"acme-tools","count":2},{"sku":"3f9c2a7b","count":1}],"note":"` + orderNote + `"}`
)

type order struct {
	Customer string `json:"customer"`
	Items    []struct {
		SKU   string `json:"sku"`
		Count int    `json:"count"`
	} `json:"items"`
	Note string `json:"note"`
}

// decode is what every router's handler does with a body. The binders of gin and
// echo would do more: one validates, and the other also binds the parameters.
func (p *probe) decode(route int, req *http.Request) {
	var o order
	if err := json.NewDecoder(req.Body).Decode(&o); err != nil {
		o.Note = err.Error()
	}
	p.handled(route, o.Note)
	if p.on {
		_, p.deadline = req.Context().Deadline()
	}
}

// posting returns the app with only its POSTs, each with a body that is decoded.
// A route with no first segment to put a rule on is left out.
func (a app) posting() app {
	all := a.calls
	a.calls, a.decodes = nil, true
	for _, c := range all {
		if c.method == http.MethodPost && a.routes[c.route].firstSegment() != "" {
			c.body, c.value = orderJSON, orderNote
			a.calls = append(a.calls, c)
		}
	}
	return a
}

// A body can be read again after a Reset, which allocates nothing.
type body struct{ strings.Reader }

func (*body) Close() error { return nil }

// replayBodies is replay for calls with a body. Each request starts as it was
// sent, whatever the last pass read from it or wrote in it.
func replayBodies(h http.Handler, calls []call) func(n int) {
	w, req, unread := newSink(), new(http.Request), new(body)
	asSent := make([]*http.Request, len(calls))
	for i, c := range calls {
		asSent[i] = c.request()
		asSent[i].Body = unread
	}
	return func(n int) {
		for range n {
			for i := range calls {
				*req = *asSent[i]
				unread.Reset(calls[i].body)
				h.ServeHTTP(w, req)
			}
		}
	}
}

func postWorkloads(t table) []workload {
	a := t.app().posting()
	if len(a.calls) == 0 {
		return nil
	}
	ruled := a
	ruled.rules = true
	unread := ruled
	unread.decodes = false
	logged := a
	logged.oneRule, logged.deadline = true, true // the line in the log counts as the one layer

	fromHTTP := contender{ours.name, true, buildOursFromHTTP}
	post := func(name string, entries []entry, targets ...target) workload {
		return workload{name: t.name + ", POST with JSON, " + name, base: chiPeer.name, entries: entries, targets: targets}
	}
	return []workload{
		post("no middleware", serving(a, ours, chiPeer, ginPeer, echoPeer)),
		post("three net/http middleware", serving(ruled, fromHTTP, chiPeer,
			contender{"gin, inside the middleware", false, buildGinInsideThree},
			contender{echoPeer.name, false, buildEchoWrapping},
		), target{ours.name, chiPeer.name, 2}),
		post("three net/http middleware, the body not read", serving(unread, fromHTTP, chiPeer), target{ours.name, chiPeer.name, 2}),
		post("a mount", serving(a.underMount(), mounters()...)),
		post("Logger, Recovery and Timeout", serving(logged, timekeepers()...)),
	}
}

// mounters serve an app under mountedAt. Gin and echo have no Mount, so each is
// here twice: with a group, and with a router of its own behind the prefix.
func mounters() []contender {
	// To both, a group with no middleware is a prefix that is added on registering.
	grouped := func(build builder) builder {
		return func(a app, p *probe) http.Handler {
			a.routes = slices.Clone(a.routes)
			for i := range a.routes {
				a.routes[i].path = mountedAt + a.routes[i].path
			}
			return build(a, p)
		}
	}
	return []contender{
		{ours.name, true, func(a app, p *probe) http.Handler {
			r := httprouter.New()
			r.Mount(mountedAt, buildOurs(a, p))
			return r
		}},
		{chiPeer.name, false, func(a app, p *probe) http.Handler {
			r := chi.NewRouter()
			r.Mount(mountedAt, buildChi(a, p))
			return r
		}},
		{"gin, WrapH and StripPrefix", false, func(a app, p *probe) http.Handler {
			inner := buildGin(a, p) // first, as it sets gin's mode
			r := gin.New()
			r.Any(mountedAt+"/*rest", gin.WrapH(http.StripPrefix(mountedAt, inner)))
			return r
		}},
		{"echo, WrapHandler and StripPrefix", false, func(a app, p *probe) http.Handler {
			e := echo.New()
			e.Any(mountedAt+"/*", echo.WrapHandler(http.StripPrefix(mountedAt, buildEcho(a, p))))
			return e
		}},
		{"gin, a group", false, grouped(buildGin)},
		{"echo, a group", false, grouped(buildEcho)},
	}
}

// timekeepers log, recover and limit the time. Our Timeout answers while a late
// handler runs on, for which the peers need http.TimeoutHandler. Their own way only
// sets a deadline, which is less work, so each is here twice.
func timekeepers() []contender {
	const limit = time.Minute
	withChi := func(a app, p *probe, more ...func(http.Handler) http.Handler) http.Handler {
		logger := chimiddleware.RequestLogger(&chimiddleware.DefaultLogFormatter{Logger: log.New(p.log(), "", log.LstdFlags), NoColor: true})
		return chiWith(a, p, nil, append(chi.Chain(logger, chimiddleware.Recoverer), more...)...)
	}
	withGin := func(a app, p *probe, more ...gin.HandlerFunc) http.Handler {
		return ginWith(a, p, append(gin.HandlersChain{gin.LoggerWithWriter(p.log()), gin.Recovery()}, more...)...)
	}
	withEcho := func(a app, p *probe, more ...echo.MiddlewareFunc) http.Handler {
		e := buildEcho(a, p).(*echo.Echo)
		e.Use(echoLogger(p.log()), echomiddleware.Recover())
		e.Use(more...)
		return e
	}
	ginDeadline := func(c *gin.Context) { // gin comes with none
		ctx, cancel := context.WithTimeout(c.Request.Context(), limit)
		defer cancel()
		c.Request = c.Request.WithContext(ctx)
		c.Next()
	}
	return []contender{
		{ours.name, true, func(a app, p *probe) http.Handler {
			r, logger := oursWith(a, p, nil), slog.New(slog.NewTextHandler(p.log(), nil))
			r.Use(httprouter.AnyMethod, "/", middleware.Logger(logger), middleware.Recovery(logger), middleware.Timeout(limit))
			return r
		}},
		{chiPeer.name, false, func(a app, p *probe) http.Handler { return http.TimeoutHandler(withChi(a, p), limit, "") }},
		{ginPeer.name, false, func(a app, p *probe) http.Handler { return http.TimeoutHandler(withGin(a, p), limit, "") }},
		{echoPeer.name, false, func(a app, p *probe) http.Handler { return http.TimeoutHandler(withEcho(a, p), limit, "") }},
		{"chi, only a deadline", false, func(a app, p *probe) http.Handler { return withChi(a, p, chimiddleware.Timeout(limit)) }},
		{"gin, only a deadline", false, func(a app, p *probe) http.Handler { return withGin(a, p, ginDeadline) }},
		{"echo, only a deadline", false, func(a app, p *probe) http.Handler { return withEcho(a, p, echomiddleware.ContextTimeout(limit)) }},
	}
}

// log returns a writer that counts each line as a layer that was passed.
func (p *probe) log() io.Writer { return probeLog{p} }

type probeLog struct{ *probe }

func (l probeLog) Write(line []byte) (int, error) {
	l.passed()
	return len(line), nil
}
