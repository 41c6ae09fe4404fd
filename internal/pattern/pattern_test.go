package pattern

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

func parse(t *testing.T, template string) Pattern {
	t.Helper()
	p, err := Parse(nil, template, true, nil)
	if err != nil {
		t.Fatalf("%s: %v", template, err)
	}
	return p
}

func values(p Pattern, path string) (all []string) {
	found, ok := p.Locate(nil, urlpath.Of(path), 0, Exact)
	for i := 0; ok && i < len(found); i++ {
		all = append(all, path[found[i].Start:found[i].End])
	}
	return all
}

func TestASegmentDividesAsOneRegexpWould(t *testing.T) {
	rng, divided := rand.New(rand.NewPCG(1, 0)), 0
	one := func(options ...string) string { return options[rng.IntN(len(options))] }
	for range 1000 {
		template, whole := "/", "^(?s)/"
		for i, n := 0, 2+rng.IntN(2); i < n; i++ {
			expr, text := one("", "", "", "a+", "a|a-", "a-|a", ".+?", "[a-]+", "(?:a|é)+?", "[^a]{1,2}"), one("-", "a", "--", "é")
			if i == n-1 {
				text = one("", text)
			}
			if expr == "" {
				template, expr = template+"{p}"+text, ".+"
			} else {
				template += "{p:" + one("", "^") + "(" + expr + ")" + one("", "$") + "}" + text
			}
			whole += "(" + expr + ")" + text
		}
		p, re := parse(t, template), regexp.MustCompile(whole+"$")
		for range 100 {
			path := "/"
			for range rng.IntN(10) {
				path += one("a", "a", "-", "-", "é", "\xff")
			}
			want := re.FindStringSubmatch(path)
			if want != nil {
				want, divided = want[1:], divided+1
			}
			if got := values(p, path); !slices.Equal(got, want) {
				t.Fatalf("%s on %q gives %q, want %q", template, path, got, want)
			}
		}
	}
	if divided < 2000 {
		t.Errorf("only %d segments divided", divided)
	}
}

func TestARegexpInASegmentSeesOnlyItsOwnValue(t *testing.T) {
	for template, want := range map[string]string{
		`/{x:\ba+\b}a{y}`: "[aa b]", `/{x:a\B}a{y}`: "[]", `/{x:a*}aaa{y}`: "[]", `/{x:a$|aa}a{y:.*}`: "[a ab]", `/{x}a{y:^b|^ab}`: "[aa b]",
	} {
		if got := fmt.Sprint(values(parse(t, template), "/aaab")); got != want {
			t.Errorf("%s gives %s, want %s", template, got, want)
		}
	}
}

const uuid = `[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`

var usualRegexps = []string{`[0-9]+`, `^\d+$`, `[a-z0-9-]+`, uuid, `[^/]+`, `.*`, `v[1-9]\d{0,2}x`, `a?`}

func TestTheUsualRegexpsNeedOnlyATable(t *testing.T) {
	for _, expr := range usualRegexps {
		if c, _ := newConstraint(expr); c.table == nil {
			t.Errorf("%s has no table", expr)
		}
	}
}

func FuzzByteTable(f *testing.F) {
	for _, expr := range append(usualRegexps, `.{2,}`, `[^a]?`, `(?i)k+`, `[^é]+`, `a+b+`, `abcdefghi`, `(?-s).+`, `a^`, `(a*){0}`, `\x{80}`, `[\x7f-\x{10ffff}]+z`) {
		for _, value := range []string{"", "7", "a", "é", "\xff", "\u212a", "\n", "v12x", "éz", "abcdefghi", "01234567-89ab-cdef-0123-456789abcdef"} {
			f.Add(expr, value)
		}
	}
	f.Fuzz(func(t *testing.T, expr, value string) {
		if c, err := newConstraint(expr); err == nil && c.allows(value) != c.whole.MatchString(value) {
			t.Errorf("%s on %q: the table says %t", expr, value, c.allows(value))
		}
	})
}

func TestCoversAndContains(t *testing.T) {
	for _, c := range []struct {
		rule, route      string
		covers, contains Certainty
	}{
		{"/a/{x}", "/a/{id}.json", Always, Always},
		{"/a/{x}.json", "/a/v{id}.tar.json", Always, Always},
		{"/a/{x}.json", "/a/{id}", Sometimes, Sometimes},
		{"/a/{x}.json", "/a/{id}.xml", Never, Never},
		{"/a/7", "/a/{id}:cancel", Never, Never},
		{"/a/{x}", "/a/{name...}/tags", Always, Never},
		{"/a/{x}/tags", "/a/{name...}/tags", Sometimes, Sometimes},
		{"/a/{x}/{y}/blobs", "/a/{name...}/tags", Sometimes, Never},
		{"/a/{rest...}", "/a/{name...}:get", Always, Always},
	} {
		rule, route := parse(t, c.rule), parse(t, c.route)
		if covers, contains := rule.Covers(route), rule.Contains(route); covers != c.covers || contains != c.contains {
			t.Errorf("%+v: got %v and %v", c, covers, contains)
		}
	}
}

func TestFillIsTheInverseOfLocate(t *testing.T) {
	p := parse(t, "/a/{x}.{y}/{name...}:get/{z}")
	for _, want := range []string{"1 2 a/b c", "1.1 2 a c"} {
		path, misfit := p.Fill(strings.Fields(want), false)
		if got := strings.Join(values(p, path.Text), " "); misfit >= 0 || got != want {
			t.Errorf("%s comes back as %s, with misfit %d", want, got, misfit)
		}
	}
	if _, misfit := p.Fill([]string{"1", "2", "a/..", "c"}, false); misfit != 2 {
		t.Errorf("the misfit is %d", misfit)
	}
}
