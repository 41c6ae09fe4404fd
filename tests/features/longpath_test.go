package features

import (
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

const longestAmbiguousPath = 16 << 10

// padded returns a target of size bytes once it is decoded, which ends in tail.
func padded(size int, tail string) string {
	const start = "/files/"
	return start + strings.Repeat("a", size-len(start)-len(strings.NewReplacer("%2F", "/", "%2f", "/", "%2e", ".", "%61", "a").Replace(tail))) + tail
}

func wantStatus(t *testing.T, r *httprouter.Router, method, target string, status int) {
	t.Helper()
	req := httptest.NewRequest(method, target, nil)
	explained := max(r.ExplainRequest(req).Status, 200)
	if got := record(r, req).Code; got != status || explained != status {
		t.Errorf("%s …%s of %d bytes gets %d, and Explain gives %d; want %d", method, target[len(target)-12:], len(target), got, explained, status)
	}
}

func anyFile() *httprouter.Router {
	r := httprouter.New()
	r.Any("/files/*rest", nop)
	return r
}

func TestAMegabyteOfDotsWithSeveralReadingsGetsA414(t *testing.T) {
	r := templateRouter()
	marking(r, "/", "auth").Except("/static/{name}.{ext:css|js}")
	marking(r, "/a/b/c/d/e/f/g", "deep")
	target := "/static/" + strings.Repeat("a.", 500_000) + strings.Repeat("/a%2F..", 7) + strings.Repeat("/..", 7)
	if got := summary(sendRaw(r, "GET", target)); got != "414 | auth" {
		t.Errorf("got %.40s", got)
	}
}

func TestAPathWithSeveralReadingsMayHave16KiB(t *testing.T) {
	r := anyFile()
	marking(r, "/admin", "auth")
	for _, tail := range []string{"/../b", "/./b", "//b", "/.", "/..", "%2Fb", "%2fb", "/%2e%2e/b"} {
		for _, method := range []string{"GET", "POST", "OPTIONS", "PURGE"} {
			wantStatus(t, r, method, padded(longestAmbiguousPath, tail), 200)
			wantStatus(t, r, method, padded(longestAmbiguousPath+1, tail), 414)
		}
	}
	if got := summary(sendRaw(r, "GET", padded(longestAmbiguousPath, "/../../admin"))); got != "200 | auth" {
		t.Errorf("at the limit, a reading's rule gives %s", got)
	}
	if h, _, redirect := r.Lookup("GET", padded(longestAmbiguousPath+1, "//b")); h != nil || redirect {
		t.Error("Lookup finds a way")
	}
}

func TestALongPathWithOneReadingIsServed(t *testing.T) {
	r := anyFile()
	marking(r, "/files", "auth")
	for _, tail := range []string{"/b", "/", "/%61", "/..b", ";b"} {
		wantStatus(t, r, "GET", padded(4*longestAmbiguousPath, tail), 200)
	}
}

func TestUnderStrictPathsASemicolonGivesALongPathAnotherReading(t *testing.T) {
	inner := anyFile()
	marking(inner, "/files", "auth")
	outer := mounting("/", inner)
	outer.StrictPaths = true
	wantStatus(t, outer, "GET", padded(longestAmbiguousPath, ";b"), 200)
	wantStatus(t, outer, "GET", padded(longestAmbiguousPath+1, ";b"), 414)
	wantStatus(t, outer, "GET", padded(longestAmbiguousPath+1, "/b"), 200)
}

func TestA414NeedsARuleInTheRouterOrInOneMountedInIt(t *testing.T) {
	target := padded(2*longestAmbiguousPath, "//b")
	r, inner := anyFile(), httprouter.New()
	r.Mount("/other", mounting("/deeper", inner))
	wantStatus(t, r, "GET", target, 200)
	marking(inner, "/", "auth")
	wantStatus(t, r, "GET", target, 414)
	inner.RemoveRules("auth")
	wantStatus(t, r, "GET", target, 200)

	guarded := anyFile()
	marking(guarded, "/", "auth")
	if got := summary(sendRaw(mounting("/w", wrapped(guarded)), "GET", "/w"+target)); got != "414 | auth" {
		t.Errorf("behind a wrapper: %.40s", got)
	}
}

func TestA414RunsTheRulesOnItsFirstSegmentsAsTheyAreWritten(t *testing.T) {
	r := anyFile()
	r.NotFound = named("not found")
	marking(r, "/", "log")
	marking(r, "/files", "files")
	marking(r, "/files", "routes").RoutesOnly()
	marking(r, "/admin", "admin")
	w := sendRaw(r, "GET", "/files/../admin/"+strings.Repeat("a", longestAmbiguousPath))
	if summary(w) != "414 | log files" || w.Code != http.StatusRequestURITooLong || !strings.Contains(w.Body.String(), "16 KiB") {
		t.Errorf("got %.40s, %.200q", summary(w), w.Body)
	}
}

func TestPaddingAPathDoesNotLeadPastAGuardToMiddlewareThatAnswers(t *testing.T) {
	cache := func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			if path.Clean(req.URL.Path) == "/admin/report" {
				showSecret(w, req, nil)
				return
			}
			next(w, req, ps)
		}
	}
	r := httprouter.New()
	r.GET("/admin/report", showSecret)
	r.GET("/public/*file", func(http.ResponseWriter, *http.Request, httprouter.Params) {})
	r.Use(httprouter.AnyMethod, "/", deny).Except("/public/*")
	r.Use(httprouter.AnyMethod, "/", cache)

	wantNoSecret(t, r, "GET", "/public/../admin/report")
	wantNoSecret(t, r, "GET", "/public/"+strings.Repeat("./", 9000)+"../admin/report")
}

func TestCopyOfARouterAnswersALongPathBehindMiddlewareThatMakesANewRequest(t *testing.T) {
	r := httprouter.New()
	r.GET("/a", showSecret)
	r.Use(httprouter.AnyMethod, "/", func(next httprouter.Handle) httprouter.Handle {
		return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
			next(w, httptest.NewRequest(req.Method, req.RequestURI, nil), ps)
		}
	})
	copied := *r
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("panic: %v", cause)
		}
	}()
	if w := responseTo(&copied, "GET", "/b//"+strings.Repeat("x", 17<<10)); w.Code < 400 {
		t.Errorf("got %d, want a refusal", w.Code)
	}
}

// The cache's pattern covers the path as it is written, and the guard's only once it is cleaned.
func TestA414RunsNoRuleThatStandsBehindAGuardItCannotJudge(t *testing.T) {
	r := routerWith("/admin/report")
	r.Use(anyMethod, "/", mark("log"))
	r.Use(anyMethod, "/admin", mark("auth"))
	r.Use(anyMethod, "/:a/:b", mark("cache"))
	padding := strings.Repeat("./", 9000)
	expect(t, r, "GET /x/y/"+padding+"../../admin/report -> 414 | log", "GET /admin/y/"+padding+" -> 414 | log auth cache")
}
