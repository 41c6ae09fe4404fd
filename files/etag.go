package files

// This file gives a file its ETag, and knows when a kept one is out of date.

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"
	"sync"
	"time"
)

// setETag gives f an ETag. One that a rule set is kept. A sibling's also names its
// encoding, as it may have the time and the size of another.
func (s *Server) setETag(h http.Header, f *file) error {
	tag := h.Get("Etag")
	switch {
	case tag != "":
	case f.modTime().IsZero():
		var err error
		if tag, err = s.tags.of(f); err != nil {
			return err
		}
	default:
		tag = statTag(f.info)
	}
	if f.encoding != "" {
		start := strings.TrimSuffix(tag, `"`)
		tag = start + "-" + f.encoding + tag[len(start):]
	}
	h.Set("Etag", tag)
	return nil
}

// statTag returns an ETag without reading the file. It leaves out the inode and
// the change time, which differ between servers that have the same files. It is
// strong, since If-Range takes no other.
func statTag(info fs.FileInfo) string {
	tag := fmt.Sprintf("%x-%x", info.ModTime().UnixNano(), info.Size())
	if entry, ok := info.Sys().(*zip.FileHeader); ok {
		tag += fmt.Sprintf("-%x", entry.CRC32)
	}
	return `"` + tag + `"`
}

// A version tells a file from the one that replaces it, though the size and the
// time may be the same.
type version struct {
	size    int64
	id      uint64 // an inode, or a checksum
	changed int64  // the inode's change time in nanoseconds, which no build can pin
}

// versionOf reports false if the file could change unnoticed.
func versionOf(info fs.FileInfo) (version, bool) {
	if v, ok := diskVersion(info); ok {
		return v, true
	}
	if entry, ok := info.Sys().(*zip.FileHeader); ok {
		return version{size: info.Size(), id: uint64(entry.CRC32)}, true
	}
	// A file system that has no times at all, such as an embed.FS, is taken as fixed.
	return version{size: info.Size()}, info.ModTime().IsZero()
}

// clockTick is longer than a step of the clock that change times come from.
const clockTick = 20 * time.Millisecond

// A tagCache keeps the ETags of files that exist, so clients cannot fill it.
type tagCache struct{ byName sync.Map }

type keptTag struct {
	mu      sync.Mutex
	version version
	tag     string
}

// of returns the ETag of a file's content, and leaves that at the start.
func (c *tagCache) of(f *file) (string, error) {
	v, ok := versionOf(f.info)
	if !ok {
		return hashTag(f.content)
	}
	found, ok := c.byName.Load(f.name)
	if !ok {
		found, _ = c.byName.LoadOrStore(f.name, new(keptTag))
	}
	kept := found.(*keptTag)
	kept.mu.Lock()
	defer kept.mu.Unlock()
	if kept.tag == "" || kept.version != v {
		// A second write within the same tick would not change the version.
		if age := time.Since(time.Unix(0, v.changed)); age.Abs() < clockTick {
			time.Sleep(clockTick - age)
		}
		tag, err := hashTag(f.content)
		if err != nil {
			return "", err
		}
		kept.version, kept.tag = v, tag
	}
	return kept.tag, nil
}

func hashTag(content io.ReadSeeker) (string, error) {
	hash := sha256.New()
	if _, err := io.Copy(hash, content); err != nil {
		return "", err
	}
	if _, err := content.Seek(0, io.SeekStart); err != nil {
		return "", err
	}
	return fmt.Sprintf(`"%x"`, hash.Sum(nil)[:16]), nil
}
