package httprouter

// This file deals with a route whose values or methods decide which rules run.
//
// Most often it is one segment's text alone, as with a rule for each tenant. Then
// that text leads to a node of the trie, and the node to the chain, with no walk.

import (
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
		if v.pivot == nil || found != nil && *found != v {
			found = new(variation)
			break
		}
		found = &v
	}
	rt.varies.Store(found)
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
	return variation{n, segment}
}

// chainByText returns the chain for a request with one reading, whose route has a pivot.
func (index *ruleIndex) chainByText(rt *route, v *variation, q *query) *chain {
	path := q.path.Text
	start := urlpath.SegmentsEnd(path, v.segment) + len("/")
	key := []rank{-1} // which no list of rules can be
	if n := v.pivot.text.Find(path[start:urlpath.SegmentEnd(path, start)]); n != nil {
		key[0] -= n.id
	}
	if c := index.chains.Find(rt.id, key); c != nil && c.built.Load() {
		return c
	}
	return index.addShortcut(rt, key, q)
}

// addShortcut finds a request's chain by the trie, and keeps it under key as well.
func (index *ruleIndex) addShortcut(rt *route, key []rank, q *query) *chain {
	var buf [ranksOnStack]rank
	ranks, pays := index.covering(buf[:0], q, chaincache.Routed)
	c := index.chain(target{route: rt}, ranks, pays)
	// A shortcut must not keep alive a chain that its budget refused.
	if index.chains.Find(rt.id, ranks) == c {
		index.chains.Add(rt.id, key, chaincache.Shortcut, 0).build(func() Handle { return c.handle })
	}
	return c
}
