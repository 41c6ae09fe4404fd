package httprouter

// This file adds routes to the radix tree.

// slot returns the place below n for a route with the given pattern, adding
// nodes as needed. It adds none if the place is taken.
func (n *node) slot(path string, p pattern) **route {
	at, end := 0, 0 // path[at:end] is text that has yet to be followed
	for i := range p {
		s := &p[i]
		textEnd := end + len("/") + len(s.text)
		end += s.width
		switch s.kind {
		case textSegment:
		case catchAllSegment:
			n = n.followText(path[at:textEnd])
			n.forks = true
			return &n.catchAll
		default:
			n, at = n.followText(path[at:textEnd]).followParam(s.constraint), end
		}
	}
	return &n.followText(path[at:]).route
}

func (n *node) followText(text string) *node {
	for text != "" {
		child := n.child(text[0])
		if child == nil {
			n.children = append(n.children, node{})
			n.forks = n.forks || n.param != nil
			child = &n.children[len(n.children)-1]
			child.setText(text)
		}
		shared := sharedPrefixLen(text, child.text)
		if shared < len(child.text) {
			*child = node{children: []node{*child}, weight: child.weight}
			tail := &child.children[0]
			child.setText(tail.text[:shared])
			tail.setText(tail.text[shared:])
		}
		child.weight++
		n, text = n.promote(child), text[shared:]
	}
	return n
}

// promote keeps the children with the most routes below them first.
func (n *node) promote(child *node) *node {
	for i := range n.children {
		if other := &n.children[i]; other == child {
			break
		} else if other.weight < child.weight {
			*other, *child = *child, *other
			return other
		}
	}
	return child
}

func (n *node) setText(text string) {
	n.text, n.head = text, wordAt(text, 0, lastWord(text))
	n.mask = 1<<(8*min(len(text), wordSize)) - 1
}

func (n *node) followParam(c *constraint) *node {
	n.forks = n.forks || c != nil || n.children != nil
	if c == nil {
		if n.param == nil {
			n.param = new(node)
		}
		return n.param
	}
	for _, existing := range n.regexps {
		if existing.constraint.equal(c) {
			return existing
		}
	}
	n.regexps = append(n.regexps, &node{constraint: c})
	return n.regexps[len(n.regexps)-1]
}

func sharedPrefixLen(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
