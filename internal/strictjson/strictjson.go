// Package strictjson keeps a null from passing for a number in a saved model.
//
// Other programs write null for NaN and the infinities, and encoding/json reads
// it as zero without complaint.
package strictjson

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
)

// Unmarshal is [json.Unmarshal] followed by [Check].
func Unmarshal(data []byte, v any) error {
	if err := json.Unmarshal(data, v); err != nil {
		return err
	}
	return Check(data, v)
}

// Check refuses a null in data, which has been decoded into the pointer v, unless
// [json.Marshal] could have written it there: for a slice, map, pointer or
// interface that is not omitted when empty. The error names the place.
//
// Check does not look into unknown fields, nor into values whose type has its own
// UnmarshalJSON, such as [json.RawMessage].
func Check(data []byte, v any) error {
	if !bytes.Contains(data, []byte("null")) {
		return nil
	}
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	return check(d, target{typ: reflect.TypeOf(v).Elem()}, "")
}

// A target is what a JSON value is decoded into. Its type is nil if it is unknown.
type target struct {
	typ       reflect.Type
	omitEmpty bool
}

// check reads one value. path is that of the field that holds it.
func check(d *json.Decoder, t target, path string) error {
	typ := t.walkable()
	if typ == nil {
		return d.Decode(new(json.RawMessage))
	}
	token, err := d.Token()
	if err != nil {
		return err
	}
	if token == nil && !t.nullable() {
		at := d.InputOffset() - int64(len("null"))
		return fmt.Errorf("null at byte %d, in %.80q, where a value is needed", at, cmp.Or(path, "."))
	}
	opening, ok := token.(json.Delim)
	if !ok {
		return nil
	}
	for d.More() {
		key, inner := "", path
		if opening == '{' {
			if token, err = d.Token(); err != nil {
				return err
			}
			key, _ = token.(string)
			inner += "." + key
		}
		if err := check(d, member(typ, key), inner); err != nil {
			return err
		}
	}
	_, err = d.Token()
	return err
}

// walkable returns the type behind any pointers, or nil if encoding/json does not
// decode it by its structure.
func (t target) walkable() reflect.Type {
	typ := indirect(t.typ)
	if typ == nil || typ.Kind() == reflect.Interface || reflect.PointerTo(typ).Implements(reflect.TypeFor[json.Unmarshaler]()) {
		return nil
	}
	return typ
}

func (t target) nullable() bool {
	kind := t.typ.Kind()
	return !t.omitEmpty && (kind == reflect.Slice || kind == reflect.Map || kind == reflect.Pointer)
}

func indirect(typ reflect.Type) reflect.Type {
	for typ != nil && typ.Kind() == reflect.Pointer {
		typ = typ.Elem()
	}
	return typ
}

// member returns the target of an element of typ, or of its field with the given
// key. As in encoding/json, an exact name wins over one that differs in case.
func member(typ reflect.Type, key string) target {
	switch typ.Kind() {
	case reflect.Slice, reflect.Array, reflect.Map:
		return target{typ: typ.Elem()}
	case reflect.Struct:
		if t := field(typ, func(name string) bool { return name == key }); t.typ != nil {
			return t
		}
		return field(typ, func(name string) bool { return strings.EqualFold(name, key) })
	}
	return target{}
}

// field returns the first field whose JSON name matches, trying those of embedded
// structs last.
func field(typ reflect.Type, matches func(name string) bool) target {
	var promoted target
	for f := range typ.Fields() {
		tag := f.Tag.Get("json")
		name, options, _ := strings.Cut(tag, ",")
		switch inner := indirect(f.Type); {
		case tag == "-":
		case f.Anonymous && name == "" && inner.Kind() == reflect.Struct:
			if promoted.typ == nil && inner != typ {
				promoted = field(inner, matches)
			}
		case f.IsExported() && matches(cmp.Or(name, f.Name)):
			return target{f.Type, strings.Contains(options, "omit")}
		}
	}
	return promoted
}
