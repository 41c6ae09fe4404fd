package pattern

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

// picker returns a seeded choice among its arguments.
func picker(seed uint64) func(...string) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	return func(options ...string) string { return options[rng.IntN(len(options))] }
}

// show writes p as a template with no escapes, and a slash in text as "|".
func show(p Pattern) (all string) {
	text := strings.NewReplacer("/", "|").Replace
	for i := range p {
		all += "/" + text(p[i].Text)
		for _, w := range p[i].Wildcards() {
			switch {
			case w.Constraint != nil:
				w.Name += ":" + w.Constraint.expr
			case p[i].Kind == CatchAll || p[i].Kind == Span:
				w.Name += "..."
			}
			all += "<" + w.Name + ">" + text(w.After)
		}
	}
	return all
}

func TestParseMuxRefusesAndMatchesAsServeMuxDoes(t *testing.T) {
	one, matched := picker(2), 0
	for range 2000 {
		path := ""
		for range len(one("1", "22", "333")) {
			path += "/" + one("a", "a", "%61", ":a", "*", "a%2Fb", "5%", "a}", "{x}", "{x}", "{y}", "{é1}", "{z...}", "{$}",
				one("{x}a", "a{x}", "{x", "{", "{}", "{...}", "{1}", "{x-y}", "{x.y}", "{x+}", "{x:a}", "{x=*}", "{$...}", "{x}{y}", "", ".", ".."))
		}
		path += one("", "", "/")
		p, err := ParseMux(path, nil)
		mux, got := http.NewServeMux(), []string(nil)
		refusal := func() (cause any) {
			defer func() { cause = recover() }()
			mux.HandleFunc("GET "+path, func(_ http.ResponseWriter, req *http.Request) {
				got = []string{}
				for _, name := range p.Names() {
					got = append(got, name+"="+req.PathValue(name))
				}
			})
			return nil
		}()
		if (err == nil) != (refusal == nil) {
			t.Fatalf("%s: %v, and ServeMux: %v", path, err, refusal)
		}
		for i := 0; err == nil && i < 40; i++ {
			target := ""
			for range len(one("1", "22", "333")) {
				target += "/" + one("a", "a", "a", ":a", "*", "a%2Fb", "5%25", "a%7D", "")
			}
			req := httptest.NewRequest("GET", "http://site.example"+target, nil)
			split := urlpath.LastSplit(req.URL.Path, req.URL.RawPath)
			if !urlpath.IsClean(split.Cuts) {
				continue
			}
			got = nil
			mux.ServeHTTP(httptest.NewRecorder(), req)
			found, ok := p.Locate(nil, split, 0, Exact)
			var want []string
			for j := 0; ok && j < len(found); j++ {
				if want = append(want, "="); p.Names()[j] != "" {
					want[j] = p.Names()[j] + "=" + split.Text[found[j].Start:found[j].End]
				}
			}
			if ok != (got != nil) || !slices.Equal(got, want) {
				t.Fatalf("%s on %s gives %t %q, and ServeMux %q", path, target, ok, want, got)
			} else if ok {
				matched++
			}
		}
	}
	if matched < 2000 {
		t.Errorf("only %d requests matched", matched)
	}
}

func TestParseMuxLeavesAPrefixAsItWas(t *testing.T) {
	for _, c := range []struct {
		prefix     string
		templates  bool
		path, want string
	}{
		{"/v:n/{a}/%61", false, "/:b/%61/", "/v<n>/{a}/%61/:b/a/<...>"},
		{"/{a=b/*}/{c}.d", true, "/*/{e}/{$}", "/b/<a>/<c>.d/*/<e>/"},
		{"/a/*", false, "/b", "/a/<>/b"},
		{"/a", false, "", "/a"},
		{"/:id", false, "/{id}", `it has two wildcards named "id": write another name for one`},
		{"/{a...}", true, "/", "it has a second wildcard for several segments: write {name} for one of them"},
	} {
		prefix, _ := Parse(nil, c.prefix, c.templates, nil)
		p, err := ParseMux(c.prefix+c.path, prefix)
		got := fmt.Sprint(err)
		if err == nil {
			got = show(p)
		}
		if got != c.want || err == nil && (p.IsCheap(true) || p.IsCheap(false)) {
			t.Errorf("%+v: got %s, or it is cheap", c, got)
		}
	}
}

func TestAWildcardOfServeMuxIsNeverEmpty(t *testing.T) {
	if p, _ := ParseMux("/{a}/b", nil); p.Matches(urlpath.Of("//b")) {
		t.Error("/{a}/b matches //b")
	}
}

func TestTheOutlineHasTheDecodedText(t *testing.T) {
	p, _ := ParseMux("/%61/{b}/c%2Fd/{$}", nil)
	if got, asWritten := p.Outline("anything"); got != "/a//c"+urlpath.TextSlash+"d/" || asWritten || !p.HasEscapedSlash() {
		t.Errorf("the outline is %q", got)
	}
}
