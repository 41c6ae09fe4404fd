package httprouter

// This file gives a layer its default name: those of its functions. Middleware is
// a bare func, so the only way to see into one of our adapters is to call it, with
// a nameQuery in the place of next. Nobody else's middleware is ever called so.

import (
	"cmp"
	"net/http"
	"path"
	"regexp"
	"runtime"
	"strings"

	"github.com/julienschmidt/httprouter/internal/request"
)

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
