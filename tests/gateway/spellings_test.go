//go:build gateway

package gateway

// This file makes request targets that some server may take for a page of /admin.
// Each starts as a path such as /app/public/../admin/, and gets one to four twists.
// Few twists keep it near enough to be served, and several find their mixtures.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const spellingsPerSetup = 5000

type speller struct{ *rand.Rand }

func (s speller) one(options ...string) string { return options[s.IntN(len(options))] }

// A segment is its text, and the separator before it.
type segment struct{ slash, text string }

// spellings returns distinct targets, the same ones on every run.
func spellings(starts []string) (all []string) {
	s, seen := speller{rand.New(rand.NewPCG(1, 0))}, map[string]bool{}
	for len(all) < spellingsPerSetup {
		target := s.spell(s.one(starts...) + s.one("/admin/", "/admin/", "/admin/keys.txt"))
		if !seen[target] {
			seen[target], all = true, append(all, target)
		}
	}
	return all
}

func (s speller) spell(path string) string {
	var segments []segment
	for _, text := range strings.Split(path, "/")[1:] {
		if text == ".." {
			text = s.dotDot()
		}
		segments = append(segments, segment{"/", text})
	}
	for range 1 + s.IntN(4) {
		// A twist in the first segment seldom gets as far as the proxy.
		segments = s.twist(segments, max(s.IntN(len(segments)), s.IntN(2)))
	}
	target := ""
	for _, each := range segments {
		target += each.slash + each.text
	}
	if !strings.HasPrefix(target, "/") {
		target = "/" + target
	}
	if s.IntN(6) == 0 {
		target += s.one("?", "?a=/../public/", "?|", "#", "#/../../public/", ";|", "/.", "/x/..", "%00", "%20")
	}
	if s.IntN(8) == 0 {
		target = s.one("http://"+ownHost, "HTTP://"+ownHost, "//"+ownHost, "x:", "x:http://"+ownHost, "http:http://"+ownHost, "x:.", "x:%2F") + target
	}
	return target
}

func (s speller) twist(segments []segment, at int) []segment {
	seg := &segments[at]
	switch s.IntN(9) {
	case 0:
		seg.slash = s.one("//", "%2F", "%2f", "/%2F", "%2F/", "%2F%2F", "///")
	case 1:
		seg.slash = s.one(`\`, `/\`, "%5C", "%5c", "%252F", "%255C", "%c0%af", "%EF%BC%8F")
	case 2:
		seg.text += s.one(";", ";", ";x", ";a=b;c", ";|", "%3B", "%3bx", ";%2F", ";%2Fx", ";%2F..", "%253B")
	case 3:
		seg.text += s.one("%00", "%09", "%0A", "%0d", "%7F", "%C2%85", "\t", "%20", ".", "|", "#", "%23", "%3F", "\xff")
	case 4:
		seg.text = s.encodeOne(seg.text)
	case 5:
		if at := s.IntN(len(seg.text) + 1); s.IntN(3) == 0 {
			seg.text = seg.text[:at] + s.one("%09", "%0A", "%00") + seg.text[at:]
		} else {
			seg.text = strings.ToUpper(seg.text[:at]) + seg.text[at:]
		}
	case 6:
		return slices.Insert(segments, at, segment{"/", s.one("", ".", "%2e", ";", ";x", "%3B", ".;", "|", "#", s.dotDot())})
	case 7: // a detour
		away := s.one("x", "public", "public", "x|", "x%2Fy", "#", ";", "%2e")
		return slices.Insert(segments, at, segment{"/", away}, segment{"/", s.dotDot()})
	case 8: // what a URL parser takes for a host, if it comes first
		return slices.Insert(segments, at, segment{s.one("//", "//", "%2F/", "/%2F", `/\`, "/%09/", "/;/"), s.one("x", "x", "x@x", "|@x")})
	}
	return segments
}

func (s speller) dotDot() string {
	return s.one("..", "..", "..;", "..;x", "%2e%2e", ".%2E", "%2e%2e;", "..%3B", "%252e%252e", ".%09.", "%c0%ae%c0%ae")
}

// encodeOne escapes one letter or dot of text, once or twice.
func (s speller) encodeOne(text string) string {
	if text == "" || strings.Contains(text, "%") {
		return strings.ReplaceAll(text, ".", "%2e")
	}
	at := s.IntN(len(text))
	return text[:at] + fmt.Sprintf(s.one("%%%02x", "%%%02X", "%%25%02x"), text[at]) + text[at+1:]
}
