// Package lists reads numbers and lists of numbers as people type them. Ranges
// are stepped in exact decimal arithmetic, so 0:1:0.1 holds the same 0.3 as "0.3".
package lists

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// maxNumberLength bounds the cost of exact arithmetic on one number.
const maxNumberLength = 400

var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Float reads one finite number.
func Float(text string) (float64, error) {
	x, err := single(text)
	if err != nil {
		return 0, err
	}
	return toFloat(x)
}

// Int reads one whole number, which may be written as 1000, 1000.0 or 1e3.
func Int(text string) (int64, error) {
	x, err := single(text)
	if err != nil {
		return 0, err
	}
	return toInt(x)
}

func single(text string) (*big.Rat, error) {
	text = plain(text)
	if strings.ContainsAny(text, ",: ") {
		return nil, fmt.Errorf("%s is not one number: a list is not taken here, and the decimal mark is a point", quote(text))
	}
	return exact(text)
}

// plain undoes what word processors do to signs and spaces.
func plain(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", r):
			return '-'
		case r == '\ufeff' || r == '\u200b':
			return -1
		case unicode.IsSpace(r):
			return ' '
		}
		return r
	}, text))
}

// exact reads a decimal number that lies in the range of float64.
func exact(text string) (*big.Rat, error) {
	switch {
	case text == "":
		return nil, errors.New("a number is missing")
	case len(text) > maxNumberLength:
		return nil, fmt.Errorf("%s is longer than the limit of %d characters for a number", quote(text), maxNumberLength)
	case !decimal.MatchString(text):
		return nil, fmt.Errorf("%s is not a finite decimal number", quote(text))
	}
	if digits, _, _ := strings.Cut(strings.ToLower(text), "e"); !strings.ContainsAny(digits, "123456789") {
		return new(big.Rat), nil
	}
	// ParseFloat goes first: big.Rat would expand an exponent of any size.
	rounded, err := strconv.ParseFloat(text, 64)
	if err == nil && rounded != 0 {
		if x, ok := new(big.Rat).SetString(text); ok {
			return x, nil
		}
	}
	return nil, fmt.Errorf("%s is outside the range of double precision", quote(text))
}

func toFloat(x *big.Rat) (float64, error) {
	f, _ := x.Float64()
	return f, nil
}

func toInt(x *big.Rat) (int64, error) {
	if x.IsInt() && x.Num().IsInt64() {
		return x.Num().Int64(), nil
	}
	f, _ := x.Float64()
	if x.IsInt() {
		return 0, fmt.Errorf("%g is too large: whole numbers must lie between -2^63 and 2^63-1", f)
	}
	return 0, fmt.Errorf("%g is not a whole number", f)
}

// quote shows the start of a piece of input in a message.
func quote(text string) string {
	const shown = 40
	if len(text) > shown {
		return fmt.Sprintf("%.*q…", shown, text)
	}
	return strconv.Quote(text)
}
