// Package lists reads numbers and lists of numbers as people type them. Ranges
// are stepped in exact decimal arithmetic, so 0:1:0.1 holds the same 0.3 as "0.3".
package lists

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// maxNumberLength bounds the cost of exact arithmetic on one number.
const maxNumberLength = 400

var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Float reads one finite number, which may be a fraction such as 1/200.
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
	text = spacedSign.ReplaceAllString(plain(text), "$1")
	if strings.ContainsAny(text, ",: ") {
		err := fmt.Errorf("%s is not one number: a list is not taken here, and the decimal mark is a point", quote(text))
		if respelled(text) != "" {
			err = advised(text, err)
		}
		return nil, err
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

func exactEach(texts []string) ([]*big.Rat, error) {
	numbers := make([]*big.Rat, len(texts))
	for i, text := range texts {
		var err error
		if numbers[i], err = exact(text); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// exact reads a decimal number, or a fraction of two, in the range of float64.
func exact(text string) (*big.Rat, error) {
	above, below, isFraction := strings.Cut(text, "/")
	if !decimal.MatchString(above) || (below != "" && !decimal.MatchString(below)) { // so that a refusal shows all of it
		above, isFraction = text, false
	}
	x, err := exactDecimal(above)
	if err != nil || !isFraction {
		return x, err
	}
	divisor, err := exactDecimal(below)
	if err != nil {
		return nil, err
	}
	if divisor.Sign() == 0 {
		return nil, fmt.Errorf("%s divides by 0", quote(text))
	}
	if rounded, _ := x.Quo(x, divisor).Float64(); math.IsInf(rounded, 0) || rounded == 0 && x.Sign() != 0 {
		return nil, outOfRange(text)
	}
	return x, nil
}

func outOfRange(text string) error {
	return fmt.Errorf("%s is outside the range of double precision", quote(text))
}

func exactDecimal(text string) (*big.Rat, error) {
	switch {
	case text == "":
		return nil, errors.New("a number is missing")
	case len(text) > maxNumberLength:
		return nil, fmt.Errorf("%s is longer than the limit of %d characters for a number", quote(text), maxNumberLength)
	case !decimal.MatchString(text):
		return nil, advised(text, fmt.Errorf("%s is not a finite decimal number, such as 0.005, 5e-3 or 1/200", quote(text)))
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
	return nil, outOfRange(text)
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
