package pattern

import (
	"slices"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Short returns p for a ** that takes no segment, or nil if p has no **:
//
//	/v1/{name=docs/**}:get   becomes   /v1/{name=docs}:get
//	/v1/{name=**}/items      becomes   /v1/items
func (p Pattern) Short() Pattern {
	at := p.indexDoubleStar()
	if at < 0 {
		return nil
	}
	short, verb := slices.Concat(p[:at], p[at+1:]), p[at].After
	switch {
	case at > 0:
		short[at-1].endWith(verb)
	case verb != "" || len(short) == 0:
		short = slices.Insert(short, 0, Segment{Text: verb, template: true})
	}
	short[0].respelled = true // as it was never written
	return short
}

func (p Pattern) indexDoubleStar() int {
	return slices.IndexFunc(p, func(s Segment) bool { return s.doubleStar })
}

// LostInShort returns the name of a {name=**}, which p's Short lacks, and its place among
// p's named values. If the ** has other segments in its braces, the name is "".
func (p Pattern) LostInShort() (name string, place int) {
	at := p.indexDoubleStar()
	if at > 0 && p[at-1].Part == JoinsNext {
		return "", 0
	}
	return p[at].Name, p[:at].CountNamed()
}

// endWith makes s the last segment of its name, with text after that.
func (s *Segment) endWith(text string) {
	if s.Part == JoinsNext {
		s.Part = EndsName
	}
	switch {
	case text == "":
	case s.Kind == Text:
		s.Text, s.After, s.respelled = s.Text+text, s.After+text, true
	default:
		longer := s.with(ending{text: text})
		s.Kind, s.Wildcard, s.several, s.NonEmpty = Param, longer.Wildcard, longer.several, false
	}
}

// Gap returns what to put into a path that p's Short matches, so that the ** takes a segment.
func (p Pattern) Gap(path urlpath.Path) urlpath.Gap {
	at := p.indexDoubleStar()
	end := withoutLastSegments(path.Cuts, len(p)-at-1) - len(p[at].After)
	if at == 0 && end > 0 { // the path starts with the slash of the **, and any verb
		return urlpath.Gap{Text: "*", FromEnd: path.Len() - end}
	}
	return urlpath.Gap{Text: "/*", FromEnd: path.Len() - end}
}
