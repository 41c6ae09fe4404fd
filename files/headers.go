package files

// This file reads what a request accepts, and edits the headers that a rule set
// before it was known whether there is a file.

import (
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// items splits the values of a header that is a list.
func items(values []string) []string {
	list := strings.Split(strings.Join(values, ","), ",")
	for i, item := range list {
		list[i] = strings.ToLower(strings.TrimSpace(item))
	}
	return list
}

// accepted has the names in a header such as Accept. Those with q=0 are false.
func accepted(req *http.Request, header string) map[string]bool {
	names := map[string]bool{}
	for _, item := range items(req.Header.Values(header)) {
		name, params, _ := mime.ParseMediaType(item)
		if _, seen := names[name]; !seen {
			quality, err := strconv.ParseFloat(params["q"], 64)
			names[name] = err != nil || quality > 0
		}
	}
	return names
}

func addVary(h http.Header, name string) {
	if !slices.Contains(items(h["Vary"]), strings.ToLower(name)) {
		h.Add("Vary", name)
	}
}

// forgetFile removes what would let a cache take another answer for the file.
func forgetFile(h http.Header) {
	h.Del("Etag")
	h.Del("Last-Modified")
	forgetLifetime(h)
}

// forgetLifetime leaves only the cache directives that forbid something.
func forgetLifetime(h http.Header) {
	h.Del("Expires")
	for _, name := range [...]string{"Cache-Control", "Cdn-Cache-Control", "Surrogate-Control"} {
		setList(h, name, bans(h[name]))
	}
}

// setNoCache makes every cache ask again before it uses the answer.
func setNoCache(h http.Header) {
	forgetLifetime(h)
	setList(h, "Cache-Control", bans(append(h["Cache-Control"], "no-cache")))
}

// bans drops a directive's argument, so private="Set-Cookie" covers the whole answer.
func bans(values []string) (kept []string) {
	for _, item := range items(values) {
		directive, _, _ := strings.Cut(item, "=")
		if item == "max-age=0" || item == "s-maxage=0" {
			directive = item
		}
		switch directive {
		case "no-store", "no-cache", "no-transform", "private", "must-revalidate", "max-age=0", "s-maxage=0":
			if !slices.Contains(kept, directive) {
				kept = append(kept, directive)
			}
		}
	}
	return kept
}

func setList(h http.Header, name string, list []string) {
	if len(list) == 0 {
		h.Del(name)
		return
	}
	h.Set(name, strings.Join(list, ", "))
}
