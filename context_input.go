package httprouter

import (
	"errors"
	"fmt"
	"math"
	"mime/multipart"
	"net/http"
	"strconv"

	"github.com/julienschmidt/httprouter/internal/input"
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

// QueryValue returns the first value of that name in the URL's query.
func (c *Context) QueryValue(name string) Value {
	return c.fromQuery(Value{origin: "query parameter", name: name})
}

func (c *Context) fromQuery(v Value) Value {
	switch found, garbled := c.query.Values(c.Request.URL.RawQuery, v.name); {
	case garbled:
		v.err = v.fail("is not properly encoded")
	case len(found) > 0:
		v.text, v.present = found[0], true
	}
	return v
}

// FormValue returns the first value of that name in the request's form, or else
// in its query.
//
// It reads a URL-encoded body of at most 10 MiB, or a multipart body of at most
// 32 MiB, and fails with a 413 past that. To allow more, parse the request's
// form before calling it.
//
// Afterwards, the request's own Form and FormValue give what they would have given
// without it. To keep a field from what runs further in, delete its key. A request
// whose Form, PostForm and MultipartForm are all nil counts as not parsed, so steps
// give it the form again.
func (c *Context) FormValue(name string) Value {
	v := Value{origin: "form field", name: name, err: inputError(c.input.Form(c.Request))}
	if v.err != nil {
		return v
	}
	if found := c.Request.PostForm[name]; len(found) > 0 {
		v.text, v.present = found[0], true
		return v
	}
	return c.fromQuery(v)
}

// FormFile returns the first file of that name in the request's multipart form. It has
// the limits and errors of [Context.FormValue], so a missing file is a 400, which wraps
// [http.ErrMissingFile]. Files past 4 MiB go to disk.
//
// They are removed when the outermost steps, FromHTTP, OnError or middleware of this
// module return, even if the handle parsed the form by itself. If the handle is still
// running then, as it may be behind Timeout, they are removed when it returns. To find
// them, the router looks at the form fields of a request with a body when its handle
// returns. So do not parse such a request on a goroutine that outlives the handle.
func (c *Context) FormFile(name string) (*multipart.FileHeader, error) {
	if err := c.input.Form(c.Request); err != nil {
		return nil, inputError(err)
	}
	if form := c.Request.MultipartForm; form != nil && len(form.File[name]) > 0 {
		return form.File[name][0], nil
	}
	return nil, fmt.Errorf("%w: %w", Value{origin: "form file", name: name}.fail("is missing"), http.ErrMissingFile)
}

// BindJSON decodes the request's body, one JSON value in UTF-8, into v.
// A byte-order mark is allowed. Any step may call it again, and it leaves the
// request a Body that reads the same bytes.
//
// It returns a 413 [StatusError] for a body of more than 10 MiB, and a 400 that
// names the cause for one that is empty, in another encoding, malformed, of the
// wrong type, or followed by more data.
//
// It does not look at Content-Type. The text of an error from your own UnmarshalJSON is
// shown only if it is a StatusError.
//
// To refuse unknown fields, call it a second time for the raw JSON:
//
//	func bindStrictly[T any](c *httprouter.Context, v *T) error {
//		if err := c.BindJSON(v); err != nil {
//			return err
//		}
//		var raw json.RawMessage
//		if err := c.BindJSON(&raw); err != nil {
//			return err
//		}
//		strict := json.NewDecoder(bytes.NewReader(raw))
//		strict.DisallowUnknownFields()
//		if err := strict.Decode(new(T)); err != nil {
//			return httprouter.Fail(http.StatusBadRequest, err.Error()) // json: unknown field "colour"
//		}
//		return nil
//	}
func (c *Context) BindJSON(v any) error {
	return inputError(c.input.JSON(c.Request, v, func(err error) bool {
		return errors.As(err, new(*StatusError))
	}))
}

// inputError turns the client's fault into a StatusError, beside its cause.
func inputError(err error) error {
	var fault *input.Fault
	switch {
	case err == nil || !errors.As(err, &fault):
		return err
	case fault.Cause == nil:
		return Fail(fault.Status, fault.Message)
	default:
		return fmt.Errorf("%w: %w", Fail(fault.Status, fault.Message), fault.Cause)
	}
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
