//go:build gateway

package gateway

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A setup is one way to put a back end behind the router, and keep its /admin private.
type setup struct {
	name    string
	mount   string   // "" for NotFound
	base    string   // the path of the proxy's target
	rule    string   // "" if only the base path keeps /admin out of reach
	except  []string // of the rule
	public  string   // where clients find the back end's /public
	private []string // what may stand before /admin in a spelling
}

var (
	subtree = setup{
		name: "subtree", mount: "/app", rule: "/app/admin",
		public: "/app/public", private: []string{"/app", "/app", "/app", "/app/public/.."},
	}
	exception = setup{
		name: "exception", mount: "/app", rule: "/app", except: []string{"/app/public/*"},
		public: "/app/public", private: []string{"/app", "/app/public/..", "/app/public/..", "/app/public/docs/../.."},
	}
	basePath = setup{
		name: "base_path", mount: "/app/public", base: "/public",
		public: "/app/public", private: []string{"/app/public", "/app/public/..", "/app/public/..", "/app/public/docs/../.."},
	}
	notFound = setup{
		name: "NotFound", rule: "/admin",
		public: "/public", private: []string{"", "", "", "/public/.."},
	}

	setups = []setup{subtree, exception, basePath, notFound}
)

// unguarded returns the same proxy with nothing to keep clients from /admin.
func (s setup) unguarded(t *testing.T, backEnd string) *client {
	return serve(t, backEnd, http.StripPrefix(s.mount, newProxy(t, backEnd, s.base)))
}

func (s setup) guarded(t *testing.T, backEnd string, strict bool) *client {
	r, proxy := httprouter.New(), newProxy(t, backEnd, s.base)
	r.StrictPaths = strict
	if s.mount == "" {
		r.NotFound = proxy
	} else {
		r.Mount(s.mount, proxy)
	}
	if s.rule != "" {
		r.Use(httprouter.AnyMethod, s.rule, guard).Except(s.except...)
	}
	return serve(t, backEnd, r)
}

// pass is the query that guard lets in. No spelling has it.
const pass = "?pass"

func guard(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		if "?"+req.URL.RawQuery != pass {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		next(w, req, ps)
	}
}

// proxiedHeader tells a back end's reply from the router's.
const proxiedHeader = "Proxied"

func newProxy(t *testing.T, backEnd, base string) http.Handler {
	transport := &http.Transport{} // unlike the default, it takes no proxy from the environment
	t.Cleanup(transport.CloseIdleConnections)
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: backEnd, Path: base})
	proxy.Transport = transport
	proxy.ModifyResponse = func(res *http.Response) error {
		res.Header.Set(proxiedHeader, "yes")
		return nil
	}
	// A back end that has died leaks nothing, and must not pass for that.
	proxy.ErrorHandler = func(w http.ResponseWriter, req *http.Request, err error) {
		if !isServing(backEnd) {
			t.Errorf("%q: the back end is down: %v", req.RequestURI, err)
			panic(http.ErrAbortHandler)
		}
		w.WriteHeader(http.StatusBadGateway)
	}
	return proxy
}

func serve(t *testing.T, backEnd string, h http.Handler) *client {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	c := &client{t: t, addr: server.Listener.Addr().String(), host: backEnd}
	t.Cleanup(c.close)
	return c
}
