package httprouter

// A Middleware is a bare func, so what is behind one can be told only by its code.
// That is needed to name a layer, and to let FromHTTP see another FromHTTP right
// inside it. No other file looks at a func.

import (
	"cmp"
	"net/http"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"strings"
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

// A namer shortens the name that the runtime has for a function.
type namer func(*runtime.Func) string

var (
	// closureSuffix is what the compiler adds to name a function literal or a
	// method value. The function that made it is the name that people know.
	closureSuffix = regexp.MustCompile(`(\.func\d+|\.\d+|-fm)+$`)

	// majorVersion ends an import path, as /v5 or as gopkg.in's .v5, and is not
	// part of the package's name.
	majorVersion = regexp.MustCompile(`(/v([2-9]|[1-9]\d+)|%2ev\d+)(\.[^/]*)$`)
)

func shorten(full string) string { return closureSuffix.ReplaceAllString(path.Base(full), "") }

// byFolder names a function for the last part of its import path.
func byFolder(f *runtime.Func) string { return shorten(f.Name()) }

// byPackage names a function as the code that imports it does.
func byPackage(f *runtime.Func) string { return shorten(majorVersion.ReplaceAllString(f.Name(), "$3")) }

// byMaker is byPackage, but knows the middleware of this module by its file. The compiler
// names a closure for the function that its maker is inlined in, as in main.newApp.Recovery.
func byMaker(f *runtime.Func) string {
	_, here, _, _ := runtime.Caller(0)
	name := byPackage(f)
	file, _ := f.FileLine(f.Entry())
	switch maker := path.Ext(name); {
	case strings.HasSuffix(file, "_test.go"):
	case path.Dir(file) == path.Dir(here):
		return "httprouter" + maker
	case path.Dir(file) == path.Dir(here)+"/middleware":
		return "middleware" + maker
	}
	return name
}

func functionNames[Func any](functions []Func, short namer) string {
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
func (l *layer) nameBy(short namer) string {
	switch {
	case l.name != "":
		return l.name
	case l.perRoute != nil:
		return functionNames([]func(RouteInfo) Middleware{l.perRoute}, short)
	}
	return functionNames(l.middleware, short)
}

func (l *layer) displayName() string { return l.nameBy(byMaker) }

// hasName also knows v5.Require for auth.Require, and main.newApp.Recovery for
// middleware.Recovery, which programs may have in their tests.
func (l *layer) hasName(name string) bool {
	return l.displayName() == name || l.nameBy(byPackage) == name || l.nameBy(byFolder) == name
}
