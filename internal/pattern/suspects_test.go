package pattern

import (
	"strings"
	"testing"
)

func TestSuspectsSayWhatToWrite(t *testing.T) {
	for path, want := range map[string]string{
		"/search?q={q}": "%3F", "/{a}-{b}?c/d?": "%3F", "/a%3Fb?": "%3F", "/{n=a?/*}": "%3F", "/a#b": "%23", "/static*": "/{rest...}", "/{a}.*": "%2A",
		"/{id:int}": "{id:[0-9]+}", "/:id(int)": "{id:[0-9]+}", "/{a}.{id:uuid}": "{id:[0-9a-f", "/{id:guid}": "{id:[0-9a-f",
		"/{rest:path}": "{rest...}", "/{n:float}": "{n:[0-9]+(", "/{s:string}": "write {s}", "/{s:slug}": "{s:[A-Z",
	} {
		if got := parse(t, path).Suspects(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want one with %q", path, got, want)
		}
	}
}

func TestWhatDoesAsItSaysIsNotSuspect(t *testing.T) {
	plain, _ := Parse(nil, "/a?b/:id(int)", false, nil)
	mux, _ := ParseMux("/a?b/c*/d#", nil)
	all := []Pattern{plain, mux}
	for _, path := range []string{"/a%3Fb%23/c%2A", "/{a}%3F{b}%2A", "/{a:b?#*}", "/*/a/*", "/{n=a/*/**}:b", "/{f:json}", "/{a:int|long}"} {
		all = append(all, parse(t, path))
	}
	for _, p := range all {
		if got := p.Suspects(); got != nil {
			t.Errorf("%s: %q", show(p), got)
		}
	}
}
