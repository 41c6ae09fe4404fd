package urlpath

import (
	"iter"
	"strings"
)

// Readings yields the paths that a handler could take path to mean. A handler
// may drop the first k segments and clean the rest, as a file server behind a
// catch-all does. For /files/../private:
//
//	itself   /files/../private
//	k = 2    /files/../private
//	k = 1    /files/private
//	k = 0    /private
//
// A pattern of at most depth segments cannot tell a k of depth or more from the
// path itself, so those are left out, which keeps the work linear in the path.
func Readings(path string, depth int) iter.Seq[string] {
	return func(yield func(string) bool) {
		path := Rooted(path)
		if !yield(path) {
			return
		}
		previous := path
		c := newCleaner(path)
		for k := strings.Count(path, "/") - 1; k >= 0; k-- {
			c.readSegment()
			if k >= depth {
				continue
			}
			reading := c.unread + string(c.cleaned())
			if reading != previous && !yield(reading) {
				return
			}
			previous = reading
		}
	}
}
