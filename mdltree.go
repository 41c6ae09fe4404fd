package httprouter

// The middleware trie finds every rule that covers a path. It has an edge for
// each segment, and a rule sits on the node where its pattern ends. For rules
// on /, /a/*, /a/:id/keys and /a/7:
//
//	● ── a ─┬─ * ●
//	        ├─ : ── keys ●
//	        └─ 7 ●
//
// Where the radix tree picks one way, this walk takes them all.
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
	root   trieNode
	rules  []*rule     // in the order in which they run
	brief  []ruleBrief // in the same order
	depth  int         // of the longest pattern or exception
	strict bool        // text matches in any letter case

	hasRoutesOnly, hasPerRoute bool
	mindsSlash                 bool // a trailing slash may decide whether a rule runs
}

// A ruleBrief is all that most requests read of a rule. Under a thousand rules,
// fetching each rule itself was a tenth of a request.
type ruleBrief struct {
	id              int64
	isUnconditional bool // it is for every method, with no exception
}

// A rank is a rule's place in ruleIndex.rules.
type rank = int32

type trieNode struct {
	ranks     []rank
	text      urlpath.Index[trieNode]
	wildcards []*trieNode
	edge      *pattern.Segment // what leads here
}

func newRuleIndex(rules []*rule, strict bool) *ruleIndex {
	index := &ruleIndex{rules: slices.Clone(rules), strict: strict}
	slices.SortStableFunc(index.rules, compareRules)
	for i, r := range index.rules {
		for _, p := range r.meanings {
			n := &index.root
			for j := range p {
				n = index.follow(n, &p[j])
			}
			n.ranks = append(n.ranks, rank(i))
			index.mindsSlash = index.mindsSlash || r.exceptions != nil || p.Has(pattern.CatchAll)
			index.depth = max(index.depth, len(p))
		}
		for _, e := range r.exceptions {
			index.depth = max(index.depth, len(e.pattern))
		}
		index.brief = append(index.brief, ruleBrief{r.id, r.methods == nil && r.exceptions == nil})
		index.hasRoutesOnly = index.hasRoutesOnly || r.routesOnly
		index.hasPerRoute = index.hasPerRoute || r.perRoute != nil
	}
	return index
}

// key returns a segment's text as the trie has it.
func (index *ruleIndex) key(text string) string {
	if index.strict {
		return pattern.Fold(text)
	}
	return text
}

// follow returns the child of n for the segment s, adding it if need be.
func (index *ruleIndex) follow(n *trieNode, s *pattern.Segment) *trieNode {
	if s.Kind == pattern.Text {
		key := index.key(s.Text)
		if n.text.Find(key) == nil {
			n.text.Add(key, &trieNode{edge: s})
		}
		return n.text.Find(key)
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
	w := walk{index, m, path}
	ranks := w.from(&index.root, 0, room)
	for i := 1; i < len(ranks); i++ {
		if ranks[i-1] >= ranks[i] {
			slices.Sort(ranks)
			return slices.Compact(ranks)
		}
	}
	return ranks
}

// coveringAny is covering for any path. A rule runs if it covers, and does not
// except, any one reading.
func (index *ruleIndex) coveringAny(ranks []rank, q *query) []rank {
	last := q.lastSplit()
	paths := append(make([]urlpath.Path, 0, 3), last)
	if q.dropsSemicolons() {
		paths = slices.Compact(append(paths, last.WithoutSemicolons(last.Cuts), last.WithoutSemicolons(last.Text)))
	}
	for _, path := range paths {
		for reading := range urlpath.Readings(path, index.depth) {
			if ranks = index.covering(ranks, q.requestMethod, reading); len(ranks) == len(index.rules) {
				return ranks
			}
		}
	}
	return ranks
}

// onAnswers drops the ranks of the rules that run on routes only.
func (index *ruleIndex) onAnswers(ranks []rank) []rank {
	if !index.hasRoutesOnly {
		return ranks
	}
	return slices.DeleteFunc(ranks, func(r rank) bool { return index.rules[r].routesOnly })
}

// A walk takes one reading of a path through the trie.
type walk struct {
	*ruleIndex
	requestMethod
	path urlpath.Path
}

// from appends the ranks of the rules at or below n that cover the path and do not
// except it. The segments before end have led to n.
func (w *walk) from(n *trieNode, end int, ranks []rank) []rank {
	for n != nil {
		for _, r := range n.ranks {
			if w.brief[r].isUnconditional || w.meetsConditions(w.rules[r]) {
				ranks = append(ranks, r)
			}
		}
		if end == w.path.Len() || n.text.Len() == 0 && n.wildcards == nil {
			break
		}
		start := end + len("/")
		end = urlpath.SegmentEnd(w.path.Cuts, start)
		text := w.path.Text[start:end]
		for _, child := range n.wildcards {
			if child.edge.MatchesIn(text, end < w.path.Len(), caseOfRules(w.strict)) {
				ranks = w.from(child, end, ranks)
			}
		}
		n = n.text.Find(w.key(text))
	}
	return ranks
}

func (w *walk) meetsConditions(r *rule) bool {
	return r.coversMethod(w.method) && !r.excepts(w.requestMethod, w.path)
}

// near yields, in order, the rules that might cover some path of a route. It
// lets the work on one route grow with the rules around it, and not with all.
func (index *ruleIndex) near(route pattern.Pattern) iter.Seq2[rank, *rule] {
	return func(yield func(rank, *rule) bool) {
		ranks := index.collect(nil, &index.root, route)
		slices.Sort(ranks)
		for _, r := range slices.Compact(ranks) {
			if !yield(r, index.rules[r]) {
				return
			}
		}
	}
}

func (index *ruleIndex) collect(ranks []rank, n *trieNode, route pattern.Pattern) []rank {
	ranks = append(ranks, n.ranks...)
	if len(route) == 0 {
		return ranks
	}
	first, rest := &route[0], route[1:]
	if first.Kind == pattern.CatchAll || first.Kind == pattern.Span {
		rest = route // it stands for any number of segments
	}
	for _, child := range n.wildcards {
		ranks = index.collect(ranks, child, rest)
	}
	if first.Kind != pattern.Text {
		for child := range n.text.Values() {
			ranks = index.collect(ranks, child, rest)
		}
	} else if child := n.text.Find(index.key(first.Text)); child != nil {
		ranks = index.collect(ranks, child, rest)
	}
	return ranks
}
