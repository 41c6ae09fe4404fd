// Package callsite names the places and the functions of the user's code, for
// messages and for the audit.
package callsite

import (
	"fmt"
	"runtime"
)

// A Site is the place of a call. It is kept as a program counter, since finding the
// file and line costs more than adding a route.
type Site [1]uintptr

// Caller returns where the function that calls it was called. It is small enough to
// be inlined, as each real frame that is skipped costs a twentieth of adding a route.
func Caller() (s Site) {
	runtime.Callers(3, s[:])
	return s
}

// String returns the file and line.
func (s Site) String() string {
	frame, _ := runtime.CallersFrames(s[:]).Next()
	return fmt.Sprintf("%s:%d", frame.File, frame.Line)
}
