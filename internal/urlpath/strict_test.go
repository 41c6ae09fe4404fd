package urlpath

import (
	"math/rand/v2"
	"regexp"
	"testing"
)

func TestIsPlainIsWhatItsSlowFormSays(t *testing.T) {
	unusual, rng, plain := regexp.MustCompile(`[^ -~]|[;\\]|/[/.]|^\.`), rand.New(rand.NewPCG(1, 0)), 0
	for range 200_000 {
		path := make([]byte, rng.IntN(24))
		for i := range path {
			if path[i] = "aaaaaaaaaaaaaaaa /.~:0["[rng.IntN(23)]; rng.IntN(30) == 0 {
				path[i] = byte(rng.Uint32())
			}
		}
		if got := IsPlain(string(path)); got && unusual.Match(path) {
			t.Fatalf("%q passes for plain", path)
		} else if got {
			plain++
		}
	}
	if plain < 100_000 || !IsPlain("/") || !IsPlain("/repos/a.b/issues") {
		t.Errorf("only %d were plain", plain)
	}
}

func TestWithoutSemicolons(t *testing.T) {
	last := LastSplit("/a;x/b/c;y;z/d;", "/a;x%2Fb/c;y;z%2Fd;")
	if got := last.WithoutSemicolons(last.Cuts).Escaped(); got != "/a/c" {
		t.Errorf("with %%2F as text: %s", got)
	}
	if got := last.WithoutSemicolons(last.Text).Escaped(); got != "/a%2Fb/c%2Fd" {
		t.Errorf("with %%2F as a separator: %s", got)
	}
}
