// Package middleware has the middleware that most services need: an access log,
// recovery from panics, a timeout and error pages. They work in any order, with each
// other and with steps.
//
// They wrap the ResponseWriter, which the router itself never does. Except behind
// [Timeout], flushing, hijacking, CloseNotify, [io.ReaderFrom], 1xx replies and
// [net/http.ResponseController] work through them as they do without.
//
// For CORS, compression, tracing and rate limits, use the net/http libraries that
// already do them, through [httprouter.FromHTTP].
package middleware
