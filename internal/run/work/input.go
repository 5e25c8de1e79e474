package work

import (
	"errors"
	"fmt"
)

// ErrBadInput matches, through errors.Is, every refusal of what the user asked for.
var ErrBadInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Is(target error) bool { return target == ErrBadInput }
func (e inputError) Unwrap() error        { return e.error }

// BadInput makes an error that matches ErrBadInput. Its text should name the
// value, the cause and the way out.
func BadInput(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}
