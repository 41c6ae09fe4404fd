package httprouter

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"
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
// same keeps its middleware.
//
// If change returns an error, or panics, r stays as it was. The panic of a
// registration that is refused, as for a malformed pattern, is returned as an error.
//
// Update is safe beside requests and all of r's methods that only read. Updates
// take turns, so change must not call r.Update. It must not change r either, nor
// groups and rules that came from r. The draft, with its groups and rules, panics
// if it is changed after Update has returned.
func (r *Router) Update(change func(draft *Router) error) (err error) {
	at, h := caller(), r.holder()
	h.updating.Lock()
	defer h.updating.Unlock()
	r.edit(at)

	draft, held, keep := *r, h.openDraft(), false
	draft.held = atomic.Value{}
	draft.held.Store(held)
	defer func() {
		h.closeDraft(held, keep)
		cause := recover()
		if text, ok := cause.(string); ok && strings.HasPrefix(text, refusalPrefix) {
			err = errors.New(text)
		} else if cause != nil {
			panic(cause)
		}
	}()
	err = change(&draft)
	if err == nil && draft.held.Load() != held {
		err = errors.New("httprouter: Update: the draft was overwritten with another Router: register on it instead")
	}
	keep = err == nil
	return err
}

// Remove takes out the route that was registered with that method and whole path,
// and reports whether there was one. The method of [Router.Any] is [AnyMethod], and a
// mount at /api is the route "/api/*" of AnyMethod. It does not look inside a mount.
//
// While requests are in flight, call it on the draft of [Router.Update].
func (r *Router) Remove(method, path string) bool {
	return r.edit(caller()).removeRoute(method, path)
}

// RemoveRules takes out the rules of that name, and returns how many there were.
// See [Rule.Named].
//
// While requests are in flight, call it on the draft of [Router.Update].
func (r *Router) RemoveRules(name string) int {
	h := r.edit(caller())
	t, before := h.latest, len(h.latest.rules)
	t.rules = slices.DeleteFunc(t.rules, func(each *rule) bool {
		if each.hasName(name) {
			h.noteRemoved(&each.identity)
			return true
		}
		return false
	})
	if len(t.rules) < before {
		t.rulesChanged()
		h.current.Store(nil)
	}
	return before - len(t.rules)
}
