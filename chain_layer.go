package httprouter

import (
	"errors"
	"fmt"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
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

// closureSuffix is what the compiler adds to name a function literal or a
// method value. The function that made it is the name that people know.
var closureSuffix = regexp.MustCompile(`(\.func\d+|\.\d+|-fm)+$`)

func (l *layer) displayName() string {
	if l.name != "" {
		return l.name
	}
	names := make([]string, len(l.middleware))
	for i, mw := range l.middleware {
		full := runtime.FuncForPC(reflect.ValueOf(mw).Pointer()).Name()
		names[i] = closureSuffix.ReplaceAllString(path.Base(full), "")
	}
	return strings.Join(names, "+")
}
