package httprouter

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
	"unicode/utf8"
)

// JSON answers with v as JSON. If v cannot be encoded it writes nothing.
func (c *Context) JSON(status int, v any) error {
	body, err := json.Marshal(v)
	if err != nil {
		return err
	}
	c.begin(status, "application/json")
	_, err = c.Writer.Write(append(body, '\n'))
	return err
}

// BindJSON decodes the request's body, one JSON value in UTF-8, into v.
// A byte-order mark is allowed.
//
// It returns a 413 [StatusError] for a body of more than 10 MiB, and a 400 that
// names the cause for one that is empty, in another encoding, malformed, of the
// wrong type, or followed by more data.
func (c *Context) BindJSON(v any) error {
	if err := c.limitBody(maxBodyBytes); err != nil {
		return err
	}
	body, err := io.ReadAll(c.Request.Body)
	if err != nil {
		return bodyError("the body could not be read to its end", err)
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if fault := textFault(body); fault != "" {
		return Fail(http.StatusBadRequest, fault)
	}
	return jsonError(body, json.Unmarshal(body, v))
}

// textFault says why body cannot be JSON text, or returns "".
func textFault(body []byte) string {
	start := body[:min(2, len(body))]
	switch {
	case len(bytes.TrimSpace(body)) == 0:
		return "the body is empty: expected JSON"
	case string(start) == "\xff\xfe", string(start) == "\xfe\xff", len(start) == 2 && bytes.IndexByte(start, 0) >= 0:
		return "the body is UTF-16 or UTF-32: send UTF-8"
	case !utf8.Valid(body): // encoding/json would replace the bytes in silence
		return "the body is not valid UTF-8"
	}
	return ""
}

// jsonError words a decoding error for the client, without the names of Go types.
func jsonError(body []byte, err error) error {
	var (
		misuse    *json.InvalidUnmarshalError
		public    *StatusError
		syntax    *json.SyntaxError
		wrongType *json.UnmarshalTypeError
		badTime   *time.ParseError
	)
	switch {
	case err == nil, errors.As(err, &misuse), errors.As(err, &public):
		return err
	case errors.As(err, &syntax) && !json.Valid(body):
		if json.NewDecoder(bytes.NewReader(body)).Decode(new(json.RawMessage)) == nil {
			return badRequest("the body has trailing data after its JSON value", err)
		}
		return badRequest(fmt.Sprintf("invalid JSON syntax at byte %d: %v", syntax.Offset, syntax), err)
	case errors.As(err, &wrongType):
		place := "the body"
		if wrongType.Field != "" {
			place = fmt.Sprintf("field %q", wrongType.Field)
		}
		return badRequest(fmt.Sprintf("wrong type in JSON: %s cannot hold this %.40s", place, wrongType.Value), err)
	case errors.As(err, &badTime):
		return badRequest(fmt.Sprintf("the time %.40q in the JSON is not in the expected format", badTime.Value), err)
	default: // from the user's own UnmarshalJSON, so not ours to show
		return badRequest("a value in the JSON is not valid", err)
	}
}
