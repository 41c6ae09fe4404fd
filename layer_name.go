package httprouter

// A Middleware is a bare func, so what is behind one can be told only by its code.
// That is needed to name a layer, and to let FromHTTP see another FromHTTP right
// inside it. No other file looks at a func.

import (
	"cmp"
	"net/http"
	"reflect"
	"runtime"
	"strings"

	"github.com/julienschmidt/httprouter/internal/callsite"
)

// codeOf is the same for every value of one method.
func codeOf(f any) uintptr { return reflect.ValueOf(f).Pointer() }

// A probe is given to one of our adapters in the place of next, or of a writer.
// The adapter then only names itself. Nobody else's code is ever called so.
type probe struct {
	http.ResponseWriter
	adapter any
}

func (*probe) ServeHTTP(http.ResponseWriter, *http.Request) {}

func (p *probe) asHandle(answer http.ResponseWriter, _ *http.Request, _ Params) {
	p.adapter = answer.(*probe).adapter
}

// answersProbe reports whether next is a probe, and if so, gives it adapter.
func answersProbe(next Handle, adapter any) bool {
	if codeOf(next) != codeOf(new(probe).asHandle) {
		return false
	}
	next(&probe{adapter: adapter}, nil, nil)
	return true
}

// adapterOf returns the adapter of ours whose method f is, or nil.
func adapterOf(f any) any {
	var p probe
	switch codeOf(f) {
	case codeOf(new(httpStack).wrap), codeOf(stepList(nil).wrap):
		f.(Middleware)(p.asHandle)
	case codeOf(new(layer).wrapHandler):
		f.(func(http.Handler) http.Handler)(&p)
	case codeOf(new(httpLayer).serve):
		f.(Handle)(&p, nil, nil)
	}
	return p.adapter
}

func functionNames[Func any](functions []Func, short callsite.Namer) string {
	names := make([]string, len(functions))
	for i, f := range functions {
		switch adapter := adapterOf(f).(type) {
		case *httpStack:
			names[i] = cmp.Or(functionNames(adapter.middleware, short), "httprouter.FromHTTP")
		case stepList:
			names[i] = functionNames(adapter, short)
		case *layer:
			names[i] = functionNames(adapter.middleware, short)
		default:
			names[i] = short(runtime.FuncForPC(codeOf(f)))
		}
	}
	return strings.Join(names, "+")
}

// nameBy returns the name that Named gave the layer, or else those of its functions.
func (l *layer) nameBy(short callsite.Namer) string {
	switch {
	case l.name != "":
		return l.name
	case l.perRoute != nil:
		return functionNames([]func(RouteInfo) Middleware{l.perRoute}, short)
	}
	return functionNames(l.middleware, short)
}

func (l *layer) displayName() string { return l.nameBy(callsite.ByMaker) }

// hasName also knows v5.Require for auth.Require, and main.newApp.Recovery for
// middleware.Recovery, which programs may have in their tests.
func (l *layer) hasName(name string) bool {
	return l.displayName() == name || l.nameBy(callsite.ByPackage) == name || l.nameBy(callsite.ByFolder) == name
}
