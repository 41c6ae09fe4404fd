package pattern

import (
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter/internal/urlpath"
)

func TestCoversInEachCase(t *testing.T) {
	for _, c := range []struct {
		rule, route    string
		exact, anyCase Certainty
	}{
		{"/admin", "/Admin/{x}", Never, Always},
		{"/v{n}.json", "/V1{n}.JSON", Never, Always},
		{"/{a}.json", "/{a}.XML", Never, Never},
		{"/new", "/{id:[A-Z]+}", Never, Sometimes},
		{"/new", "/{id:[0-9]+}", Never, Never},
		{"/7", "/{id:a|bc}", Never, Never},
		{"/{id:[a-z]+}", "/NEW", Never, Never},
		{"/{n=a/*}", "/{n=A/*/b/*}", Never, Always},
		{"/{n=a/*}", "/{n=a/**}:b", Always, Always},
		{"/{n=a/*}/b", "/a/{id}/b", Sometimes, Sometimes},
		{"/{key+}", "/{id}", Always, Always},
		{"/{key+}", "/{rest...}", Sometimes, Sometimes},
		{"/{key+}", "/", Never, Never},
		{"/{id}", "/{key+}", Always, Always},
	} {
		rule, route := parse(t, c.rule), parse(t, c.route)
		if exact, anyCase := rule.Covers(route), rule.CoversIn(route, AnyCase); exact != c.exact || anyCase != c.anyCase {
			t.Errorf("%+v: got %v and %v", c, exact, anyCase)
		}
	}
	if got := parse(t, "/a/").Contains(parse(t, "/a/{key+}")); got != Never {
		t.Errorf("/a/ contains /a/{key+}: %v", got)
	}
}

func TestNeverAndAlwaysHoldForEveryPath(t *testing.T) {
	one := picker(3)
	random := func() Pattern {
		for {
			path := ""
			for range len(one("1", "22")) {
				path += "/" + one("k", "K", "Ÿ", "k.k", "", "*", "{p}", "k{p}", "K{p}", "\xc3{p}", "{p}.k", "{p}.K", "{p}k{q}", "{p}K{q:k}",
					"{p:[A-Z]+}", "{p:[^k]*}", "{p:[0-9]}", "{p:k|}", "{n=*}", "{n=k/*}", "{n=*}.k", "{n=*/**}", "{m+}", "{m...}", "{m+}.K")
			}
			if p, err := Parse(nil, path, true, nil); err == nil {
				return p
			}
		}
	}
	texts := []string{"", "k", "K", "\u212a", "ÿ", "Ÿ", "1", "k.k", "K.K", "kkk", "1Kk"}
	var paths []string
	for _, a := range texts {
		paths = append(paths, "/"+a)
		for _, b := range texts {
			paths = append(paths, "/"+a+"/"+b, "/"+a+"/"+b+"/", "/"+a+"/"+b+"/k", "/k/"+a+"/"+b)
		}
	}
	proofs := 0
	for range 6000 {
		rule, route := random(), random()
		if rule.Has(Span) {
			continue
		}
		claims := []Certainty{rule.Covers(route), rule.CoversIn(route, AnyCase), rule.Contains(route)}
		for _, path := range paths {
			if !route.Matches(urlpath.Of(path)) {
				continue
			}
			for i, holds := range []bool{startsWith(path, rule, Exact), startsWith(path, rule, AnyCase), rule.Matches(urlpath.Of(path))} {
				if claims[i] == Sometimes {
					continue
				}
				if proofs++; claims[i] != alwaysIf(holds) {
					t.Fatalf("%s under %s: claim %d of %v fails on %q", show(route), show(rule), i, claims, path)
				}
			}
		}
	}
	if proofs < 100_000 {
		t.Errorf("only %d claims were tried", proofs)
	}
}

func startsWith(path string, p Pattern, c Case) bool {
	have := strings.Split(path, "/")[1:]
	for i := range p {
		if i == len(have) || !p[i].MatchesIn(have[i], i < len(have)-1, c) {
			return false
		}
	}
	return true
}

func TestMisses(t *testing.T) {
	for _, c := range []struct{ rule, route, want string }{
		{"/users", "/users(name='{name}')/keys", "/users(name='<name>')/keys"},
		{"/users", "/users()", "/users()"},
		{"/user", "/users({id})", ""},
		{"/{set}", "/users({id})", ""},
		{"/users({id})", "/users({id})", ""},
		{"/{n=a/*/b}", "/{n=a/*/b}:get", "/a/<n>/b:get"},
		{"/{n=a/*}", "/{n=a/*}:get", ""},
		{"/{n=a/*}", "/{n=a/**}:get", ""},
		{"/a/7", "/{n=a/**}:get", "/a/7:get"},
	} {
		route := parse(t, c.route)
		if got := show(parse(t, c.rule).Misses(route)); got != c.want || !route.MayBeMissed() {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
