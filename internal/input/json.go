package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"
	"unicode/utf8"
)

// JSON decodes req's body, one JSON value in UTF-8, into v. An error of the type
// that isPublic knows, from v's own decoding, is returned as it is.
func (s *Share) JSON(req *http.Request, v any, isPublic func(error) bool) error {
	o := s.ownerOf(req)
	body, err := o.readAll(req)
	if err != nil {
		return err
	}
	o.rewind(req)
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if fault := textFault(body); fault != "" {
		return badRequest(fault, nil)
	}
	if err = json.Unmarshal(body, v); err == nil || isPublic(err) {
		return err
	}
	return jsonError(body, v, err)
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
func jsonError(body []byte, v any, err error) error {
	var (
		misuse    *json.InvalidUnmarshalError
		syntax    *json.SyntaxError
		wrongType *json.UnmarshalTypeError
		badTime   *time.ParseError
	)
	switch {
	case errors.As(err, &misuse):
		return err
	case errors.As(err, &syntax) && !json.Valid(body):
		if json.NewDecoder(bytes.NewReader(body)).Decode(new(json.RawMessage)) == nil {
			return badRequest("the body has trailing data after its JSON value", err)
		}
		return badRequest(fmt.Sprintf("invalid JSON syntax at byte %d: %v", syntax.Offset, syntax), err)
	case errors.As(err, &wrongType):
		place := "the body"
		if wrongType.Field != "" {
			place = fmt.Sprintf("field %q", jsonPath(target(v), wrongType.Field))
		}
		return badRequest(fmt.Sprintf("wrong type in JSON: %s cannot hold this %.40s", place, wrongType.Value), err)
	case errors.As(err, &badTime):
		return badRequest(fmt.Sprintf("the time %.40q in the JSON is not in the expected format", badTime.Value), err)
	default: // from the user's own UnmarshalJSON, so not ours to show
		return badRequest("a value in the JSON is not valid", err)
	}
}
