package hosts

// This file gives all the spellings of a host one form:
//
//	API.Example.com.:443  ->  api.example.com
//	[0:0::1]:8080         ->  ::1

import (
	"net/netip"
	"strings"
)

// maxName is the longest name in the DNS. It also bounds the work of a lookup.
const maxName = 253

// canonical appends the host in hostPort to buf, or reports that it is malformed.
func canonical(buf []byte, hostPort string) ([]byte, bool) {
	if inner, ok := strings.CutPrefix(hostPort, "["); ok {
		address, rest, closed := strings.Cut(inner, "]")
		port, hasPort := strings.CutPrefix(rest, ":")
		if !closed || rest != "" && !hasPort || !onlyDigits(port) {
			return nil, false
		}
		return appendIPv6(buf, address)
	}
	name, port, _ := strings.Cut(hostPort, ":")
	if strings.Contains(port, ":") { // without brackets, an address has no port
		return appendIPv6(buf, hostPort)
	}
	if !onlyDigits(port) {
		return nil, false
	}
	return appendName(buf, strings.TrimSuffix(name, "."))
}

func appendIPv6(buf []byte, text string) ([]byte, bool) {
	address, err := netip.ParseAddr(text)
	if err != nil || !address.Is6() {
		return nil, false
	}
	return address.WithZone("").AppendTo(buf), true // a zone means something only to the client
}

// appendName also takes an IPv4 address, which has only one spelling.
func appendName(buf []byte, name string) ([]byte, bool) {
	if name == "" || len(name) > maxName || name[0] == '.' || name[len(name)-1] == '.' || strings.Contains(name, "..") {
		return nil, false
	}
	for i := range len(name) {
		switch c := name[i]; {
		case 'A' <= c && c <= 'Z':
			buf = append(buf, c-'A'+'a')
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9', c == '-', c == '_', c == '.':
			buf = append(buf, c)
		default:
			return nil, false
		}
	}
	return buf, true
}

func onlyDigits(s string) bool {
	return !strings.ContainsFunc(s, func(c rune) bool { return c < '0' || c > '9' })
}
