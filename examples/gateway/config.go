package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
)

type config struct {
	Routes []route  `json:"routes"`
	Guards []string `json:"guards"` // the patterns that need the token
}

type route struct {
	Prefix string `json:"prefix"`
	Target string `json:"target"`

	// Open must be set if any path of the route has no guard, so that a
	// forgotten guard is an error.
	Open bool `json:"open"`
}

func readConfig(file string) (config, error) {
	f, err := os.Open(file)
	if err != nil {
		return config{}, err
	}
	defer f.Close()

	var c config
	decoder := json.NewDecoder(f)
	decoder.DisallowUnknownFields() // a misspelled "guards" must not mean none
	if err := decoder.Decode(&c); err != nil {
		return config{}, fmt.Errorf("bad JSON: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return config{}, errors.New("bad JSON: there is more after the first value")
	}
	if len(c.Routes) == 0 {
		return config{}, errors.New("the file has no routes")
	}
	return c, nil
}
