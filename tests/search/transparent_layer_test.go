package search

import (
	"slices"
	"strings"
	"testing"
)

// Putting in a layer that does nothing, or writing a layer in another way, changes
// nothing that the handle or other middleware see.
func TestALayerIsTransparent(t *testing.T) {
	search{focus: focus{edited: true}, judge: judgeLayers, count: 1200}.run(t)
}

func judgeLayers(s setup) *fault {
	layered, bare := build(s.parts), build(withPlainLayers(s.parts))
	for _, r := range s.requests {
		got, want := sendDetailed(layered, r), sendDetailed(bare, r)
		if f := differentFact(r, got, want); f != nil {
			return f
		}
		if !got.equal(want) {
			return faultf("a layer changes what runs, or the response", "%v gives %v\nand with plain layers %v", r, got, want)
		}
	}
	return nil
}

// withPlainLayers drops the layers that do nothing, and writes the others as plain
// Middleware, which passes a request on as net/http does.
func withPlainLayers(parts []part) []part {
	// A rule's pattern and exceptions decide whether a wrapped Router may ignore a slash, or let a ** take no segment.
	rulesMatter := slices.ContainsFunc(parts, func(p part) bool { return p.call == mountWrapped }) &&
		slices.ContainsFunc(parts, func(p part) bool {
			return p.field == "IgnoreTrailingSlash" || p.isRoute() && strings.Contains(p.path(), "**")
		})
	return mapped(parts, func(p part) part {
		p.layers = filtered(p.layers, func(l layer) bool { return l.watches || l.copies })
		for i := range p.layers {
			p.layers[i].kind = plain
		}
		if rulesMatter && p.isRule() && len(p.layers) == 0 {
			p.layers = []layer{{kind: plain}}
		}
		return p
	})
}

func sendDetailed(sys *system, r request) *trace {
	return (&trace{isDetailed: true}).record(sys.entry, r)
}

func differentFact(r request, got, want *trace) *fault {
	if !slices.EqualFunc(got.events, want.events, func(a, b event) bool { return a.place == b.place }) {
		return nil
	}
	for i, e := range got.events {
		for j, seen := range e.facts {
			if wanted := want.events[i].facts[j]; seen != wanted && !isNotHandedBack(r, e, seen) {
				return faultf("a layer changes the "+seen.name+" that is seen "+e.moment.side(),
					"%v sees %q, and with plain layers %q", e.place, seen.value, wanted.value)
			}
		}
	}
	return nil
}

func (m moment) side() string {
	if m == afterNext {
		return "further out"
	}
	return "further in"
}

// isNotHandedBack reports whether the manual says that middleware may miss the fact.
func isNotHandedBack(r request, e event, seen fact) bool {
	return e.moment == afterNext && seen.name == "Form" && !r.hasBody
}
