package httprouter

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
)

// Value is one value of a request's path, query or form, which may be absent.
// Its methods return a 400 [StatusError] that names a missing or malformed one,
// so a step can return the error as it is.
type Value struct {
	origin, name string
	text         string
	present      bool
	err          error // its origin could not be read
}

// PathValue returns the route's Param of that name.
func (c *Context) PathValue(name string) Value {
	v := Value{origin: "path parameter", name: name}
	v.text, v.present = c.Params.lookup(name)
	return v
}

// Or returns v, or if it is absent, a Value that holds fallback.
// An empty value, as in ?page=, is not absent.
func (v Value) Or(fallback string) Value {
	if !v.present {
		v.text, v.present = fallback, true
	}
	return v
}

// Text returns the value as it is.
func (v Value) Text() (string, error) {
	switch {
	case v.err != nil:
		return "", v.err
	case !v.present:
		return "", v.fail("is missing")
	}
	return v.text, nil
}

// Int64 returns the value as a decimal integer.
func (v Value) Int64() (int64, error) {
	return parseValue(v, "an integer", func(text string) (int64, error) {
		return strconv.ParseInt(text, 10, 64)
	})
}

// Float64 returns the value as a number. NaN and the infinities are malformed.
func (v Value) Float64() (float64, error) {
	return parseValue(v, "a number", func(text string) (float64, error) {
		f, err := strconv.ParseFloat(text, 64)
		if err == nil && (math.IsNaN(f) || math.IsInf(f, 0)) {
			err = strconv.ErrSyntax
		}
		return f, err
	})
}

// Bool accepts what [strconv.ParseBool] does, and the "on" of an HTML checkbox.
func (v Value) Bool() (bool, error) {
	return parseValue(v, "true or false", func(text string) (bool, error) {
		if text == "on" {
			return true, nil
		}
		return strconv.ParseBool(text)
	})
}

func parseValue[T any](v Value, expected string, parse func(string) (T, error)) (T, error) {
	var zero T
	text, err := v.Text()
	if err != nil {
		return zero, err
	}
	switch parsed, err := parse(text); {
	case errors.Is(err, strconv.ErrRange):
		return zero, v.fail("is out of range")
	case err != nil:
		return zero, v.fail("must be " + expected)
	default:
		return parsed, nil
	}
}

func (v Value) fail(why string) error {
	return Fail(http.StatusBadRequest, fmt.Sprintf("%s %q %s", v.origin, v.name, why))
}
