package httprouter_test

import (
	"net/http"
	"os"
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

const anyMethod = httprouter.AnyMethod

var (
	echo           = routertest.Echo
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

// runCases runs a file in which a blank line starts a new router, and each
// other line is one of:
//
//	# a comment
//	route METHOD PATH
//	use NAME METHOD PATTERN [except PATTERN...]
//	METHOD TARGET -> SUMMARY
func runCases(t *testing.T, file string) {
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var name string
	for _, block := range strings.Split(strings.TrimSpace(strings.ReplaceAll(string(data), "\r", "")), "\n\n") {
		lines := strings.Split(block, "\n")
		if comment, ok := strings.CutPrefix(lines[0], "# "); ok {
			name, lines = comment, lines[1:]
		}
		t.Run(name, func(t *testing.T) {
			r := httprouter.New()
			for _, line := range lines {
				switch f := strings.Fields(line); f[0] {
				case "route":
					r.Handle(f[1], f[2], echo(f[2]))
				case "use":
					r.Use(f[2], f[3], mark(f[1])).Except(f[min(5, len(f)):]...)
				default:
					expect(t, r, line, line) // cold, then warm
				}
			}
		})
	}
}

// mark is a function of this package, which a test of the names of layers needs.
func mark(name string) Middleware {
	return func(next Handle) Handle { return routertest.Mark(name)(next) }
}
