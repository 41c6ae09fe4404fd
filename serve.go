package httprouter

// This file runs a target: its chain, and at the end of that, a mount or an answer.
//
// Requests share a chain, so what differs between them goes with the request, in
// a marked frame. For a mount:
//
//	run ─► marked copy ─► the outer rules ─► mount.serve ─► mounted.enter ─► run, of the inner target
//	                                          finds the frame   cuts the path

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/input"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// ServeHTTP sets req.Pattern to the path of the route that matches, or to "",
// and serves the request.
func (r *Router) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	if r.PanicHandler != nil {
		defer r.handlePanic(w, req)
	}
	// Most requests are for a plain route whose chain is known. This function is
	// their short way, and leaves all others to resolve.
	t, url := emptyTable, req.URL
	if h, ok := r.held.Load().(*holder); ok { // as in r.table, which is not inlined
		t = h.table()
	}
	if url.Opaque != "" || len(url.Path) > maxAmbiguousPath || r.StrictPaths && !urlpath.IsPlain(url.Path) { // it may be refused
		var m match
		r.match(&m, t, req.Method, url.Path, url.RawPath)
		r.serveTarget(w, req, &m)
		return
	}
	routes := t.commonTree(req.Method)
	if routes == nil {
		routes = t.tree(r.method(req.Method))
	}
	if routes.static.MayHave(url.Path) && url.RawPath == "" {
		if rt := routes.static.Find(url.Path); rt != nil {
			if known := t.memoOf(rt, r.StrictPaths); known != nil && known.handle != nil {
				req.Pattern = rt.path
				known.handle(w, req, nil)
				return
			}
		}
	}

	var m match
	m.root, m.Routed.Text, m.Routed.Cuts = &routes.root, url.Path, url.Path
	if url.RawPath != "" {
		m.ReadRaw(url.RawPath, r.KeepEncodedSlashes)
		m.mayBeUnclean = m.HasEncodedSlash()
	}
	var rt *route
	if isRooted(m.Routed.Cuts) {
		rt = routes.root.match(m.Routed.Cuts, len("/"), &m.search, 0)
	}
	if rt == nil || t.mayNeedTarget(rt) && t.needsTarget(rt, m.Routed.Cuts) {
		m.requestMethod, m.strict = r.method(req.Method), r.StrictPaths
		m.table, m.tree, m.route = t, routes, rt
		r.serveTarget(w, req, &m)
		return
	}
	routedBefore := req.Pattern != ""
	req.Pattern = rt.path
	var handle Handle
	if known := t.memoOf(rt, r.StrictPaths); known != nil && !routes.asGET {
		handle = known.handle
		if handle != nil && m.mayBeUnclean && len(known.chain.rules) < len(t.rules) {
			handle = nil // another reading may add rules
		}
	}
	if handle == nil {
		m.requestMethod, m.strict = r.method(req.Method), r.StrictPaths
		m.hasPlainValues = !m.mayBeUnclean // under StrictPaths, IsPlain has ruled out a ";"
		handle = t.collect(&m.query, trail{rt}, urlpath.Gap{}, nil).handle()
	}

	switch n := int(rt.paramCount); {
	case n == 0:
		handle(w, req, nil)
	case r.SetPathValues || rt.kind == muxRoute:
		serveWithPathValues(handle, w, req, rt.newParams(&m.search), routedBefore)
	case r.ReuseParams:
		pooled := paramsPool.Get().(*Params)
		ps := firstOf(pooled, n)
		rt.capture(ps, &m.search)
		handle(w, req, ps)
		paramsPool.Put(pooled)
	default:
		ps := make(Params, n)
		rt.capture(ps, &m.search)
		handle(w, req, ps)
	}
}

// mayNeedTarget spares most routes the call of needsTarget.
func (t *table) mayNeedTarget(rt *route) bool {
	return rt.kind != plainRoute || rt.endsInCatchAll && t.subtrees != nil
}

// needsTarget reports whether a request that rt matches leads into a mount, or might get an answer in its place.
func (t *table) needsTarget(rt *route, path string) bool {
	isUncleanForMux := rt.kind == muxRoute && !urlpath.IsClean(path)
	return rt.kind == mountRoute || isUncleanForMux || rt.endsInCatchAll && t.mayBeBarePrefix(rt, path)
}

// serveTarget resolves a request that has been matched, and runs its target.
func (r *Router) serveTarget(w http.ResponseWriter, req *http.Request, m *match) {
	m.opaque = req.URL.Opaque != ""
	// A router that is mounted behind other handlers learns its prefix from the request.
	last := prefix.Last(req.Context())
	m.outerMinds = last.Concerns()
	outer := last.Leaving(req.URL.Path)
	if r.BasePath != "" {
		outer = r.basePath(req.URL.Path)
	}
	var to target
	r.resolve(&to, m, outer)
	routedBefore := req.Pattern != ""
	req.Pattern = to.pattern()
	to.start(w, req, routedBefore)
}

// A mountFrame carries what a mount's handler gets to the end of the mount's chain.
type mountFrame struct {
	frame.Mark
	*mounted
}

// ValueFor implements frame.MoreKeys.
func (f *mountFrame) ValueFor(key any) (any, bool) {
	_, ok := key.(frame.Key[prefix.Cut])
	return &f.cut, ok
}

// An answerFrame carries an answer to the end of its chain.
type answerFrame struct {
	frame.Mark
	router *Router
	answer answer
}

// start is run for the router that was given the request. It first makes the request
// what rules and handles are to see. routedBefore says that a router further out has had it.
func (to *target) start(w http.ResponseWriter, req *http.Request, routedBefore bool) {
	switch {
	case to.spelling != "":
		to.startRespelled(w, req, routedBefore)
	case to.setsPathValues && to.params != nil:
		serveWithPathValues(to.run, w, req, to.params, routedBefore)
	default:
		to.run(w, req, to.params)
	}
}

func (to *target) startRespelled(w http.ResponseWriter, req *http.Request, routedBefore bool) {
	inner := prefix.Respelled(req, to.spelling)
	defer handback.URL(req.URL, *inner.URL, inner.URL)
	defer handback.Pass(req, inner).End()
	to.spelling = ""
	to.start(w, inner, routedBefore)
}

// serveWithPathValues gives req its Params as path values. Shallow copies share those, so
// if others have set any, it does so on a copy.
func serveWithPathValues(handle Handle, w http.ResponseWriter, req *http.Request, ps Params, routedBefore bool) {
	if routedBefore || slices.ContainsFunc(ps, func(p Param) bool { return req.PathValue(p.Key) != "" }) {
		inner := handback.WithOwnPathValues(req.Context(), req)
		passed := handback.Pass(req, inner)
		passed.KeepPathValues = true
		defer passed.End()
		req = inner
	}
	setPathValues(req, ps)
	handle(w, req, ps)
}

func setPathValues(req *http.Request, ps Params) {
	for _, p := range slices.Backward(ps) { // so that the first of a name wins
		req.SetPathValue(p.Key, p.Value)
	}
}

// run serves req with the target's chain. ps are its own Params, then those of any mounts.
func (to *target) run(w http.ResponseWriter, req *http.Request, ps Params) {
	switch {
	case to.chain == nil:
		to.answer.write(to.router, w, req)
	case to.mounted != nil && len(to.chain.rules) == 0 && to.route.layers == nil:
		to.mounted.enterCopy(w, req, ps)
	case to.mounted != nil:
		f := frame.New[mountFrame](req.Context())
		f.Shared.mounted = to.mounted
		runMarked(to.chain.handle(), w, req, frame.Marked(f, req), &f.Shared.Mark, ps)
	case to.route == nil && to.chain.end.(*answerEnd).isCarried():
		f := frame.New[answerFrame](req.Context())
		f.Shared.router, f.Shared.answer = to.router, to.answer
		runMarked(to.chain.handle(), w, req, frame.Marked(f, req), &f.Shared.Mark, ps)
	default:
		to.chain.handle()(w, req, ps)
	}
}

func runMarked(handle Handle, w http.ResponseWriter, req, marked *http.Request, mark *frame.Mark, ps Params) {
	defer handback.Pass(req, marked).Close(mark)
	handle(w, marked, ps)
}

// enterCopy is the whole way into a mount that has no middleware.
func (in *mounted) enterCopy(w http.ResponseWriter, req *http.Request, ps Params) {
	own := handback.WithOwnPathValues(in.cut.In(req.Context()), req)
	defer input.Join(req, own).LeaveMount(req)
	in.enter(w, own, ps)
}

// serve is the end of a mount's chain. ps are the prefix's.
func (mt *mount) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	found, ok := frame.FindMarked(req, func(f *mountFrame) bool { return f.mount == mt })
	if !ok {
		panic(fmt.Sprintf("httprouter: a middleware in front of the mount %s %s", quote(mt.prefix+"/"), passedOnANewRequest))
	}
	in, inner := found.Shared.mounted, found.Unmarked(req)
	switch ctx := req.Context(); {
	case !found.Encloses(ctx):
		inner = handback.WithOwnPathValues(in.cut.In(ctx), inner)
	case in.inner == nil, in.inner.last().setsPathValues:
		inner = handback.WithOwnPathValues(ctx, inner)
	}
	if input.HasBody(inner) {
		share := input.Join(req, inner)
		defer found.Shared.Locked(func() { share.LeaveMount(req) })
	}
	in.enter(w, inner, ps)
}

// enter cuts the prefix from own, a copy of the request, and has the mounted handler serve it.
func (in *mounted) enter(w http.ResponseWriter, own *http.Request, ps Params) {
	u := *own.URL
	u.Path, u.RawPath = in.cut.Rest, in.rawRest
	own.URL = &u
	if !hasParams(own.Context(), ps) {
		*own = *own.WithContext(withParams(own.Context(), ps, fromRoute))
	}
	inner := in.inner
	if inner == nil {
		in.mount.handler.ServeHTTP(w, own)
		return
	}
	if inner.router.PanicHandler != nil {
		defer inner.router.handlePanic(w, own)
	}
	all := joinParams(inner.params, ps)
	if inner.setsPathValues {
		setPathValues(own, all)
	}
	inner.run(w, own, all)
}

func (r *Router) handlePanic(w http.ResponseWriter, req *http.Request) {
	if cause := recover(); cause != nil {
		r.PanicHandler(w, req, cause)
	}
}

func (e *answerEnd) ownHandle() Handle {
	switch f := e.fallback; {
	case !e.isCarried():
		return func(w http.ResponseWriter, req *http.Request, _ Params) { e.write(e.home, w, req) }
	case f != nil:
		return f.layered.Get(func() Handle { return wrapAll(f.layers, e.writeCarried) })
	}
	return e.writeCarried
}

func (e *answerEnd) writeCarried(w http.ResponseWriter, req *http.Request, _ Params) {
	found, ok := frame.FindMarked(req, func(f *answerFrame) bool { return f.router.table().home == e.home })
	if !ok { // a middleware has made a new request, which gets its own answer
		var m match
		e.home.match(&m, e.home.table(), req.Method, req.URL.Path, req.URL.RawPath)
		own := refusalOf(&m)
		if own.status == 0 {
			own = e.home.answerTo(&m, e.home.basePath(req.URL.Path))
		}
		own.write(e.home, w, req)
		return
	}
	inner := found.Unmarked(req)
	defer found.Shared.Locked(handback.Pass(req, inner).End)
	found.Shared.answer.write(found.Shared.router, w, inner)
}
