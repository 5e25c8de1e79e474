package lists

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

// MaxLength is the largest number of values in a list, with its ranges expanded.
const MaxLength = 100_000

// maxTextLength leaves room for that many values at full precision.
const maxTextLength = 40 * MaxLength

var (
	errTooLong     = fmt.Errorf("the list has more than the limit of %d values", MaxLength)
	spacedColon    = regexp.MustCompile(` *: *`)
	leadingZeroRun = regexp.MustCompile(`^0\d`)
)

// Floats reads numbers and from:to:step ranges, separated by commas or by
// spaces, in optional square brackets. Order and repeats are kept.
func Floats(text string) ([]float64, error) { return parse(text, nil, toFloat) }

// Ints is Floats for whole numbers, where a range's step defaults to 1.
func Ints(text string) ([]int64, error) { return parse(text, big.NewRat(1, 1), toInt) }

// span is count values, a step apart.
type span struct {
	from, step *big.Rat
	count      int
}

func parse[T any](text string, defaultStep *big.Rat, convert func(*big.Rat) (T, error)) ([]T, error) {
	items, err := split(text)
	if err != nil {
		return nil, err
	}
	spans, total := make([]span, len(items)), 0
	for i, item := range items {
		if spans[i], err = parseSpan(item, defaultStep); err != nil {
			return nil, err
		}
		if total += spans[i].count; total > MaxLength {
			return nil, errTooLong
		}
	}
	values := make([]T, 0, total)
	for _, s := range spans {
		for range s.count {
			value, err := convert(s.from)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
			s.from.Add(s.from, s.step)
		}
	}
	return values, nil
}

// split cuts a list into items, and refuses what could be a decimal comma.
func split(text string) ([]string, error) {
	text = plain(text)
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = strings.TrimSpace(text[1 : len(text)-1])
	}
	switch {
	case text == "":
		return nil, errors.New("the list is empty")
	case strings.Contains(text, ";"):
		return nil, errors.New("a semicolon is ambiguous: separate values by commas, and use a point as the decimal mark")
	case strings.Count(text, ",") > MaxLength || len(text) > maxTextLength:
		return nil, errTooLong
	}
	if strings.Contains(text, ":") {
		text = spacedColon.ReplaceAllString(text, ":")
	}
	if !strings.Contains(text, ",") {
		if items := strings.Fields(text); len(items) <= MaxLength {
			return items, nil
		}
		return nil, errTooLong
	}
	items := strings.Split(strings.TrimSuffix(text, ","), ",")
	for i, raw := range items {
		items[i] = strings.TrimSpace(raw)
		if strings.Contains(items[i], " ") {
			return nil, fmt.Errorf("%s is ambiguous: separate values by commas or by spaces, not both, and use a point as the decimal mark", quote(text))
		}
		if i > 0 && leadingZeroRun.MatchString(raw) {
			return nil, fmt.Errorf("%s is ambiguous: a comma separates values, so use a point as the decimal mark and no thousands separator", quote(items[i-1]+","+raw))
		}
	}
	return items, nil
}

func parseSpan(item string, defaultStep *big.Rat) (span, error) {
	parts := strings.SplitN(item, ":", 4)
	if len(parts) > 3 || len(parts) == 2 && defaultStep == nil {
		return span{}, fmt.Errorf("%s is not a range: write from:to:step", quote(item))
	}
	numbers := []*big.Rat{nil, nil, defaultStep}
	for i, part := range parts {
		var err error
		if numbers[i], err = exact(part); err != nil {
			return span{}, err
		}
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
	if to == nil {
		return span{from, new(big.Rat), 1}, nil
	}
	if step.Sign() == 0 {
		return span{}, fmt.Errorf("the range %s is endless: its step is 0", quote(item))
	}
	steps := new(big.Rat).Sub(to, from)
	steps.Quo(steps, step)
	switch {
	case steps.Sign() < 0:
		return span{}, fmt.Errorf("the range %s is empty: its step leads away from its end (write from:to:step, with a negative step to descend)", quote(item))
	case steps.Cmp(big.NewRat(MaxLength, 1)) >= 0:
		return span{}, fmt.Errorf("the range %s has more than the limit of %d values", quote(item), MaxLength)
	case steps.Sign() > 0 && steps.Cmp(big.NewRat(1, 1)) < 0:
		return span{}, fmt.Errorf("the range %s is ambiguous: its step is longer than the range (the order is from:to:step)", quote(item))
	}
	return span{from, step, int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()) + 1}, nil
}
