package compat

// This file runs the tables of docs/switching.md: each row on the router that people
// come from, and on this one. The rows are in switching_*_test.go.

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A comparison is the same program on two routers.
type comparison struct {
	t            *testing.T
	theirs, ours http.Handler
}

// outcomeOf returns the status, "mw" if that middleware ran, and the body of a 200.
func outcomeOf(h http.Handler, request string) string {
	method, target, _ := strings.Cut(request, " ")
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(method, target, nil))
	text := fmt.Sprint(w.Code, " ", w.Header().Get("Ran"))
	if w.Code == http.StatusOK {
		text += " " + w.Body.String()
	}
	return strings.Join(strings.Fields(text), " ")
}

// expect takes lines such as "GET /a -> 200", or "GET /a -> 200, here 404" where the two differ.
func (c comparison) expect(lines ...string) {
	c.t.Helper()
	for _, line := range lines {
		request, want, _ := strings.Cut(line, " -> ")
		there, here, differs := strings.Cut(want, ", here ")
		if !differs {
			here = there
		}
		if theirs, ours := outcomeOf(c.theirs, request), outcomeOf(c.ours, request); theirs != there || ours != here {
			c.t.Errorf("%s: got %s, here %s", line, theirs, ours)
		}
	}
}

func templateRouter() *httprouter.Router {
	router := httprouter.New()
	router.Templates, router.SetPathValues = true, true
	return router
}

func marking(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		w.Header().Set("Ran", "mw")
		next.ServeHTTP(w, req)
	})
}

func writeValues(w http.ResponseWriter, req *http.Request) {
	fmt.Fprint(w, req.PathValue("id"), req.PathValue("path"), req.PathValue("tenant"), req.PathValue("*"))
}

func writePath(w http.ResponseWriter, req *http.Request) { fmt.Fprint(w, req.URL.Path) }

func TestTheCodeInTheSwitchingTablesIsWhatTheTestsRun(t *testing.T) {
	var tests string
	files, _ := filepath.Glob("switching*_test.go")
	for _, file := range files {
		tests += readFile(t, file)
	}
	_, tables, _ := strings.Cut(readFile(t, "../docs/switching.md"), "## Coming from another router")
	tables, _, _ = strings.Cut(tables, "### Patterns that are accepted")
	cells := regexp.MustCompile("\\| (?:\\w+: )?`(.+?)`").FindAllStringSubmatch(tables, -1)
	if len(cells) == 0 {
		t.Fatal("found no tables")
	}
	for _, cell := range cells {
		if !strings.Contains(tests, cell[1]) {
			t.Errorf("no test runs %s", cell[1])
		}
	}
}
