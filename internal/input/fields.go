package input

import (
	"cmp"
	"reflect"
	"strings"
)

// jsonPath returns the path of a field in t as the client knows it. encoding/json
// puts in the Go name of each embedded struct on the way.
func jsonPath(t reflect.Type, path string) string {
	if public, ok := withoutEmbedded(t, path); ok {
		return public
	}
	return path
}

func withoutEmbedded(t reflect.Type, path string) (_ string, ok bool) {
	seen := map[reflect.Type]bool{}
	for t.Kind() != reflect.Struct {
		switch t.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			if seen[t] {
				return "", false
			}
			seen[t], t = true, t.Elem()
		default:
			return "", false
		}
	}
	for i := range t.NumField() {
		field := t.Field(i)
		tagged, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		name := cmp.Or(tagged, field.Name)
		if path == name {
			return path, true
		}
		if rest, ok := strings.CutPrefix(path, name+"."); ok {
			if field.Anonymous && tagged == "" && isStruct(field.Type) {
				return jsonPath(field.Type, rest), true
			}
			return name + "." + jsonPath(field.Type, rest), true
		}
	}
	return "", false
}

func isStruct(t reflect.Type) bool {
	return t.Kind() == reflect.Struct || t.Kind() == reflect.Pointer && t.Elem().Kind() == reflect.Struct
}

// target returns the type that decoding into v fills, which is behind any
// interface that holds a pointer.
func target(v any) reflect.Type {
	if held, ok := v.(*any); ok && held != nil && *held != nil {
		v = *held
	}
	return reflect.TypeOf(v)
}
