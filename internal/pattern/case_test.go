package pattern

import (
	"strings"
	"testing"
	"unicode"
)

func TestFoldIsOneSpellingForAllCases(t *testing.T) {
	for r := range rune(0x20000) { // no later rune has a case
		letter := string(r)
		if folded := Fold(letter); !strings.EqualFold(folded, letter) || folded != Fold(string(unicode.SimpleFold(r))) {
			t.Fatalf("%U folds to %q", r, folded)
		}
	}
	for text, want := range map[string]string{"": "", "aB/\u212a-ſ.": "ab/k-s.", "\xffA\xfe\ufffd\xc3": "\xffa\xfe\ufffd\xc3"} {
		if got := Fold(text); got != want {
			t.Errorf("%q folds to %q, want %q", text, got, want)
		}
	}
	if n := testing.AllocsPerRun(10, func() { Fold("lower-case_text.1") }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestOnlyTextMatchesInAnyCase(t *testing.T) {
	for _, c := range []struct {
		segment, text string
		want          bool
	}{
		{"/keys", "\u212aEYS", true}, {"/keys", "KEY", false}, {"/keys", "KEYS2", false}, {"/\xff", "\xfe", false},
		{"/v{n}.json", "V1.JSON", true}, {"/{a:[a-z]}to{b}", "aTOb", true}, {"/{a:[a-z]}to{b}", "ATOb", false}, {"/{a:x}", "X", false},
	} {
		if s := &parse(t, c.segment)[0]; s.MatchesIn(c.text, false, AnyCase) != c.want || s.Matches(c.text, false) {
			t.Errorf("%+v: it is not so", c)
		}
	}
}
