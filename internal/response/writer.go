// Package response has the one ResponseWriter wrapper that steps and the
// bundled middleware share.
package response

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"
	"time"
)

// A Writer watches a response on its way to another ResponseWriter.
type Writer struct {
	// Map, if set, chooses the status to send in place of the handler's.
	// Zero sends none, and for a final status also drops the body.
	Map func(status int) int

	under    http.ResponseWriter
	hijacked net.Conn
	failure  error // of the last write that failed
	bytes    int64
	status   int
	dropping bool
}

// watched is a ResponseWriter that Wrap returned.
type watched interface{ watcher() *Writer }

func (w *Writer) watcher() *Writer { return w }

// Watch returns the Writer that watches under, and what to write to.
// Layers share one where they can; otherwise it uses spare, or if that is nil,
// allocates.
func Watch(under http.ResponseWriter, spare *Writer) (*Writer, http.ResponseWriter) {
	if w, ok := under.(watched); ok {
		return w.watcher(), under
	}
	if spare == nil {
		spare = new(Writer)
	}
	return spare, spare.Wrap(under)
}

// These hold only a pointer, so putting one in an interface allocates nothing.
type (
	flusher       struct{ *Writer }
	hijacker      struct{ *Writer }
	flushHijacker struct{ flusher }
	flushPusher   struct{ flusher }
)

func (f flusher) Flush() { _ = f.FlushError() }

// closeNotifier is http.CloseNotifier. It is deprecated, but gin takes for granted
// that a writer which streams is one.
type closeNotifier interface{ CloseNotify() <-chan bool }

func (f flusher) CloseNotify() <-chan bool {
	if notifier, ok := find[closeNotifier](f.under); ok {
		return notifier.CloseNotify()
	}
	return nil
}

func (p flushPusher) Push(target string, options *http.PushOptions) error {
	pusher, _ := find[http.Pusher](p.under)
	return pusher.Push(target, options)
}

func (h hijacker) Hijack() (net.Conn, *bufio.ReadWriter, error)      { return h.hijack() }
func (h flushHijacker) Hijack() (net.Conn, *bufio.ReadWriter, error) { return h.hijack() }

// Wrap points w at under, and returns it as a ResponseWriter that is a Flusher,
// a Hijacker or a Pusher only if under can do those things, since handlers ask.
func (w *Writer) Wrap(under http.ResponseWriter) http.ResponseWriter {
	w.under = under
	switch flushes, hijacks := offers[http.Flusher](under), offers[http.Hijacker](under); {
	case flushes && hijacks:
		return flushHijacker{flusher{w}}
	case flushes && offers[http.Pusher](under):
		return flushPusher{flusher{w}}
	case flushes:
		return flusher{w}
	case hijacks:
		return hijacker{w}
	default:
		return w
	}
}

func offers[T any](w http.ResponseWriter) bool {
	_, ok := find[T](w)
	return ok
}

// find looks for a T through wrappers, as http.ResponseController does.
func find[T any](w http.ResponseWriter) (T, bool) {
	for {
		found, ok := w.(T)
		if ok {
			return found, true
		}
		wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter })
		if !ok {
			return found, false
		}
		w = wrapper.Unwrap()
	}
}

// Status returns the handler's final status, or 0 until the response has begun.
// A connection that was hijacked before any counts as a 101.
func (w *Writer) Status() int { return w.status }

// Bytes returns the length of the body so far.
func (w *Writer) Bytes() int64 { return w.bytes }

// Unwrap lets http.ResponseController reach the deadlines.
func (w *Writer) Unwrap() http.ResponseWriter { return w.under }

// Header implements http.ResponseWriter.
func (w *Writer) Header() http.Header { return w.under.Header() }

// Informational reports whether a final status is still to follow this one.
func Informational(status int) bool {
	return 100 <= status && status < 200 && status != http.StatusSwitchingProtocols
}

// ValidAnswer reports whether status is past the 1xx, and one that net/http will send.
func ValidAnswer(status int) bool { return 200 <= status && status <= 999 }

// HasBody reports whether net/http lets a body follow status.
func HasBody(status int) bool {
	return status != http.StatusNoContent && status != http.StatusNotModified && status != http.StatusSwitchingProtocols
}

func (w *Writer) mapped(status int) int {
	if w.Map == nil {
		return status
	}
	return w.Map(status)
}

// WriteHeader implements http.ResponseWriter.
func (w *Writer) WriteHeader(status int) {
	if w.dropping {
		return
	}
	send := w.mapped(status)
	drop := send == 0 && w.Map != nil
	if !drop {
		w.under.WriteHeader(send)
	}
	if w.status == 0 && !Informational(status) {
		w.status, w.dropping = status, drop
	}
}

// impliesOK reports whether a body may go to the writer below as it is.
func (w *Writer) impliesOK() bool {
	return w.status != 0 || w.mapped(http.StatusOK) == http.StatusOK
}

// begin notes the 200 that a body implies. It leaves sending it to the writer
// below, which may want the body first to tell its type.
func (w *Writer) begin() {
	if !w.impliesOK() {
		w.WriteHeader(http.StatusOK)
	} else if w.status == 0 {
		w.status = http.StatusOK
	}
}

// Write implements http.ResponseWriter.
func (w *Writer) Write(p []byte) (n int, err error) {
	if w.begin(); w.dropping {
		return len(p), nil
	}
	n, err = w.under.Write(p)
	w.wrote(int64(n), err)
	return n, err
}

func (w *Writer) wrote(n int64, err error) {
	if w.bytes += n; err != nil {
		w.failure = err
	}
}

// FailedWith reports whether err came from writing the response.
func (w *Writer) FailedWith(err error) bool { return w.failure != nil && errors.Is(err, w.failure) }

// WriteString implements io.StringWriter.
func (w *Writer) WriteString(s string) (n int, err error) {
	if w.begin(); w.dropping {
		return len(s), nil
	}
	n, err = io.WriteString(w.under, s)
	w.wrote(int64(n), err)
	return n, err
}

// ReadFrom implements io.ReaderFrom, so that files still go out by sendfile.
func (w *Writer) ReadFrom(src io.Reader) (n int64, err error) {
	from, ok := w.under.(io.ReaderFrom)
	if !ok || w.dropping || !w.impliesOK() {
		return io.Copy(struct{ io.Writer }{w}, src)
	}
	before := w.status
	w.begin() // first, in case src panics halfway
	if n, err = from.ReadFrom(src); n == 0 {
		w.status = before
	}
	w.wrote(n, err)
	return n, err
}

// FlushError is what http.ResponseController calls to flush.
func (w *Writer) FlushError() error {
	if !w.impliesOK() {
		w.begin()
	}
	if w.dropping {
		return nil
	}
	err := http.NewResponseController(w.under).Flush()
	if !errors.Is(err, http.ErrNotSupported) {
		w.begin()
		w.wrote(0, err)
	}
	return err
}

func (w *Writer) hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, rw, err := http.NewResponseController(w.under).Hijack()
	if err == nil {
		w.hijacked = conn
		if w.status == 0 {
			w.status = http.StatusSwitchingProtocols
		}
	}
	return conn, rw, err
}

// Abort keeps a response that has begun from being finished, even if something
// further out recovers from http.ErrAbortHandler.
func (w *Writer) Abort() {
	if w.hijacked != nil {
		_ = w.hijacked.Close()
		return
	}
	_ = http.NewResponseController(w.under).SetWriteDeadline(time.Unix(1, 0))
}
