package httprouter

// The middleware trie finds every rule that covers a path. It has an edge for
// each segment, and a rule sits on the node where its pattern ends. For rules
// on /, /a/*, /a/:id/keys and /a/7:
//
//	● ── a ─┬─ * ●
//	        ├─ : ── keys ●
//	        └─ 7 ●
//
// Where the radix tree picks one way, this walk takes them all, breadth first.
// /a/7/x starts with the rule at the root and moves to "a". The segment "7"
// then matches all three edges, which adds /a/* and /a/7. No edge matches "x",
// so the walk ends with three rules.

import (
	"iter"
	"slices"

	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A ruleIndex is what requests need of a set of rules. It never changes: adding a
// rule or an exception makes a new one.
type ruleIndex struct {
	root  trieNode
	rules []*rule // in the order in which they run
	depth int     // of the longest pattern or exception
}

// A rank is a rule's place in ruleIndex.rules.
type rank = int32

type trieNode struct {
	ranks     []rank
	text      urlpath.Index[trieNode]
	wildcards []*trieNode
	edge      *pattern.Segment // what leads here
}

func newRuleIndex(rules []*rule) *ruleIndex {
	index := &ruleIndex{rules: slices.Clone(rules)}
	slices.SortStableFunc(index.rules, compareRules)
	for i, rule := range index.rules {
		n := &index.root
		for j := range rule.pattern {
			n = n.follow(&rule.pattern[j])
		}
		n.ranks = append(n.ranks, rank(i))

		index.depth = max(index.depth, len(rule.pattern))
		for _, e := range rule.exceptions {
			index.depth = max(index.depth, len(e.pattern))
		}
	}
	return index
}

// follow returns the child of n for the segment s, adding it if need be.
func (n *trieNode) follow(s *pattern.Segment) *trieNode {
	if s.Kind == pattern.Text {
		if n.text.Find(s.Text) == nil {
			n.text.Add(s.Text, &trieNode{edge: s})
		}
		return n.text.Find(s.Text)
	}
	for _, child := range n.wildcards {
		if child.edge.SameShape(s) {
			return child
		}
	}
	child := &trieNode{edge: s}
	n.wildcards = append(n.wildcards, child)
	return child
}

// covering returns the sorted ranks of the rules that run on a path with one
// reading, in room if they fit.
func (index *ruleIndex) covering(room []rank, m requestMethod, path urlpath.Path) []rank {
	ranks := index.walk(room, m, path)
	if !slices.IsSorted(ranks) {
		slices.Sort(ranks)
	}
	return ranks
}

// coveringAny is covering for any path, given as its last split. A rule runs if it
// covers, and does not except, any one reading.
func (index *ruleIndex) coveringAny(ranks []rank, m requestMethod, last urlpath.Path) []rank {
	for reading := range urlpath.Readings(last, index.depth) {
		if ranks = slices.Compact(index.covering(ranks, m, reading)); len(ranks) == len(index.rules) {
			break
		}
	}
	return ranks
}

// walk appends the ranks of the rules that cover one reading and do not except it.
func (index *ruleIndex) walk(ranks []rank, m requestMethod, path urlpath.Path) []rank {
	var room [16]*trieNode
	queue := append(room[:0], &index.root)
	text, end := "", 0
	levelEnd := 0 // text is the next segment for the nodes in queue[:levelEnd]
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		for _, r := range n.ranks {
			// The nil check spares most rules a call, which is a fiftieth of a request.
			if rule := index.rules[r]; rule.coversMethod(m.method) && (rule.exceptions == nil || !rule.excepts(m, path)) {
				ranks = append(ranks, r)
			}
		}
		if n.text.Len() == 0 && n.wildcards == nil {
			continue
		}
		if i >= levelEnd {
			if end == path.Len() {
				continue
			}
			start := end + len("/")
			end = urlpath.SegmentEnd(path.Cuts, start)
			text = path.Text[start:end]
			levelEnd = len(queue)
		}
		for _, child := range n.wildcards {
			if child.edge.Matches(text, end < path.Len()) {
				queue = append(queue, child)
			}
		}
		if child := n.text.Find(text); child != nil {
			queue = append(queue, child)
		}
	}
	return ranks
}

// near yields, in order, the rules that might cover some path of a route. It
// lets the work on one route grow with the rules around it, and not with all.
func (index *ruleIndex) near(route pattern.Pattern) iter.Seq2[rank, *rule] {
	return func(yield func(rank, *rule) bool) {
		ranks := index.root.collect(nil, route)
		slices.Sort(ranks)
		for _, r := range ranks {
			if !yield(r, index.rules[r]) {
				return
			}
		}
	}
}

func (n *trieNode) collect(ranks []rank, route pattern.Pattern) []rank {
	ranks = append(ranks, n.ranks...)
	if len(route) == 0 {
		return ranks
	}
	first, rest := &route[0], route[1:]
	if first.Kind == pattern.CatchAll || first.Kind == pattern.Span {
		rest = route // it stands for any number of segments
	}
	for _, child := range n.wildcards {
		ranks = child.collect(ranks, rest)
	}
	if first.Kind != pattern.Text {
		for child := range n.text.Values() {
			ranks = child.collect(ranks, rest)
		}
	} else if child := n.text.Find(first.Text); child != nil {
		ranks = child.collect(ranks, rest)
	}
	return ranks
}
