package pattern

import (
	"slices"
	"testing"
)

func TestMeanings(t *testing.T) {
	for _, c := range []struct {
		prefix    string // which is parsed without templates
		path      string
		templates bool
		want      []string
	}{
		{"", "/users/:id", false, nil},
		{"", "/users/{id}", true, nil},
		{"", "/users/{id}/keys/", false, []string{"/users/<id>/keys"}},
		{"", "/{id:[0-9]+}", false, []string{"/<id:[0-9]+>"}},
		{"", "/v:n/{id}", false, []string{"/v<n>/<id>", "/v:n/<id>"}},
		{"", "/v:n([0-9]{2})/{id}/a}", false, []string{"/v<n:[0-9]{2}>/<id>/a}"}},
		{"", "/{name=a/*}", false, []string{"/a/<name>"}},
		{"", "/a/{$}", false, []string{"/a"}},
		{"", "/a/{$}", true, nil},
		{"", "/{$}", false, []string{""}},
		{"", "/a/{b...}/c", false, []string{"/a/<b...>"}},
		{"", "/a/{b", false, nil},
		{"", "/pay%20slips", false, []string{"/pay slips"}},
		{"", "/pay%20slips", true, []string{"/pay%20slips"}},
		{"", "/100%", false, nil},
		{"", "/%2E%2E", false, nil},
		{"", "/a%2fb", false, []string{"/a|b", "/a/b"}},
		{"", "/a%2F", true, []string{"/a%2F", "/a"}},
		{"", "/%2Fa", false, []string{"/|a"}},
		{"", "/%3Aa/%7Bb%7D", false, []string{"/:a/{b}"}},
		{"", "/{a}%2Fb", false, []string{"/{a}|b", "/{a}/b", "/<a>|b", "/<a>%2Fb", "/<a>/b"}},
		{"/{org}", "/{id}", true, []string{"/<org>/<id>"}},
		{"/{n=a/b}/v:n", "/c:d", true, []string{"/a/b/v<n>/c:d", "/a/b/v:n/c:d"}},
		{"/a%2Fb%2Fc/v:n", "/c:d", true, []string{"/a|b|c/v<n>/c:d", "/a/b/c/v<n>/c:d"}},
	} {
		prefix, _ := Parse(nil, c.prefix, false, nil)
		var got []string
		for _, p := range Meanings(c.prefix+c.path, c.templates, prefix) {
			got = append(got, show(p))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
