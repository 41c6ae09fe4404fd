// Package search looks for set-ups in which the router breaks a promise.
//
// One generator makes a set-up from a seed, and each promise has a judge that uses
// only the public API. A failure prints its seed and the smallest set-up that still fails.
//
//	go test ./tests/search                                  a few seconds, the same seeds each time
//	go test ./tests/search -v -timeout 0 -search 20m        20 minutes, shared among the searches
//	go test ./tests/search -run TestNoWayRound -seed 1234   starts at a seed that has failed
package search

import (
	"flag"
	"fmt"
	"runtime/debug"
	"sync"
	"testing"
	"time"
)

var (
	searchTime = flag.Duration("search", 0, "how long the searches run in all, in place of a fixed number of set-ups")
	firstSeed  = flag.Uint64("seed", 1, "the seed of the first set-up")
)

// quickLimit ends a search that is slow to reach its count, as under the race detector.
const quickLimit = 3500 * time.Millisecond

func TestMain(m *testing.M) {
	// With so small a heap, the collector would take most of the time.
	debug.SetGCPercent(800)
	m.Run()
}

// A fault is a broken promise.
type fault struct {
	kind   string // stays the same while the set-up shrinks
	detail string
}

func faultf(kind, format string, args ...any) *fault {
	return &fault{kind, fmt.Sprintf(format, args...)}
}

// A search gives set-ups to the judge of one promise.
type search struct {
	focus focus
	judge func(setup) *fault
	count int // of set-ups, without -search
}

// run reports the first fault of each kind, so that a common one does not hide a rare one.
func (s search) run(t *testing.T) {
	limit := takeTurn(t)
	end := time.Now().Add(limit)
	reported := map[string]bool{}
	ran := 0
	for ; s.wantsMore(ran) && time.Now().Before(end); ran++ {
		seed := *firstSeed + uint64(ran)
		generated := generate(seed, s.focus)
		found := s.verdict(generated)
		if found == nil || reported[found.kind] {
			continue
		}
		reported[found.kind] = true
		began := time.Now()
		smallest, found := shrink(generated, found, s.verdict)
		t.Errorf("%s (set-up %d, -seed %d)\n%v\n%s", found.kind, ran+1, seed, smallest, found.detail)
		if *searchTime == 0 { // so that shrinking does not cost the later seeds their turn
			end = end.Add(time.Since(began))
		}
	}
	t.Logf("%d set-ups from seed %d", ran, *firstSeed)
}

func (s search) wantsMore(ran int) bool {
	switch {
	case *searchTime > 0:
		return true
	case testing.Short():
		return ran < s.count/100
	}
	return ran < s.count
}

// verdict is the judge's, or a fault if the set-up panics.
func (s search) verdict(given setup) (found *fault) {
	defer func() {
		if cause := recover(); cause != nil {
			found = faultf("a panic", "%v\n%s", cause, debug.Stack())
		}
	}()
	return s.judge(given)
}

var (
	turn    sync.Mutex
	picked  = map[string]bool{} // the searches that -run has picked
	started = time.Now()
)

// takeTurn waits until t is the only search that runs, and returns how long it may.
func takeTurn(t *testing.T) time.Duration {
	picked[t.Name()] = true
	t.Parallel() // returns once every test has got this far
	turn.Lock()
	t.Cleanup(turn.Unlock)
	if *searchTime == 0 {
		return quickLimit
	}
	total := *searchTime
	if deadline, ok := t.Deadline(); ok {
		if room := deadline.Sub(started) * 9 / 10; room < total {
			t.Logf("-search is cut to %v: add -timeout 0 for all of it", room.Round(time.Second))
			total = room
		}
	}
	return total / time.Duration(len(picked))
}
