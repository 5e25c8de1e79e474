package param

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"membrane/internal/run/work"
)

// Values holds a job's parameters by name, each of its Kind's type, or nil if it
// is absent. An absent one reads as zero. To ask for a name that was not declared,
// or for the wrong kind, is a bug and panics.
type Values map[string]any

// Complete checks the given values, and adds the defaults of the others.
func Complete(params []Param, given Values) (Values, error) {
	values := Values{}
	for _, p := range params {
		value, text := given[p.Name], p.Default
		if p.Kind == Bool {
			text = cmp.Or(text, "false")
		}
		if value == nil && text != "" && !p.Replaced(params, given) {
			var err error
			if value, err = p.Parse(text); err != nil {
				return nil, fmt.Errorf("the default of %s: %w", p.Name, err)
			}
		}
		if err := p.check(value); err != nil {
			return nil, err
		}
		values[p.Name] = value
	}
	return values, nil
}

func (p Param) check(value any) error {
	switch value := value.(type) {
	case string:
		if p.Kind == Choice && !slices.Contains(p.Choices, value) {
			return work.BadInput("{%s}: %.40q is not one of %s", p.Name, value, strings.Join(p.Choices, ", "))
		}
	case []float64:
		for _, x := range value {
			if err := p.check(x); err != nil {
				return err
			}
		}
	case float64, int64:
		if p.Positive && !(number(value) > 0) {
			return work.BadInput("{%s} must be positive, not %v", p.Name, value)
		}
	}
	return nil
}

// Replaced reports whether another parameter is given in place of this one.
func (p Param) Replaced(params []Param, given Values) bool {
	return slices.ContainsFunc(params, func(q Param) bool { return q.InPlaceOf == p.Name && given[q.Name] != nil })
}

func number(value any) float64 {
	if n, whole := value.(int64); whole {
		return float64(n)
	}
	return value.(float64)
}

// Encode gives the values of the parameters as a JSON object.
func (v Values) Encode(params []Param) ([]byte, error) {
	chosen := Values{}
	for _, p := range params {
		chosen[p.Name] = v[p.Name]
	}
	return json.Marshal(chosen)
}

// Decode undoes Encode. A parameter that the text lacks, as it does if an earlier
// release wrote it, gets its default.
func Decode(params []Param, text []byte) (Values, error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return nil, err
	}
	given := Values{}
	for name, field := range fields {
		p, known := Find(params, name)
		if !known {
			return nil, fmt.Errorf("it has the unknown parameter %.40q", name)
		}
		if typed := string(field); typed != "null" {
			_ = json.Unmarshal(field, &typed) // a string loses its quotes, and the rest are typed as JSON has them
			var err error
			if given[name], err = p.Parse(typed); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return Complete(params, given)
}

// Has reports whether a parameter was given or has a default.
func (v Values) Has(name string) bool {
	value, declared := v[name]
	if !declared {
		panic("param: undeclared parameter " + name)
	}
	return value != nil
}

// Get returns a parameter of any kind.
func Get[T any](v Values, name string) (value T) {
	if v.Has(name) {
		value = v[name].(T)
	}
	return value
}

// Float returns a Float parameter.
func (v Values) Float(name string) float64 { return Get[float64](v, name) }

// Int64 returns an Int parameter.
func (v Values) Int64(name string) int64 { return Get[int64](v, name) }

// Int returns an Int parameter.
func (v Values) Int(name string) int { return int(v.Int64(name)) }

// Bool returns a Bool parameter.
func (v Values) Bool(name string) bool { return Get[bool](v, name) }

// Text returns a Choice, Text or Path parameter.
func (v Values) Text(name string) string { return Get[string](v, name) }

// Floats returns a copy of a FloatList parameter, with order and repeats as typed.
func (v Values) Floats(name string) []float64 { return slices.Clone(Get[[]float64](v, name)) }

// Ints returns a copy of an IntList parameter, with order and repeats as typed.
func (v Values) Ints(name string) []int {
	var ints []int
	for _, n := range Get[[]int64](v, name) {
		ints = append(ints, int(n))
	}
	return ints
}
