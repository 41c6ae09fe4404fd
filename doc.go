// Package httprouter is an HTTP router with routable middleware. It is an
// independent implementation of the API of Julien Schmidt's httprouter.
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
// With [Router.Templates], paths may also be written as OpenAPI writes them:
//
//	{name}          as :name, with any text around it: {id}.json, {sha}.{type}
//	{name:regexp}   as :name(regexp)
//	{name...}       at the end: the rest of the path, without its first slash;
//	                with more after it: one or more segments
//	{name+}         as {name...}, but never empty
//	{name=a/*/**}   those segments as one value: text, * for one that is not
//	                empty, and last ** for one or more
//	{$}             at the end: the trailing slash
//	items:batchGet  itself, as a colon or a star inside a segment is text
//	a%20b           "a b", as escapes in text are decoded
//
// A name in braces may hold dots: {book.name}. [Router.HandleFunc] takes the
// patterns of [net/http.ServeMux].
//
// Routes may overlap, and one serves each request. From left to right, text
// beats a parameter with more text around it, which beats a regexp, a plain
// parameter, a {name...} with more after it, and last a catch-all.
//
// # Rules
//
// A rule, added with [Router.Use], binds middleware to a pattern. Every rule
// that covers a request's path runs, the least specific first, whichever route
// serves the request and also when none does. Spelling a path another way, as
// in /x/../admin, does not avoid a rule. In front of other servers, also set
// [Router.StrictPaths]. [Router.CheckGuard] proves that every route is guarded.
//
// # Concurrency
//
// A Router serves any number of requests at once. You may register between
// requests, but not while one is in flight. To change routes and rules under load,
// use [Router.Update].
package httprouter
