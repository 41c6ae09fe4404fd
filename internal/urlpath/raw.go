package urlpath

import "strings"

// LastSplit returns a URL's Path with each slash that its RawPath encodes as
// text. A RawPath counts only if it unescapes to the Path.
func LastSplit(path, raw string) Path {
	if !EncodesSlash(raw, path) {
		return Of(path)
	}
	var cuts strings.Builder
	cuts.Grow(len(path))
	for i, at := 0, 0; i < len(raw); i, at = i+1, at+1 {
		if raw[i] == '%' {
			if i += 2; path[at] == '/' {
				cuts.WriteString(path[cuts.Len():at])
				cuts.WriteString(TextSlash)
			}
		}
	}
	cuts.WriteString(path[cuts.Len():])
	return Path{path, cuts.String()}
}

// EncodesSlash reports whether a URL with that RawPath and Path has a %2F.
func EncodesSlash(raw, path string) bool { return hasEncodedSlash(raw) && UnescapesTo(raw, path) }

func hasEncodedSlash(raw string) bool {
	return strings.Contains(raw, "%2F") || strings.Contains(raw, "%2f")
}

// UnescapesTo reports whether raw is an encoding of path. It asks less than
// url.URL.EscapedPath, which refuses a raw "|", since other routers do.
func UnescapesTo(raw, path string) bool {
	for {
		i := strings.IndexByte(raw, '%')
		if i < 0 {
			return raw == path
		}
		if i+2 >= len(raw) || i >= len(path) || raw[:i] != path[:i] || unhex(raw[i+1])<<4|unhex(raw[i+2]) != int(path[i]) {
			return false
		}
		raw, path = raw[i+3:], path[i+1:]
	}
}

// unhex returns a negative number for what is not a hexadecimal digit.
func unhex(digit byte) int {
	switch lower := digit | 0x20; {
	case '0' <= digit && digit <= '9':
		return int(digit - '0')
	case 'a' <= lower && lower <= 'f':
		return int(lower-'a') + 10
	}
	return -1
}

// TrimRaw returns what is left of a RawPath without the first n bytes of its Path.
func TrimRaw(raw string, n int) string {
	for range n {
		if raw[0] == '%' {
			raw = raw[2:]
		}
		raw = raw[1:]
	}
	return raw
}

// StillEncoded returns the text of p from start up to end, with each slash that is text
// as it stands in raw, the RawPath that p was split by.
func (p Path) StillEncoded(raw string, start, end int) string {
	if p.Cuts[start:end] == p.Text[start:end] {
		return p.Text[start:end]
	}
	var text strings.Builder
	raw = TrimRaw(raw, start)
	for i := start; i < end; i++ {
		if p.Cuts[i] == p.Text[i] {
			text.WriteByte(p.Text[i])
		} else {
			text.WriteString(raw[:len("%2F")])
		}
		raw = TrimRaw(raw, 1)
	}
	return text.String()
}
