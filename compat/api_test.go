package compat

import (
	"context"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"net/http"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	ours "github.com/julienschmidt/httprouter"
	master "upstream.test/master"
	release "upstream.test/release"
)

// These declarations compile only if each package has upstream's API, with the
// same types. Holding upstream to them too shows that they are its API.

type param interface{ ~struct{ Key, Value string } }

type params[P param] interface {
	~[]P
	ByName(string) string
}

type handle[PS any] interface {
	~func(http.ResponseWriter, *http.Request, PS)
}

type router[H, PS any] interface {
	http.Handler
	GET(string, H)
	HEAD(string, H)
	OPTIONS(string, H)
	POST(string, H)
	PUT(string, H)
	PATCH(string, H)
	DELETE(string, H)
	Handle(string, string, H)
	Handler(string, string, http.Handler)
	HandlerFunc(string, string, http.HandlerFunc)
	ServeFiles(string, http.FileSystem)
	Lookup(string, string) (H, PS, bool)
}

func hasReleaseAPI[P param, PS params[P], H handle[PS], R router[H, PS], Key ~struct{}](
	newRouter func() R, cleanPath func(string) string, fromContext func(context.Context) PS, key *Key,
) (none struct{}) {
	return none
}

type releaseFields struct {
	trailingSlash, fixedPath, methodNotAllowed, options *bool
	onOptions, onNotFound, onMethodNotAllowed           *http.Handler
	onPanic                                             *func(http.ResponseWriter, *http.Request, any)
}

type masterAdditions struct {
	save     *bool
	key      *string
	readPath func() string
}

var (
	o ours.Router
	m master.Router
	r release.Router

	_ = hasReleaseAPI[ours.Param, ours.Params, ours.Handle](ours.New, ours.CleanPath, ours.ParamsFromContext, &ours.ParamsKey)
	_ = hasReleaseAPI[master.Param, master.Params, master.Handle](master.New, master.CleanPath, master.ParamsFromContext, &master.ParamsKey)
	_ = hasReleaseAPI[release.Param, release.Params, release.Handle](release.New, release.CleanPath, release.ParamsFromContext, &release.ParamsKey)

	_ = []releaseFields{
		{&o.RedirectTrailingSlash, &o.RedirectFixedPath, &o.HandleMethodNotAllowed, &o.HandleOPTIONS, &o.GlobalOPTIONS, &o.NotFound, &o.MethodNotAllowed, &o.PanicHandler},
		{&m.RedirectTrailingSlash, &m.RedirectFixedPath, &m.HandleMethodNotAllowed, &m.HandleOPTIONS, &m.GlobalOPTIONS, &m.NotFound, &m.MethodNotAllowed, &m.PanicHandler},
		{&r.RedirectTrailingSlash, &r.RedirectFixedPath, &r.HandleMethodNotAllowed, &r.HandleOPTIONS, &r.GlobalOPTIONS, &r.NotFound, &r.MethodNotAllowed, &r.PanicHandler},
	}
	_ = []masterAdditions{
		{&o.SaveMatchedRoutePath, &ours.MatchedRoutePathParam, ours.Params{}.MatchedRoutePath},
		{&m.SaveMatchedRoutePath, &master.MatchedRoutePathParam, master.Params{}.MatchedRoutePath},
	}
)

// The declarations above cannot tell that they have left a name out.
func TestNoExportedNameOfUpstreamIsMissing(t *testing.T) {
	have := topLevelNames(t, "github.com/julienschmidt/httprouter")
	for _, upstream := range []string{"upstream.test/master", "upstream.test/release"} {
		for _, name := range topLevelNames(t, upstream) {
			if !slices.Contains(have, name) {
				t.Errorf("%s has %s, and we do not", upstream, name)
			}
		}
	}
	for _, types := range [][2]any{{&o, &m}, {&o, &r}, {ours.Params{}, master.Params{}}, {ours.Params{}, release.Params{}}} {
		have := memberNames(reflect.TypeOf(types[0]))
		for _, name := range memberNames(reflect.TypeOf(types[1])) {
			if !slices.Contains(have, name) {
				t.Errorf("%T has %s, and ours does not", types[1], name)
			}
		}
	}
}

func memberNames(typ reflect.Type) (names []string) {
	for i := range typ.NumMethod() {
		names = append(names, typ.Method(i).Name)
	}
	for _, field := range reflect.VisibleFields(typ.Elem()) {
		if field.IsExported() {
			names = append(names, field.Name)
		}
	}
	return names
}

func topLevelNames(t *testing.T, importPath string) (names []string) {
	t.Helper()
	pkg, err := build.Import(importPath, ".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for name := range file.Scope.Objects {
			if ast.IsExported(name) {
				names = append(names, name)
			}
		}
	}
	if len(names) == 0 {
		t.Fatalf("found no exported name in %s", importPath)
	}
	return names
}
