// Package fill makes values in which no field is zero. A test that converts such a value and back
// notices any field that the conversion forgets, including one that is added later.
package fill

import (
	"fmt"
	"reflect"
	"time"
	"unsafe"
)

// sliceLength is two, so that a conversion that keeps only the first item is noticed.
const sliceLength = 2

// New returns a T whose fields, unexported ones too, hold distinct values that are not zero.
// Interfaces, functions and channels stay nil. T must not refer to itself.
func New[T any]() T {
	var value T
	var count int
	set(reflect.ValueOf(&value).Elem(), &count)
	return value
}

func set(v reflect.Value, count *int) {
	*count++
	switch {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(1_700_000_000+int64(*count), 0).UTC()))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString(fmt.Sprint("text ", *count))
	case v.CanFloat():
		v.SetFloat(float64(*count) + 0.5)
	case v.Kind() == reflect.Int8:
		v.SetInt(int64(*count%127 + 1))
	case v.Kind() == reflect.Uint8:
		v.SetUint(uint64(*count%255 + 1))
	case v.CanInt():
		v.SetInt(int64(*count))
	case v.CanUint():
		v.SetUint(uint64(*count))
	default:
		setParts(v, count)
	}
}

func setParts(v reflect.Value, count *int) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		set(v.Elem(), count)
	case reflect.Struct:
		for i := range v.NumField() {
			field := v.Field(i)
			set(reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem(), count)
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), sliceLength, sliceLength))
		}
		for i := range v.Len() {
			set(v.Index(i), count)
		}
	case reflect.Map:
		key := reflect.New(v.Type().Key()).Elem()
		item := reflect.New(v.Type().Elem()).Elem()
		set(key, count)
		set(item, count)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key, item)
	}
}
