package httprouter

import "github.com/julienschmidt/httprouter/internal/urlpath"

// CleanPath returns the canonical form of the URL path p: it starts with a
// slash and has no empty, "." or ".." segment. A ".." removes the segment before
// it, if there is one. A path that ends in "/" or "/." keeps a trailing slash.
//
//	a//b/./c/..   becomes   /a/b
//	/../a/.       becomes   /a/
func CleanPath(p string) string { return urlpath.Of(p).Clean().Text }
