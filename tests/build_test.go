package tests

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A builder makes routers of models.
type builder struct {
	t        testing.TB
	reuse    bool
	routers  map[*model]*httprouter.Router
	prefixes map[*model]string
	builds   map[perRouteBuild]int
}

type perRouteBuild struct {
	owner *model
	rule  string
	route listing
}

func newBuilder(t testing.TB, reuse bool) *builder {
	return &builder{t, reuse, map[*model]*httprouter.Router{}, map[*model]string{}, map[perRouteBuild]int{}}
}

// build registers the model's table, for mounting under prefix. It drops the
// routes that repeat a shape, once it has seen the router refuse them.
func (b *builder) build(m *model, prefix string) *httprouter.Router {
	r := &httprouter.Router{
		RedirectTrailingSlash: m.slash, RedirectFixedPath: m.fix,
		HandleMethodNotAllowed: m.methodNotAllowed, HandleOPTIONS: m.autoOptions, ReuseParams: b.reuse,
		Templates: m.templates, KeepEncodedSlashes: m.keep, HandleHEAD: m.head, BasePath: m.base,
		StrictPaths: m.strict, IgnoreTrailingSlash: m.ignore,
	}
	b.routers[m], b.prefixes[m] = r, prefix
	taken := map[string]bool{}
	m.routes = slices.DeleteFunc(slices.Clone(m.routes), func(rt modelRoute) bool {
		refused := panicOf(func() { b.addRoute(r, m, rt) })
		key := m.slot(rt)
		if (refused != nil) != taken[key] {
			b.t.Fatalf("%v after %v: refusal %v", rt, taken, refused)
		}
		taken[key] = true
		return refused != nil
	})
	for i := range m.rules {
		b.addRule(r, m, i)
	}
	return r
}

// slot is the same for two routes that one router cannot both have.
func (m *model) slot(rt modelRoute) string { return rt.method + shape(m.compared(rt.path)) }

func (b *builder) addRoute(r *httprouter.Router, m *model, rt modelRoute) {
	l, under := m.listing(rt), strings.TrimSuffix(rt.path, "/*")
	handle := seeing("")(echo(b.prefixes[m] + l.path))
	switch inner, mounted := m.mounted(rt); {
	case inner != nil:
		r.Mount(under+"/", b.build(inner, b.prefixes[m]+under))
	case mounted:
		r.Mount(under+"/", http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			handle(w, req, httprouter.ParamsFromContext(req.Context()))
		}))
	case m.subtrees[rt] != "":
		r.HandleFunc(strings.TrimPrefix(rt.method+" ", viaAny+" ")+l.path, func(w http.ResponseWriter, req *http.Request) {
			handle(w, req, append(pathValues(req, l.path), httprouter.ParamsFromContext(req.Context())...))
		})
	case rt.method == viaAny:
		r.Any(rt.path, handle)
	default:
		r.Add(httprouter.Route{Method: rt.method, Path: rt.path, Name: l.name, Handle: handle})
	}
}

func (b *builder) addRule(r *httprouter.Router, m *model, i int) {
	rule, name := m.rules[i], m.ruleName(i)
	marking := func(builtFor listing) Middleware {
		return func(next Handle) Handle { return mark(name)(seeing(builtFor.text())(next)) }
	}
	var added *httprouter.Rule
	if rule.perRoute {
		added = r.UsePerRoute(rule.method, rule.pattern, func(info httprouter.RouteInfo) Middleware {
			l := listing{info.Method, info.Path, info.Name}
			if b.builds[perRouteBuild{m, name, l}]++; info.Layers != nil {
				b.t.Errorf("%s is built for %v with layers", name, info)
			}
			if leftOut(l) {
				return nil
			}
			return marking(l)
		})
	} else {
		added = r.Use(rule.method, rule.pattern, marking(listing{}))
	}
	if added.Except(rule.except...).Named(name); rule.routesOnly {
		added.RoutesOnly()
	}
}

// pathValues returns what PathValue gives for each name in a pattern of ServeMux.
func pathValues(req *http.Request, pattern string) (ps Params) {
	for _, found := range braces.FindAllStringSubmatch(pattern, -1) {
		ps = append(ps, httprouter.Param{Key: found[1], Value: req.PathValue(found[1])})
	}
	return ps
}

// seeing returns middleware that adds the request's path to the Saw header.
func seeing(note string) Middleware {
	return func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			w.Header().Add("Saw", note+req.URL.EscapedPath())
			next(w, req, ps)
		}
	}
}

func (b *builder) wantOneBuildForEachRoute() {
	for build, calls := range b.builds {
		routes := slices.DeleteFunc(build.owner.listings(), func(l listing) bool { return l != build.route })
		if calls > len(routes) {
			b.t.Fatalf("%v\n%s was built %d times for %v", build.owner, build.rule, calls, build.route)
		}
	}
}
