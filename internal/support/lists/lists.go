package lists

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// MaxLength is the largest number of values in a list, with its ranges expanded.
const MaxLength = 100_000

// maxTextLength leaves room for that many values at full precision.
const maxTextLength = 40 * MaxLength

var (
	errTooLong     = fmt.Errorf("the list has more than the limit of %d values", MaxLength)
	spacedSign     = regexp.MustCompile(` *([:/]) *`)
	leadingZeroRun = regexp.MustCompile(`^0\d`)
)

// Floats reads numbers, from:to:step ranges and log:from:to:count lists, separated
// by commas or by spaces, in optional square brackets. Order and repeats are kept.
func Floats(text string) ([]float64, error) { return parse(text, false, toFloat) }

// Ints is Floats for whole numbers, where a range's step defaults to 1.
func Ints(text string) ([]int64, error) { return parse(text, true, toInt) }

// span is the values of one item of a list, of which there are at most count.
type span struct {
	count  int
	values iter.Seq[*big.Rat]
}

func parse[T any](text string, whole bool, convert func(*big.Rat) (T, error)) ([]T, error) {
	items, err := split(text)
	if err != nil {
		return nil, advised(text, err)
	}
	spans, total := make([]span, len(items)), 0
	for i, item := range items {
		if spans[i], err = parseSpan(item, whole); err != nil {
			return nil, advised(text, err)
		}
		if total += spans[i].count; total > MaxLength {
			return nil, errTooLong
		}
	}
	values := make([]T, 0, total)
	for _, s := range spans {
		for x := range s.values {
			value, err := convert(x)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
	}
	return values, nil
}

// advised replaces the refusal of a known notation by what to type.
func advised(text string, err error) error {
	if advice := Advice(text); advice != "" {
		return fmt.Errorf("cannot read %s: %s", quote(text), advice)
	}
	return err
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
	if strings.ContainsAny(text, ":/") {
		text = spacedSign.ReplaceAllString(text, "$1")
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

func parseSpan(item string, whole bool) (span, error) {
	if head, _, _ := strings.Cut(item, ":"); strings.EqualFold(head, "log") {
		return parseGeometric(item, whole)
	}
	s, err := parseRange(item, whole)
	if err != nil {
		if other, count := matlabOrder(item); count > 1 {
			err = fmt.Errorf("%w; if that is Matlab's order, write %s", err, other)
		}
	}
	return s, err
}

// parseRange reads from:to:step, or one number.
func parseRange(item string, whole bool) (span, error) {
	parts := strings.SplitN(item, ":", 4)
	if len(parts) == 2 && whole {
		parts = append(parts, "1")
	}
	if len(parts) != 1 && len(parts) != 3 {
		return span{}, fmt.Errorf("%s is not a range: write from:to:step", quote(item))
	}
	numbers, err := exactEach(parts)
	if err != nil || len(numbers) == 1 {
		return span{len(numbers), slices.Values(numbers)}, err
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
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
	count := int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()) + 1
	return span{count, func(yield func(*big.Rat) bool) {
		x := new(big.Rat).Set(from)
		for i := 0; i < count && yield(x); i++ {
			x.Add(x, step)
		}
	}}, nil
}
