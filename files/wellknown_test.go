package files_test

import (
	"net/http"
	"testing"
	"testing/fstest"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
)

func TestNothingWellKnownGetsTheFallback(t *testing.T) {
	site := &files.Server{Fallback: "index.html", FS: fstest.MapFS{
		"index.html":                  {Data: []byte("app")},
		".well-known/security.txt":    {Data: []byte("contact")},
		".well-known/page/index.html": {Data: []byte("page")},
		".well-known/acme/token":      {},
	}}
	r := httprouter.New()
	r.NotFound = site
	r.Mount("/mounted/.well-known", site)
	r.Handler("GET", "/stripped/*", http.StripPrefix("/stripped/.well-known/", site))
	r.HandlerFunc("GET", "/.well-known/change-password", func(w http.ResponseWriter, req *http.Request) {
		req.URL.Path = "/settings"
		site.ServeHTTP(w, req)
	})
	s := listen(t, r)
	for path, answer := range map[string]string{
		"/.well-known/oauth-protected-resource":     notFound,
		"/.well-known/oauth-protected-resource/mcp": notFound,
		"/.well-known/assetlinks.json":              notFound,
		"/.well-known/security.txt/more":            notFound,
		"/.well-known/acme/":                        notFound,
		"/.well-known/":                             notFound,
		"/.well-known":                              notFound,
		"/%2Ewell-known%2Fgone":                     notFound,
		"/tenant/.well-known/openid-configuration":  notFound,
		"/mounted/.well-known/gone":                 notFound,
		"/stripped/.well-known/gone":                notFound,

		"/.well-known/security.txt":    "200 contact",
		"/.well-known/page/":           "200 page",
		"/.well-known/change-password": "200 app",
		"/well-known/gone":             "200 app",
		"/a.well-known/gone":           "200 app",
		"/users?next=/.well-known/a":   "200 app",
	} {
		for _, accept := range []string{"*/*", "text/html"} {
			want(t, s, "GET "+path, answer, "Accept", accept)
		}
	}
}
