// Package tests holds the router to a model, to real back ends and to its bounds,
// through the public API alone.
package tests

import (
	"net/http"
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
)

const anyMethod = httprouter.AnyMethod

var (
	echo          = routertest.Echo
	describeMatch = routertest.DescribeMatch
	mark          = routertest.Mark
	newRequest    = routertest.NewRequest
	record        = routertest.Record
	summary       = routertest.Summary
	expect        = routertest.Expect
	panicOf       = routertest.PanicOf
	wantPanic     = routertest.WantPanic
	counting      = routertest.Counting
	atOnce        = routertest.AtOnce
	namedRouter   = routertest.NamedRouter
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

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a long search")
	}
}
