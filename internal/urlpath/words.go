package urlpath

// This file reads paths eight bytes at a time. Segments are short, so calling
// the runtime to compare or search one costs more than the work itself, and makes
// the caller's loop save its registers.

import "encoding/binary"

const WordSize = 8

// Word returns s[at:at+8] as a little-endian number. It compiles to one load.
func Word(s string, at int) uint64 {
	return binary.LittleEndian.Uint64([]byte(s[at : at+WordSize]))
}

// LastWord returns the last eight bytes of s, with zeros before a shorter s.
func LastWord(s string) (w uint64) {
	if len(s) >= WordSize {
		return Word(s, len(s)-WordSize)
	}
	for i := range len(s) {
		w = w>>8 | uint64(s[i])<<56
	}
	return w
}

// WordAt is word for any at below len(s), with zeros past the end.
// last is LastWord(s).
func WordAt(s string, at int, last uint64) uint64 {
	if over := at + WordSize - len(s); over > 0 {
		return last >> (8 * over & 63)
	}
	return Word(s, at)
}

const ones = 0x0101010101010101

// Slashes sets the top bit of each byte of w that is a slash. It may also set
// some after the first.
func Slashes(w uint64) uint64 {
	w ^= '/' * ones
	return (w - ones) &^ w & (0x80 * ones)
}

// skipPlainStart returns path from somewhere before its first "//" or "/.". For most
// paths that have neither, it returns "".
func skipPlainStart(path string) string {
	last := LastWord(path)
	for len(path) > WordSize && slashPairs(Word(path, 0)) == 0 {
		path = path[WordSize-1:]
	}
	if len(path) <= WordSize && slashPairs(last) == 0 {
		return ""
	}
	return path
}

// slashPairs is not zero if w has a slash before a slash or a dot.
func slashPairs(w uint64) uint64 {
	return Slashes(w) & Slashes(w>>8|ones) // '.' is '/' without its lowest bit
}

// IsLowerASCII reports whether s has no capital letter, and no byte past ASCII.
func IsLowerASCII(s string) bool {
	found := capitals(LastWord(s))
	for ; len(s) > WordSize; s = s[WordSize:] {
		found |= capitals(Word(s, 0))
	}
	return found&(0x80*ones) == 0
}

// capitals sets the top bit of each byte of w that is from A to Z, or has it already.
func capitals(w uint64) uint64 { return w | (w+(0x80-'A')*ones)&^(w+(0x7f-'Z')*ones) }
