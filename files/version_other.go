//go:build !(darwin || dragonfly || freebsd || linux || netbsd || openbsd || solaris)

package files

import "io/fs"

// diskVersion has no change time to go by here.
func diskVersion(fs.FileInfo) (version, bool) { return version{}, false }
