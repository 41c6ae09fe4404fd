//go:build darwin || freebsd || netbsd

package files

import (
	"io/fs"
	"syscall"
)

func diskVersion(info fs.FileInfo) (version, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return version{}, false
	}
	return version{size: info.Size(), id: stat.Ino, changed: stat.Ctimespec.Nano()}, true
}
