package httprouter

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/julienschmidt/httprouter/internal/request"
)

// A layer is the middleware that one call added.
type layer struct {
	middleware []Middleware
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

func (l *layer) describe(pattern string, always bool) Layer {
	return Layer{Name: l.displayName(), Pattern: pattern, Source: l.source.String(), Always: always}
}

// A source is the place of a call in the user's code. It is kept as a program
// counter, since finding the file and line costs more than adding a route.
type source uintptr

// caller returns where the function that calls it was called. Only exported
// functions call it, so that is always outside this package.
func caller() source {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return source(pc[0])
}

func (s source) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return fmt.Sprintf("%s:%d", frame.File, frame.Line)
}

// refuse panics over a registration, with the line to change.
func (s source) refuse(what, pattern string, why error) {
	panic(fmt.Sprintf("httprouter: %s %s (%v): %v", what, quote(pattern), s, why))
}

// quote puts a pattern in quotes without doubling a regexp's backslashes, so
// that it can be searched for in the user's code.
func quote(pattern string) string {
	if strconv.CanBackquote(pattern) {
		return `"` + pattern + `"`
	}
	return strconv.Quote(pattern)
}

// wrapAll puts layers around next, the first outermost.
func wrapAll(layers []*layer, next Handle) Handle {
	for _, l := range slices.Backward(layers) {
		next = l.wrap(next)
	}
	return next
}

func (l *layer) displayName() string {
	if l.name != "" {
		return l.name
	}
	return functionNames(l.middleware)
}

// closureSuffix is what the compiler adds to name a function literal or a
// method value. The function that made it is the name that people know.
var closureSuffix = regexp.MustCompile(`(\.func\d+|\.\d+|-fm)+$`)

func functionNames[Func any](functions []Func) string {
	names := make([]string, len(functions))
	for i, f := range functions {
		var query nameQuery
		switch code := request.MethodOf(f); code {
		case request.MethodOf(new(httpStack).wrap), request.MethodOf(stepList(nil).wrap):
			any(f).(Middleware)(query.serve)
		case request.MethodOf(new(layer).wrapHandler):
			any(f).(func(http.Handler) http.Handler)(&query)
		default:
			query.name = closureSuffix.ReplaceAllString(path.Base(runtime.FuncForPC(uintptr(code)).Name()), "")
		}
		names[i] = query.name
	}
	return strings.Join(names, "+")
}

// A nameQuery asks one of our adapters for the names of the functions in it.
// Middleware is a bare func, so the only way to ask is to call it, with this in
// the place of next. Nobody else's middleware is ever called so.
type nameQuery struct{ name string }

func (q *nameQuery) serve(_ http.ResponseWriter, _ *http.Request, answer Params) {
	q.name = answer[0].Value
}

func (*nameQuery) ServeHTTP(http.ResponseWriter, *http.Request) {}

func isNameQuery(next Handle) bool {
	return request.MethodOf(next) == request.MethodOf(new(nameQuery).serve)
}

func answerNameQuery[Func any](query Handle, functions []Func) Handle {
	query(nil, nil, Params{{Value: cmp.Or(functionNames(functions), "httprouter.FromHTTP")}})
	return nil
}
