package plots

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// roundTicks labels multiples of 1, 2 or 5 times a power of ten.
func roundTicks(from, to float64) []plot.Tick {
	unit := math.Pow(10, math.Floor(math.Log10((to-from)/3)))
	if !(unit > 1e-12*math.Abs(to)) {
		return []plot.Tick{{Value: from, Label: number(from)}}
	}
	step, minors := unit, 5
	if count := (to - from) / unit; count > 15 {
		step = 5 * unit
	} else if count > 7 {
		step, minors = 2*unit, 4
	}
	var ticks []plot.Tick
	minor := step / float64(minors)
	for i := math.Ceil(from/minor - 1e-9); i <= to/minor+1e-9; i++ {
		tick := plot.Tick{Value: min(max(i*minor, from), to)}
		if math.Mod(i, float64(minors)) == 0 {
			tick.Label = number(i * minor)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// number writes a value for a label, with a true minus sign and a true power of ten.
func number(x float64) string {
	if x == 0 {
		return "0"
	}
	label := strconv.FormatFloat(x, 'g', 12, 64)
	if size := math.Abs(x); size < 1e-4 || size >= 1e6 {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 9, 64), "e")
		power, _ := strconv.Atoi(exponent)
		label = fmt.Sprintf("%s×10$^{%d}$", strings.TrimSuffix(strings.TrimRight(mantissa, "0"), "."), power)
	}
	return strings.ReplaceAll(label, "-", "−")
}

// logarithmic makes an axis logarithmic, over whole decades. Call it after
// adding the data, which must be positive.
func logarithmic(axis *plot.Axis) {
	if !(axis.Min > 0 && axis.Min <= axis.Max) {
		axis.Min, axis.Max = 1, 10 // there are no data
	}
	first := math.Floor(math.Log10(axis.Min) + 1e-9)
	last := max(first+1, math.Ceil(math.Log10(axis.Max)-1e-9))
	axis.Min, axis.Max, axis.Scale = math.Pow(10, first), math.Pow(10, last), plot.LogScale{}

	var ticks plot.ConstantTicks
	stride := math.Ceil((last - first) / 7)
	for power := first; power <= last; power++ {
		tick := plot.Tick{Value: math.Pow(10, power)}
		if math.Mod(power, stride) == 0 {
			tick.Label = fmt.Sprintf("10$^{%s}$", number(power))
		}
		ticks = append(ticks, tick)
		for digit := 2.0; digit < 10 && stride == 1 && power < last; digit++ {
			ticks = append(ticks, plot.Tick{Value: digit * tick.Value})
		}
	}
	axis.Tick.Marker = ticks
}
