package compat

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"unicode"

	ours "github.com/julienschmidt/httprouter"
	master "upstream.test/master"
)

const (
	tableCount          = 1000
	requestsPerSwitches = 20 // times 16 settings of the switches
)

func TestAnswersAsUpstreamDoes(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range uint64(tableCount) {
		rng := rand.New(rand.NewPCG(seed, 0))
		table := randomTable(rng)
		p := newPair(table, seed%2 == 0, seed%3 == 0)
		for switches := range 16 {
			p.setSwitches(switches)
			for range requestsPerSwitches {
				method, path := randomRequest(rng, table)
				u := url.URL{Path: path, RawQuery: pick(rng, []string{"", "", "a=1&b=/../é"}), ForceQuery: rng.IntN(20) == 0}
				if rng.IntN(20) == 0 && strings.HasPrefix(path, "/") {
					u.Scheme, u.Host = "http", "site.example"
				}
				outcome, err := p.compare(method, u)
				if err == nil {
					err = p.compareLookup(method, path)
				}
				if err != nil {
					t.Fatalf("seed %d, switches %04b, table %v\n%s %q: %v", seed, switches, table, method, path, err)
				}
				outcomes[outcome]++
			}
		}
	}
	t.Log(outcomes)
	for _, status := range []int{200, 301, 308, 404, 405} {
		if n := outcomes[fmt.Sprint("equal ", status)]; n < 1000 {
			t.Errorf("only %d requests got a %d: the test has lost its reach", n, status)
		}
	}
}

func TestCleanPathAsUpstreamDoes(t *testing.T) {
	var try func(path string)
	try = func(path string) {
		if got, want := ours.CleanPath(path), master.CleanPath(path); got != want {
			t.Fatalf("CleanPath(%q) = %q, upstream gives %q", path, got, want)
		}
		if len(path) < 11 {
			try(path + "/")
			try(path + ".")
			try(path + "a")
		}
	}
	try("")
}

// A pair is one table in both routers.
type pair struct {
	ours     *ours.Router
	upstream *master.Router
	table    []route
}

func describe[P param](w http.ResponseWriter, rt route, ps []P) {
	fmt.Fprintf(w, "%s %s %q nil=%t", rt.method, rt.path, ps, ps == nil)
}

func newPair(table []route, ownHandlers, reuse bool) pair {
	p := pair{&ours.Router{ReuseParams: reuse}, &master.Router{}, table}
	for i, rt := range table {
		p.setSwitches(i + len(rt.path)) // some are read at registration
		p.ours.SaveMatchedRoutePath, p.upstream.SaveMatchedRoutePath = rt.savePath, rt.savePath
		if rt.asHandler {
			p.ours.HandlerFunc(rt.method, rt.path, func(w http.ResponseWriter, req *http.Request) {
				describe(w, rt, ours.ParamsFromContext(req.Context()))
			})
			p.upstream.HandlerFunc(rt.method, rt.path, func(w http.ResponseWriter, req *http.Request) {
				describe(w, rt, master.ParamsFromContext(req.Context()))
			})
			continue
		}
		p.ours.Handle(rt.method, rt.path, func(w http.ResponseWriter, _ *http.Request, ps ours.Params) { describe(w, rt, ps) })
		p.upstream.Handle(rt.method, rt.path, func(w http.ResponseWriter, _ *http.Request, ps master.Params) { describe(w, rt, ps) })
	}
	if ownHandlers {
		own := func(status int) http.HandlerFunc {
			return func(w http.ResponseWriter, _ *http.Request) {
				http.Error(w, "own handler, Allow: "+w.Header().Get("Allow"), status)
			}
		}
		p.ours.NotFound, p.ours.MethodNotAllowed, p.ours.GlobalOPTIONS = own(404), own(405), own(200)
		p.upstream.NotFound, p.upstream.MethodNotAllowed, p.upstream.GlobalOPTIONS = own(404), own(405), own(200)
	}
	return p
}

func (p pair) setSwitches(bits int) {
	o, u := p.ours, p.upstream
	o.RedirectTrailingSlash, o.RedirectFixedPath, o.HandleMethodNotAllowed, o.HandleOPTIONS = bits&1 != 0, bits&2 != 0, bits&4 != 0, bits&8 != 0
	u.RedirectTrailingSlash, u.RedirectFixedPath, u.HandleMethodNotAllowed, u.HandleOPTIONS = bits&1 != 0, bits&2 != 0, bits&4 != 0, bits&8 != 0
}

type response struct {
	status   int
	header   http.Header
	body     string
	panicked bool
}

func (r response) redirects() bool { return r.status == 301 || r.status == 308 }

// target is the path on this site that a client would request next, or "".
func (r response) target() string {
	u, err := url.Parse(r.header.Get("Location"))
	if err != nil || u.Host != "" {
		return ""
	}
	return u.Path
}

func send(h http.Handler, method string, u url.URL) (res response) {
	defer func() { res.panicked = recover() != nil }()
	w := httptest.NewRecorder()
	h.ServeHTTP(w, &http.Request{Method: method, URL: &u})
	return response{status: w.Code, header: w.Header(), body: w.Body.String()}
}

// upstreamServes asks upstream, so that no allowance rests on our own matching.
func (p pair) upstreamServes(method, path string) bool {
	h, _, _ := p.upstream.Lookup(method, path)
	return h != nil
}

// compare names the way in which the answers agree, or fails. The differences
// are numbered as in docs/switching.md.
func (p pair) compare(method string, u url.URL) (outcome string, err error) {
	got, want := send(p.ours, method, u), send(p.upstream, method, u)
	outcome = fmt.Sprint("equal ", got.status)
	if u.Host != "" && want.redirects() {
		u.Scheme, u.Host = "", ""
		want, outcome = send(p.upstream, method, u), "2: Location is a path"
	}
	if got.panicked || got.redirects() && !p.upstreamServes(method, got.target()) {
		return "", fmt.Errorf("got %+v, a panic or a redirect to nowhere", got)
	}
	if reflect.DeepEqual(got, want) {
		return outcome, nil
	}

	switch {
	case p.upstreamServes(method, u.Path):
		return "", fmt.Errorf("got %+v, upstream %+v", got, want)
	case want.panicked:
		outcome = "6: upstream panics"
	case method == http.MethodOptions && u.Path == "*" && want.redirects() && !got.redirects():
		outcome = "7: upstream redirects OPTIONS *"
	case want.redirects() && !p.upstreamServes(method, want.target()):
		outcome = "2: upstream's redirect leads nowhere"
	case want.redirects() && !isASCII(want.target()) && !p.mayRedirect(method, u.Path, want.target()):
		outcome = "2: upstream takes one non-ASCII letter for another"
	case want.redirects() && p.upstream.RedirectTrailingSlash && p.upstreamTogglesInVain(method, u.Path):
		outcome = "2: upstream's redirect reaches a route only because it is cleaned"
	case !want.redirects() && got.redirects():
		outcome = "2: upstream misses a redirect"
	case got.redirects() && p.upstreamMissesAlone(method, u, got.target()):
		outcome = "2: upstream misses a redirect, and finds a twin in another case"
	default:
		return "", fmt.Errorf("got %+v, upstream %+v", got, want)
	}

	// What we do in its place is pinned down too.
	if got.redirects() {
		if !p.mayRedirect(method, u.Path, got.target()) {
			return "", fmt.Errorf("got %+v, which the switches do not ask for", got)
		}
		return outcome, nil
	}
	if want = p.upstreamWithoutRedirects(method, u); !reflect.DeepEqual(got, want) {
		return "", fmt.Errorf("got %+v, upstream without redirects %+v", got, want)
	}
	return outcome, nil
}

func (p pair) upstreamWithoutRedirects(method string, u url.URL) response {
	r := p.upstream
	slash, fixed := r.RedirectTrailingSlash, r.RedirectFixedPath
	defer func() { r.RedirectTrailingSlash, r.RedirectFixedPath = slash, fixed }()
	r.RedirectTrailingSlash, r.RedirectFixedPath = false, false
	return send(r, method, u)
}

func (p pair) upstreamTogglesInVain(method, path string) bool {
	_, _, toggles := p.upstream.Lookup(method, path)
	return toggles && !p.upstreamServes(method, toggleSlash(path)) && p.upstream.RedirectFixedPath
}

// upstreamMissesAlone reports whether upstream sends no redirect even when the
// route that serves target is its only one.
func (p pair) upstreamMissesAlone(method string, u url.URL, target string) bool {
	for _, rt := range p.table {
		alone := newPair([]route{rt}, false, false)
		if alone.upstreamServes(method, target) {
			alone.upstream.RedirectTrailingSlash = p.upstream.RedirectTrailingSlash
			alone.upstream.RedirectFixedPath = p.upstream.RedirectFixedPath
			return !send(alone.upstream, method, u).redirects()
		}
	}
	return false
}

func (p pair) mayRedirect(method, from, to string) bool {
	slash, fix := p.upstream.RedirectTrailingSlash, p.upstream.RedirectFixedPath
	clean := master.CleanPath(from)
	return method != http.MethodConnect && from != "/" &&
		(slash && to == slashTarget(from) ||
			fix && strings.EqualFold(to, clean) ||
			fix && slash && strings.EqualFold(to, toggleSlash(clean)))
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}

func toggleSlash(path string) string {
	if strings.HasSuffix(path, "/") {
		return path[:len(path)-1]
	}
	return path + "/"
}

// slashTarget is where http.Redirect sends a client for path's other form.
func slashTarget(path string) string {
	toggled := url.URL{Path: toggleSlash(path)}
	if !strings.HasPrefix(toggled.Path, "/") {
		return ""
	}
	location := "/" + strings.TrimLeft(toggled.EscapedPath(), "/")
	return send(http.RedirectHandler(location, http.StatusMovedPermanently), "GET", url.URL{Path: "/"}).target()
}

func (p pair) compareLookup(method, path string) error {
	gotHandle, gotParams, gotRedirect := p.ours.Lookup(method, path)
	wantHandle, wantParams, wantRedirect := p.upstream.Lookup(method, path)
	if wantHandle == nil {
		// Difference 2.
		wantRedirect = p.upstreamServes(method, slashTarget(path))
	}
	got := fmt.Sprintf("%t %q nil=%t %t ", gotHandle != nil, gotParams, gotParams == nil, gotRedirect)
	want := fmt.Sprintf("%t %q nil=%t %t ", wantHandle != nil, wantParams, wantParams == nil, wantRedirect)
	if gotHandle != nil && wantHandle != nil {
		got += callHandle(gotHandle, gotParams)
		want += callHandle(wantHandle, wantParams)
	}
	if got != want {
		return fmt.Errorf("Lookup gives %s, upstream's %s", got, want)
	}
	return nil
}

func callHandle[PS any, H handle[PS]](h H, ps PS) string {
	w := httptest.NewRecorder()
	h(w, &http.Request{}, ps)
	return w.Body.String()
}
