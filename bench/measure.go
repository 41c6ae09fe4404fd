package main

import (
	"fmt"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"time"
)

// A result is what was measured of one entry, for each operation.
type result struct {
	contender
	err           error     // why it was not measured
	nanos         []float64 // one for each round
	bytes, allocs float64
}

// measure times a workload's entries in turn, for one slice in each round, so
// that a slow spell of the machine falls on all of them.
func measure(w workload, rounds int, slice time.Duration) ([]result, error) {
	results := make([]result, len(w.entries))
	runs, passes := make([]func(int), len(w.entries)), make([]int, len(w.entries))
	for i, e := range w.entries {
		results[i].contender = e.contender
		if runs[i], results[i].err = e.prepare(); results[i].err == nil {
			if passes[i] = 1; !w.startUp {
				passes[i] = passesIn(slice, runs[i])
			}
		} else if e.isOurs() {
			return nil, fmt.Errorf("%s: %s: %w", w.name, e.name, results[i].err)
		}
	}
	for round := range rounds {
		for turn := range w.entries {
			i := (round + turn) % len(w.entries)
			r := &results[i]
			if r.err != nil {
				continue
			}
			if reset := w.entries[i].reset; reset != nil {
				reset()
			}
			var before, after runtime.MemStats
			if w.startUp {
				debug.FreeOSMemory()
			} else {
				runtime.GC() // so that none pays for another's garbage
			}
			runtime.ReadMemStats(&before)
			took := timed(runs[i], passes[i])
			runtime.ReadMemStats(&after)

			ops := float64(passes[i] * w.entries[i].ops)
			r.nanos = append(r.nanos, float64(took)/ops)
			r.bytes += float64(after.TotalAlloc-before.TotalAlloc) / ops / float64(rounds)
			r.allocs += float64(after.Mallocs-before.Mallocs) / ops / float64(rounds)
		}
	}
	return results, nil
}

func timed(run func(int), passes int) time.Duration {
	start := time.Now()
	run(passes)
	return time.Since(start)
}

func passesIn(slice time.Duration, run func(int)) int {
	for n := 1; ; n *= 2 {
		if took := timed(run, n); took > slice/4 {
			return max(1, int(time.Duration(n)*slice/took))
		}
	}
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1)+0.5)]
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// spread is half the range of the middle half, as a percentage of the median.
func spread(values []float64) float64 {
	return 50 * (quantile(values, 0.75) - quantile(values, 0.25)) / median(values)
}

// ratio is the median, over the rounds, of one entry's time over another's.
func ratio(results []result, name, over string) (r float64, ok bool) {
	nanos := map[string][]float64{}
	for _, r := range results {
		nanos[r.name] = r.nanos
	}
	if nanos[name] == nil || nanos[over] == nil {
		return 0, false
	}
	ratios := make([]float64, len(nanos[name]))
	for i := range ratios {
		ratios[i] = nanos[name][i] / nanos[over][i]
	}
	return median(ratios), true
}

// heapHeld returns the live bytes of a router that has served each call once.
func heapHeld(c contender, a app) (int64, error) {
	const copies = 20 // to drown out the runtime's own
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	routers, before := make([]http.Handler, copies), live()
	for i := range routers {
		var err error
		if routers[i], err = checked(c.build, a); err != nil {
			return 0, err
		}
	}
	defer runtime.KeepAlive(routers)
	return (live() - before) / copies, nil
}
