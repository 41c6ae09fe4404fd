package middleware

import (
	"context"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/julienschmidt/httprouter/internal/frame"
	"github.com/julienschmidt/httprouter/internal/response"
)

// notes are what layers further in leave for Logger and Recovery to write.
type notes struct {
	outer *notes

	// panicStack is that of a panic which Timeout raises again on another
	// goroutine, whose own stack says nothing of the cause. The outermost notes have it.
	panicStack atomic.Pointer[string]

	mu     sync.Mutex
	attrs  []slog.Attr
	closed bool
}

// A notedCall is a request on its way through Logger or Recovery, with new notes.
type notedCall struct {
	req    http.Request
	writer response.Writer
	notes  *notes
}

func withNotes(req *http.Request) *notedCall {
	f := frame.New[notes](req.Context())
	f.Shared.outer = frame.Find[notes](req.Context())
	return &notedCall{req: *req.WithContext(f), notes: &f.Shared}
}

// close returns what Annotate has added, and takes no more.
func (n *notes) close() []slog.Attr {
	n.mu.Lock()
	defer n.mu.Unlock()
	attrs := n.attrs
	n.attrs, n.closed = nil, true
	return attrs
}

func (n *notes) add(attrs []slog.Attr) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !n.closed {
		n.attrs = append(n.attrs, attrs...)
	}
}

func (n *notes) outermost() *notes {
	for n.outer != nil {
		n = n.outer
	}
	return n
}

// notePanic keeps a stack for a Recovery further out. The first one stays.
func notePanic(ctx context.Context, stack string) {
	if n := frame.Find[notes](ctx); n != nil {
		n.outermost().panicStack.CompareAndSwap(nil, &stack)
	}
}

// takePanic returns and forgets the stack that notePanic kept, or "".
func (n *notes) takePanic() string {
	if stack := n.outermost().panicStack.Swap(nil); stack != nil {
		return *stack
	}
	return ""
}
