package lists

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const mantissaPattern = `([+-]?(?:\d+\.?\d*|\.\d+))`

// How numbers and lists are written elsewhere: on paper, or in another language.
var (
	powerOfTen    = regexp.MustCompile(`^(?:` + mantissaPattern + `[*x×·⋅]|([+-]))?10\^([+-]?\d+)$`)
	otherPower    = regexp.MustCompile(`^(\d+\.?\d*)\^` + mantissaPattern + `$`)
	otherExponent = regexp.MustCompile(`^` + mantissaPattern + `(?:[dD]|\*\^)([+-]?\d+)$`)
	superscripts  = regexp.MustCompile(`[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+`)
	withSuffix    = regexp.MustCompile(`^` + mantissaPattern + `([%kM])$`)
	inGroups      = regexp.MustCompile(`^[+-]?\d{1,3}([_' ]\d{3})+$`)
	dashedRange   = regexp.MustCompile(`^(\d+|\d*\.\d+)(?:-|\.{2,3}|…)(\d+|\d*\.\d+)$`)
	enclosed      = regexp.MustCompile(`^(?:c?\((.*)\)|\{(.*)\}|'(.*)'|"(.*)")$`)
	functionCall  = regexp.MustCompile(`^[A-Za-z_.]{3,}[(\[]`)
)

// Lists that may well be one number, with a decimal comma or its thousands apart. Few would
// end a decimal with a zero, so 0,30 is not one of them.
var (
	decimalCommas  = regexp.MustCompile(`^[+-]?0,\d*[1-9](?:[eE]-?\d+)?(?:, ?[+-]?0,\d+)*$|^[\d:+-]*\d,(?:5|\d+[eE]-\d+)$`)
	decimalComma   = regexp.MustCompile(`(\d),(\d+)`)
	thousandsApart = regexp.MustCompile(`^[+-]?(?:[1-9]\d? |[1-9],)\d{3}$|(?:^| )[+-]?[1-9]\d{0,2}(?: \d{3})* 0\d\d(?: \d{3})*\b`)
	mixedFraction  = regexp.MustCompile(`^([1-9]\d*) ([1-9])/([2-9])$`)
)

// Doubts gives a warning for each way in which a list that Floats accepts may not
// say what its writer meant. A space after each comma, or brackets, leave no doubt
// of the separators, and a list of whole numbers has no decimal comma.
func Doubts(text string, whole bool) (warnings []string) {
	items, err := split(text)
	if err != nil {
		return nil
	}
	text = plain(text)
	separate := func(typed, meant string) {
		apart := strings.Join(strings.FieldsFunc(typed, func(r rune) bool { return r == ',' || r == ' ' }), ", ")
		warnings = append(warnings, fmt.Sprintf("%s is read as the list %s: if you meant %s, write that", quote(strings.TrimSpace(typed)), quote(apart), meant))
	}
	if !whole && decimalCommas.MatchString(text) {
		separate(text, decimalComma.ReplaceAllString(text, "$1.$2"))
	} else if typed := thousandsApart.FindString(text); typed != "" {
		separate(typed, strings.NewReplacer(" ", "", ",", "").Replace(typed))
	} else if m := mixedFraction.FindStringSubmatch(text); m != nil && m[2] < m[3] {
		sum, _ := exactEach([]string{m[1], m[2] + "/" + m[3]})
		if sum != nil {
			separate(text, sum[0].Add(sum[0], sum[1]).String())
		}
	}
	const mostWarnings = 3
	for _, item := range items {
		other, count := matlabOrder(item)
		if count == 0 || len(warnings) == mostWarnings {
			continue
		}
		if s, err := parseRange(item, false); err == nil && s.count < count {
			warnings = append(warnings, fmt.Sprintf("%s is read as from:to:step, which gives %s: for the %d values that Matlab's order gives, write %s", quote(item), values(s.count), count, other))
		}
	}
	return warnings
}

func values(count int) string {
	if count == 1 {
		return "1 value"
	}
	return fmt.Sprint(count, " values")
}

// matlabOrder rewrites from:step:to, and counts its values: 0 if it is no such range.
func matlabOrder(item string) (ours string, count int) {
	parts := strings.SplitN(item, ":", 4)
	if len(parts) != 3 {
		return "", 0
	}
	ours = parts[0] + ":" + parts[2] + ":" + parts[1]
	s, _ := parseRange(ours, false)
	return ours, s.count
}

// respelled is a number of another notation in ours, or "".
func respelled(text string) string {
	if inGroups.MatchString(text) {
		return strings.NewReplacer("_", "", "'", "", " ", "").Replace(text)
	}
	text = superscripts.ReplaceAllStringFunc(text, func(raised string) string { return "^" + lowered(raised) })
	text = strings.NewReplacer(" ", "", "**", "^", "(", "", ")", "", "{", "", "}", "", `\times`, "*").Replace(text)
	if m := powerOfTen.FindStringSubmatch(text); m != nil {
		return cmp.Or(m[1], m[2]+"1") + "e" + m[3]
	}
	if m := otherExponent.FindStringSubmatch(text); m != nil {
		return m[1] + "e" + m[2]
	}
	if m := withSuffix.FindStringSubmatch(text); m != nil {
		return m[1] + map[string]string{"%": "e-2", "k": "e3", "M": "e6"}[m[2]]
	}
	if m := otherPower.FindStringSubmatch(text); m != nil {
		base, _ := strconv.ParseFloat(m[1], 64)
		exponent, _ := strconv.ParseFloat(m[2], 64)
		if x := math.Pow(base, exponent); x > 0 && x < 1e15 {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
	}
	return ""
}

func lowered(raised string) string {
	return strings.NewReplacer("⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9").Replace(raised)
}

// Advice says what to type in place of a number or a list in another notation.
// It is empty if the notation is not known.
func Advice(text string) string {
	if text = plain(text); len(text) > maxNumberLength {
		return ""
	}
	if number := respelled(text); number != "" {
		return "write " + number
	}
	if m := enclosed.FindStringSubmatch(text); m != nil {
		if items, err := split(strings.Join(m[1:], "")); err == nil {
			for i, item := range items {
				items[i] = cmp.Or(respelled(item), item)
			}
			return "write " + strings.Join(items, ",")
		}
	}
	if m := dashedRange.FindStringSubmatch(text); m != nil {
		return "write a range as " + m[1] + ":" + m[2] + ":STEP"
	}
	if functionCall.MatchString(text) {
		return "write a range as from:to:step or log:from:to:count"
	}
	return ""
}
