package httprouter

// This file deals with a route whose values or methods decide which rules run.
//
// Most often it is one segment's text alone, as with a rule for each tenant. Then
// that text leads to a node of the trie, and the node to the chain, with no walk.

import (
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/chaincache"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A variation says how the rules of a route's clean paths differ.
type variation struct {
	// If pivot is set, they depend only on which of its children the text of this
	// segment leads to.
	pivot   *trieNode
	segment int
	// shortcuts returns a slot for each child, by its place, and slot 0 for every
	// other text; or none, if their budget was spent when it was first called.
	shortcuts func() []atomic.Pointer[chain]
}

// findVariation reports, and records in rt, whether its clean paths differ in their rules.
// The route must have such paths.
func (index *ruleIndex) findVariation(rt *route) bool {
	if rt.varies.Load() != nil || rt.settled.built.Load() {
		return rt.varies.Load() != nil
	}
	var found *variation
	own := rt.pattern()
	for _, rule := range index.near(own) {
		if rule.runsOn(rt, own) != pattern.Sometimes {
			continue
		}
		v := index.variationBy(rule, rt, own)
		if v.pivot == nil || found != nil && found.pivot != v.pivot {
			found = new(variation)
			break
		}
		found = &v
	}
	if found != nil && found.pivot != nil {
		found.shortcuts = sync.OnceValue(func() []atomic.Pointer[chain] { return index.newShortcuts(found.pivot) })
	}
	rt.varies.CompareAndSwap(nil, found) // so that requests at once share one set of slots
	return found != nil
}

// variationBy returns the variation that one rule would cause by itself.
func (index *ruleIndex) variationBy(rule *Rule, rt *route, own pattern.Pattern) variation {
	segment := rule.pattern.DecidingText(own)
	if segment < 0 || rule.exceptions != nil || rt.servesAny && rule.method != AnyMethod {
		return variation{}
	}
	n := &index.root
	for i := range segment {
		n = n.follow(&rule.pattern[i]) // which is there, so nothing is written
	}
	return variation{pivot: n, segment: segment}
}

func (index *ruleIndex) newShortcuts(pivot *trieNode) []atomic.Pointer[chain] {
	if slots := 1 + pivot.text.Len(); index.chains.Spend(chaincache.Shortcut, slots) {
		return make([]atomic.Pointer[chain], slots)
	}
	return nil
}

// chainByText returns the chain for a request with one reading, whose route has a pivot.
func (index *ruleIndex) chainByText(rt *route, v *variation, q *query) *chain {
	path := q.path.Text
	start := urlpath.SegmentsEnd(path, v.segment) + len("/")
	shortcuts, place := v.shortcuts(), 0
	if n := v.pivot.text.Find(path[start:urlpath.SegmentEnd(path, start)]); n != nil {
		place = n.place
	}
	if place < len(shortcuts) {
		if c := shortcuts[place].Load(); c != nil {
			return c
		}
	}
	var buf [ranksOnStack]rank
	ranks, pays := index.covering(buf[:0], q, chaincache.Routed)
	c := index.chain(target{route: rt}, ranks, pays)
	// A shortcut must not keep alive a chain that its budget refused.
	if place < len(shortcuts) && index.chains.Find(rt.id, ranks) == c {
		shortcuts[place].Store(c)
	}
	return c
}
