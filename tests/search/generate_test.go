package search

// This file makes a set-up from a seed.
//
// Faults live where several things of one kind meet, which a uniform choice seldom
// gives. So each set-up first draws a few calls, methods and forms of pattern, and
// uses only those. Its routes, rules and requests all come from the same few paths.

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter"
)

// A focus says what a judge needs of its set-ups.
type focus struct {
	muxOnly bool // one router, whose routes all come from HandleFunc
	nested  bool // at least two routers
	regexps bool // in most set-ups
	guarded bool // rules on everything but a page
	edited  bool // idle layers, and edits to the request
	changed bool // a history of changes
	atRest  bool // no request is in flight during a change, so it needs no Update, and may be repeated
}

const (
	maxDepth     = 3
	requestCount = 16
	guardName    = "guard" // several layers may share it
)

type generator struct {
	*rand.Rand
	focus
	setup

	routeCalls, mountCalls, ruleCalls []call
	methods, segments                 []string
	forms                             []form
	kinds                             []layerKind
	edits                             []edit
	depth                             int // of the routers
	length                            int // of new paths, at most
	textOdds                          int // against a segment staying text, if it has a form
	fieldOdds                         int // against a field being left as it is

	scopes []*scope
	lastID int
}

// A scope is what the generator remembers of one router.
type scope struct {
	router    routerID
	templates bool
	paths     []path // that its routes were made from, those of mounted routers too
}

func generate(seed uint64, f focus) setup {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 2)), focus: f}
	g.drawAlphabets()
	top := g.router(1, nil)
	if f.edited && g.oneIn(2) {
		wrapper := g.part(top, wrapRoot)
		wrapper.layers = g.stack()
		g.parts = append(g.parts, wrapper)
	}
	if f.guarded {
		g.parts = append(g.parts, g.guard(top), g.guard(top))
	}
	if f.changed {
		g.history()
	}
	for range requestCount {
		g.requests = append(g.requests, g.request(top))
	}
	return g.setup
}

func (g *generator) drawAlphabets() {
	g.routeCalls = few(g, routeCalls)
	if g.oneIn(2) { // routes of every method beside those of one
		g.routeCalls = []call{anyMethod, anyMethod, pick(g, g.routeCalls...)}
	}
	g.mountCalls = few(g, []call{mountRouter, mountWrapped})
	g.ruleCalls = few(g, []call{use, use, usePerRoute})
	g.methods = append(few(g, routeMethods), pick(g, http.MethodGet, http.MethodPost))
	g.segments = pick(g, []string{"a"}, []string{"a", "ab"}, []string{"a", "b", "ab"}, []string{"a", "a", "b", "ab", "a.b", "a:b", "c"})
	g.forms = slices.Concat(few(g, formFamilies)...)
	if g.regexps && !g.oneIn(3) {
		g.forms = regexpForms
	}
	g.kinds, g.edits = few(g, layerKinds), few(g, allEdits)
	g.length = pick(g, 1, 2, 2, 3)
	g.textOdds, g.fieldOdds = pick(g, 2, 4, 100), pick(g, 2, 2, 5)
	if g.regexps {
		g.textOdds = pick(g, 4, 100, 100)
	}
	switch {
	case g.muxOnly:
		g.routeCalls, g.depth = []call{handleFunc}, 1
	case g.nested:
		g.depth = pick(g, 2, 2, maxDepth)
	default:
		g.depth = pick(g, 1, 1, 1, 2, 2, maxDepth)
	}
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

// few returns one or two of the choices, and now and then all of them.
func few[T any](g *generator, from []T) []T {
	if g.oneIn(4) {
		return slices.Clone(from)
	}
	return []T{pick(g, from...), pick(g, from...)}[:1+g.IntN(2)]
}

// router adds the parts of a router that is to be mounted under prefix.
func (g *generator) router(depth int, prefix path) *scope {
	sc := &scope{router: routerID(len(g.scopes))}
	g.scopes = append(g.scopes, sc)
	g.setFields(sc, prefix)

	var parts []part
	if depth < g.depth {
		for range pick(g, 1, 1, 1, 2) {
			parts = append(parts, g.mount(sc, depth))
		}
	}
	for range pick(g, 1, 2, 4, 6, 8) {
		parts = append(parts, g.route(sc))
	}
	for range g.IntN(4) {
		parts = append(parts, g.rule(sc))
	}
	for range pick(g, 0, 0, 1, 2) {
		parts = append(parts, g.fallback(sc))
	}
	g.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	g.parts = append(g.parts, parts...)
	return sc
}

func (g *generator) part(sc *scope, c call) part {
	g.lastID++
	return part{id: g.lastID, router: sc.router, call: c, method: httprouter.AnyMethod}
}

func (g *generator) setFields(sc *scope, prefix path) {
	for _, f := range fields {
		// StrictPaths turns most odd spellings away, for all the routers further in too.
		if g.oneIn(g.fieldOdds) || f == "StrictPaths" && g.oneIn(2) {
			continue
		}
		p := g.part(sc, setField)
		p.field, p.edits = f, g.someEdits()
		switch f {
		case "Templates":
			sc.templates = true
		case "BasePath":
			p.pattern = pick(g, prefix.String(), prefix.String(), "/base")
		}
		g.parts = append(g.parts, p)
	}
}

func (g *generator) mount(sc *scope, depth int) part {
	p := g.part(sc, pick(g, g.mountCalls...))
	prefix := g.newPath()[:1]
	switch g.IntN(8) {
	case 0:
		prefix = nil
	case 1:
		prefix = g.newPath()
	}
	inner := g.router(depth+1, prefix)
	p.inner = inner.router
	p.pattern = g.pattern(prefix, g.syntaxOf(sc), fmt.Sprint("m", depth))
	if g.oneIn(4) && len(prefix) > 0 {
		p.group, p.pattern = p.pattern, ""
	}
	if g.oneIn(4) {
		p.layers, p.name = g.stack(), g.layerName(p)
	}
	for _, each := range inner.paths {
		sc.paths = append(sc.paths, slices.Concat(prefix, each))
	}
	return p
}

func (g *generator) route(sc *scope) part {
	p := g.part(sc, pick(g, g.routeCalls...))
	from := g.pathNear(sc)
	sc.paths = append(sc.paths, from)
	syn := g.syntaxOf(sc)
	rest := g.takeGroup(&p, sc, from)
	switch p.call {
	case mountHandler:
		p.pattern = g.pattern(rest, syn, "x")
	case serveFiles:
		p.method, p.pattern = http.MethodGet, part{pattern: g.pattern(rest, syn, "x")}.prefix()+"/*filepath"
	case handleFunc:
		p.method, p.pattern = pick(g, p.method, pick(g, g.methods...)), g.wholePattern(rest, muxSyntax)
	case anyMethod:
		p.pattern = g.wholePattern(rest, syn)
	default:
		p.method, p.pattern = pick(g, g.methods...), g.wholePattern(rest, syn)
	}
	if g.oneIn(5) {
		p.layers, p.name = g.stack(), g.layerName(p)
	}
	p.edits = g.someEdits()
	return p
}

// takeGroup may have p registered through a group, and returns what is left of the path.
func (g *generator) takeGroup(p *part, sc *scope, from path) path {
	if len(from) < 2 || !g.oneIn(4) {
		return from
	}
	p.group = g.pattern(from[:1], g.syntaxOf(sc), "g")
	return from[1:]
}

func (g *generator) rule(sc *scope) part {
	p := g.part(sc, pick(g, g.ruleCalls...))
	if g.oneIn(4) {
		p.method = g.methodList()
	}
	from := pick(g, sc.paths...)
	rest := g.takeGroup(&p, sc, from)
	p.pattern = "/"
	if g.oneIn(2) {
		p.pattern = g.wholePattern(rest[:1+g.IntN(len(rest))], g.syntaxOf(sc))
	}
	for range pick(g, 0, 1, 1, 2, 3) {
		p.except = append(p.except, g.exception(sc, len(from)-len(rest)))
	}
	p.layers, p.name, p.routesOnly = g.stack(), g.layerName(p), g.oneIn(6)
	return p
}

// guard makes a rule of the shape that the manual advises: all is covered, but what is listed.
func (g *generator) guard(sc *scope) part {
	p := g.part(sc, use)
	p.pattern, p.except = "/", []string{pick(g, sc.paths...).String()}
	p.layers, p.name = g.stack(), fmt.Sprint("m", p.id)
	return p
}

// exception makes one for a rule whose group takes some segments.
func (g *generator) exception(sc *scope, inGroup int) string {
	from := pick(g, sc.paths...)[inGroup:]
	text := from.String()
	switch g.IntN(6) {
	case 0:
		text = g.wholePattern(from, g.syntaxOf(sc))
	case 1, 2:
		text = part{pattern: text}.prefix() + pick(g, "/", "/*")
	}
	if g.oneIn(5) {
		return g.methodList() + " " + text
	}
	return text
}

func (g *generator) methodList() string {
	return pick(g, g.methods...) + pick(g, "", "", ","+pick(g, routeMethods...))
}

func (g *generator) layerName(p part) string {
	return pick(g, guardName, fmt.Sprint("m", p.id))
}

// fallback makes a group's NotFound or MethodNotAllowed.
func (g *generator) fallback(sc *scope) part {
	p := g.part(sc, pick(g, notFound, notAllowed))
	p.group = g.pattern(pick(g, sc.paths...)[:g.IntN(2)], g.syntaxOf(sc), "g")
	if g.oneIn(3) {
		p.layers, p.name = g.stack(), g.layerName(p)
	}
	p.edits = g.someEdits()
	return p
}

// stack makes the middleware of one call.
func (g *generator) stack() []layer {
	if !g.edited {
		return []layer{{kind: pick(g, plain, plain, fromHTTP, fromSteps), watches: true}}
	}
	stack := make([]layer, 1+g.IntN(3))
	for i := range stack {
		l := layer{id: i, kind: pick(g, plain, fromHTTP, pick(g, g.kinds...), pick(g, g.kinds...))}
		if l.kind.takesCode() && !g.oneIn(3) {
			l.watches, l.before, l.after = true, g.someEdits(), g.someEdits()
		}
		l.copies = l.kind.takesCode() && g.oneIn(8)
		stack[i] = l
	}
	return stack
}

func (g *generator) someEdits() (edits []edit) {
	for g.edited && len(edits) < 3 && g.oneIn(2) {
		edits = append(edits, pick(g, g.edits...))
	}
	return edits
}

func (g *generator) history() {
	known := filtered(g.parts, func(p part) bool { return p.call != setField })
	for range 2 + g.IntN(6) {
		c := change{part: pick(g, known...), times: 1, direct: g.atRest && g.oneIn(4)}
		c.action = pick(g, addPart, addPart, addPart, removePart, replacePart, replacePart, pick(g, abandonPart, clearRouter, reloadRouter))
		if c.action == addPart {
			c.part = pick(g, g.route, g.rule, g.rule, g.rule, g.fallback)(pick(g, g.scopes...))
			known = append(known, c.part)
		}
		g.changes = append(g.changes, c)
	}
	if g.atRest {
		g.changes[g.IntN(len(g.changes))].times = pick(g, 1, 1, 2, 2, 3, 3, 5, 20)
		if g.oneIn(50) {
			g.changes = append(g.changes, g.pileOfRules())
		}
	}
}

// pileOfRules makes a change that outdates chains often enough to fill what a router
// keeps, while the chains that are still in use fit. It is dear, so its layer is cheap.
func (g *generator) pileOfRules() change {
	p := g.part(g.scopes[root], use)
	p.pattern, p.layers, p.name = "/", []layer{{kind: identity}}, g.layerName(p)
	return change{action: addPart, part: p, times: 250}
}

func (g *generator) request(top *scope) request {
	r := request{method: pick(g, g.methods...), target: g.spelling(g.pathNear(top)), hasBody: g.oneIn(2)}
	if g.oneIn(8) {
		r.method = pick(g, unroutedMethod, pick(g, routeMethods...))
	}
	return r
}
