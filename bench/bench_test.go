package main

import (
	"encoding/xml"
	"flag"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

var routesFlag = flag.String("routes", "", "benchmark the table in this file")

func mustLoad(tb testing.TB, files ...string) []table {
	tables, err := loadTables(files)
	if err != nil {
		tb.Fatal(err)
	}
	return tables
}

// Benchmark runs the command's workloads. An op is one pass over a table, and
// ns/request is the figure that the command prints.
func Benchmark(b *testing.B) {
	var files []string
	if *routesFlag != "" {
		files = append(files, *routesFlag)
	}
	for _, w := range allWorkloads(mustLoad(b, files...)) {
		for _, e := range w.entries {
			b.Run(strings.NewReplacer(",", "", "/", "").Replace(w.name)+"/"+strings.ReplaceAll(e.name, ",", ""), func(b *testing.B) {
				run, err := e.prepare()
				if err != nil {
					b.Skip(err)
				}
				b.ReportAllocs()
				b.ResetTimer()
				if e.reset == nil {
					run(b.N)
				}
				for i := 0; e.reset != nil && i < b.N; i++ {
					b.StopTimer()
					e.reset()
					b.StartTimer()
					run(1)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*e.ops), "ns/request")
			})
		}
	}
}

func TestEveryRouterPassesTheCheckInEveryWorkload(t *testing.T) {
	for _, w := range allWorkloads(mustLoad(t)) {
		names := map[string]bool{}
		for _, e := range w.entries {
			names[e.name] = true
			// Some peers cannot serve routes that overlap, which the report then says.
			if _, err := e.prepare(); err != nil && (e.isOurs() || !strings.Contains(w.name, "peers can write")) {
				t.Errorf("%s: %s: %v", w.name, e.name, err)
			}
		}
		for _, target := range w.targets {
			if !names[target.ours] || !names[target.peer] {
				t.Errorf("%s: %+v names no entry", w.name, target)
			}
		}
	}
}

func TestTheCheckCatchesAWrongRouter(t *testing.T) {
	for fault, change := range map[string]func(*app){
		"skips middleware": func(a *app) { a.rules = false },
		"mixes up routes":  func(a *app) { a.routes = slices.Concat(a.routes[1:], a.routes[:1]) },
		"refuses":          func(a *app) { a.routes = slices.Concat(a.routes, a.routes) },
	} {
		wrong := func(a app, p *probe) http.Handler {
			change(&a)
			return buildOurs(a, p)
		}
		if _, err := checked(wrong, mustLoad(t)[0].appWithRules()); err == nil {
			t.Errorf("a router that %s passed", fault)
		}
	}
}

func TestTheCheckCatchesWorkLeftOutOfAPost(t *testing.T) {
	a := mustLoad(t)[0].app().posting()
	if _, err := checked(func(a app, p *probe) http.Handler { return buildOurs(app{routes: a.routes}, p) }, a); err == nil {
		t.Error("a router that does not decode passed")
	}
	a.deadline = true
	if _, err := checked(buildOurs, a); err == nil {
		t.Error("a router that sets no deadline passed")
	}
}

func TestEveryReplayedRequestHasItsWholeBody(t *testing.T) {
	calls, whole := mustLoad(t)[0].app().posting().calls, 0
	replay(http.HandlerFunc(func(_ http.ResponseWriter, req *http.Request) {
		if got, err := io.ReadAll(req.Body); err == nil && string(got) == orderJSON && req.ContentLength == int64(len(got)) {
			whole++
		}
		req.Body = http.NoBody
	}), calls)(3)
	if whole == 0 || whole != 3*len(calls) {
		t.Errorf("%d of %d requests had their body", whole, 3*len(calls))
	}
}

func TestTheCommandMeasuresAUsersTable(t *testing.T) {
	file, svg := filepath.Join(t.TempDir(), "a&b.txt"), filepath.Join(t.TempDir(), "chart.svg")
	if err := os.WriteFile(file, []byte("\ufeff# overlapping\r\nGET /u/:id\r\nGET /u/new\r\n\r\nPUT /f/*path\r\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	o := options{files: []string{file}, only: regexp.MustCompile("a&b|heap|loopback"), rounds: 1, slice: time.Millisecond, chart: svg}
	if err := run(o, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"### Targets", "| ours | yes |", "| upstream master |  | refuses the table", "KiB", "µs"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
	drawn, _ := os.ReadFile(svg)
	if err := xml.Unmarshal(drawn, new(struct{})); err != nil {
		t.Errorf("the chart is not XML: %v", err)
	}
}

func TestBadTablesAreRefusedByLine(t *testing.T) {
	for text, want := range map[string]string{"GET /a\n/b": "t:2:", "GET a": "t:1:", "GET /:n([0-9])": "regexp", "# only": "no routes",
		"GET /a\nGET /{b} /b": "t:2:", "GET /{a} /%zz": "as it is sent",
	} {
		if _, err := parseTable("t", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
