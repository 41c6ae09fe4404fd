package httprouter

import (
	"context"
	"io"
	"mime/multipart"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/request"
	"github.com/julienschmidt/httprouter/internal/response"
)

// A Step is one stage of a pipeline. It calls [Context.Next] to run the rest,
// or returns without doing so to end the request.
type Step func(*Context) error

// Context is one request on its way through the steps of a [Steps] or a
// [FromSteps]. It is never reused, so a goroutine may keep it, but its methods
// are not for concurrent use.
//
// A step may replace the fields, and Next passes on what it finds there.
// A new Request must keep a context derived from the old.
type Context struct {
	Writer  http.ResponseWriter
	Request *http.Request
	Params  Params

	pipeline *pipeline
	inner    *request.Outcome // of what pipeline.next runs
	err      error            // what Next returned
	started  int32            // how many steps have begun
	finished bool

	response *response.Writer
	spare    response.Writer
	parsed   *parsedValues
}

// Steps returns a handle that runs the steps, the first outermost. An error that
// leaves them is answered as [OnError] describes. It panics if there is no step
// or a nil one.
func Steps(steps ...Step) Handle {
	return (&pipeline{steps: checkSteps("Steps", steps)}).serve
}

// FromSteps returns middleware that runs the steps, the first outermost. In the
// last of them, Next runs what the middleware wraps, and returns the error of
// any steps in there. It panics if there is no step or a nil one.
func FromSteps(steps ...Step) Middleware {
	steps = checkSteps("FromSteps", steps)
	return func(next Handle) Handle { return (&pipeline{steps, next}).serve }
}

type pipeline struct {
	steps []Step
	next  Handle // nil in Steps
}

// serve uses ps only to copy them, which copiesParams relies on.
func (p *pipeline) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if p.next == nil {
		c, params := newWithParams[Context](ps)
		c.Request, c.Params, c.pipeline = req, params, p
		c.run(w, req)
		return
	}
	both, params := newWithParams[struct {
		context Context
		inner   request.Scope[request.Outcome]
	}](ps)
	defer both.inner.Release()
	c := &both.context
	c.Request, c.Params, c.pipeline, c.inner = both.inner.Enter(req), params, p, both.inner.Value()
	c.run(w, req)
}

func checkSteps(caller string, steps []Step) []Step {
	if len(steps) == 0 {
		panic("httprouter: " + caller + ": no steps")
	}
	if slices.ContainsFunc(steps, func(s Step) bool { return s == nil }) {
		panic("httprouter: " + caller + ": nil step")
	}
	return slices.Clone(steps)
}

func (c *Context) run(w http.ResponseWriter, req *http.Request) {
	defer c.removeUploads(req, req.MultipartForm)
	c.response, w = response.Watch(w, &c.spare)
	c.Writer = w
	err := c.Next()
	if err != nil {
		c.answer(w, req, err)
	}
	request.Report(req, err)
}

// removeUploads cleans up after Set, which copies the request, and after
// FormValue, whose request may be another middleware's copy.
func (c *Context) removeUploads(given *http.Request, inherited *multipart.Form) {
	if c.Request != given && c.Request != nil {
		request.RemoveUploads(c.Request, inherited)
	}
	if c.parsed != nil && c.parsed.uploads != nil {
		_ = c.parsed.uploads.RemoveAll() // nobody is left to tell
	}
}

// Next runs the rest of the request and returns its error, even from behind
// other kinds of middleware. A second call runs nothing, and returns the same.
func (c *Context) Next() error {
	if c.finished {
		return c.err
	}
	// Also after a panic: a step that recovers must not run those that the
	// failed one was guarding.
	defer func() { c.finished = true }()
	switch p := c.pipeline; {
	case p == nil: // made by hand, to test a step
	case int(c.started) < len(p.steps):
		c.started++
		c.err = p.steps[c.started-1](c)
	case p.next != nil:
		p.next(c.Writer, c.Request, c.Params)
		c.err = c.inner.Err()
	}
	return c.err
}

// Set stores a value for all that runs further in, which finds it with Get or in
// the request's context. The key follows the rules of [context.WithValue].
func (c *Context) Set(key, value any) {
	c.Request = c.Request.WithContext(context.WithValue(c.Request.Context(), key, value))
}

// Get returns the value for key in the request's context, or nil.
func (c *Context) Get(key any) any { return c.Request.Context().Value(key) }

// Status returns the status of the response, or 0 until it has begun.
func (c *Context) Status() int {
	if c.response == nil {
		return 0
	}
	return c.response.Status()
}

// Text answers with plain text.
func (c *Context) Text(status int, text string) error {
	c.begin(status, "text/plain; charset=utf-8")
	_, err := io.WriteString(c.Writer, text)
	return err
}

func (c *Context) begin(status int, contentType string) {
	h := c.Writer.Header()
	h.Set("Content-Type", contentType)
	h.Set("X-Content-Type-Options", "nosniff") // users' text stays text
	c.Writer.WriteHeader(status)
}

// SetCookie adds a cookie to the response, as [http.SetCookie] does.
func (c *Context) SetCookie(cookie *http.Cookie) { http.SetCookie(c.Writer, cookie) }
