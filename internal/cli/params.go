package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"membrane/internal/support/lists"
)

// Param declares one parameter: a flag, and a key in parameter files.
type Param struct {
	Name    string
	Kind    Kind
	Default string // as a user would type it; "" leaves the parameter absent
	Help    string
	Choices []string
	Resume  Resume
}

// Kind is the type of a parameter. Floats are always finite.
type Kind int

// The kinds of parameter.
const (
	Float Kind = iota
	Int
	Bool
	Choice
	Text
	FloatList
	IntList
	duration
)

// Placeholder stands for the parameter's value in help.
func (p Param) Placeholder() string {
	return [...]string{
		Float: "X", Int: "N", Bool: "", Choice: strings.Join(p.Choices, "|"),
		Text: "TEXT", FloatList: "LIST", IntList: "LIST", duration: "TIME",
	}[p.Kind]
}

// Resume says how a parameter may differ when a run folder is continued.
type Resume int

// The ways in which a parameter may differ.
const (
	Fixed   Resume = iota // any change makes a different job
	MayGrow               // a list may gain values, a number may rise
	MayFall               // a number may fall, as a target error does
	Free                  // it has no effect on any record
)

func (p Param) isList() bool { return p.Kind == FloatList || p.Kind == IntList }

// parse reads a value as typed.
func (p Param) parse(text string) (any, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch p.Kind {
	case Float:
		return lists.Float(text)
	case Int:
		return lists.Int(text)
	case FloatList:
		return lists.Floats(text)
	case IntList:
		return lists.Ints(text)
	case duration:
		d, err := time.ParseDuration(strings.ReplaceAll(word, " ", ""))
		if err != nil || d <= 0 {
			return nil, fmt.Errorf("%.40q is not a positive time with a unit, such as 30s, 10m or 1h", text)
		}
		return d, nil
	case Bool:
		if word != "true" && word != "false" {
			return nil, fmt.Errorf("%.40q is neither true nor false", text)
		}
		return word == "true", nil
	case Choice:
		if !slices.Contains(p.Choices, word) {
			return nil, fmt.Errorf("%.40q is not one of %s", text, strings.Join(p.Choices, ", "))
		}
		return word, nil
	}
	if word == "" {
		return nil, errors.New("the value is empty")
	}
	return text, nil
}

// Values holds a command's parameters. An absent one reads as zero. To ask for
// a name that was not declared, or for the wrong kind, is a bug and panics.
type Values struct {
	byName map[string]any // nil for an absent parameter
}

func get[T any](v Values, name string) (value T) {
	if v.Has(name) {
		value = v.byName[name].(T)
	}
	return value
}

// Has reports whether a parameter was given or has a default.
func (v Values) Has(name string) bool {
	value, declared := v.byName[name]
	if !declared {
		panic("command: undeclared parameter " + name)
	}
	return value != nil
}

// Float returns a Float parameter.
func (v Values) Float(name string) float64 { return get[float64](v, name) }

// Int64 returns an Int parameter.
func (v Values) Int64(name string) int64 { return get[int64](v, name) }

// Int returns an Int parameter.
func (v Values) Int(name string) int { return int(v.Int64(name)) }

// Bool returns a Bool parameter.
func (v Values) Bool(name string) bool { return get[bool](v, name) }

// Text returns a Choice or Text parameter.
func (v Values) Text(name string) string { return get[string](v, name) }

// Floats returns a copy of a FloatList parameter, with order and repeats as typed.
func (v Values) Floats(name string) []float64 { return slices.Clone(get[[]float64](v, name)) }

// Ints returns a copy of an IntList parameter, with order and repeats as typed.
func (v Values) Ints(name string) []int {
	var ints []int
	for _, n := range get[[]int64](v, name) {
		ints = append(ints, int(n))
	}
	return ints
}

// Out is the run folder, or "" when nothing is saved.
func (v Values) Out() string { return v.Text("out") }
