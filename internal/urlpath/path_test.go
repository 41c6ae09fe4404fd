package urlpath

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func parse(t *testing.T, raw string) Path {
	path, err := url.PathUnescape(raw)
	if err != nil {
		t.Fatal(err)
	}
	return LastSplit(path, raw)
}

func TestAnEncodedSlashIsTextOnlyIfRawPathCounts(t *testing.T) {
	for _, c := range []struct{ path, raw, want string }{
		{"/a/b/c", "/%61%2fb/c", "/a%2Fb/c"},
		{"/a/b|", "/a%2Fb|", "/a%2Fb%7C"},
		{"/a%2Fb//", "/a%252Fb/%2F", "/a%252Fb/%2F"},
		{"/a/b", "", "/a/b"},
		{"/b/c", "/a%2Fc", "/b/c"},
		{"/a/", "/a%2F%", "/a/"},
		{"/a/\xff", "/a%2F%zf", "/a/%FF"},
	} {
		if got := LastSplit(c.path, c.raw).Escaped(); got != c.want {
			t.Errorf("%q as %q: got %s, want %s", c.path, c.raw, got, c.want)
		}
	}
}

func TestCleanKeepsSlashesThatAreText(t *testing.T) {
	for raw, want := range map[string]string{
		"": "/", "a//b/./c/..": "/a/b", "/../a/.": "/a/", "/a%2F../b%2F/c/../": "/a%2F../b%2F/", "/a%2Fb/%2e%2e": "/",
	} {
		if got := parse(t, raw).Clean().Escaped(); got != want {
			t.Errorf("%s: got %s, want %s", raw, got, want)
		}
	}
}

func TestReadings(t *testing.T) {
	for raw, want := range map[string]string{
		"/a/b":             "/a/b",
		"a":                "/a",
		"/a/../b":          "/a/../b /a/b /b",
		"/a/b/.":           "/a/b/. /a/b/ /a/b",
		"/.":               "/. /",
		"/a%2Fb/c%2Fd":     "/a/b/c/d /a%2Fb/c/d /a%2Fb/c%2Fd",
		"/a%2Fb/..%2Fc":    "/a/b/../c /a/b/c /a/c /a%2Fb/../c /a%2Fb/c /c /a%2Fb/..%2Fc",
		"//1/2/3/4/5/6/7/": "//1/2/3/4/5/6/7/ //1/2/3 /1/2/3/4",
	} {
		var got []string
		for reading := range Readings(parse(t, raw), 3) {
			got = append(got, reading.Escaped())
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s: got %s, want %s", raw, got, want)
		}
	}
}

func TestWordsFindEveryUncleanPath(t *testing.T) {
	for at := range 20 {
		for fault, clean := range map[string]bool{"//": false, "/./": false, "/../": false, "/.a": true, "/a": true} {
			if path := "/a" + strings.Repeat("a", at) + fault + "z"; IsClean(path) != clean {
				t.Errorf("IsClean(%q) is %t", path, !clean)
			}
		}
	}
}

func TestAnIndexFindsEachKeyAndNoOther(t *testing.T) {
	var x Index[int]
	key := func(i int) string { return strings.Repeat("/", i%70) + strconv.Itoa(i) }
	for i := 0; i < 2000; i += 2 {
		x.Add(key(i), &i)
	}
	for i := range 2000 {
		if got := x.Find(key(i)); (got != nil) != (i%2 == 0) || got != nil && *got != i {
			t.Fatalf("%s gives %v", key(i), got)
		}
	}
	if n := len(slices.Collect(x.Values())); n != 1000 || x.Len() != n {
		t.Errorf("%d values, and Len is %d", n, x.Len())
	}
}
