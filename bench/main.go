// Bench times this router beside upstream and others, in one binary and in
// interleaved rounds, and prints the results as Markdown.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
	"runtime"
	"time"
)

type options struct {
	files  []string
	only   *regexp.Regexp
	rounds int
	slice  time.Duration
	chart  string
}

func main() {
	log.SetFlags(0)
	o := options{only: regexp.MustCompile("")}
	flag.Func("routes", "measure the table in `FILE`, with METHOD /path or METHOD /template /target on each line; may be repeated", func(file string) error {
		o.files = append(o.files, file)
		return nil
	})
	flag.Func("only", "run only the workloads whose names match `REGEXP`", func(expr string) (err error) {
		o.only, err = regexp.Compile(expr)
		return err
	})
	flag.IntVar(&o.rounds, "rounds", 21, "how many times each router is timed")
	flag.DurationVar(&o.slice, "slice", 30*time.Millisecond, "how long each router runs in a round")
	flag.StringVar(&o.chart, "chart", "", "draw our time over the peers' as SVG in `FILE`")
	flag.Parse()
	if err := run(o, os.Stdout, os.Stderr); err != nil {
		log.Fatal(err)
	}
}

func run(o options, out, progress io.Writer) error {
	if o.rounds < 1 || o.slice <= 0 {
		return errors.New("-rounds and -slice must be positive")
	}
	tables, err := loadTables(o.files)
	if err != nil {
		return err
	}
	var details report
	var judged []verdict
	workloads := allWorkloads(tables)
	for i, w := range workloads {
		if !o.only.MatchString(w.name) {
			continue
		}
		fmt.Fprintf(progress, "%d of %d: %s\n", i+1, len(workloads), w.name)
		results, err := measure(w, o.rounds, o.slice)
		if err != nil {
			return err
		}
		details.workload(w, results)
		judged = append(judged, verdicts(w, results)...)
	}
	if o.only.MatchString("heap held") {
		details.heap(tables[0].forEveryone())
	}
	if o.only.MatchString("loopback HTTP") {
		if err := details.loopback(tables[0].forEveryone(), (o.rounds+2)/3, 15*o.slice, progress); err != nil {
			return err
		}
	}
	if details.Len() == 0 {
		return fmt.Errorf("no workload matches %q", o.only)
	}

	var summary report
	fmt.Fprintf(&summary, "%s, %s/%s, %d cores. %d rounds of %v.\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), o.rounds, o.slice)
	summary.targets(judged)
	if _, err := io.WriteString(out, summary.String()+details.String()); err != nil || o.chart == "" {
		return err
	}
	return os.WriteFile(o.chart, []byte(chart(judged)), 0o644)
}
