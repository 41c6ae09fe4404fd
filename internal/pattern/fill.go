package pattern

import (
	"slices"
	"strings"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// write returns p with a value in the place of each wildcard, and their bounds.
func (p Pattern) write(values []urlpath.Path) (urlpath.Path, []Bounds) {
	var parts []urlpath.Path
	var bounds []Bounds
	length := 0
	add := func(part urlpath.Path) { parts, length = append(parts, part), length+part.Len() }
	for i := range p {
		if !p[i].KeepsSlash {
			add(urlpath.Of("/"))
			add(urlpath.Segment(p[i].Text))
		}
		for _, w := range p[i].Wildcards() {
			value := values[len(bounds)]
			bounds = append(bounds, Bounds{length, length + value.Len()})
			add(value)
			add(urlpath.Segment(w.After))
		}
	}
	return urlpath.Join(parts...), bounds
}

// Fill returns the path that has the given values, one for each of its Names. A
// slash in a parameter's value is text, if textSlashes allows it at all. If p would
// not take the values back from that path, misfit is the index of one that is to
// blame; otherwise it is -1.
func (p Pattern) Fill(values []string, textSlashes bool) (_ urlpath.Path, misfit int) {
	var parts []urlpath.Path
	for first := 0; len(p) > 0; {
		n := 1 + slices.IndexFunc(p, func(s Segment) bool { return s.Part != JoinsNext })
		var part urlpath.Path
		if p[0].Part == Alone {
			part, misfit = p[:n].fillAlone(values[first:], textSlashes, n < len(p))
		} else {
			part, misfit = p[:n].fillJoined(values[first], textSlashes)
		}
		if misfit >= 0 {
			return urlpath.Path{}, first + misfit
		}
		parts, first, p = append(parts, part), first+len(p[:n].Names()), p[n:]
	}
	return urlpath.Join(parts...), -1
}

// fillAlone is Fill for one segment. more says whether others follow it.
func (p Pattern) fillAlone(values []string, textSlashes, more bool) (_ urlpath.Path, misfit int) {
	own := make([]urlpath.Path, len(p[0].Wildcards()))
	for i := range own {
		if own[i] = urlpath.Of(values[i]); p[0].Kind == Param && textSlashes {
			own[i] = urlpath.Segment(values[i])
		}
	}
	part, want := p.write(own)
	probe := part
	if more { // which lets a value be empty
		p, probe = Pattern{p[0], {}}, urlpath.Join(part, urlpath.Of("/"))
	}
	got, ok := p.Locate(nil, probe, 0, Exact)
	if !ok || !slices.Equal(got, want) || !strings.HasPrefix(part.Cuts, "/") || p[0].NonEmpty && !urlpath.IsClean(part.Cuts) {
		return part, p[0].blame(own)
	}
	return part, -1
}

// fillJoined is Fill for the segments of one {name=a/*}. Each slash of its value
// separates, and a %2F is a slash that is text.
func (p Pattern) fillJoined(value string, textSlashes bool) (_ urlpath.Path, misfit int) {
	part := urlpath.Of("/" + value)
	if textSlashes {
		part = urlpath.Path{Text: strings.ReplaceAll(part.Text, "%2F", "/"), Cuts: strings.ReplaceAll(part.Cuts, "%2F", urlpath.TextSlash)}
	}
	part = urlpath.Join(part, urlpath.Segment(p[len(p)-1].After))
	if !p.Matches(part) || !urlpath.IsClean(part.Cuts) {
		return part, 0
	}
	return part, -1
}

// blame returns the index of the first value that is wrong by itself, or else 0.
func (s *Segment) blame(values []urlpath.Path) int {
	for i, w := range s.Wildcards() {
		if v := values[i]; v.Len() == 0 || strings.Contains(v.Cuts, "/") || !w.Constraint.allows(v.Text) {
			return i
		}
	}
	return 0
}

// Respell returns a path that p matches in some case, with p's own text in it.
// For any other it returns the empty path.
func (p Pattern) Respell(path urlpath.Path) urlpath.Path {
	found, ok := p.Locate(nil, path, 0, AnyCase)
	if !ok {
		return urlpath.Path{}
	}
	values := make([]urlpath.Path, len(found))
	for i, b := range found {
		values[i] = path.Slice(b.Start, b.End)
	}
	path, _ = p.write(values)
	return path
}

// Sample returns a path that p matches, unless a regexp refuses it.
func (p Pattern) Sample() string {
	var path strings.Builder
	for i := range p {
		path.WriteString("/" + p[i].Text)
		for _, w := range p[i].Wildcards() {
			path.WriteString("0" + w.After)
		}
	}
	return path.String()
}
