package urlpath

import (
	"iter"
	"strings"
)

// Readings yields the paths that a handler could take a request to mean, as far
// as a pattern of at most depth segments can tell them apart. last is the
// request's path with all its encoded slashes as text.
func Readings(last Path, depth int) iter.Seq[Path] {
	return func(yield func(Path) bool) {
		if !readSplit(Of(last.Text).Rooted(), depth, yield) || last.Cuts == last.Text {
			return
		}
		// A handler may take %2F for text in the segments that it routes by, and
		// hand the rest to one that takes it for a separator. For /a%2Fb/c%2Fd:
		//
		//	j = 0   a, b, c, d
		//	j = 1   a/b, c, d
		//	last    a/b, c/d
		last := last.Rooted()
		for j, start := 1, 0; j <= depth && start < last.Len(); j++ {
			end := SegmentEnd(last.Cuts, start+1)
			if last.Cuts[end:] == last.Text[end:] {
				break // it is the last split
			}
			if last.Cuts[start:end] != last.Text[start:end] &&
				!readSplit(Path{last.Text, last.Cuts[:end] + last.Text[end:]}, depth, yield) {
				return
			}
			start = end
		}
		readSplit(last, depth, yield)
	}
}

// readSplit yields the readings of one split. A handler may drop the first k
// segments and clean the rest, as a file server behind a catch-all does.
// For /files/../private:
//
//	itself   /files/../private
//	k = 2    /files/../private
//	k = 1    /files/private
//	k = 0    /private
//
// No pattern can tell a k of depth or more from the path itself, nor see past
// segment depth+1. Those are left out, which keeps the work linear in the path.
func readSplit(split Path, depth int, yield func(Path) bool) bool {
	if !yield(split) {
		return false
	}
	if IsClean(split.Cuts) {
		return true
	}
	// Clean leaves a slash for a last ".", and path.Clean does not.
	endsInDot := strings.HasSuffix(split.Cuts, "/.")
	previous, c := split, newCleaner(split)
	for k := strings.Count(split.Cuts, "/") - 1; k >= 0; k-- {
		if c.readSegment(); k >= depth {
			continue
		}
		reading := c.result(depth + 1 - k)
		if reading == previous {
			continue
		}
		if previous = reading; !yield(reading) {
			return false
		}
		if endsInDot && reading.Len() > 1 && strings.HasSuffix(reading.Cuts, "/") && !yield(reading.ToggleSlash()) {
			return false
		}
	}
	return true
}
