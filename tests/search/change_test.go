package search

// This file changes a system that has been built.

import (
	"errors"
	"slices"

	"github.com/julienschmidt/httprouter"
)

var errAbandoned = errors.New("the draft is dropped")

// apply makes a change once.
func (s *system) apply(c change) {
	r := s.router(c.part.router)
	switch {
	case c.action == abandonPart:
		s.abandon(r, c.part)
	case c.direct:
		s.edit(r, c)
	default:
		if err := r.Update(func(draft *httprouter.Router) error { s.edit(draft, c); return nil }); err != nil {
			panic(err)
		}
	}
}

func (s *system) edit(r *httprouter.Router, c change) {
	switch c.action {
	case addPart:
		s.register(r, c.part)
	case removePart:
		s.remove(r, c.part)
	case replacePart:
		s.remove(r, c.part)
		s.register(r, c.part)
	case clearRouter:
		s.clear(r, c.part.router)
	case reloadRouter:
		for _, p := range s.clear(r, c.part.router) {
			s.register(r, p)
		}
	}
}

func (s *system) remove(r *httprouter.Router, p part) {
	switch {
	case p.isRule():
		r.RemoveRules(p.name)
	case p.isRoute():
		r.Remove(p.method, p.path())
	}
	s.retire(func(old part) bool { return old.hasNameOf(p) })
}

// clear empties a router, and returns what it had.
func (s *system) clear(r *httprouter.Router, id routerID) []part {
	r.Clear()
	isCleared := func(p part) bool { return p.router == id && p.call != setField }
	had := filtered(s.liveParts(), isCleared)
	s.retire(isCleared)
	return had
}

// abandon replaces a part in an Update that builds its chains and then fails.
func (s *system) abandon(r *httprouter.Router, p part) {
	live, retired := slices.Clone(s.live), slices.Clone(s.retired)
	err := r.Update(func(draft *httprouter.Router) error {
		s.edit(draft, change{action: replacePart, part: p})
		_ = draft.Check()
		return errAbandoned
	})
	if !errors.Is(err, errAbandoned) {
		panic(err)
	}
	drafted := filtered(s.live, func(now registered) bool {
		return !slices.ContainsFunc(live, func(old registered) bool { return old.collected == now.collected })
	})
	s.live, s.retired = live, append(retired, drafted...)
}
