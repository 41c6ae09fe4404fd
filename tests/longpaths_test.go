//go:build !race

package tests

import (
	"fmt"
	"maps"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// justUnderTheLimit leaves room for a path's start and tail within 16 KiB.
const justUnderTheLimit = 16<<10 - 128

// longPaths returns hostile paths of about size bytes.
func longPaths(size int) map[string]string {
	return map[string]string{
		"one segment":     "/" + strings.Repeat("a", size),
		"many segments":   strings.Repeat("/a", size/2),
		"dot-dots":        strings.Repeat("/..", size/3),
		"in and out":      strings.Repeat("/a", size/5) + strings.Repeat("/..", size/5),
		"slashes":         strings.Repeat("/", size),
		"encoded slashes": "/a" + strings.Repeat(encoded, size/3),
		"encoded dots":    strings.Repeat("/a"+encoded+".."+encoded+".", size/11),
		"a long name":     "/v2" + strings.Repeat("/tags", size/5),
		"many dots":       "/t/" + strings.Repeat("a.", size/2),
		"mixed case":      "/FILES" + strings.Repeat("/aÄ", size/4),
	}
}

func longPathRouter() *httprouter.Router {
	r := routerWith("/files/*rest", "/:a/x", "/:a(a+)/y", "/a:b/z", "/a/a/:c/end")
	r.PUT("/a/*rest", nop)
	r.Templates, r.KeepEncodedSlashes = true, true
	for _, template := range []string{"/v2/{n...}/tags/list", "/v2/{n...}/{tag}/x", "/t/{a}.{b}-{c}", "/t/{a}.{b}.{c:[0-9]+}"} {
		r.GET(template, nop)
	}
	r.Use(anyMethod, "/", mark("m")).Except("/public/*", "/:a/:b/:c/open")
	r.Use(anyMethod, "/:a(a*)/*/private", closure)
	return r
}

// The time is for BenchmarkLongPaths to show.
func TestAMebibytePathNeedsLittleStackAndMemory(t *testing.T) { wantLittleStackAndMemory(t, 1<<20) }

// Only up to 16 KiB are a path's readings walked.
func TestTheReadingsOfALongPathNeedLittleStackAndMemory(t *testing.T) {
	wantLittleStackAndMemory(t, justUnderTheLimit)
}

func wantLittleStackAndMemory(t *testing.T, size int) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	r := longPathRouter()
	for name, path := range longPaths(size) {
		req := requestFor("GET", path)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		atOnce(1, func(int) {
			w := record(r, req)
			isTooLong := size > justUnderTheLimit && (clean(path) != path || decode(path) != path)
			if ran := w.Header().Get("Ran"); ran != "m" || isTooLong != (w.Code == http.StatusRequestURITooLong) {
				t.Errorf("%s ran %q, and got %d", name, ran, w.Code)
			}
		})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 32<<20 {
			t.Errorf("%s allocated %d bytes", name, used)
		}
	}
}

// The cost is linear if MB/s stays level as the size grows.
func BenchmarkLongPaths(b *testing.B) {
	r := longPathRouter()
	for _, name := range slices.Sorted(maps.Keys(longPaths(0))) {
		for _, size := range []int{justUnderTheLimit, 1 << 16, 1 << 20} {
			req := requestFor("GET", longPaths(size)[name])
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				b.SetBytes(int64(size))
				for range b.N {
					r.ServeHTTP(discard{}, req)
				}
			})
		}
	}
}

// everyFormOfRule returns a router with a rule and an exception of each form.
func everyFormOfRule(strict bool) *httprouter.Router {
	r := httprouter.New()
	r.Templates, r.KeepEncodedSlashes, r.StrictPaths = true, true, strict
	r.GET("/static/{rest...}", nop)
	for _, pattern := range []string{
		"/static/app.js", "/static/:name", "/static/:name([a-z.]+x)", "/static/{name}.{ext:css|js}",
		"/static/{a:[a-z.]+}.{b:[a-z.]+}.{c:[0-9]+}", "/{name=static/*}:get", "/{name=static/*/b/**}", "/static/*/b/*rest",
		"/*/*/{name}.{ext:css|js}", "/static/*/a/b/c/d/{name}.{ext:css|js}",
	} {
		r.Use(anyMethod, pattern, closure)
		r.Use(anyMethod, "/", closure).Except(pattern)
	}
	r.GET("/{name=static/**}:get", nop)
	r.GET("/static/{dirs...}/{name}.{ext:css|js}", nop)
	return r
}

// eachGuardedRouter visits everyFormOfRule with StrictPaths and without, by itself and inside another.
func eachGuardedRouter(visit func(name string, r *httprouter.Router)) {
	for _, name := range []string{"lax", "strict"} {
		strict := name == "strict"
		visit(name, everyFormOfRule(strict))
		outer := everyFormOfRule(strict)
		outer.Remove("GET", "/static/{rest...}")
		outer.Mount("/", everyFormOfRule(strict))
		visit(name+"-mounted", outer)
	}
}

// A hostileShape is a path under /static that repeats unit. The tail gives it several readings.
type hostileShape struct{ name, unit, tail string }

var (
	inAndOut = strings.Repeat("/a"+encoded+"..", 7) + strings.Repeat("/..", 7)

	hostileShapes = []hostileShape{
		{"dots", "a.", inAndOut},
		{"dots-kept", "a.", strings.Repeat("/a"+encoded+"b", 7) + strings.Repeat("/..", 7)}, // most readings keep the long segment
		{"dots-kept-to-a-dot", "a.", strings.Repeat("/a"+encoded+"b", 7) + strings.Repeat("/..", 6) + "/."},
		{"dots-and-semicolons", "a.", strings.Repeat("/a"+encoded+"b;c"+encoded+"d", 7)}, // which StrictPaths lets through
		{"extensions", ".js", inAndOut},
		{"letters", "a", inAndOut},
		{"capitals", "Ä.", strings.Repeat("/A"+encoded+"b;c"+encoded+"d", 7)},
		{"segments", "a/", inAndOut},
		{"long-segments", strings.Repeat("a.", 1000) + "/", inAndOut},
	}
)

// paths returns the path with several readings, and a clean one of the same length.
func (s hostileShape) paths(size int) (ambiguous, plain string) {
	start := "/static/" + strings.Repeat(s.unit, size/len(s.unit)) + "a"
	return start + s.tail, start + strings.NewReplacer("/..", "/aa", "/.", "/a", encoded+"..", "-aa", encoded, "-", ";", "-").Replace(s.tail)
}

func TestHostilePathsGetTheAnswersThatTheirBenchmarkNames(t *testing.T) {
	eachGuardedRouter(func(name string, r *httprouter.Router) {
		for _, s := range hostileShapes {
			ambiguous, plain := s.paths(20 << 10)
			under, _ := s.paths(256)
			var got []int
			for _, path := range []string{ambiguous, plain, under} {
				got = append(got, record(r, requestFor("GET", path)).Code)
			}
			if longest, _ := s.paths(justUnderTheLimit); len(decode(longest)) > 16<<10 {
				t.Errorf("%s is over the limit", s.name)
			}
			if got[0] != 414 || got[1] != 200 || got[2] != 200 && (got[2] != 400 || !r.StrictPaths) {
				t.Errorf("%s, %s: long and ambiguous, long and clean, and under the limit get %v", name, s.name, got)
			}
		}
	})
}

// Above the limit, the cost is linear if MB/s stays level as the size grows. The
// slowest of "readings" is the worst that a path with several can do.
func BenchmarkHostilePaths(b *testing.B) {
	eachGuardedRouter(func(router string, r *httprouter.Router) {
		for _, s := range hostileShapes {
			run := func(name, path string) {
				b.Run(router+"/"+s.name+"/"+name, func(b *testing.B) {
					req := requestFor("GET", path)
					b.SetBytes(int64(len(req.URL.Path)))
					b.ResetTimer()
					for range b.N {
						r.ServeHTTP(discard{}, req)
					}
				})
			}
			under, _ := s.paths(justUnderTheLimit)
			run("readings-16KiB", under)
			for _, size := range []int{64 << 10, 256 << 10, 1 << 20} {
				ambiguous, plain := s.paths(size)
				run(fmt.Sprintf("414-%dKiB", size>>10), ambiguous)
				run(fmt.Sprintf("clean-%dKiB", size>>10), plain)
			}
		}
	})
}
