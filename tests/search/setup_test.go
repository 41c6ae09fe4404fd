package search

// This file describes a set-up as plain data, which can be built, printed and shrunk.

import (
	"net/http"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter"
)

// A setup is some routers, what happens to them later, and the requests that they get.
type setup struct {
	parts    []part
	changes  []change
	requests []request
}

// A routerID numbers the routers of a set-up. Each but the root is mounted once.
type routerID int

const root routerID = 0

// A part is one call on a router, or one field that is set on it.
type part struct {
	id     int // names its handle and middleware
	router routerID
	call   call

	field field  // for setField
	group string // the prefix of the Group that takes the call, if any

	method, pattern string

	// layers are a rule's middleware, a route's With, or what wraps a router.
	layers []layer
	name   string // of the layers, for CheckGuard and RemoveRules

	except     []string
	routesOnly bool

	inner routerID // for mountRouter and mountWrapped
	edits []edit   // that the handle makes
}

type call string

const (
	setField     call = "a field"
	wrapRoot     call = "a wrapper around the root"
	shortcut     call = "the method's own function"
	handle       call = "Handle"
	handler      call = "Handler"
	handlerFunc  call = "HandlerFunc"
	handleFunc   call = "HandleFunc"
	anyMethod    call = "Any"
	add          call = "Add"
	serveFiles   call = "ServeFiles"
	mountHandler call = "Mount of a handler"
	mountRouter  call = "Mount of a Router"
	mountWrapped call = "Mount of a wrapped Router"
	use          call = "Use"
	usePerRoute  call = "UsePerRoute"
	notFound     call = "NotFound"
	notAllowed   call = "MethodNotAllowed"
)

var routeCalls = []call{shortcut, handle, handler, handlerFunc, handleFunc, anyMethod, add, serveFiles, mountHandler}

// A field is the name of one in Router.
type field string

var fields = []field{
	"RedirectTrailingSlash", "RedirectFixedPath", "HandleMethodNotAllowed", "HandleOPTIONS",
	"SaveMatchedRoutePath", "ReuseParams", "SetPathValues", "Templates", "KeepEncodedSlashes",
	"HandleHEAD", "StrictPaths", "IgnoreTrailingSlash", "BasePath",
	"NotFound", "MethodNotAllowed", "GlobalOPTIONS", "PanicHandler",
}

// A change is made to a router that has served.
type change struct {
	action action
	part   part
	times  int
	direct bool // between requests, and not in an Update
}

type action int

const (
	addPart      action = iota
	removePart          // a route, a mount, or the rules of a name
	replacePart         // removes it, and registers it anew
	abandonPart         // replaces it in an Update that then fails
	clearRouter         // the part's
	reloadRouter        // clears it, and registers anew what it had
)

type request struct {
	method, target string
	hasBody        bool
}

// path returns the target without its query.
func (r request) path() string {
	path, _, _ := strings.Cut(r.target, "?")
	return path
}

func (r request) isCleanAsSent() bool { return httprouter.CleanPath(r.path()) == r.path() }
func (r request) isPlain() bool       { return r.isCleanAsSent() && !strings.ContainsAny(r.target, "%;") }

var (
	routeMethods   = []string{http.MethodGet, http.MethodPost, http.MethodHead, http.MethodOptions, http.MethodDelete, http.MethodPut, http.MethodPatch}
	unroutedMethod = "PURGE"
)

func (p part) isRule() bool     { return p.call == use || p.call == usePerRoute }
func (p part) isFallback() bool { return p.call == notFound || p.call == notAllowed }
func (p part) hasInner() bool   { return p.call == mountRouter || p.call == mountWrapped }
func (p part) isMount() bool    { return p.hasInner() || p.call == mountHandler }
func (p part) isRoute() bool    { return p.hasInner() || slices.Contains(routeCalls, p.call) }

// path is the one by which the part's own router knows its route.
func (p part) path() string {
	if p.isMount() {
		return p.prefix() + "/*"
	}
	return p.group + p.pattern
}

func (p part) prefix() string { return strings.TrimSuffix(p.group+p.pattern, "/") }

// muxPattern puts the part's method in front of a path, as ServeMux takes it.
func (p part) muxPattern(path string) string {
	if p.method == httprouter.AnyMethod {
		return path
	}
	return p.method + " " + path
}

// prefixOf returns the patterns of the mounts that lead to a router, joined.
func (s setup) prefixOf(router routerID) string {
	for _, p := range s.parts {
		if p.hasInner() && p.inner == router {
			return s.prefixOf(p.router) + p.prefix()
		}
	}
	return ""
}

// filtered returns the elements that keep accepts, in a new slice.
func filtered[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(each T) bool { return !keep(each) })
}

func mapped[T, U any](all []T, convert func(T) U) []U {
	result := make([]U, len(all))
	for i, each := range all {
		result[i] = convert(each)
	}
	return result
}

func partByID(parts []part, id int) part {
	return parts[slices.IndexFunc(parts, func(p part) bool { return p.id == id })]
}
