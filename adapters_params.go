package httprouter

// This file carries Params through net/http code, in the request's context.

import (
	"context"
	"net/http"
	"slices"

	"github.com/julienschmidt/httprouter/internal/request"
)

// A paramsContext holds the request that has it for a context, so that the two
// are one allocation.
type paramsContext struct {
	context.Context
	params Params
	req    request.Copy
}

// carrierKey finds the paramsContext itself, whatever others store under ParamsKey.
type carrierKey struct{}

func (c *paramsContext) Value(key any) any {
	switch key.(type) {
	case paramsKey:
		return c.params
	case carrierKey:
		return c
	}
	return c.Context.Value(key)
}

// carriedParams returns the Params that a carrier last put in req's context.
func carriedParams(req *http.Request) Params {
	if c, ok := req.Context().Value(carrierKey{}).(*paramsContext); ok {
		return c.params
	}
	return nil
}

// A carrier calls a net/http handler with the Params in the request's context.
type carrier struct {
	handler http.Handler

	// inherits leaves an outer router's Params in view of a route that has none,
	// as upstream's Handler does.
	inherits bool
}

// serve uses ps only to copy them, which copiesParams relies on.
func (c *carrier) serve(w http.ResponseWriter, req *http.Request, ps Params) {
	if c.inherits && len(ps) == 0 || slices.Equal(carriedParams(req), ps) {
		c.handler.ServeHTTP(w, req)
		return
	}
	ctx, params := newWithParams[paramsContext](ps)
	ctx.Context, ctx.params = req.Context(), params
	defer ctx.req.Release()
	c.handler.ServeHTTP(w, ctx.req.Of(req, ctx))
}
