package hosts

import (
	"errors"
	"strings"
	"unicode"
)

type form int

const (
	exact     form = iota // example.com
	oneLabel              // {name}.example.com
	anyLabels             // *.example.com
	numForms
)

type pattern struct {
	text string // as it was registered
	form form
	name string // in the braces
	host string // canonical, and without the wildcard
}

func parsePattern(text string) (pattern, error) {
	p, host := pattern{text: text}, text
	first, rest, _ := strings.Cut(text, ".")
	switch {
	case first == "*":
		p.form, host = anyLabels, rest
	case strings.HasPrefix(first, "{") && strings.HasSuffix(first, "}"):
		p.form, p.name, host = oneLabel, first[1:len(first)-1], rest
	}
	canon, ok := canonical(nil, host)
	p.host = string(canon)
	switch {
	case p.form == oneLabel && !isIdentifier(p.name):
		return p, errors.New("the name in braces must be a Go identifier")
	case host == "":
		return p, errors.New("it names no host; NotFound is for all other hosts")
	case strings.Contains(host, "/"):
		return p, errors.New("a host has no scheme or path")
	case strings.ContainsAny(host, "*{}"):
		return p, errors.New("only the whole first label may be * or {name}")
	case !ok:
		return p, errors.New("want an IP address, or labels of ASCII letters, digits, - and _ with one dot between them")
	case p.form != exact && endsAsAddress(p.host):
		return p, errors.New("an address cannot have a wildcard")
	}
	return p, nil
}

func isIdentifier(name string) bool {
	for i, c := range name {
		if c != '_' && !unicode.IsLetter(c) && (i == 0 || !unicode.IsDigit(c)) {
			return false
		}
	}
	return name != ""
}

// endsAsAddress is what keeps *.0.0.1 from matching 127.0.0.1.
func endsAsAddress(host string) bool {
	return strings.Contains(host, ":") || onlyDigits(host[strings.LastIndexByte(host, '.')+1:])
}
