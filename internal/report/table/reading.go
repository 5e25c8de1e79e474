package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// ForReading is the first rows of the table as people want them: a value has the
// digits that its error, in the column NAME_err, supports, and the columns NAME_file are gone.
func (t Table) ForReading(rows int) Table {
	var short Table
	var kept, errorOf []int
	for i, name := range t.Columns {
		if !strings.HasSuffix(name, "_file") {
			short.Columns = append(short.Columns, name)
			kept, errorOf = append(kept, i), append(errorOf, slices.Index(t.Columns, name+"_err"))
		}
	}
	if t.Rows == nil {
		return short
	}
	var cells [][]any
	for row := range t.Rows {
		if len(cells) == rows {
			break
		}
		shown := make([]any, len(kept))
		for i, column := range kept {
			var err float64
			if errorOf[i] >= 0 {
				err, _ = row[errorOf[i]].(float64)
			}
			x, isFloat := row[column].(float64)
			switch {
			case !isFloat || math.IsNaN(x) || math.IsInf(x, 0):
				shown[i] = row[column]
			case strings.HasSuffix(short.Columns[i], "_err"):
				shown[i] = withError(x, x)
			default:
				shown[i] = withError(x, err)
			}
		}
		cells = append(cells, shown)
	}
	return Of(short.Columns, cells)
}

// withError writes x as far as the second digit of its error. With no error, a
// computed number gets 8 digits, and one short enough to have been typed keeps all.
func withError(x, err float64) string {
	const computed = 13 // digits
	if !(err > 0) || math.IsInf(err, 0) {
		// A speed just below v_c must not read as 1.
		if short := Round(x, 8); Round(x, computed-1) != x && math.Abs(short) != 1 {
			x = short
		}
		return Text(x)
	}
	last := exponent(err, 2) - 1
	if size := math.Abs(x); size >= 1e15 || (x != 0 && max(size, err) < 1e-4) {
		if size < math.Pow10(last) {
			return "0"
		}
		return strconv.FormatFloat(x, 'e', min(exponent(x, 17)-last, 16), 64)
	}
	if x == 0 || last < exponent(x, 17)-15 {
		return Text(x)
	}
	if last > 0 {
		x = math.Round(x/math.Pow10(last)) * math.Pow10(last)
	}
	return strconv.FormatFloat(x, 'f', max(0, -last), 64)
}

// exponent is the power of ten of the first digit of x, once it is rounded.
func exponent(x float64, digits int) int {
	_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	n, _ := strconv.Atoi(power)
	return n
}

// Round keeps so many significant digits.
func Round(x float64, digits int) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return short
}
