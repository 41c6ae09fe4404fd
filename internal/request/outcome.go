package request

import (
	"net/http"
	"sync/atomic"
)

// An Outcome takes an error outwards past middleware that cannot return one.
// The layer that reports it may be on another goroutine, and may be late.
type Outcome struct{ err atomic.Pointer[error] }

// Err returns the error last reported, or nil.
func (o *Outcome) Err() error {
	if err := o.err.Load(); err != nil {
		return *err
	}
	return nil
}

// Report gives err, which may be nil, to the innermost Outcome that req is in.
func Report(req *http.Request, err error) {
	switch o := Find[Outcome](req.Context()); {
	case o == nil:
	case err == nil:
		o.err.Store(nil)
	default:
		failure := err // so that only a failure allocates
		o.err.Store(&failure)
	}
}
