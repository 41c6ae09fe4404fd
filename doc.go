// Package httprouter is an HTTP router with routable middleware. It is an independent
// implementation of the API of Julien Schmidt's httprouter.
//
//	router := httprouter.New()
//	router.GET("/admin/users/:id", showUser)
//	router.Use(httprouter.AnyMethod, "/admin", auth)
//
// # Routes
//
// A route is a method, a pattern and a [Handle]. A pattern is made of segments:
//
//	text            itself, case-sensitive
//	:name           one segment; may follow text, as in v:version
//	:name(regexp)   one segment that the expression matches whole
//	*               before the end: one segment, with no Param
//	*name or *      at the end: the rest of the path, from its slash
//
// The last is a catch-all. With [Router.Templates], paths may also be written as
// OpenAPI writes them, and [Router.HandleFunc] takes the patterns of
// [net/http.ServeMux]. Routes may overlap, and the most specific serves each request:
// see [Router.Handle].
//
// # Rules
//
// A rule, added with [Router.Use], binds middleware to a pattern. Every rule that
// covers a request's path runs, the least specific first, whichever route serves the
// request and also when none does.
//
// A guard is middleware that can refuse a request, such as a login check. A clean path
// starts with a slash and has no empty, "." or ".." segment. An unclean one, such as
// /x/../admin, does not avoid a rule on /admin. In front of other servers, also set
// [Router.StrictPaths]. [Router.CheckGuard] proves that every route is guarded.
//
// # Concurrency
//
// A Router serves any number of requests at once. You may register and remove between
// requests, and the next one sees the change, but not while one is in flight. To change
// routes and rules under load, use [Router.Update].
package httprouter
