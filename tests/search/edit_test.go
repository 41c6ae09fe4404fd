package search

// This file has what handles and middleware change on a request, and what they see of it.

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// An edit is a change to a request that is made in place.
type edit string

const (
	setMethod        edit = "setMethod"
	replaceURL       edit = "replaceURL"
	editURL          edit = "editURL"
	setHost          edit = "setHost"
	setRemoteAddr    edit = "setRemoteAddr"
	setRequestURI    edit = "setRequestURI"
	editHeader       edit = "editHeader"
	replaceHeader    edit = "replaceHeader"
	replaceBody      edit = "replaceBody"
	readBody         edit = "readBody"
	setContentLength edit = "setContentLength"
	setPattern       edit = "setPattern"
	replaceContext   edit = "replaceContext"
	parseForm        edit = "parseForm"
)

var allEdits = []edit{
	setMethod, replaceURL, editURL, setHost, setRemoteAddr, setRequestURI, editHeader, replaceHeader,
	replaceBody, readBody, setContentLength, setPattern, replaceContext, parseForm,
}

type editedKey struct{}

// apply makes the edit, with a value that says where it was made. It returns what it has read.
func (e edit) apply(req *http.Request, at place) (read string) {
	mark := strings.ReplaceAll(at.String(), " ", "-")
	switch e {
	case setMethod:
		req.Method = http.MethodPut
	case replaceURL:
		u := *req.URL
		u.RawQuery = "replaced=" + mark
		req.URL = &u
	case editURL:
		req.URL.RawQuery = "edited=" + mark
	case setHost:
		req.Host = mark + ".example.com"
	case setRemoteAddr:
		req.RemoteAddr = mark
	case setRequestURI:
		req.RequestURI = "/" + mark
	case editHeader:
		req.Header.Set("Edited", mark)
	case replaceHeader:
		req.Header = req.Header.Clone()
		req.Header.Set("Replaced", mark)
	case replaceBody:
		req.Body = io.NopCloser(strings.NewReader("body=" + mark))
	case readBody:
		body, err := io.ReadAll(req.Body)
		return fmt.Sprintf("%q, %v", body, err)
	case setContentLength:
		req.ContentLength = int64(100*at.part + at.layer)
	case setPattern:
		req.Pattern = "/" + mark
	case replaceContext:
		*req = *req.WithContext(context.WithValue(req.Context(), editedKey{}, mark))
	case parseForm:
		_ = req.ParseForm() // a failure shows in the Form
	}
	return ""
}

// A fact is one thing that can be seen of a request.
type fact struct{ name, value string }

func factsOf(req *http.Request) []fact {
	return []fact{
		{"Method", req.Method},
		{"URL", req.URL.String()},
		{"Host", req.Host},
		{"RemoteAddr", req.RemoteAddr},
		{"RequestURI", req.RequestURI},
		{"Header", req.Header.Get("Edited") + "," + req.Header.Get("Replaced")},
		{"ContentLength", fmt.Sprint(req.ContentLength)},
		{"Pattern", req.Pattern},
		{"context", fmt.Sprint(req.Context().Value(editedKey{}), req.Context().Err())},
		{"Form", req.Form.Encode() + "," + req.PostForm.Encode()},
	}
}
