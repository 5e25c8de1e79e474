package conformance

import (
	"fmt"
	"math"
	"reflect"
)

// compare names the first place where two results differ. Floats are equal if
// their bits are, or if both are NaN, whose payload depends on the processor.
func compare(got, want any) error {
	if difference := differ(reflect.ValueOf(got), reflect.ValueOf(want)); difference != "" {
		return fmt.Errorf("result%s", difference)
	}
	return nil
}

func differ(got, want reflect.Value) string {
	if !got.IsValid() || !want.IsValid() || got.Type() != want.Type() {
		return mismatch(got, want, !got.IsValid() && !want.IsValid())
	}
	switch got.Kind() {
	case reflect.Pointer, reflect.Interface:
		return differ(got.Elem(), want.Elem())
	case reflect.Struct:
		for i := range got.NumField() {
			if difference := differ(got.Field(i), want.Field(i)); difference != "" {
				return "." + got.Type().Field(i).Name + difference
			}
		}
		return ""
	case reflect.Slice, reflect.Array:
		if got.Len() != want.Len() {
			return fmt.Sprintf(" has %d elements, not %d", got.Len(), want.Len())
		}
		for i := range got.Len() {
			if difference := differ(got.Index(i), want.Index(i)); difference != "" {
				return fmt.Sprintf("[%d]%s", i, difference)
			}
		}
		return ""
	case reflect.Float32, reflect.Float64:
		x, y := got.Float(), want.Float()
		return mismatch(got, want, math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y))
	}
	return mismatch(got, want, got.Equal(want))
}

func mismatch(got, want reflect.Value, same bool) string {
	if same {
		return ""
	}
	return fmt.Sprintf(" is %v, not %v", got, want)
}
