package callsite

import (
	"path"
	"regexp"
	"runtime"
	"strings"
)

// A Namer shortens the name that the runtime has for a function.
type Namer func(*runtime.Func) string

var (
	// closureSuffix is what the compiler adds to name a function literal or a
	// method value. The function that made it is the name that people know.
	closureSuffix = regexp.MustCompile(`(\.func\d+|\.\d+|-fm)+$`)

	// majorVersion ends an import path, as /v5 or as gopkg.in's .v5, and is not
	// part of the package's name.
	majorVersion = regexp.MustCompile(`(/v([2-9]|[1-9]\d+)|%2ev\d+)(\.[^/]*)$`)
)

func shorten(full string) string { return closureSuffix.ReplaceAllString(path.Base(full), "") }

// ByFolder names a function for the last part of its import path.
func ByFolder(f *runtime.Func) string { return shorten(f.Name()) }

// ByPackage names a function as the code that imports it does.
func ByPackage(f *runtime.Func) string { return shorten(majorVersion.ReplaceAllString(f.Name(), "$3")) }

// ByMaker is ByPackage, but knows the middleware of this module by its file. The compiler
// names a closure for the function that its maker is inlined in, as in main.newApp.Recovery.
func ByMaker(f *runtime.Func) string {
	_, here, _, _ := runtime.Caller(0)
	root, name := path.Join(here, "../../.."), ByPackage(f)
	file, _ := f.FileLine(f.Entry())
	switch maker := path.Ext(name); {
	case strings.HasSuffix(file, "_test.go"):
	case path.Join(file, "..") == root:
		return "httprouter" + maker
	case path.Join(file, "..") == root+"/middleware":
		return "middleware" + maker
	}
	return name
}
