package httprouter

import (
	"github.com/julienschmidt/httprouter/internal/pattern"
	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// This file adds routes to the radix tree.

// slot returns the place below n for a route with the given pattern, adding
// nodes as needed. It adds none if the place is taken.
func (n *node) slot(path string, p pattern.Pattern) **route {
	at, end := 0, 0 // path[at:end] is text that has yet to be followed
	for i := range p {
		s := &p[i]
		textEnd := end + len("/") + len(s.Text)
		end += int(s.Width)
		switch s.Kind {
		case pattern.Text:
		case pattern.CatchAll:
			return &n.followText(path[at:textEnd]).makeFork().catchAll
		default:
			n, at = n.followText(path[at:textEnd]).followParam(s.Constraint), end
		}
	}
	return &n.followText(path[at:]).route
}

func (n *node) followText(text string) *node {
	for text != "" {
		child := n.child(text[0])
		if child == nil {
			child = n.addChild(text)
		}
		shared := sharedPrefixLen(text, child.text)
		if shared < len(child.text) {
			child.split(shared)
		}
		n, text = n.addWeight(child), text[shared:]
	}
	return n
}

func (n *node) addChild(text string) *node {
	if n.param != nil {
		n.makeFork()
	}
	n.children = append(n.children, node{})
	child := &n.children[len(n.children)-1]
	child.setText(text)
	return child
}

// split leaves n the first bytes of its text, and moves all else to a child.
func (n *node) split(at int) {
	// Room for two, as a sibling usually follows.
	*n = node{children: append(make([]node, 0, 2), *n), weight: n.weight}
	tail := &n.children[0]
	n.setText(tail.text[:at])
	tail.setText(tail.text[at:])
}

func (n *node) setText(text string) {
	n.text, n.head = text, urlpath.WordAt(text, 0, urlpath.LastWord(text))
	n.mask = 1<<(8*min(len(text), urlpath.WordSize)) - 1
}

// addWeight counts one more route below child, and returns where that moves it.
func (n *node) addWeight(child *node) *node {
	child.weight++
	for i := 0; &n.children[i] != child; i++ {
		if lighter := &n.children[i]; lighter.weight < child.weight {
			*lighter, *child = *child, *lighter
			return lighter
		}
	}
	return child
}

func (n *node) followParam(c *pattern.Constraint) *node {
	if c != nil {
		return n.makeFork().followRegexp(c)
	}
	if n.children != nil {
		n.makeFork()
	}
	if n.param == nil {
		n.param = new(node)
	}
	return n.param
}

func (n *node) makeFork() *fork {
	if n.fork == nil {
		n.fork = new(fork)
	}
	return n.fork
}

func (f *fork) followRegexp(c *pattern.Constraint) *node {
	for _, edge := range f.regexps {
		if edge.constraint.Equal(c) {
			return &edge.node
		}
	}
	edge := &regexpEdge{constraint: c}
	f.regexps = append(f.regexps, edge)
	return &edge.node
}

func sharedPrefixLen(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
