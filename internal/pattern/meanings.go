package pattern

// This file lists what else the author of a rule may have meant. A rule that
// covers too much shows at once, and one that covers too little does not.

import (
	"slices"
	"strings"
)

// Meanings returns the patterns that a rule's path may stand for besides the one
// that Parse gives: with its braces read as a template's, and with its escapes
// decoded or not, a %2F as text or as a separator. Each passes CheckPrefix, and no
// two have one shape. An empty one, as for /{$}, covers every path.
func Meanings(path string, templates bool, prefix Pattern) (all []Pattern) {
	hasBraces, hasEscapes := strings.Contains(path, "{"), strings.Contains(path, "%")
	if !hasBraces && !hasEscapes {
		return nil
	}
	path = strings.TrimSuffix(path, "/")
	written, err := Parse(nil, path, templates, prefix)
	add := func(r parser, path string, prefix Pattern) {
		p, ok := r.parseRule(path, prefix)
		if ok && (err != nil || !p.SameShape(written.WithoutEndMark())) && !slices.ContainsFunc(all, p.SameShape) {
			all = append(all, p)
		}
	}
	tries := []func(string) bool{nil}
	if hasBraces {
		tries = append(tries,
			func(segment string) bool { return strings.Contains(segment, "{") }, // /v:n/{id}
			func(string) bool { return true })                                   // /{id}/items:batchGet
	}
	for _, try := range tries {
		add(parser{templates: templates, tryTemplate: try}, path, prefix)
		if hasEscapes {
			decoding := parser{templates: templates, tryTemplate: try, decodesAll: true}
			add(parser{templates: templates, tryTemplate: try, keepsAll: true}, path, prefix)
			add(decoding, path, prefix)
			split, splitPrefix := withSeparators(path, prefix)
			add(decoding, strings.TrimSuffix(split, "/"), splitPrefix)
		}
	}
	return all
}

// AllowEmptyParams lets the * of a rule's {name=a/*} cover an empty segment, as any
// other parameter does, since a route may serve one.
func (p Pattern) AllowEmptyParams() {
	for i := range p {
		p[i].NonEmpty = p[i].NonEmpty && p[i].Kind != Param
	}
}

// parseRule takes a wildcard for several segments before the end, which a rule
// may not have, for all the rest.
func (r *parser) parseRule(path string, prefix Pattern) (_ Pattern, ok bool) {
	p, err := r.parse(nil, path, prefix)
	if err != nil {
		return nil, false
	}
	if at := p.index(Span); at >= 0 {
		p = p[:at+1]
		p[at].Kind, p[at].After, p[at].NonEmpty = CatchAll, "", true
	}
	return p.WithoutEndMark(), p.CheckPrefix() == nil
}

// withSeparators returns path with a slash for each %2F, and its prefix with Widths to match.
func withSeparators(path string, prefix Pattern) (string, Pattern) {
	separate := func(text string) string {
		return strings.ReplaceAll(strings.ReplaceAll(text, "%2F", "/"), "%2f", "/")
	}
	prefix, rest := slices.Clone(prefix), path
	for i := range prefix {
		width := min(int(prefix[i].Width), len(rest))
		prefix[i].Width, rest = int32(len(separate(rest[:width]))), rest[width:]
	}
	return separate(path), prefix
}
