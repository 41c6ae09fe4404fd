package httprouter

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/handback"
	"github.com/julienschmidt/httprouter/internal/input"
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
//
// What is read from a body is shared by all the steps of the request, and forgotten
// when it ends. So a step can read a form after Next, though the handle has parsed it.
// That holds for one body: a request that a handle makes with another reads its own.
// And what is read behind middleware that replaces Body, as [http.MaxBytesHandler]
// does, is not seen outside that middleware.
type Context struct {
	Writer  http.ResponseWriter
	Request *http.Request
	Params  Params

	pipeline *pipeline
	input    input.Share
	query    input.Query
	copies   *setCopy          // the last that Set made
	inner    *response.Outcome // of what pipeline.next runs
	innerErr error             // what that was
	err      error             // what Next returned
	started  int32             // how many steps have begun
	finished bool

	response *response.Writer
	spare    response.Writer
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
	return stepList(checkSteps("FromSteps", steps)).wrap
}

type stepList []Step

func (steps stepList) wrap(next Handle) Handle {
	if answersProbe(next, steps) {
		return nil
	}
	return (&pipeline{steps, next}).serve
}

type pipeline struct {
	steps []Step
	next  Handle // nil in Steps
}

func (p *pipeline) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	ps = lastingParams(req.Context(), ps)
	if p.next == nil {
		(&Context{Request: req, Params: ps, pipeline: p}).run(w, req)
		return
	}
	outcome := response.NewOutcome(req.Context(), w, req)
	both := new(struct {
		context Context
		req     http.Request
	})
	both.req = *req.WithContext(outcome)
	both.context = Context{Request: &both.req, Params: ps, pipeline: p, inner: &outcome.Shared}
	both.context.run(w, req)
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

// run runs the steps, for a layer that was given w and req.
func (c *Context) run(w http.ResponseWriter, req *http.Request) {
	c.input = input.Join(req, c.Request)
	var changes handback.Changes
	if c.pipeline.next != nil { // Steps passes on no copy
		changes.Watch(req, c.Request)
	}
	defer c.leave(&changes)
	c.response, w = response.Watch(w, &c.spare)
	c.Writer = w
	outside := response.Remember(w.Header())
	err := c.Next()
	if err != nil {
		c.answer(w, req, &outside, err)
	}
	response.Report(w, req, c.Status(), err)
}

// leave hands back through each copy that Set has made, and then through that of FromSteps, if any.
func (c *Context) leave(first *handback.Changes) {
	c.input.Collect(c.Request)
	for made := c.copies; made != nil; made = made.previous {
		c.input.Collect(&made.req)
		made.changes.HandBack(c.input)
	}
	if c.pipeline.next != nil {
		first.HandBack(c.input)
	}
	c.input.Release()
}

// Next runs the rest of the request and returns its error, even from behind
// other kinds of middleware. A second call runs nothing, and returns the same.
func (c *Context) Next() error {
	if c.finished {
		return c.err
	}
	req := c.Request
	defer func() {
		// Also after a panic: a step that recovers must not run those that the
		// failed one was guarding.
		c.finished = true
		// A step may have parsed a form by itself, and then put another request here.
		if c.input.Collect(req); c.Request != req {
			c.input.Collect(c.Request)
		}
	}()
	switch p := c.pipeline; {
	case p == nil: // made by hand, to test a step
	case int(c.started) < len(p.steps):
		c.started++
		c.err = p.steps[c.started-1](c)
	case p.next != nil:
		p.next(c.Writer, c.Request, c.Params)
		c.innerErr = c.inner.Take(c.Status())
		c.err = c.innerErr
	}
	return c.err
}

// A setCopy is a request that Set made.
type setCopy struct {
	req      http.Request
	changes  handback.Changes
	previous *setCopy
}

// Set stores a value for all that runs further in, which finds it with Get or in
// the request's context. The key follows the rules of [context.WithValue].
func (c *Context) Set(key, value any) {
	c.copies = &setCopy{req: *c.Request.WithContext(context.WithValue(c.Request.Context(), key, value)), previous: c.copies}
	c.copies.changes.Watch(c.Request, &c.copies.req)
	c.Request = &c.copies.req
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

// Text answers with plain text. A status that has no body, such as 204, is sent alone.
func (c *Context) Text(status int, text string) error {
	if !c.begin(status, "text/plain; charset=utf-8") {
		return nil
	}
	_, err := io.WriteString(c.Writer, text)
	return err
}

// JSON answers with v as JSON. If v cannot be encoded it writes nothing.
// A status that has no body, such as 204, is sent alone.
// Like [Context.Text], it tells browsers not to guess another type.
func (c *Context) JSON(status int, v any) error {
	body, err := json.Marshal(v)
	if err != nil || !c.begin(status, "application/json") {
		return err
	}
	_, err = c.Writer.Write(append(body, '\n'))
	return err
}

// begin sends a status, and reports whether a body may follow.
func (c *Context) begin(status int, contentType string) bool {
	hasBody := response.HasBody(status)
	if h := c.Writer.Header(); hasBody {
		h.Set("Content-Type", contentType)
		h.Set("X-Content-Type-Options", "nosniff") // users' text stays text
	}
	c.Writer.WriteHeader(status)
	return hasBody
}

// SetCookie adds a cookie to the response, as [http.SetCookie] does.
func (c *Context) SetCookie(cookie *http.Cookie) { http.SetCookie(c.Writer, cookie) }
