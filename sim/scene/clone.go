package scene

import (
	"reflect"

	"backdraft/assets/array"
)

// Clone returns a copy that can be edited freely. It shares only what is never changed in place:
// arrays, tables of winds, measured flows, and the content of files.
func (s *Scene) Clone() *Scene {
	detach(reflect.ValueOf(&s).Elem())
	return s
}

// Clone returns a copy that can be moved and scaled on its own, or nil for nil.
func (s *Shape) Clone() *Shape {
	detach(reflect.ValueOf(&s).Elem())
	return s
}

// detach replaces all that v points to by copies.
func detach(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() || v.Type() == reflect.TypeFor[*array.Array]() || v.Type() == reflect.TypeFor[*Winds]() || v.Type() == reflect.TypeFor[*Measurement]() {
			return
		}
		copied := reflect.New(v.Type().Elem())
		copied.Elem().Set(v.Elem())
		v.Set(copied)
		detach(v.Elem())
	case reflect.Slice:
		if !v.IsNil() {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		}
		for i := range v.Len() {
			detach(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				detach(v.Field(i))
			}
		}
	}
}
