package main

import (
	"errors"
	"testing"
)

func TestOnlyTheLoginAndTheAppAreOpen(t *testing.T) {
	router := newRouter()
	if err := errors.Join(router.Check(), router.CheckGuard("auth", "POST /api/login", "/*")); err != nil {
		t.Error(err)
	}
}
