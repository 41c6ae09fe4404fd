package httprouter

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/callsite"
)

// A layer is the middleware that one call added.
type layer struct {
	middleware []Middleware
	perRoute   func(RouteInfo) Middleware // in its place, for UsePerRoute
	name       string
	source     source
}

var errNilMiddleware = errors.New("a middleware is nil")

func hasNil(mw []Middleware) bool {
	return slices.ContainsFunc(mw, func(m Middleware) bool { return m == nil })
}

// wrap puts the layer around next. It panics rather than leave any of it out.
func (l *layer) wrap(next Handle) Handle {
	for _, mw := range slices.Backward(l.middleware) {
		if next = mw(next); next == nil {
			panic(fmt.Sprintf("httprouter: a middleware added at %v returned a nil handle", l.source))
		}
	}
	return next
}

func copyOf[T any](p *T) *T {
	own := *p
	return &own
}

var lastID atomic.Int64

// newID returns a number that is higher than any before it.
func newID() int64 { return lastID.Add(1) }

// A source is where the user's code has made a change. Only exported functions
// take one, so that is always outside this package.
type source = callsite.Site

var quote, printable = callsite.Quote, callsite.Printable

// refusalPrefix starts what a refused registration panics with. That is a string,
// as with upstream, so this is how Update knows it.
const refusalPrefix = "httprouter: "

// refuse panics over a registration, with the line to change.
func refuse(at source, what, pattern string, why error) {
	panic(refusalPrefix + fmt.Sprintf("%s %s (%v): %v", what, quote(pattern), at, why))
}

// wrapAll puts layers around next, the first outermost.
func wrapAll(layers []*layer, next Handle) Handle {
	for _, l := range slices.Backward(layers) {
		next = l.wrap(next)
	}
	return next
}
