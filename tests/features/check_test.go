package features

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

// A checkCase is a table, and what Check must say of it. With no parts, it must be silent.
type checkCase struct {
	name      string
	templates bool
	add       func(*httprouter.Group)
	parts     []string
}

func says(parts ...string) []string { return parts }

// runChecks registers each case on a router, in a group, and in a router two mounts deep.
func runChecks(t *testing.T, cases ...checkCase) {
	for _, c := range cases {
		for _, place := range []string{"router", "group", "mount"} {
			t.Run(c.name+"/"+place, func(t *testing.T) {
				r := httprouter.New()
				r.Templates = c.templates
				c.add(r.Group(map[string]string{"group": "/v1"}[place]))
				if place == "mount" {
					r = mounting("/out", mounting("/:in", r))
				}
				wantReport(t, r.Check(), c.parts...)
				if c.parts != nil {
					wantReport(t, r.Check(), "check_test.go:")
				}
			})
		}
	}
}

// excepting registers the patterns with HandleFunc, under a guard with one exception.
func excepting(exception string, patterns ...string) func(*httprouter.Group) {
	return func(g *httprouter.Group) {
		for _, pattern := range patterns {
			g.HandleFunc(pattern, named(pattern))
		}
		g.Use(anyMethod, "/", deny).Except(exception)
	}
}

// guarding registers GET routes, and a guard with a name on each of the patterns, which spaces separate.
func guarding(patterns string, routes ...string) func(*httprouter.Group) {
	return func(g *httprouter.Group) {
		for _, route := range routes {
			g.GET(route, nop)
		}
		for _, pattern := range strings.Fields(patterns) {
			g.Use(anyMethod, pattern, deny).Named("auth")
		}
	}
}

func TestCheckReportsAVerbThatAnExceptionReadsAsAParameter(t *testing.T) {
	accounts := excepting("POST /api/accounts:login", "POST /api/accounts:login", "POST /api/accounts:delete")
	runChecks(t,
		checkCase{"two verbs", false, accounts, says("accounts:login", "Templates")},
		checkCase{"no method", false, excepting("/accounts:login", "/accounts:login", "/accounts:delete"), says("accounts:login", "Templates")},
		checkCase{"in the middle", false, excepting("/a:open/x", "GET /a:open/x", "GET /a:shut/x"), says("a:open", "Templates")},
		checkCase{"with Templates", true, accounts, nil},
		checkCase{"a parameter after text", false, func(g *httprouter.Group) {
			g.GET("/v:version/status", nop)
			g.GET("/account", nop)
			g.Use(anyMethod, "/", deny).Except("/v:version/status")
		}, nil},
	)
}

func TestCheckReportsBracesInAnExceptionWithoutTemplates(t *testing.T) {
	pets := excepting("GET /api/pets/{id}", "GET /api/pets/{id}", "POST /api/pets")
	runChecks(t,
		checkCase{"a name", false, pets, says("exception", "/api/pets/{id}", "Templates")},
		checkCase{"a rest", false, excepting("/files/{key...}", "/files/{key...}", "/admin"), says("exception", "Templates")},
		checkCase{"an end", false, excepting("/docs/{$}", "/docs/{$}", "/admin"), says("exception", "Templates")},
		checkCase{"with Templates", true, pets, nil},
		checkCase{"a colon", false, excepting("GET /api/pets/:id", "GET /api/pets/{id}", "POST /api/pets"), nil},
	)
}

func TestCheckReportsBracesInARouteWithoutTemplates(t *testing.T) {
	for _, route := range []string{"/users/{id}", "/users/{id}/posts", "/users/{id:[0-9]+}", "/{name}.json", "/files/{key...}", "/{name=users/a}", "/a/{$}"} {
		runChecks(t,
			checkCase{route, false, guarding("", route), says("braces", "Templates")},
			checkCase{route + " with Templates", true, guarding("", route), nil},
		)
	}
	runChecks(t,
		checkCase{"Any", false, func(g *httprouter.Group) { g.Any("/users/{id}", nop) }, says("braces", "Templates")},
		checkCase{"a group", false, func(g *httprouter.Group) { g.Group("/{org}").GET("/users", nop) }, says("braces", "Templates")},
		checkCase{"a mount", false, func(g *httprouter.Group) { g.Mount("/{org}", named("app")) }, says("braces", "Templates")},
		checkCase{"a group's 404", false, func(g *httprouter.Group) { g.Group("/{org}").NotFound(named("404")) }, says("braces", "Templates")},
		checkCase{"a group's 405", false, func(g *httprouter.Group) { g.Group("/{org}").MethodNotAllowed(named("405")) }, says("braces", "Templates")},
		checkCase{"HandleFunc", false, func(g *httprouter.Group) { g.HandleFunc("GET /users/{id}", named("user")) }, nil},
		checkCase{"a count in a regexp", false, guarding("", "/years/:year([0-9]{4})", `/words/:word(\p{L}+)`), nil},
		checkCase{"braces around no name", false, guarding("", "/{}", "/{1}"), nil},
	)
}

func TestCheckReportsARouteThatOnlyLooksCoveredWithoutTemplatesToo(t *testing.T) {
	for _, templates := range []bool{false, true} {
		for _, open := range []string{"/items.json", "/items.csv", "/items:batchGet", "/items(7)"} {
			runChecks(t,
				checkCase{fmt.Sprint(open, templates), templates, guarding("/items", "/items", open), says(open)},
				checkCase{fmt.Sprint(open, " with a rule", templates), templates, guarding("/items "+open, "/items", open), nil},
			)
		}
		runChecks(t,
			checkCase{fmt.Sprint("HandleFunc", templates), templates, func(g *httprouter.Group) {
				g.HandleFunc("GET /items.json", named("items"))
				guarding("/items", "/items")(g)
			}, says("/items.json")},
			checkCase{fmt.Sprint("a mounted route", templates), templates, func(g *httprouter.Group) {
				g.Mount("/api", routerWith("/items", "/items.json"))
				guarding("/api/items")(g)
			}, says("/items.json")},
			checkCase{fmt.Sprint("a page's files", templates), templates, guarding("/app", "/app", "/app.js", "/app.css", "/app.png", "/app.min.js"), nil},
			checkCase{fmt.Sprint("a longer word", templates), templates, guarding("/item", "/item", "/items", "/item-list"), nil},
		)
	}
}

func TestCheckReportsAGroupsHandlerThatNoRequestReaches(t *testing.T) {
	for status, set := range map[string]func(*httprouter.Group){
		"404": func(g *httprouter.Group) { g.NotFound(named("404")) },
		"405": func(g *httprouter.Group) { g.MethodNotAllowed(named("405")) },
	} {
		beside := func(add func(*httprouter.Group)) func(*httprouter.Group) {
			return func(g *httprouter.Group) {
				g.GET("/api/users", nop)
				set(g.Group("/api"))
				add(g)
			}
		}
		hidden := says(status, "/api", "no request", "Router")
		runChecks(t,
			checkCase{status + " and a mount at /", false, beside(func(g *httprouter.Group) { g.Mount("/", named("app")) }), hidden},
			checkCase{status + " and a Router at /", false, beside(func(g *httprouter.Group) { g.Mount("/", routerWith("/home")) }), hidden},
			checkCase{status + " and a mount at its prefix", false, beside(func(g *httprouter.Group) { g.Mount("/api", named("app")) }), hidden},
			checkCase{status + " and Any", false, beside(func(g *httprouter.Group) { g.Any("/*rest", nop) }), hidden},
			checkCase{status + " and a subtree", false, beside(func(g *httprouter.Group) { g.HandleFunc("/", named("app")) }), hidden},
			checkCase{status + " and a mount elsewhere", false, beside(func(g *httprouter.Group) { g.Mount("/app", named("app")) }), nil},
			checkCase{status + " and a mount further in", false, beside(func(g *httprouter.Group) { g.Mount("/api/v2", named("app")) }), nil},
			checkCase{status + " in a Router of its own", false, func(g *httprouter.Group) {
				api := routerWith("/users")
				set(api.Group(""))
				g.Mount("/api", api)
				g.Mount("/", named("app"))
			}, nil},
			checkCase{status + " in a Router that an outer mount hides", false, func(g *httprouter.Group) {
				site := routerWith("/home")
				set(site.Group("/api"))
				g.Mount("/", site)
				g.Mount("/api", named("app"))
			}, hidden},
		)
	}
}

func TestCheckKnowsWhichOfAGroupsHandlersAGETCatchAllLeavesRequests(t *testing.T) {
	r := routerWith("/*rest")
	r.Group("/api").MethodNotAllowed(named("405"))
	expect(t, r, "POST /api/typo -> 405")
	wantReport(t, r.Check())

	r.HandleMethodNotAllowed = false
	wantReport(t, r.Check(), "405", "HandleMethodNotAllowed")

	r = routerWith("/*rest")
	r.Group("/api").NotFound(named("404"))
	wantReport(t, r.Check(), "404", "no request")
	r.HandleMethodNotAllowed = false
	expect(t, r, "POST /api/typo -> 404")
	wantReport(t, r.Check())
}

func TestCheckSaysWhenTheMethodIsWhyARuleCoversNoRoute(t *testing.T) {
	with := func(method string, exceptions ...string) func(*httprouter.Group) {
		return func(g *httprouter.Group) {
			g.POST("/api/login", nop)
			g.POST("/api/users", nop)
			g.Use(method, "/api", deny).Except(exceptions...)
		}
	}
	runChecks(t,
		checkCase{"post", false, with("post"), says("method is the cause", "write POST")},
		checkCase{"ANY", false, with("ANY"), says("method is the cause", "AnyMethod")},
		checkCase{"another method", false, with("PUT"), says("method is the cause")},
		checkCase{"one of a list", false, with("POST,put"), says("write PUT")},
		checkCase{"an exception", false, with(anyMethod, "post /api/login"), says("exception", "method is the cause", "write POST")},
		checkCase{"POST", false, with("POST", "POST /api/login"), nil},
	)
	r := routerWith("/api")
	r.Use("GET", "/admn", deny)
	if err := r.Check(); err == nil || strings.Contains(err.Error(), "method") {
		t.Errorf("for a mistake in the path: %v", err)
	}
}

func TestCheckReportsMisspelledMethods(t *testing.T) {
	route := func(method string) func(*httprouter.Group) {
		return func(g *httprouter.Group) { g.Handle(method, "/jobs", nop) }
	}
	rule := func(methods string, exceptions ...string) func(*httprouter.Group) {
		return func(g *httprouter.Group) {
			g.POST("/jobs", nop)
			g.DELETE("/jobs", nop)
			g.Use(methods, "/jobs", deny).Except(exceptions...)
		}
	}
	runChecks(t,
		checkCase{"lower case", false, route("get"), says("write GET")},
		checkCase{"swapped letters", false, route("GTE"), says("write GET")},
		checkCase{"a doubled letter", false, route("POSST"), says("write POST")},
		checkCase{"a list in a route", false, route("GET,POST"), says("one method")},
		checkCase{"ANY in a route", false, route("ANY"), says("call Any")},
		checkCase{"a missing letter in a rule", false, rule("POST,DELTE"), says("write DELETE")},
		checkCase{"in an exception", false, rule(anyMethod, "POST,DELTE /jobs"), says("exception", "write DELETE")},
		checkCase{"a list with a space", false, rule("POST, PUT", "POST, PUT /jobs"), nil},
		checkCase{"CONNECT", false, route("CONECT"), says("write CONNECT")},
		checkCase{"TRACE", false, route("trace"), says("write TRACE")},
		checkCase{"an alias beside the real method", false, func(g *httprouter.Group) {
			g.PATCH("/jobs", nop)
			g.Handle("patch", "/jobs", nop)
		}, nil},
		checkCase{"an alias beside HandleFunc", false, func(g *httprouter.Group) {
			g.HandleFunc("PATCH /jobs/{id}", named("job"))
			g.Handle("patch", "/jobs/:id", nop)
		}, nil},
		checkCase{"an alias beside Any", false, func(g *httprouter.Group) {
			g.Any("/jobs", nop)
			g.Handle("patch", "/jobs", nop)
		}, nil},
		checkCase{"a method of a mounted handler's own", false, func(g *httprouter.Group) {
			g.Mount("/pot", named("pot"))
			g.Use("brew", "/pot", pass)
			g.Use(anyMethod, "/pot", deny).Except("brew /pot/tea")
		}, nil},
		checkCase{"WebDAV in lower case", false, func(g *httprouter.Group) {
			g.Mount("/dav", named("dav"))
			g.Use("propfind", "/dav", deny)
		}, says("write PROPFIND")},
		checkCase{"a route's own method in lower case", false, func(g *httprouter.Group) {
			g.Handle("BREW", "/pot", nop)
			g.GET("/pot", nop)
			g.Use("GET,brew", "/pot", deny)
		}, says("write BREW")},
		checkCase{"an exception for a method of the program's own", false, func(g *httprouter.Group) {
			g.Handle("brew", "/kitchen", nop)
			g.Any("/pot/*", nop)
			g.Use(anyMethod, "/pot", deny).Except("brew /pot/*")
		}, nil},
	)
	for _, method := range []string{"GET ", " POST", "GET,", "GET\n", "GET|POST", "GET/POST", "GET;POST"} {
		runChecks(t, checkCase{"the route " + method, false, route(method), says("one method")})
	}
	for _, list := range []string{"POST,PUT;DELETE", "POST,PUT|DELETE", "POST,PUT,DELETE\n"} {
		runChecks(t, checkCase{"the rule " + list, false, rule(list), says("is not a method", "commas")})
	}
	for _, method := range strings.Fields("GET PUT POST PATCH CONNECT TRACE QUERY PROPFIND COPY SET WATCH PURGE brew") {
		runChecks(t, checkCase{method, false, route(method), nil})
	}
}

func TestCheckSaysThatAGroupsPatternsAreRelative(t *testing.T) {
	for _, c := range []struct{ rule, exception string }{{"/", "POST /api/login"}, {"/", "/api/login"}, {"/api", ""}, {"/api/login", ""}} {
		r := httprouter.New()
		api := r.Group("/api")
		api.POST("/login", nop)
		if rule := api.Use(anyMethod, c.rule, deny); c.exception != "" {
			rule.Except(c.exception)
		}
		wantReport(t, r.Check(), "/api/api", "relative", `leave out "/api"`)
		wantReport(t, mounting("/in", r).Check(), "relative")
	}
}

func TestARouteThatIsRegisteredTwiceIsToldSo(t *testing.T) {
	for name, add := range map[string]func(*httprouter.Router){
		"GET":        func(r *httprouter.Router) { r.GET("/a/:id", nop) },
		"Any":        func(r *httprouter.Router) { r.Any("/a", nop) },
		"a group":    func(r *httprouter.Router) { r.Group("/g").POST("/a", nop) },
		"HandleFunc": func(r *httprouter.Router) { r.HandleFunc("GET /a/{id}", named("a")) },
		"Mount":      func(r *httprouter.Router) { r.Mount("/a", named("a")) },
	} {
		t.Run(name, func(t *testing.T) {
			r := httprouter.New()
			add(r)
			wantPanic(t, func() { add(r) }, "already registered", "check_test.go")
		})
	}
	cause := fmt.Sprint(panicOf(func() { routerWith("/a/:id", "/a/:name") }))
	if !strings.Contains(cause, "same shape") || strings.Contains(cause, "already") {
		t.Errorf("for another path of one shape: %s", cause)
	}
}

func TestCheckReportsAnUnreachableNotFoundBesideAParameter(t *testing.T) {
	for name, register := range map[string]func(*httprouter.Router){
		"a mount at /": func(r *httprouter.Router) {
			r.Any("/users/:id", showSecret)
			r.Mount("/", http.NotFoundHandler())
		},
		"a catch-all for GET": func(r *httprouter.Router) {
			r.GET("/users/:id", showSecret)
			r.GET("/*file", showSecret)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := httprouter.New()
			register(r)
			r.Group("/users").NotFound(http.NotFoundHandler())
			if r.Check() == nil {
				t.Error("Check is nil, though no request reaches the group's NotFound")
			}
		})
	}
}

func TestCheckIsSilentOnANotFoundThatTheBarePrefixReaches(t *testing.T) {
	r := &httprouter.Router{}
	r.Any("/files/*name", showSecret)
	r.Group("/files").NotFound(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusGone) }))

	if w := responseTo(r, "GET", "/files"); w.Code != http.StatusGone {
		t.Fatalf("GET /files got %d, want the group's NotFound", w.Code)
	}
	if err := r.Check(); err != nil {
		t.Error(err)
	}
}
