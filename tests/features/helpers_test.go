// Package features tests groups, mounts, templates and guards, and where they meet
// each other, through the public API alone.
package features

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/internal/routertest"
)

type (
	Handle     = httprouter.Handle
	Middleware = httprouter.Middleware
	Params     = httprouter.Params
	Context    = httprouter.Context
	discard    = routertest.Discard
	testKey    = routertest.Key
)

const (
	anyMethod  = httprouter.AnyMethod
	urlEncoded = "application/x-www-form-urlencoded"
)

var (
	echo           = routertest.Echo
	describeMatch  = routertest.DescribeMatch
	mark           = routertest.Mark
	newRequest     = routertest.NewRequest
	record         = routertest.Record
	summary        = routertest.Summary
	expect         = routertest.Expect
	panicOf        = routertest.PanicOf
	wantPanic      = routertest.WantPanic
	wantText       = routertest.WantText
	counting       = routertest.Counting
	atOnce         = routertest.AtOnce
	namedRouter    = routertest.NamedRouter
	templateRouter = routertest.TemplateRouter
	showRequest    = routertest.ShowRequest
	wantResponse   = routertest.WantResponse
	seeing         = routertest.Seeing
	calling        = routertest.Calling
)

func nop(http.ResponseWriter, *http.Request, Params) {}

func pass(next Handle) Handle { return next }

// routerWith returns a router with an echoing GET route for each path.
func routerWith(paths ...string) *httprouter.Router {
	r := httprouter.New()
	for _, path := range paths {
		r.GET(path, echo(path))
	}
	return r
}

func showSecret(w http.ResponseWriter, _ *http.Request, ps httprouter.Params) {
	fmt.Fprint(w, "secret ", ps)
}

func responseTo(h http.Handler, method, target string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, nil))
	return w
}

func wantNoSecret(t *testing.T, h http.Handler, method, target string) {
	t.Helper()
	if w := responseTo(h, method, target); strings.HasPrefix(w.Body.String(), "secret") {
		t.Errorf("%s %.40s passed the guard: %d %s", method, target, w.Code, w.Body)
	}
}
