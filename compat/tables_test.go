package compat

import (
	"math/rand/v2"
	"net/http"
	"strings"

	master "upstream.test/master"
)

// This file makes random tables that upstream accepts, and requests near them.

type route struct {
	method, path string
	savePath     bool
	asHandler    bool
}

var (
	words   = []string{"a", "ab", "Ab", "aB", "abc", "b", "B", "user", "user_", "users", "é", "É", "éa", "ü", "日本", "日", "σ", "a.b", "a b", "a%", "a?", "k"}
	oddness = []string{"", "", ".", "..", "...", "\\", "\xff", "\u212a", "ς", "*", ":p", "#"}
	methods = []string{"GET", "GET", "GET", "GET", "POST", "POST", "PUT", "HEAD", "OPTIONS", "CONNECT", "PURGE"}
)

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }

func randomPattern(rng *rand.Rand, earlier []route) string {
	var path string
	if len(earlier) > 0 && rng.IntN(2) == 0 {
		segments := strings.Split(pick(rng, earlier).path, "/")
		path = strings.Join(segments[:1+rng.IntN(len(segments))], "/")
	}
	for range rng.IntN(4) {
		switch n := rng.IntN(40); {
		case n < 8:
			path += "/:" + pick(rng, []string{"p", "p", "q"})
		case n < 11:
			path += "/" + pick(rng, words) + ":p"
		case n < 12:
			path += "/" + pick(rng, oddness[:4])
		default:
			path += "/" + pick(rng, words)
		}
	}
	switch n := rng.IntN(10); {
	case n == 0:
		return path + "/*rest"
	case n < 3 || path == "":
		return path + "/"
	}
	return path
}

func randomTable(rng *rand.Rand) (table []route) {
	for range 1 + rng.IntN(16) {
		rt := route{pick(rng, methods), randomPattern(rng, table), rng.IntN(6) == 0, rng.IntN(6) == 0}
		if longer := append(table, rt); upstreamAccepts(longer) {
			table = longer
		}
	}
	return table
}

// upstreamAccepts starts afresh each time, as a refusal can damage upstream's tree.
func upstreamAccepts(table []route) (ok bool) {
	defer func() { ok = recover() == nil }()
	router := master.New()
	for _, rt := range table {
		router.Handle(rt.method, rt.path, func(http.ResponseWriter, *http.Request, master.Params) {})
	}
	return
}

// randomRequest fills in a route, and then may damage the path.
func randomRequest(rng *rand.Rand, table []route) (method, path string) {
	if len(table) == 0 || rng.IntN(50) == 0 {
		return pick(rng, []string{"OPTIONS", "OPTIONS", "GET", "CONNECT"}), pick(rng, []string{"*", "*", "", "/", "//"})
	}
	rt := pick(rng, table)
	if method = rt.method; rng.IntN(4) == 0 {
		method = pick(rng, methods)
	}
	segments := strings.Split(rt.path, "/")
	for i, s := range segments {
		if at := strings.IndexAny(s, ":*"); at >= 0 {
			segments[i] = s[:at] + randomSegment(rng)
			if s[at] == '*' && rng.IntN(2) == 0 {
				segments[i] += "/" + randomSegment(rng)
			}
		}
	}
	path = strings.Join(segments, "/")
	for range rng.IntN(3) {
		path = damage(rng, path)
	}
	return method, path
}

func randomSegment(rng *rand.Rand) string {
	if rng.IntN(5) == 0 {
		return pick(rng, oddness)
	}
	return pick(rng, words)
}

func damage(rng *rand.Rand, path string) string {
	at := rng.IntN(len(path) + 1)
	switch rng.IntN(10) {
	case 0:
		return path + "/"
	case 1:
		return strings.TrimSuffix(path, "/")
	case 2:
		return strings.ToUpper(path)
	case 3:
		return strings.ToLower(path)
	case 4:
		return path[:at]
	case 5:
		return path + "/" + randomSegment(rng)
	case 6:
		return path[:at] + pick(rng, words) + path[at:]
	case 7:
		return strings.TrimPrefix(path, "/")
	default:
		at = max(0, strings.LastIndexByte(path[:at], '/'))
		return path[:at] + pick(rng, []string{"/", "/.", "/..", "/x/.."}) + path[at:]
	}
}
