package snippet

import (
	"errors"
	"testing"

	"github.com/julienschmidt/httprouter"
)

func TestEachPublicErrorHasAMessage(t *testing.T) {
	r := httprouter.New()
	answerInJSON(r)
	for path, err := range map[string]error{
		"/api/said":    httprouter.Fail(410, "moved on"),
		"/api/unsaid":  httprouter.Fail(403, ""),
		"/api/private": errors.New("secret"),
	} {
		r.GET(path, httprouter.Steps(func(*httprouter.Context) error { return err }))
	}
	serve(t, r).expect(`GET /api/said -> 410 {"error":"moved on"}`, `GET /api/unsaid -> 403 {"error":"Forbidden"}`,
		"GET /api/private -> 500 Internal Server Error")
}
