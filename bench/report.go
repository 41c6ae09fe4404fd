package main

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// A verdict is a target and what was measured for it.
type verdict struct {
	workload string
	target
	ratio float64
}

func (v verdict) met() bool { return v.ratio <= v.limit }

// verdicts judges a workload's targets.
func verdicts(w workload, results []result) (all []verdict) {
	for _, t := range w.targets {
		if r, ok := ratio(results, t.ours, t.peer); ok {
			all = append(all, verdict{w.name, t, r})
		}
	}
	closest := verdict{workload: w.name, target: w.fastest}
	for _, peer := range results {
		if r, ok := ratio(results, w.fastest.ours, peer.name); ok && !peer.isOurs() && r > closest.ratio {
			closest.peer, closest.ratio = peer.name, r
		}
	}
	if closest.peer != "" {
		closest.peer += ", the fastest peer"
		all = append(all, closest)
	}
	return all
}

// A report is Markdown in the making.
type report struct{ strings.Builder }

func (r *report) table(title string, columns ...string) {
	fmt.Fprintf(r, "### %s\n\n", title)
	r.row(columns...)
	r.WriteString(strings.Repeat("|---", len(columns)) + "|\n")
}

var cellEscaper = strings.NewReplacer("|", `\|`, "\n", " ", "<", "&lt;")

func (r *report) row(cells ...string) {
	for _, cell := range cells {
		r.WriteString("| " + cellEscaper.Replace(cell) + " ")
	}
	r.WriteString("|\n")
}

func (r *report) end() { r.WriteString("\n") }

func (r *report) targets(all []verdict) {
	r.table("Targets", "workload", "time of", "over", "ratio", "target", "")
	for _, v := range all {
		r.row(v.workload, v.ours, v.peer, fmt.Sprintf("%.2f", v.ratio), fmt.Sprint(v.limit), map[bool]string{true: "met", false: "**missed**"}[v.met()])
	}
	r.end()
}

func (r *report) workload(w workload, results []result) {
	r.table(w.name, "router", "Params may be kept", "median", "spread", "over "+w.base, "bytes", "allocations")
	for _, res := range results {
		if res.err != nil {
			r.row(res.name, "", res.err.Error(), "", "", "", "")
			continue
		}
		over := "-"
		if value, ok := ratio(results, res.name, w.base); ok {
			over = fmt.Sprintf("%.2f", value)
		}
		r.row(res.name, map[bool]string{true: "yes", false: "no"}[res.keeps], formatNanos(median(res.nanos)),
			fmt.Sprintf("±%.0f%%", spread(res.nanos)), over, fmt.Sprintf("%.0f", res.bytes), fmt.Sprintf("%.2f", res.allocs))
	}
	r.end()
}

func formatNanos(ns float64) string {
	if ns >= 1e6 {
		return fmt.Sprintf("%.1f ms", ns/1e6)
	}
	return fmt.Sprintf("%.1f ns", ns)
}

func (r *report) heap(t table) {
	r.table(t.name+", heap held", "router", "no middleware", "three rules")
	for _, c := range append([]contender{ours}, peers...) {
		cells := []string{c.name}
		for _, a := range []app{t.app(), t.appWithRules()} {
			if bytes, err := heapHeld(c, a); err != nil {
				cells = append(cells, err.Error())
			} else {
				cells = append(cells, fmt.Sprintf("%d KiB", bytes/1024))
			}
		}
		r.row(cells...)
	}
	r.end()
}

func (r *report) loopback(t table, rounds int, d time.Duration, progress io.Writer) error {
	a, contenders := t.appWithRules(), []contender{ours, oursReuse, newMaster, oldRelease}
	rates, tails := make([][]float64, len(contenders)), make([][]float64, len(contenders))
	for round := range rounds {
		fmt.Fprintf(progress, "loopback HTTP, round %d of %d\n", round+1, rounds)
		for turn := range contenders {
			i := (round + turn) % len(contenders)
			h, err := checked(contenders[i].build, a)
			if err != nil {
				continue // the workloads' tables say why
			}
			rate, p99, err := load(h, a.calls, d)
			if err != nil {
				return err
			}
			rates[i], tails[i] = append(rates[i], rate), append(tails[i], float64(p99))
		}
	}
	r.table(t.name+", three rules, over loopback HTTP", "router", "requests a second", "spread", "p99 latency")
	for i, c := range contenders {
		if rates[i] != nil {
			r.row(c.name, fmt.Sprintf("%.0f", median(rates[i])), fmt.Sprintf("±%.0f%%", spread(rates[i])), fmt.Sprintf("%.0f µs", median(tails[i])/1e3))
		}
	}
	r.end()
	return nil
}
