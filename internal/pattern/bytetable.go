package pattern

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A byteTable matches the usual regexp of a route, such as [0-9]+ or a UUID's,
// several times faster than package regexp. That is one of byte classes, of which
// at most one repeats freely, so the length of a value says which class each of
// its bytes must be in.
type byteTable struct {
	classesOf  [256]classSet
	head, tail []classSet // a class for each byte before and after the run
	run        classSet   // 0 if there is none
	least      int        // bytes in the run
	most       int        // likewise; -1 for no limit

	classes [][]rune // the one for each bit of a classSet
}

type classSet uint8

func (t *byteTable) matches(value string) bool {
	n := len(value) - len(t.head) - len(t.tail)
	if n < t.least || t.most >= 0 && n > t.most {
		return false
	}
	for i, class := range t.head {
		if t.classesOf[value[i]]&class == 0 {
			return false
		}
	}
	value = value[len(t.head):]
	for i, class := range t.tail {
		if t.classesOf[value[n+i]]&class == 0 {
			return false
		}
	}
	all := t.run
	for _, b := range []byte(value[:n]) {
		all &= t.classesOf[b]
	}
	return all == t.run
}

// newByteTable returns nil for a regexp of any other form.
func newByteTable(re *syntax.Regexp) *byteTable {
	parts := []*syntax.Regexp{re}
	if re.Op == syntax.OpConcat {
		parts = re.Sub
	}
	if parts[0].Op == syntax.OpBeginText {
		parts = parts[1:]
	}
	if n := len(parts); n > 0 && parts[n-1].Op == syntax.OpEndText {
		parts = parts[:n-1]
	}
	if t := new(byteTable); t.addAll(parts) {
		return t
	}
	return nil
}

func (t *byteTable) addAll(parts []*syntax.Regexp) bool {
	return !slices.ContainsFunc(parts, func(re *syntax.Regexp) bool { return !t.add(re) })
}

func (t *byteTable) add(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpConcat, syntax.OpCapture:
		return t.addAll(re.Sub)
	case syntax.OpLiteral:
		return re.Flags&syntax.FoldCase == 0 &&
			!slices.ContainsFunc(re.Rune, func(r rune) bool { return !t.addByte([]rune{r, r}) })
	case syntax.OpCharClass:
		return t.addByte(re.Rune)
	case syntax.OpStar:
		return t.addRun(re.Sub[0], 0, -1)
	case syntax.OpPlus:
		return t.addRun(re.Sub[0], 1, -1)
	case syntax.OpQuest:
		return t.addRun(re.Sub[0], 0, 1)
	case syntax.OpRepeat:
		if re.Min == re.Max {
			return t.addAll(slices.Repeat(re.Sub, re.Min))
		}
		return t.addRun(re.Sub[0], re.Min, re.Max)
	}
	return false
}

func (t *byteTable) addByte(ranges []rune) bool {
	class := t.class(ranges, false)
	if t.run == 0 {
		t.head = append(t.head, class)
	} else {
		t.tail = append(t.tail, class)
	}
	return class != 0
}

func (t *byteTable) addRun(re *syntax.Regexp, least, most int) bool {
	var ranges []rune
	switch {
	case t.run != 0:
	case re.Op == syntax.OpCharClass:
		ranges = re.Rune
	case re.Op == syntax.OpAnyChar:
		ranges = []rune{0, unicode.MaxRune}
	case re.Op == syntax.OpLiteral && len(re.Rune) == 1 && re.Flags&syntax.FoldCase == 0:
		ranges = []rune{re.Rune[0], re.Rune[0]}
	}
	// Only a run that need not count its runes can take them byte by byte.
	t.run, t.least, t.most = t.class(ranges, least <= 1 && most < 0), least, most
	return t.run != 0
}

// class returns the bit for a class, given as pairs of its first and last runes.
// It returns 0 if there is no room, or if the class has runes past ASCII, unless
// it has them all and wide allows that.
func (t *byteTable) class(ranges []rune, wide bool) classSet {
	n := len(ranges)
	if n == 0 || ranges[n-1] >= utf8.RuneSelf && (!wide || ranges[n-2] > utf8.RuneSelf || ranges[n-1] != unicode.MaxRune) {
		return 0
	}
	at := slices.IndexFunc(t.classes, func(other []rune) bool { return slices.Equal(other, ranges) })
	if at >= 0 {
		return 1 << at
	}
	bit := classSet(1) << len(t.classes)
	t.classes = append(t.classes, ranges)
	for i := 0; i < n; i += 2 {
		for b := ranges[i]; b <= min(ranges[i+1], 255); b++ {
			t.classesOf[b] |= bit
		}
	}
	return bit
}
