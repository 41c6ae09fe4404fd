package search

// This file writes a set-up as Go calls. Each router starts as the zero Router, and r0 gets the requests.

import (
	"fmt"
	"strconv"
	"strings"
)

func (s setup) String() string {
	lines := mapped(s.parts, func(p part) string { return p.on(p.router.String()) })
	lines = append(lines, mapped(s.changes, change.String)...)
	lines = append(lines, mapped(s.requests, func(r request) string { return "// " + r.String() })...)
	return "\t" + strings.Join(lines, "\n\t")
}

func (id routerID) String() string { return "r" + strconv.Itoa(int(id)) }

func (r request) String() string {
	if r.hasBody {
		return r.method + " " + r.target + " with a body"
	}
	return r.method + " " + r.target
}

// on writes the part as a call on the router of that name.
func (p part) on(router string) string {
	switch {
	case p.call == setField:
		return fmt.Sprintf("%s.%s = %s", router, p.field, p.fieldValue())
	case p.call == wrapRoot:
		return fmt.Sprintf("serve(around(%s, %s))", p.layersText(), router)
	case p.group != "" || p.isFallback():
		router += fmt.Sprintf(".Group(%q)", p.group)
	}
	switch {
	case p.isRule():
		return router + p.ruleText()
	case len(p.layers) > 0 && p.call != add:
		router += fmt.Sprintf(".With(%s).Named(%q)", p.layersText(), p.name)
	}
	return router + p.handlerText()
}

func (p part) fieldValue() string {
	switch p.field {
	case "BasePath":
		return strconv.Quote(p.pattern)
	case "NotFound", "MethodNotAllowed", "GlobalOPTIONS":
		return p.handleText()
	case "PanicHandler":
		return "panicAgain"
	}
	return "true"
}

func (p part) ruleText() string {
	text := fmt.Sprintf(".%s(%q, %q, %s).Named(%q)", p.call, p.method, p.pattern, p.layersText(), p.name)
	if len(p.except) > 0 {
		text += ".Except(" + strings.Join(mapped(p.except, strconv.Quote), ", ") + ")"
	}
	if p.routesOnly {
		text += ".RoutesOnly()"
	}
	return text
}

func (p part) handlerText() string {
	h := p.handleText()
	switch p.call {
	case shortcut:
		return fmt.Sprintf(".%s(%q, %s)", p.method, p.pattern, h)
	case handleFunc:
		return fmt.Sprintf(".HandleFunc(%q, %s)", p.muxPattern(p.pattern), h)
	case anyMethod, serveFiles:
		return fmt.Sprintf(".%s(%q, %s)", p.call, p.pattern, h)
	case add:
		return fmt.Sprintf(".Add(Route{Method: %q, Path: %q, Handle: %s, Middleware: {%s}})", p.method, p.pattern, h, p.layersText())
	case mountHandler:
		return fmt.Sprintf(".Mount(%q, %s)", p.pattern, h)
	case mountRouter:
		return fmt.Sprintf(".Mount(%q, %v)", p.pattern, p.inner)
	case mountWrapped:
		return fmt.Sprintf(".Mount(%q, around(%s, %v))", p.pattern, h, p.inner)
	case notFound, notAllowed:
		return fmt.Sprintf(".%s(%s)", p.call, h)
	}
	return fmt.Sprintf(".%s(%q, %q, %s)", p.call, p.method, p.pattern, h)
}

func (p part) handleText() string {
	if len(p.edits) == 0 {
		return fmt.Sprint("h", p.id)
	}
	return fmt.Sprintf("h%d{%s}", p.id, strings.Join(editNames(p.edits), "; "))
}

func (p part) layersText() string {
	return strings.Join(mapped(p.layers, func(l layer) string {
		return strings.Replace(string(l.kind), "%s", l.codeText(p.id), 1)
	}), ", ")
}

func (l layer) codeText(part int) string {
	name, next := "idle", "next"
	if l.watches {
		name = layerLabel(part, l.id)
	}
	if l.copies {
		next = "next(copy)"
	}
	steps := append(append(editNames(l.before), next), editNames(l.after)...)
	if len(steps) == 1 && !l.copies {
		return name
	}
	return name + "{" + strings.Join(steps, "; ") + "}"
}

func editNames(edits []edit) []string { return mapped(edits, func(e edit) string { return string(e) }) }

func (c change) String() string {
	router := c.part.router.String()
	text := fmt.Sprintf("%s.Update(func(draft) { %s })", router, c.on("draft"))
	if c.direct && c.action != abandonPart {
		text = c.on(router)
	}
	if c.times > 1 {
		return fmt.Sprintf("for range %d { %s } // with the requests after each", c.times, text)
	}
	return text + " // later"
}

func (c change) on(router string) string {
	p, removal := c.part, ""
	switch {
	case p.isRule():
		removal = fmt.Sprintf("%s.RemoveRules(%q); ", router, p.name)
	case p.isRoute():
		removal = fmt.Sprintf("%s.Remove(%q, %q); ", router, p.method, p.path())
	}
	switch c.action {
	case removePart:
		return strings.TrimSuffix(removal, "; ")
	case replacePart:
		return removal + p.on(router)
	case abandonPart:
		return removal + p.on(router) + "; draft.Check(); return err"
	case clearRouter:
		return router + ".Clear()"
	case reloadRouter:
		return router + ".Clear(); registerAgain(" + router + ")"
	}
	return p.on(router)
}
