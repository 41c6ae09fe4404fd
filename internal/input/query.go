package input

import (
	"net/url"
	"strings"
)

// A Query is a URL's query, which is parsed once while it stays the same.
type Query struct {
	raw    string
	values url.Values
	err    error
}

// Values returns the values of that name in the query raw. garbled reports that
// it had one which could not be decoded, which must not pass for its being absent.
func (q *Query) Values(raw, name string) (values []string, garbled bool) {
	if q.raw != raw {
		q.raw = raw
		q.values, q.err = url.ParseQuery(raw)
	}
	return q.values[name], len(q.values[name]) == 0 && q.err != nil && hasKey(raw, name)
}

func hasKey(query, name string) bool {
	for _, pair := range strings.FieldsFunc(query, func(r rune) bool { return r == '&' || r == ';' }) {
		key, _, _ := strings.Cut(pair, "=")
		if key, err := url.QueryUnescape(key); err == nil && key == name {
			return true
		}
	}
	return false
}
