// Package param declares the parameters of a job, and holds their values,
// whether those were typed, read from a file or passed from Go.
package param

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"membrane/internal/support/lists"
)

// Param is a flag, a key in parameter files, a field in Go and a keyword in Python.
type Param struct {
	Name      string
	Kind      Kind
	Default   string // as a user would type it; "" leaves the parameter absent
	Help      string // a word in backquotes stands for the value
	Choices   []string
	Positive  bool
	InPlaceOf string // another parameter, which says the same thing in another way
	Resume    Resume
	Usual     string // a Choice with no Default is the same job as this one, when a folder is continued
}

// Kind is the type of a parameter.
type Kind int

// The kinds of parameter.
const (
	Float     Kind = iota // float64
	Int                   // int64
	Bool                  // bool
	Choice                // string
	Text                  // string
	Path                  // string
	FloatList             // []float64
	IntList               // []int64
	Duration              // time.Duration
)

// Find returns the parameter of the given name.
func Find(params []Param, name string) (Param, bool) {
	if i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name }); i >= 0 {
		return params[i], true
	}
	return Param{}, false
}

// IsList reports whether the parameter takes several values.
func (p Param) IsList() bool { return p.Kind == FloatList || p.Kind == IntList }

// Parse reads a value as it is typed. Numbers are always finite.
func (p Param) Parse(text string) (any, error) {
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
	case Duration:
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
		return word, nil
	}
	if word == "" {
		return nil, errors.New("the value is empty")
	}
	return text, nil
}
