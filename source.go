package httprouter

import (
	"fmt"
	"runtime"
	"strconv"
)

// A source is the place of a call in the user's code. It is kept as a program
// counter, since finding the file and line costs more than adding a route.
type source uintptr

// caller returns where the function that calls it was called. Only exported
// functions call it, so that is always outside this package.
func caller() source {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	return source(pc[0])
}

func (s source) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return fmt.Sprintf("%s:%d", frame.File, frame.Line)
}

// refuse panics over a registration, with the line to change.
func (s source) refuse(what, pattern string, why error) {
	panic(fmt.Sprintf("httprouter: %s %s (%v): %v", what, quote(pattern), s, why))
}

// quote puts a pattern in quotes without doubling a regexp's backslashes, so
// that it can be searched for in the user's code.
func quote(pattern string) string {
	if strconv.CanBackquote(pattern) {
		return `"` + pattern + `"`
	}
	return strconv.Quote(pattern)
}
