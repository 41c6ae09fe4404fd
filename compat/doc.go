// Package compat tests the router beside upstream, and with real net/http
// middleware. It is a module of its own so that the router requires nothing.
package compat
