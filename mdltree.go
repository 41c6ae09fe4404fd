package httprouter

// The middleware trie finds every rule that covers a path. It has an edge for
// each segment, and a rule sits on the node where its pattern ends. For rules
// on /, /a/*, /a/:id/keys and /a/7:
//
//	● ── a ─┬─ * ●
//	        ├─ : ── keys ●
//	        └─ 7 ●
//
// Where the radix tree picks one way, this walk takes them all, breadth first: it
// reads each segment once, and tries it on all the nodes of one level. For /a/7/x:
//
//	segment   nodes reached   rules found
//	          the root        /
//	a         a
//	7         *, : and 7      /a/* and /a/7
//	x         none

import (
	"iter"
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/lazy"
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/prefix"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// ruleIndexes are the two indexes of one set of rules, each made when a request first needs it.
type ruleIndexes struct{ exact, strict lazyIndex }

type lazyIndex = lazy.Value[*ruleIndex]

func (x *ruleIndexes) pick(strict bool) *lazyIndex {
	if strict {
		return &x.strict
	}
	return &x.exact
}

func (x *ruleIndexes) has(index *lazyIndex) bool { return index == &x.exact || index == &x.strict }

// A ruleIndex is what requests need of a set of rules. It never changes: adding a
// rule or an exception makes a new one.
type ruleIndex struct {
	root      trieNode
	rules     []*rule       // in the order in which they run
	summaries []ruleSummary // in the same order
	depth     int           // of the longest pattern or exception
	strict    bool          // text matches in any letter case

	hasRoutesOnly, hasPerRoute, mindsSlash, endsInParam bool // true of some rule

	isUniform bool // every rule runs on every request
}

// A ruleSummary is all that most requests read of a rule. Under a thousand rules,
// fetching each rule itself was a tenth of a request.
type ruleSummary struct {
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
	index := &ruleIndex{rules: slices.Clone(rules), strict: strict, isUniform: true}
	slices.SortStableFunc(index.rules, compareRules)
	for i, r := range index.rules {
		for _, p := range r.meanings {
			n := &index.root
			for j := range p {
				n = index.follow(n, &p[j])
			}
			n.ranks = append(n.ranks, rank(i))
			index.mindsSlash = index.mindsSlash || r.exceptions != nil || p.MindsSlash()
			index.endsInParam = index.endsInParam || p.EndsIn(pattern.Param)
			index.depth = max(index.depth, len(p))
		}
		for _, e := range r.exceptions {
			index.depth = max(index.depth, len(e.pattern))
		}
		index.summaries = append(index.summaries, ruleSummary{r.id, r.methods == nil && r.exceptions == nil})
		index.hasRoutesOnly = index.hasRoutesOnly || r.routesOnly
		index.isUniform = index.isUniform && index.summaries[i].isUnconditional
		index.hasPerRoute = index.hasPerRoute || r.perRoute != nil
	}
	index.isUniform = index.isUniform && index.depth == 0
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

// covering returns the sorted ranks of the rules that run on q, in room if they fit.
// A rule runs if it covers, and does not except, any one reading of the path.
func (index *ruleIndex) covering(room []rank, q *query) []rank {
	switch {
	case index.isUniform:
		return append(room, index.root.ranks...)
	case q.isTooLong:
		return index.coveringTooLong(room, q)
	case q.isKnownClean || q.hasOneReading():
		return index.walk(room, q.requestMethod, q.Routed)
	}
	return index.coveringAnyReading(room, q)
}

func (index *ruleIndex) coveringAnyReading(ranks []rank, q *query) []rank {
	for _, form := range q.Forms(make([]urlpath.Path, 0, 3), q.dropsSemicolons()) {
		for reading := range urlpath.Readings(form, index.depth) {
			ranks = index.walk(ranks, q.requestMethod, reading)
			if len(ranks) == len(index.rules) {
				return ranks
			}
		}
	}
	return ranks
}

// coveringTooLong reads only the first segments of the path, as they are written. So it
// cannot tell that a rule does not run, and stops before the first that it has not found:
// that may be a guard, and one after it a cache.
func (index *ruleIndex) coveringTooLong(room []rank, q *query) []rank {
	start := q.Routed.Slice(0, 1+strings.LastIndexByte(q.Routed.Text[:maxAmbiguousPath], '/')).Rooted()
	ranks := index.walk(room, q.requestMethod, start)
	for i, r := range index.rules {
		at, found := slices.BinarySearch(ranks, rank(i))
		if !found && r.coversMethod(q.method) && !r.routesOnly {
			return ranks[:at]
		}
	}
	return ranks
}

// walk adds to ranks those of the rules that run on one reading, and sorts them.
func (index *ruleIndex) walk(ranks []rank, m requestMethod, path urlpath.Path) []rank {
	return (&walk{ruleIndex: index, requestMethod: m, path: path}).run(ranks)
}

type walk struct {
	*ruleIndex
	requestMethod
	path urlpath.Path

	start, end int // of the segment that leads below the current level
	levelEnd   int // the index in the queue at which the next level starts
}

// run takes the nodes from a queue, so all of one level come before any of the next.
func (w *walk) run(ranks []rank) []rank {
	var room [16]*trieNode
	queue := append(room[:0], &w.root)
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		for _, r := range n.ranks {
			if w.summaries[r].isUnconditional || w.admits(r) {
				ranks = append(ranks, r)
			}
		}
		if n.text.Len() == 0 && n.wildcards == nil {
			continue
		}
		if i >= w.levelEnd { // n is the first of its level to need the next segment
			if w.end == w.path.Len() {
				continue
			}
			w.start, w.levelEnd = w.end+len("/"), len(queue)
			w.end = urlpath.SegmentEnd(w.path.Cuts, w.start)
		}
		if n.wildcards != nil {
			queue = w.appendWildcards(queue, n)
		}
		if child := n.text.Find(w.key(w.segment())); child != nil {
			queue = append(queue, child)
		}
	}
	return sortedSet(ranks)
}

func (w *walk) admits(r rank) bool { return w.rules[r].admits(w.requestMethod, w.path) }
func (w *walk) segment() string    { return w.path.Text[w.start:w.end] }

func (w *walk) appendWildcards(queue []*trieNode, n *trieNode) []*trieNode {
	for _, child := range n.wildcards {
		if child.edge.MatchesIn(w.segment(), w.end < w.path.Len(), caseOfRules(w.strict)) {
			queue = append(queue, child)
		}
	}
	return queue
}

// sortedSet is quick if ranks is one already. Rules with fewer segments run first, so a walk's mostly are.
func sortedSet(ranks []rank) []rank {
	for i := 1; i < len(ranks); i++ {
		if ranks[i-1] >= ranks[i] {
			slices.Sort(ranks)
			return slices.Compact(ranks)
		}
	}
	return ranks
}

func (index *ruleIndex) anyIsPerRoute(ranks []rank) bool {
	return index.hasPerRoute && slices.ContainsFunc(ranks, func(r rank) bool { return index.rules[r].perRoute != nil })
}

// onAnswers drops the ranks of the rules that run on routes only.
func (index *ruleIndex) onAnswers(ranks []rank) []rank {
	if !index.hasRoutesOnly {
		return ranks
	}
	return slices.DeleteFunc(ranks, func(r rank) bool { return index.rules[r].routesOnly })
}

// near yields, in order, the rules that might cover some path of the routes. It
// lets the work on one route grow with the rules around it, and not with all.
func (index *ruleIndex) near(routes ...pattern.Pattern) iter.Seq2[rank, *rule] {
	return func(yield func(rank, *rule) bool) {
		var ranks []rank
		for _, route := range routes {
			ranks = index.appendNear(ranks, &index.root, route)
		}
		for _, r := range sortedSet(ranks) {
			if !yield(r, index.rules[r]) {
				return
			}
		}
	}
}

func (index *ruleIndex) appendNear(ranks []rank, n *trieNode, route pattern.Pattern) []rank {
	ranks = append(ranks, n.ranks...)
	if len(route) == 0 {
		return ranks
	}
	first, rest := &route[0], route[1:]
	if first.Kind == pattern.CatchAll || first.Kind == pattern.Span {
		rest = route // it stands for any number of segments
	}
	for _, child := range n.wildcards {
		ranks = index.appendNear(ranks, child, rest)
	}
	if first.Kind != pattern.Text {
		for child := range n.text.Values() {
			ranks = index.appendNear(ranks, child, rest)
		}
	} else if child := n.text.Find(index.key(first.Text)); child != nil {
		ranks = index.appendNear(ranks, child, rest)
	}
	return ranks
}

// always returns the ranks of the rules that run on every request of rt. p is its
// pattern, behind the prefixes of any mounts.
func (index *ruleIndex) always(rt *route, p pattern.Pattern) (ranks []rank) {
	for rank, r := range index.near(p) {
		if r.runsOn(rt.methods(r), p, index.strict) == pattern.Always {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

// addForLonger adds to ranks the rules that would cover q if its ** took a segment, as one
// on /docs/* would for /{name=docs/**}. Their author meant the route. To stay out, a rule
// must except both paths, and they must have one reading.
func (index *ruleIndex) addForLonger(ranks []rank, q *query, gap urlpath.Gap) []rank {
	longer := query{requestMethod: q.requestMethod, inherited: q.inherited, Sent: q.With(gap)}
	longer.skipsExceptions = true
	for _, rank := range index.covering(nil, &longer) {
		r := index.rules[rank]
		if !q.hasOneReading() || r.admits(q.requestMethod, q.Routed) || r.admits(q.requestMethod, longer.Routed) {
			ranks = append(ranks, rank)
		}
	}
	return sortedSet(ranks)
}

// concernsBelow says how the rules might tell q's path from others under a prefix of that many segments.
func (index *ruleIndex) concernsBelow(depth int, q *query) (concerns prefix.Concerns) {
	// Another reading can leave a last value empty, which matches only if a slash follows.
	if index.mindsSlash || index.endsInParam && !q.hasOneReading() {
		concerns |= prefix.Slash
	}
	if index.depth > depth {
		concerns |= prefix.Length
	}
	return concerns
}

// variesOn reports whether the clean paths of rt differ in their chains.
func (index *ruleIndex) variesOn(rt *route) bool {
	if len(index.rules) == 0 {
		return false
	}
	p := rt.pattern()
	for _, r := range index.near(p) {
		runs := r.runsOn(rt.methods(r), p, index.strict)
		if runs == pattern.Sometimes || runs == pattern.Always && r.perRoute != nil && rt.mountedRouter() != nil {
			return true
		}
	}
	return false
}
