package httprouter

import (
	"net/http"
	"net/url"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Lookup returns the handle that would serve a request, inside the middleware for
// that path, and the Params to call it with. If no route matches, the handle is
// nil, and the last result reports whether the path would have a route with a
// trailing slash added or removed.
//
// The path is a request's URL.Path, which is decoded, so each slash separates.
// A handle that you keep does not run the rules that are added later.
func (r *Router) Lookup(method, path string) (Handle, Params, bool) {
	to := r.resolveURL(r.table(), false, method, &url.URL{Path: path})
	switch {
	case to.last().route == nil:
		return nil, nil, to.isNearBySlash(method, path)
	case !to.route.needsTarget && !to.route.savePath && to.spelling == "":
		return handleOrFailure(to.chain), to.params, false
	}
	kept := to // so that only this case allocates
	return kept.runLookedUp, kept.allParams((*target).lookupParams), false
}

func (to *target) isNearBySlash(method, path string) bool {
	if inner := to.inner(); inner != nil {
		return to.mounted.cut.IsClean() && inner.isNearBySlash(method, to.mounted.cut.Rest)
	}
	if to.answer.status == http.StatusBadRequest {
		return false
	}
	near, _ := to.router.table().tree(to.router.method(method)).slashRedirect(urlpath.Of(path))
	return near.Len() > 0
}

// handleOrFailure builds c outside a request. If that fails, it is the handle that panics.
func handleOrFailure(c *chain) (handle Handle) {
	defer func() {
		if cause := recover(); cause != nil {
			handle = func(http.ResponseWriter, *http.Request, Params) { panic(cause) }
		}
	}()
	return c.Handle()
}

// lookupParams is a route's Params as Lookup gives them. As with upstream, it is
// the handle that adds the route's path.
func (to *target) lookupParams() Params {
	if to.route.savePath {
		return to.params[:len(to.params)-1]
	}
	return to.params
}

// runLookedUp is run for what Lookup gave, which is the Params of every route on
// the way. The caller may have changed them, so each route takes its part back.
func (to *target) runLookedUp(w http.ResponseWriter, req *http.Request, ps Params) {
	first := *to
	for each := &first; each != nil; each = each.inner() {
		own, n := ps, len(each.lookupParams())
		if each.inner() != nil {
			each.mounted = copyOf(each.mounted)
			each.mounted.inner = copyOf(each.mounted.inner)
			cut := max(0, len(ps)-n)
			own, ps = ps[cut:], ps[:cut]
		}
		each.params = joinParams(own, each.params[n:])
	}
	first.start(w, req, true)
}
