package pattern

import "slices"

// Short returns p for a ** that takes no segment, or nil if p has no **:
//
//	/v1/{name=docs/**}:get   becomes   /v1/{name=docs}:get
//	/v1/{name=**}/items      becomes   /v1/items
//
// In the second, a name is left with no segment. empty is then its place among the
// named values of p, and otherwise -1.
func (p Pattern) Short() (short Pattern, empty int) {
	at := slices.IndexFunc(p, func(s Segment) bool { return s.doubleStar })
	if at < 0 {
		return nil, -1
	}
	short, empty = slices.Concat(p[:at], p[at+1:]), -1
	if at == 0 || p[at-1].Part != JoinsNext {
		empty = p[:at].CountNamed()
	}
	verb := p[at].After
	switch {
	case at > 0:
		short[at-1].endWith(verb)
	case verb != "" || len(short) == 0:
		short = slices.Insert(short, 0, Segment{Text: verb, template: true})
	}
	short[0].respelled = true // as it was never written
	return short, empty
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
