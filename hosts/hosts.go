// Package hosts sends a request to a handler, such as a router, by its host.
package hosts

import (
	"bytes"
	"fmt"
	"net/http"

	"github.com/julienschmidt/httprouter/internal/handback"
)

// Mux sends a request to the handler for its host. The zero Mux is ready to use.
//
// A pattern has one of three forms:
//
//	api.example.com       a name, or an address such as 127.0.0.1 or [::1]
//	{tenant}.example.com  one label, which req.PathValue("tenant") gives in lower case
//	*.example.com         one or more labels
//
// They win in that order, and then the longer does. Letter case, a port and a
// trailing dot make no difference, in a pattern or a request. Only req.Host is read.
//
// Register all patterns before the Mux serves.
//
// *.example.com does not match example.com itself. An IPv6 address matches in any
// spelling, with or without brackets. A label has ASCII letters, digits, - and _, so
// write an international name in its xn-- form. X-Forwarded-Host is never read.
//
// For {tenant}, the handler gets a copy of the request, so the path values of a mux
// further out do not change. Choose a name that no path parameter has.
type Mux struct {
	// NotFound gets a request whose host matches no pattern, or is empty or
	// malformed. If it is nil, [http.NotFound] does.
	NotFound http.Handler

	routes [numForms]map[string]route // by the pattern's host
}

type route struct {
	pattern
	handler http.Handler
}

// Handle registers h for the hosts that match pattern. It panics if h is nil, or
// if the pattern is malformed or matches the same hosts as an earlier one.
func (m *Mux) Handle(pattern string, h http.Handler) {
	if f, isFunc := h.(http.HandlerFunc); h == nil || isFunc && f == nil {
		panic(fmt.Sprintf("hosts: the handler for %q is nil", pattern))
	}
	p, err := parsePattern(pattern)
	if err != nil {
		panic(fmt.Sprintf("hosts: malformed pattern %q: %v", pattern, err))
	}
	if earlier, ok := m.routes[p.form][p.host]; ok {
		panic(fmt.Sprintf("hosts: pattern %q repeats %q", pattern, earlier.text))
	}
	if m.routes[p.form] == nil {
		m.routes[p.form] = map[string]route{}
	}
	m.routes[p.form][p.host] = route{p, h}
}

// ServeHTTP calls the handler for req.Host.
func (m *Mux) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	r, label := m.find(req.Host)
	switch {
	case label != "":
		serveWithValue(r.handler, w, req, r.name, label)
	case r.handler != nil:
		r.handler.ServeHTTP(w, req)
	case m.NotFound != nil:
		m.NotFound.ServeHTTP(w, req)
	default:
		http.NotFound(w, req)
	}
}

// find returns the best route for a Host, if any, and the label that its {name} matched.
func (m *Mux) find(hostPort string) (r route, label string) {
	var buf [maxName]byte // on the stack, so that lower case costs no allocation
	host, ok := canonical(buf[:0], hostPort)
	if !ok {
		return route{}, ""
	}
	if r, ok := m.routes[exact][string(host)]; ok {
		return r, ""
	}
	first, rest, _ := bytes.Cut(host, []byte("."))
	if r, ok := m.routes[oneLabel][string(rest)]; ok {
		return r, string(first)
	}
	for len(rest) > 0 {
		if r, ok := m.routes[anyLabels][string(rest)]; ok {
			return r, ""
		}
		_, rest, _ = bytes.Cut(rest, []byte("."))
	}
	return route{}, ""
}

// serveWithValue gives h a copy of req that has one more path value.
func serveWithValue(h http.Handler, w http.ResponseWriter, req *http.Request, name, value string) {
	own := handback.WithOwnPathValues(req.Context(), req)
	own.SetPathValue(name, value)
	passed := handback.Pass(req, own)
	passed.KeepPathValues = true
	defer passed.End()
	h.ServeHTTP(w, own)
}
