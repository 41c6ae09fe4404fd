package tests

// Which of the model's rules a request runs, and in what order.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

type modelRule struct {
	method, pattern      string
	except               []string
	name                 string // if empty, its index
	routesOnly, perRoute bool
}

func (m *model) ruleName(i int) string { return cmp.Or(m.rules[i].name, fmt.Sprint(m.name, i)) }

// leftOut picks the routes for which a rule of UsePerRoute builds nothing.
func leftOut(l listing) bool { return len(l.method+l.path)%3 == 0 }

// ran returns the rules that run, in order, and what each and then the handler sees.
func (o outcome) ran(method string) (names, saw []string) {
	for at, v := range o.visits {
		var longer string
		if o.short {
			longer = o.lengthened(at)
		}
		for _, i := range v.covering(method, at == len(o.visits)-1 && o.answer == "400", longer) {
			rule, builtFor := v.rules[i], listing{}
			if (rule.routesOnly || rule.perRoute) && !o.served {
				continue
			}
			if rule.perRoute {
				if builtFor = o.listing(at); leftOut(builtFor) {
					continue
				}
			}
			names, saw = append(names, v.ruleName(i)), append(saw, builtFor.text()+escape(v.path))
		}
	}
	if o.served {
		saw = append(saw, escape(o.handed))
	}
	return names, saw
}

func (l listing) text() string {
	if l == (listing{}) {
		return ""
	}
	return l.method + " " + l.path + " " + l.name + " "
}

// covering returns the indexes of the rules that cover the visit, in order. If its
// route's ** takes no segment, longer is the path with one there.
func (v visit) covering(method string, refused bool, longer string) (indexes []int) {
	all, allLonger := v.readingsOf(v.path, refused), []string(nil)
	if longer != "" {
		allLonger = v.readingsOf(longer, refused)
	}
	for i, rule := range v.rules {
		runs := slices.ContainsFunc(all, func(reading string) bool { return v.covers(rule, method, reading) && !v.excepts(rule, method, reading) })
		hasOneReading := !slices.ContainsFunc(all, func(reading string) bool { return reading != v.path })
		coversLonger := slices.ContainsFunc(allLonger, func(reading string) bool { return v.covers(rule, method, reading) })
		if runs || coversLonger && (!hasOneReading || !v.excepts(rule, method, v.path) || !v.excepts(rule, method, longer)) {
			indexes = append(indexes, i)
		}
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return slices.Compare(v.order(v.rules[a]), v.order(v.rules[b])) })
	return indexes
}

func (v visit) readingsOf(path string, refused bool) []string {
	paths := []string{path}
	if v.strict && !refused {
		paths = append(paths, withoutSemicolons(path, "/"), withoutSemicolons(path, "/"+encoded))
	}
	var all []string
	for _, path := range slices.Compact(paths) {
		for _, split := range v.splits(path) {
			all = append(all, readings(split)...)
		}
	}
	return all
}

// withoutSemicolons drops all from each ";" up to the next of the separators.
func withoutSemicolons(path, separators string) string {
	before, after, found := strings.Cut(path, ";")
	if end := strings.IndexAny(after, separators); found && end >= 0 {
		return before + withoutSemicolons(after[end:], separators)
	}
	return before
}

// splits takes the encoded slashes of the first j segments for text, for each j
// up to the depth of the deepest pattern, and then those of all.
func (m *model) splits(path string) []string {
	if !strings.Contains(path, encoded) {
		return []string{path}
	}
	depth := 0
	for _, rule := range m.rules {
		for _, meaning := range m.meanings(rule.pattern) {
			depth = max(depth, len(meaning))
		}
		for _, exception := range rule.except {
			depth = max(depth, strings.Count(exception, "/"))
		}
	}
	all, each := []string{decode(path), path}, segments("/"+strings.TrimPrefix(path, "/"))
	for j := 1; j <= depth && j < len(each); j++ {
		all = append(all, "/"+strings.Join(each[:j], "/")+"/"+decode(strings.Join(each[j:], "/")))
	}
	return slices.Compact(all)
}

func readings(path string) []string {
	path = "/" + strings.TrimPrefix(path, "/")
	all := []string{path}
	for i := range len(path) {
		if path[i] == '/' {
			all = append(all, path[:i]+clean(path[i:]))
		}
	}
	if strings.HasSuffix(path, "/.") {
		for _, reading := range all {
			all = append(all, cmp.Or(strings.TrimSuffix(reading, "/"), "/"))
		}
	}
	return slices.Compact(all)
}

func (v visit) excepts(r modelRule, method, reading string) bool {
	return slices.ContainsFunc(r.except, func(exception string) bool {
		only, pattern, hasMethod := strings.Cut(exception, " ")
		if !hasMethod {
			only, pattern = method, exception
		}
		_, ok := match(v.parse(pattern), reading, true, false)
		return ok && lists(only, method, v.head)
	})
}

func (v visit) covers(r modelRule, method, reading string) bool {
	return (r.method == "*" || lists(r.method, method, true)) && slices.ContainsFunc(v.meanings(r.pattern), func(meaning []segment) bool {
		meaning = slices.Clone(meaning)
		for i := range meaning { // a rule's parameter may always be empty
			meaning[i].nonEmpty = meaning[i].nonEmpty && meaning[i].kind != paramKind
		}
		_, ok := match(meaning, reading, false, v.strict)
		return ok
	})
}

// lists reports whether a list such as "GET, PUT" has the method.
func lists(list, method string, getTakesHead bool) bool {
	each := strings.Split(strings.ReplaceAll(list, " ", ""), ",")
	return slices.Contains(each, method) || getTakesHead && method == "HEAD" && slices.Contains(each, "GET")
}

// order is a rule's place among those that run: the lowest is first.
func (m *model) order(r modelRule) []int {
	all := m.meanings(r.pattern)[0]
	key := []int{len(all)}
	for _, s := range all {
		alone := s.kind == paramKind && s.text == "" && s.params[0].after == ""
		key = append(key, slices.Index([]bool{
			s.kind == starKind || s.kind == restKind, alone && s.params[0].expr == "", alone, s.kind == paramKind, true,
		}, true))
	}
	return append(key, slices.Index([]bool{r.method == "*", true}, true))
}
