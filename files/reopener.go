package files

import (
	"errors"
	"io"
	"io/fs"
)

// A reopener lets a file that cannot seek, such as one in a zip archive, do so:
// it skips ahead by reading, and goes back by opening the file again.
type reopener struct {
	fs         fs.FS
	name       string
	file       fs.File
	size       int64
	at, wanted int64
}

func (r *reopener) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += r.wanted
	case io.SeekEnd:
		offset += r.size
	}
	if offset < 0 {
		return 0, errors.New("files: seek before the start")
	}
	r.wanted = offset
	return offset, nil
}

func (r *reopener) Read(p []byte) (int, error) {
	if r.wanted < r.at {
		file, err := r.fs.Open(r.name)
		if err != nil {
			return 0, err
		}
		_ = r.file.Close() // it was only read
		r.file, r.at = file, 0
	}
	if r.wanted > r.at {
		skipped, err := io.CopyN(io.Discard, r.file, r.wanted-r.at)
		if r.at += skipped; err != nil {
			return 0, err
		}
	}
	n, err := r.file.Read(p)
	r.at += int64(n)
	r.wanted = r.at
	return n, err
}

func (r *reopener) Close() error { return r.file.Close() }
