package httprouter

import (
	"math/bits"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// A staticIndex finds a route without Params in one step. Such a route wins
// whenever it matches, so the tree need not be asked.
//
// It is a hash table of its own, which is quicker than a map for short keys.
// Clients cannot add keys, so the hash can be weak and needs no seed.
type staticIndex struct {
	lengths uint64 // bit n is set if some path has a length of n modulo 64
	slots   []*route
	count   int
}

// mayHave spares most paths of other routes the hashing.
func (s *staticIndex) mayHave(path string) bool { return s.lengths>>(uint(len(path))%64)&1 != 0 }

// slot returns the place of path's route, or the empty one where it would be.
func (s *staticIndex) slot(path string) **route {
	hash := urlpath.LastWord(path) + uint64(len(path))
	for rest := path; len(rest) > urlpath.WordSize; rest = rest[urlpath.WordSize:] {
		hash = bits.RotateLeft64(hash, 13) ^ urlpath.Word(rest, 0)
	}
	for i := scatter(hash, len(s.slots)); ; i = (i + 1) & (len(s.slots) - 1) {
		if slot := &s.slots[i]; *slot == nil || (*slot).path == path {
			return slot
		}
	}
}

// scatter turns a weak hash into an index below n.
func scatter(hash uint64, n int) int {
	i, _ := bits.Mul64(hash*goldenRatio, uint64(n))
	return int(i)
}

const goldenRatio = 0x9e3779b97f4a7c15 // its fraction, times 2^64

func (s *staticIndex) add(rt *route) {
	if s.count++; 4*s.count > len(s.slots) {
		old := s.slots
		s.slots = make([]*route, max(8, 2*len(old)))
		for _, kept := range old {
			if kept != nil {
				*s.slot(kept.path) = kept
			}
		}
	}
	*s.slot(rt.path) = rt
	s.lengths |= 1 << (uint(len(rt.path)) % 64)
}
