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
			add(urlpath.Of("/" + p[i].Text))
		}
		for _, w := range p[i].Wildcards() {
			value := values[len(bounds)]
			bounds = append(bounds, Bounds{length, length + value.Len()})
			add(value)
			add(urlpath.Of(w.After))
		}
	}
	return urlpath.Join(parts...), bounds
}

// Fill returns the path that has the given values, one for each wildcard. A slash
// in a parameter's value is text, if textSlashes allows it at all. If p would not
// take the values back from that path, misfit is the index of one that is to
// blame; otherwise it is -1.
func (p Pattern) Fill(values []string, textSlashes bool) (_ urlpath.Path, misfit int) {
	var parts []urlpath.Path
	first := 0
	for i := range p {
		own := make([]urlpath.Path, len(p[i].Wildcards()))
		for j := range own {
			if own[j] = urlpath.Of(values[first+j]); p[i].Kind == Param && textSlashes {
				own[j] = urlpath.Segment(values[first+j])
			}
		}
		part, want := p[i : i+1].write(own)
		alone, probe := p[i:i+1], part
		if i < len(p)-1 { // which lets a value be empty
			alone, probe = Pattern{p[i], {}}, urlpath.Join(part, urlpath.Of("/"))
		}
		got, ok := alone.Locate(nil, probe, 0, Exact)
		if !ok || !slices.Equal(got, want) || !strings.HasPrefix(part.Cuts, "/") {
			return urlpath.Path{}, first + p[i].blame(own)
		}
		parts, first = append(parts, part), first+len(own)
	}
	return urlpath.Join(parts...), -1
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
