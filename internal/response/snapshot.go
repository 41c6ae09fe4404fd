package response

import (
	"net/http"
	"slices"
	"strings"
)

// cacheHeaders say for how long an answer may be kept.
var cacheHeaders = [...]string{"Cache-Control", "Cdn-Cache-Control", "Surrogate-Control", "Expires"}

// A Snapshot is some headers as the layers further out left them, for a layer
// that may replace the answer of those further in.
type Snapshot struct {
	encoding []string
	caching  [len(cacheHeaders)][]string
}

// Remember takes a Snapshot of h.
func Remember(h http.Header) (s Snapshot) {
	if len(h) > 0 {
		s.encoding = h["Content-Encoding"]
		for i, name := range cacheHeaders {
			s.caching[i] = h[name]
		}
	}
	return s
}

// ForgetBody removes the headers that describe a body which will not be sent.
// An encoding that was set further out stays, as it applies to the next one too.
func (s *Snapshot) ForgetBody(h http.Header) {
	for _, name := range [...]string{"Content-Disposition", "Content-Length", "Content-Type", "Etag", "Last-Modified"} {
		delete(h, name)
	}
	restore(h, "Content-Encoding", s.encoding)
}

// ForgetAnswer is ForgetBody for an answer that a failure replaces. The failure
// must not be cached for as long as the answer would have been, though a ban on
// storing it still holds.
func (s *Snapshot) ForgetAnswer(h http.Header) {
	s.ForgetBody(h)
	for i, name := range cacheHeaders {
		if s.caching[i] != nil || !slices.ContainsFunc(h[name], func(v string) bool { return strings.Contains(v, "no-store") }) {
			restore(h, name, s.caching[i])
		}
	}
}

func restore(h http.Header, name string, values []string) {
	if delete(h, name); values != nil {
		h[name] = values
	}
}
