package main

import (
	"fmt"
	"net/http"
)

// An app is what each router is asked to serve.
type app struct {
	routes []route
	calls  []call

	// rules asks for three middleware: two on everything, and one on the route's
	// first segment.
	rules bool
	// oneRule asks for one middleware on each call.
	oneRule bool
	// reads has each handler read its last parameter by name.
	reads bool
	// decodes has each handler decode the request's body.
	decodes bool
	// deadline expects a handler that decodes to find one in its context.
	deadline bool
}

// layersOn returns how many middleware should run for a route, or for -1, a 404.
func (a app) layersOn(route int) int {
	switch {
	case a.oneRule:
		return 1
	case !a.rules:
		return 0
	case route >= 0 && !a.hasOwnRule(a.routes[route]):
		return 2
	default:
		return 3
	}
}

func (a app) hasOwnRule(r route) bool { return a.rules && r.firstSegment() != "" }

// paramToRead returns the name that the route's handler reads, or "".
func (a app) paramToRead(r route) string {
	if a.reads {
		return r.lastParam()
	}
	return ""
}

// A probe is all that handlers and middleware touch. It is switched off for the
// timing, so the code that is timed is the code that was checked, and cores
// share nothing that they write.
type probe struct {
	on            bool
	route, layers int
	value         string
	deadline      bool
}

func (p *probe) handled(route int, value string) {
	if p.on {
		p.route, p.value = route, value
	}
}

func (p *probe) passed() {
	if p.on {
		p.layers++
	}
}

// sink is a ResponseWriter that costs next to nothing.
type sink struct {
	header http.Header
	status int
}

func newSink() *sink { return &sink{header: http.Header{}, status: http.StatusOK} }

func (s *sink) Header() http.Header               { return s.header }
func (s *sink) Write(p []byte) (int, error)       { return len(p), nil }
func (s *sink) WriteString(t string) (int, error) { return len(t), nil }
func (s *sink) WriteHeader(status int)            { s.status = status }

// A builder sets up one router for an app.
type builder func(app, *probe) http.Handler

// checked builds a router, and confirms that each call reaches the right handler
// through the right number of middleware.
func checked(build builder, a app) (h http.Handler, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("refuses the table: %.80v", fmt.Sprint(cause))
		}
	}()
	p := new(probe)
	h = build(a, p)
	for _, c := range a.calls {
		*p = probe{on: true, route: -1}
		want := probe{on: true, route: c.route, layers: a.layersOn(c.route), deadline: a.deadline}
		if a.reads || a.decodes {
			want.value = c.value
		}
		w := newSink()
		if h.ServeHTTP(w, c.request()); *p != want || w.status != c.status {
			return nil, fmt.Errorf("%s %s gives %d %+v, want %d %+v", c.method, c.path, w.status, *p, c.status, want)
		}
	}
	p.on = false
	return h, nil
}

// replay returns a function that sends all the calls to h, n times.
func replay(h http.Handler, calls []call) func(n int) {
	if calls[0].body != "" {
		return replayBodies(h, calls)
	}
	w := newSink()
	requests, paths := make([]*http.Request, len(calls)), make([]string, len(calls))
	for i, c := range calls {
		requests[i] = c.request()
		paths[i] = requests[i].URL.Path
	}
	if calls[0].route >= 0 {
		return func(n int) {
			for range n {
				for _, req := range requests {
					h.ServeHTTP(w, req)
				}
			}
		}
	}
	// A router's own answers set headers, and upstream's redirect changes the path.
	return func(n int) {
		for range n {
			for i, req := range requests {
				clear(w.header)
				req.URL.Path = paths[i]
				h.ServeHTTP(w, req)
			}
		}
	}
}
