package pattern

import (
	"strings"
	"unicode/utf8"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// Respell returns a path that p matches in some case, with p's own text in it.
func (p Pattern) Respell(path string) string {
	var out strings.Builder
	out.Grow(len(path))
	for i := range p {
		if p[i].Kind == CatchAll {
			break
		}
		var value string
		value, path = urlpath.NextSegment(path)
		for range p[i].Text { // by runes: a letter's cases can differ in length
			_, size := utf8.DecodeRuneInString(value)
			value = value[size:]
		}
		out.WriteByte('/')
		out.WriteString(p[i].Text)
		out.WriteString(value)
	}
	out.WriteString(path)
	return out.String()
}

// Sample returns a path that p matches, unless a regexp refuses it.
func (p Pattern) Sample() string {
	var path strings.Builder
	for _, s := range p {
		path.WriteString("/" + s.Text)
		if s.Kind != Text {
			path.WriteString("0")
		}
	}
	return path.String()
}
