package membrane

import (
	"cmp"
	"fmt"
	"iter"
	"reflect"
	"strconv"
	"strings"

	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// field is a field of a job or of Options, with the parameter that its tag names.
// Left at zero it gives no value, so that the default holds, unless the tag goes on:
//
//	param:"k,required"  the zero value is refused
//	param:"seed,zero"   the zero value is a value like any other
type field struct {
	name, param, rule string
	value             reflect.Value
}

func fieldsOf(structs ...any) iter.Seq[field] {
	return func(yield func(field) bool) {
		for _, s := range structs {
			for _, f := range reflect.VisibleFields(reflect.TypeOf(s)) {
				name, rule, _ := strings.Cut(f.Tag.Get("param"), ",")
				if name != "" && !yield(field{f.Name, name, rule, reflect.ValueOf(s).FieldByIndex(f.Index)}) {
					return
				}
			}
		}
	}
}

// bind gives the values that the fields hold for the parameters.
func bind(params []param.Param, fields iter.Seq[field]) (param.Values, error) {
	given, setBy := param.Values{}, map[string]string{}
	for f := range fields {
		p, declared := param.Find(params, f.param)
		empty := f.value.IsZero() || (f.value.Kind() == reflect.Slice && f.value.Len() == 0)
		switch {
		case empty && f.rule == "required":
			return nil, work.BadInput("%s is empty, but needs at least one value", f.name)
		case !declared, empty && f.rule != "zero":
			continue
		case setBy[f.param] != "":
			return nil, work.BadInput("%s and %s say the same thing: set one of them", setBy[f.param], f.name)
		case !empty:
			setBy[f.param] = f.name
		}
		given[f.param] = convert(reflect.Indirect(f.value), p.Kind)
	}
	return given, nil
}

// convert gives a field the type that param.Values has for the kind.
func convert(v reflect.Value, kind param.Kind) any {
	switch {
	case kind == param.Int:
		return v.Convert(reflect.TypeFor[int64]()).Interface()
	case kind == param.FloatList && v.CanFloat():
		return []float64{v.Float()}
	case kind == param.IntList:
		var list []int64
		for _, item := range v.Seq2() {
			list = append(list, item.Int())
		}
		return list
	case kind == param.Text && v.Kind() == reflect.Slice:
		return fmt.Sprint(v)
	}
	return v.Interface()
}

// spelling writes the parameters in a message as the fields that hold them.
func spelling(fields iter.Seq[field]) work.Spelling {
	names := map[string]string{}
	for f := range fields {
		names[f.param] = cmp.Or(names[f.param], f.name)
	}
	exported := func(name string) string { return strings.ToUpper(name[:1]) + name[1:] }
	return work.Spelling{Job: exported, Param: func(name, value string) string {
		name = cmp.Or(names[name], exported(name))
		if value == "" {
			return name
		}
		if _, err := strconv.ParseFloat(value, 64); err != nil {
			value = strconv.Quote(value)
		}
		return name + ": " + value
	}}
}
