package search

// This file sends a request, and records what comes of it.

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter"
)

// A trace is all that one request has caused.
type trace struct {
	isDetailed bool // events have facts, and middleware notes what it sees after next too
	events     []event

	status          int
	location, allow string
}

// An event is what an actor has seen.
type event struct {
	place
	path   string
	params httprouter.Params
	facts  []fact
}

type traceKey struct{}

func traceOf(req *http.Request) *trace { return req.Context().Value(traceKey{}).(*trace) }

func send(h http.Handler, r request) *trace { return new(trace).record(h, r) }

func (t *trace) record(h http.Handler, r request) *trace {
	w := &httptest.ResponseRecorder{Code: http.StatusOK}
	h.ServeHTTP(w, r.asServed(context.WithValue(context.Background(), traceKey{}, t)))
	t.status, t.location, t.allow = w.Code, w.Header().Get("Location"), w.Header().Get("Allow")
	return t
}

// asServed does what httptest.NewRequest does, in a fraction of the time.
func (r request) asServed(ctx context.Context) *http.Request {
	u, err := url.ParseRequestURI(r.target)
	if err != nil {
		panic(err)
	}
	req := http.Request{
		Method: r.method, URL: u, RequestURI: r.target, Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1,
		Host: "www.example.com", RemoteAddr: "192.0.2.1:1234", Header: http.Header{}, Body: http.NoBody,
	}
	if r.hasBody {
		const form = "body=sent"
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		req.Body, req.ContentLength = io.NopCloser(strings.NewReader(form)), int64(len(form))
	}
	return req.WithContext(ctx)
}

// visit notes what an actor sees, and then makes its edits.
func (t *trace) visit(at place, req *http.Request, ps httprouter.Params, edits []edit) {
	seen := event{place: at, path: req.URL.Path, params: slices.Clone(ps)}
	if t.isDetailed {
		seen.facts = append(factsOf(req), fact{"Params", fmt.Sprint(ps)})
	}
	for _, e := range edits {
		if read := e.apply(req, at); read != "" {
			seen.facts = append(seen.facts, fact{"Body", read})
		}
	}
	t.events = append(t.events, seen)
}

// handles returns the events of the wrappers on the request's way, and then that of its handle.
func (t *trace) handles() []event {
	return filtered(t.events, func(e event) bool { return e.moment == inHandle })
}

// routes is handles without those of a 404, a 405 or the reply to OPTIONS.
func (t *trace) routes(parts []part) []event {
	return filtered(t.handles(), func(e event) bool { return partByID(parts, e.part).isRoute() })
}

func (t *trace) hasRun(at place) bool {
	return slices.ContainsFunc(t.events, func(e event) bool { return e.place == at })
}

func (t *trace) equal(other *trace) bool {
	return t.status == other.status && t.location == other.location && t.allow == other.allow &&
		slices.EqualFunc(t.events, other.events, event.equal)
}

func (e event) equal(other event) bool {
	return e.place == other.place && e.path == other.path && slices.Equal(e.params, other.params)
}

func (t *trace) String() string {
	reply := strings.Join(strings.Fields(fmt.Sprintf("%d %.60s %s", t.status, t.location, t.allow)), " ")
	return strings.Join(append(mapped(t.events, event.String), reply), " → ")
}

func (e event) String() string {
	if e.moment != inHandle {
		return e.place.String()
	}
	values := mapped(e.params, func(p httprouter.Param) string { return fmt.Sprintf(", %s=%.20q", p.Key, p.Value) })
	return fmt.Sprintf("%v(%.40q%s)", e.place, e.path, strings.Join(values, ""))
}
