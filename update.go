package httprouter

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/callsite"
)

// Update changes routes and rules while the router is serving. change gets a
// draft, which starts as a copy of r and has all of its methods:
//
//	err := router.Update(func(draft *httprouter.Router) error {
//		draft.GET("/reports/:id", showReport)
//		draft.Use(httprouter.AnyMethod, "/reports", auth).Named("auth")
//		return draft.CheckGuard("auth", "/health")
//	})
//
// If change returns nil, the draft's routes and rules become r's in one step: a
// request sees all of the change or none. The draft's fields, such as NotFound,
// are not copied back, so set StrictPaths on r itself. A route whose rules stay the
// same keeps its middleware. An Update costs by the size of the table, so make many
// changes in one.
//
// If change returns an error, or panics, r stays as it was. The panic of a
// registration that is refused, as for a malformed pattern, is returned as an error.
//
// Update is safe beside requests and all of r's methods that only read. Updates
// take turns, so change must not call r.Update. It must not change r either, nor
// groups and rules that came from r. The draft, with its groups and rules, panics
// if it is changed after Update has returned.
//
// If only the draft has StrictPaths, its CheckGuard can pass for a route that r will
// not guard.
//
// To change a mounted Router, call its own Update. That draft does not see the outer
// router's rules, so to prove a guard there, put the rule on the mounted router.
func (r *Router) Update(change func(draft *Router) error) (err error) {
	at, h := callsite.Caller(), r.holder()
	h.updating.Lock()
	defer h.updating.Unlock()
	r.edit(at)

	draft, drafted, keep := *r, h.openDraft(), false
	draft.held = atomic.Value{}
	draft.held.Store(drafted)
	defer func() {
		h.closeDraft(drafted, keep)
		cause := recover()
		if text, ok := cause.(string); ok && strings.HasPrefix(text, refusalPrefix) {
			err = errors.New(text)
		} else if cause != nil {
			panic(cause)
		}
	}()
	err = change(&draft)
	if err == nil && draft.held.Load() != drafted {
		err = errors.New("httprouter: Update: the draft was overwritten with another Router: register on it instead")
	}
	keep = err == nil
	return err
}

var (
	errUpdating    = errors.New("the router is in an Update: change the draft, and not the router or its groups and rules")
	errDraftClosed = errors.New("it belongs to the draft of an Update that has returned: call Update again")
)

// openDraft freezes h until closeDraft.
func (h *holder) openDraft() *holder {
	h.frozen.Store(&errUpdating)
	return &holder{latest: h.table().draft(), origin: h}
}

// closeDraft makes the draft's table h's, or else drops it.
func (h *holder) closeDraft(draft *holder, keep bool) {
	defer h.frozen.Store(nil)
	draft.frozen.Store(&errDraftClosed)
	old := h.table()
	next := *old
	if keep {
		next = *draft.table()
		next.prepareAs(old)
	} else {
		next.mustInherit = true // to be rid of what was built for the draft
	}
	h.mu.Lock()
	h.publish(&next)
	h.mu.Unlock()

	draft.mu.Lock()
	defer draft.mu.Unlock()
	draft.latest = nil
	draft.current.Store(nil)
}

// Remove takes out the route that was registered with that method and whole path,
// and reports whether there was one. The method of [Router.Any] is [AnyMethod], and a
// mount at /api is the route "/api/*" of AnyMethod. It does not look inside a mount.
// GET("/") and HandleFunc("GET /") have one name here, and the later goes first.
//
// Outside an Update, the handle can be collected once the router is next used.
// A route that is added again goes behind those that it ties with.
//
// While requests are in flight, call it on the draft of [Router.Update].
func (r *Router) Remove(method, path string) bool {
	return r.edit(callsite.Caller()).removeRoute(method, path)
}

func (h *holder) removeRoute(method, path string) bool {
	if !h.latest.remove(routeName{method, path}) {
		return false
	}
	h.noteOutdated()
	return true
}

// RemoveRules takes out the rules of that name, and returns how many there were.
// See [Rule.Named].
//
// A rule that is added again goes behind those that it ties with, so replacing a guard
// alone can put it behind a cache on the same pattern. Add the others again too, or
// use [Router.Clear].
//
// While requests are in flight, call it on the draft of [Router.Update].
func (r *Router) RemoveRules(name string) int {
	h := r.edit(callsite.Caller())
	t, before := h.latest, len(h.latest.rules)
	t.rules = slices.DeleteFunc(t.rules, func(each *rule) bool { return each.hasName(name) })
	if len(t.rules) < before {
		h.noteNewRules()
	}
	return before - len(t.rules)
}

// Clear removes all routes, mounts and rules, and the NotFound and MethodNotAllowed of
// groups. The fields stay. To reload a router that is serving, clear the draft of
// [Router.Update], and register on it as you did at first:
//
//	err := router.Update(func(draft *httprouter.Router) error {
//		draft.Clear()
//		return addRoutes(draft)
//	})
func (r *Router) Clear() {
	h := r.edit(callsite.Caller())
	t := h.latest
	*t = table{built: t.built, routerID: t.routerID, home: t.home}
	h.noteNewRules()
}
