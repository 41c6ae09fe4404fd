package tests

// A request's way through the model's mounts, to a route or an answer.

import (
	"cmp"
	"slices"
	"strings"
)

type request struct {
	method, path string
	opaque       bool
}

// A visit is a request's stay in one router.
type visit struct {
	*model
	path   string
	strict bool       // the router's own switch, or one further out
	route  modelRoute // a mount, in all but the last visit
}

// An outcome is what comes of a request. On its way through mounts it holds
// what has been cut off so far.
type outcome struct {
	visits      []visit
	params, cut string
	noRedirect  bool
	alsoAllow   string

	answer      string // the route and its Params, or a status and its header
	why         string // which of the rarer ways led here
	served      bool
	short       bool   // the route's ** takes no segment
	handed      string // the path that the route's handler gets
	location    string
	allow       string
	follow      bool // IgnoreTrailingSlash follows location
	nearBySlash bool
}

func (o outcome) last() *visit { return &o.visits[len(o.visits)-1] }

// listing is the route as the router of the i-th visit lists it.
func (o outcome) listing(i int) listing {
	if v := o.visits[i]; i == len(o.visits)-1 {
		return v.listing(v.route)
	}
	return o.listing(i + 1).under(o.visits[i].route)
}

// outcome is what the client of the outermost router gets.
func (m *model) outcome(req request) outcome {
	o := m.serveFromTop(req)
	if !o.follow || req.opaque {
		return o
	}
	next := m.serveFromTop(request{method: req.method, path: strings.TrimPrefix(o.location, m.base)})
	if next.served && next.needsRedirectFrom(req) {
		o.why = "slash not ignored"
		return o
	}
	next.why = "slash ignored"
	// If a mount has no route for it, the routes of the first spelling count too.
	if own := m.serve(req, outcome{cut: m.base, noRedirect: true, alsoAllow: next.allow}); !next.served && next.location == "" && own.allow != "" {
		return own
	}
	return next
}

// pattern is that of the route, behind those of the mounts from the i-th visit on.
func (o outcome) pattern(i int) []segment {
	v := o.visits[i]
	own := v.parse(v.route.path)
	if i == len(o.visits)-1 {
		return own
	}
	return slices.Concat(own[:len(own)-1], o.pattern(i+1))
}

// needsRedirectFrom reports whether IgnoreTrailingSlash must not take req to this outcome at
// once: an unclean path to a route of HandleFunc, or a page to the top of a subtree.
func (o outcome) needsRedirectFrom(req request) bool {
	top, pattern := o.visits[0], o.pattern(0)
	if sent := top.routed(req.path); o.last().subtrees[o.last().route] != "" && clean(sent) != sent {
		return true
	}
	reached := top.routed(top.path)
	return (req.method == "GET" || req.method == "HEAD") && isRest(pattern[len(pattern)-1]) &&
		strings.HasSuffix(reached, "/") && len(segments(top.path)) == len(pattern)
}

// serveFromTop sends no redirect from inside a mount to a path that another mount
// takes, and has no route for.
func (m *model) serveFromTop(req request) outcome {
	o := m.serve(req, outcome{cut: m.base})
	if len(o.visits) > 1 && o.location != "" {
		next := m.serve(request{method: req.method, path: strings.TrimPrefix(o.location, m.base)}, outcome{})
		if !next.served && !slices.ContainsFunc(next.visits, func(v visit) bool { return v.model == o.last().model }) {
			return m.serve(req, outcome{cut: m.base, noRedirect: true})
		}
	}
	return o
}

func (m *model) serve(req request, o outcome) outcome {
	strict := m.strict || o.visits != nil && o.last().strict
	o.visits = append(o.visits, visit{model: m, path: req.path, strict: strict})
	switch {
	case req.opaque && (strict || m.hasRules()):
		return o.refused("opaque")
	case strict && tooLoose(req.path):
		return o.refused("too loose")
	}
	split := m.routed(req.path)
	rt, found := m.best(req.method, split, false)
	if rt == nil && (o.noRedirect || !mayRedirect(req.method, split) || !m.redirectsToFullForm(req.method, split)) {
		rt, found = m.shortForms().best(req.method, split, false)
		o.short = rt != nil
	}
	if rt == nil {
		return m.serveUnmatched(req.method, split, o)
	}
	if m.subtrees[*rt] != "" && m.fix && req.method != "CONNECT" && o.last().isUnclean() {
		return m.redirectOr404(req.method, split, o)
	}
	if o.short {
		o.why = "no segment"
	} else if o.mayRedirect(req.method, split) && m.isBarePrefix(req.method, split, *rt) {
		o.why, o.nearBySlash = "bare prefix", true
		if !o.noRedirect {
			return o.redirected(req.method, split+"/", m.ignore)
		}
	}
	o.last().route, o.params, o.handed = *rt, found.params+o.params, req.path
	if inner, ok := m.mounted(*rt); ok {
		prefix := prefixOf(*rt, split)
		if !strings.HasPrefix(req.path, prefix+"/") { // a %2F in it separated
			req.path = split
		}
		req.path, o.cut = req.path[len(prefix):], o.cut+prefix
		switch {
		case inner != nil:
			return inner.serve(req, o)
		case mayClimb(req.path):
			return o.refused("climbs")
		case strict && strings.HasPrefix(req.path, "//"):
			return o.refused("two slashes for a mount")
		}
		o.handed = req.path
	}
	o.served, o.answer = true, o.listing(0).path+o.params
	return o
}

// isUnclean reports whether the path is so both as it was sent and as it is routed.
func (v visit) isUnclean() bool {
	return clean(v.path) != v.path && clean(v.routed(v.path)) != v.routed(v.path)
}

// prefixOf returns what a mount cuts from a path.
func prefixOf(mount modelRoute, path string) string {
	return strings.Join(strings.Split(path, "/")[:strings.Count(mount.path, "/")], "/")
}

func (m *model) redirectOr404(method, path string, o outcome) outcome {
	o.nearBySlash = clean(o.cut+"/") == o.cut+"/" && m.isNearBySlash(method, path)
	if o.mayRedirect(method, path) && !o.noRedirect {
		if to, bySlash := m.redirect(method, path, o.last().isUnclean()); to != "" && (o.cut == "" || to != "/"+path) {
			return o.redirected(method, to, bySlash && m.ignore)
		}
	}
	o.answer = "404"
	return o
}

func (m *model) serveUnmatched(method, path string, o outcome) outcome {
	if o = m.redirectOr404(method, path, o); o.location != "" {
		return o
	}
	// The other spelling counts only where a request would be sent on to it.
	bothSpellings := m.ignore && !o.noRedirect && clean(o.cut+"/") == o.cut+"/" && (o.cut == "" || path != "")
	switch allow := m.allow(method, path, bothSpellings, !o.noRedirect, o.alsoAllow); {
	case allow != "" && method == "OPTIONS" && m.autoOptions:
		o.answer, o.allow = "200 "+allow, allow
	case allow != "" && m.methodNotAllowed:
		o.answer, o.allow = "405 "+allow, allow
	}
	return o
}

func (o outcome) mayRedirect(method, path string) bool {
	return mayRedirect(method, path) && clean(o.cut+"/") == o.cut+"/"
}

func (o outcome) redirected(method, to string, follow bool) outcome {
	o.location, o.follow = o.cut+to, follow
	o.answer = cmp.Or(map[string]string{"GET": "301 "}[method], "308 ") + escape(o.location)
	return o
}

func (o outcome) refused(why string) outcome {
	o.answer, o.why = "400", why
	return o
}
