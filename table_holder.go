package httprouter

// A Router reaches its table through a holder, which its copies share. An Update
// changes a copy of the table, under a holder of its own, and then swaps it in:
//
//	Router ─► holder ─► table ─┬─► routes, rules, chains
//	draft  ─► holder ─► copy ──┘
//
// The two tables share all that the Update leaves alone, so no chain is built again.

import (
	"errors"
	"sync"
	"sync/atomic"
)

type holder struct {
	current atomic.Pointer[table] // latest, or nil while that has to be replanted
	mu      sync.Mutex            // for replanting, and for swapping
	latest  *table                // nil once a draft is closed

	updating sync.Mutex
	frozen   atomic.Pointer[error] // why it takes no change now

	// For a draft: whose it is, and what it has added and removed.
	origin         *holder
	added, removed []*identity
}

var (
	errUpdating    = errors.New("the router is in an Update: change the draft, and not the router or its groups and rules")
	errDraftClosed = errors.New("it belongs to the draft of an Update that has returned: call Update again")
)

// table returns the table to serve with.
func (h *holder) table() *table {
	if t := h.current.Load(); t != nil {
		return t
	}
	return h.replant()
}

func (h *holder) replant() *table {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.latest == nil {
		return h.origin.table()
	}
	if h.current.Load() == nil {
		if h.latest.replant(); h.origin == nil {
			h.latest.sweep()
		}
		h.current.Store(h.latest)
	}
	return h.latest
}

// noteAdded lets a failed Update drop the chains that were made for part.
func (h *holder) noteAdded(part *identity) {
	if h.origin != nil {
		h.added = append(h.added, part)
	}
}

// noteRemoved has the chains of part dropped, unless an Update yet fails.
func (h *holder) noteRemoved(part *identity) {
	if h.origin != nil {
		h.removed = append(h.removed, part)
	} else {
		part.gone.Store(true)
	}
}

func (h *holder) removeRoute(method, path string) bool {
	rt := h.latest.remove(method, path)
	if rt != nil {
		h.noteRemoved(&rt.identity)
		h.current.Store(nil)
	}
	return rt != nil
}

// openDraft freezes h until closeDraft.
func (h *holder) openDraft() *holder {
	h.frozen.Store(&errUpdating)
	return &holder{latest: h.table().draft(), origin: h}
}

// closeDraft makes the draft's table h's, or else drops it.
func (h *holder) closeDraft(draft *holder, keep bool) {
	defer h.frozen.Store(nil)
	draft.frozen.Store(&errDraftClosed)
	old, dropped := h.table(), draft.added
	if keep {
		t := draft.table()
		t.prepareAs(old)
		h.mu.Lock()
		h.latest, dropped = t, nil
		h.current.Store(t)
		h.mu.Unlock()
		for _, part := range draft.added {
			h.noteAdded(part)
		}
		for _, part := range draft.removed {
			h.noteRemoved(part)
		}
	}
	for _, part := range dropped {
		part.gone.Store(true)
	}
	if len(dropped)+len(draft.removed) > 0 {
		h.table().sweep()
	}
	draft.mu.Lock()
	defer draft.mu.Unlock()
	draft.latest, draft.added, draft.removed = nil, nil, nil
	draft.current.Store(nil)
}
