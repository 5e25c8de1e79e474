package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"membrane/internal/report/table"
)

const tickLength = 3.5 // points

// axis spans the data, with a little room, but for the ends that are set.
type axis struct {
	label     string
	log       bool
	low, high float64     // NaN until they are set or fitted
	ticks     []plot.Tick // nil for round numbers
}

func newAxis(label string) axis { return axis{label: label, low: math.NaN(), high: math.NaN()} }

func (a *axis) span(low, high float64) { a.low, a.high = low, high }

func (a *axis) admits(x float64) bool { return !(x < a.low || x > a.high) }

// rank gives each value a band of its own, with the i-th around i.
func (a *axis) rank(values []float64) {
	a.span(-0.5, float64(len(values))-0.5)
	stride := (len(values) + 7) / 8
	for i := 0; i < len(values); i += stride {
		a.ticks = append(a.ticks, plot.Tick{Value: float64(i), Label: number(table.Round(values[i], 4))})
	}
}

func (a *axis) scale(x float64) float64 {
	if a.log {
		return math.Log10(x)
	}
	return x
}

// fraction is the place of x along the axis. Far outside it, it is cut short.
func (a *axis) fraction(x float64) float64 {
	return min(max((a.scale(x)-a.scale(a.low))/(a.scale(a.high)-a.scale(a.low)), -1e6), 1e6)
}

func (a *axis) fit(values []float64) {
	for _, end := range []float64{a.low, a.high} {
		if !math.IsNaN(end) {
			values = append(values, end)
		}
	}
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high := a.scale(slices.Min(values)), a.scale(slices.Max(values))
	room := 0.05 * (high - low)
	if !(room > 1e-13*math.Abs(high)) {
		a.low, a.high, room = math.NaN(), math.NaN(), 0.1*cmp.Or(math.Abs(high), 1)
	}
	if low, high = low-room, high+room; a.log {
		low, high = math.Pow(10, max(low, -323)), math.Pow(10, high)
	}
	if math.IsNaN(a.low) {
		a.low = low
	}
	if math.IsNaN(a.high) {
		a.high = high
	}
	if a.ticks == nil && a.log {
		a.ticks = logTicks(a.low, a.high)
	} else if a.ticks == nil {
		a.ticks = roundTicks(a.low, a.high)
	}
}

func (a *axis) widestLabel() (widest vg.Length) {
	for _, tick := range a.ticks {
		widest = max(widest, lettered(smallText).Width(tick.Label))
	}
	return widest
}

// breadth is the room that an upright axis needs beside its frame.
func (a *axis) breadth() vg.Length {
	if a.label == "" {
		return tickLength + 2 + a.widestLabel()
	}
	return tickLength + 2 + a.widestLabel() + labelText + 4
}

// drawBelow leaves out a tick's label that would run into the one before.
func (a *axis) drawBelow(c draw.Canvas) {
	taken := vg.Length(math.Inf(-1))
	for _, tick := range a.ticks {
		x, half := c.X(a.fraction(tick.Value)), lettered(smallText).Width(tick.Label)/2
		c.StrokeLine2(tickLine(), x, c.Min.Y, x, c.Min.Y-lengthOf(tick))
		if tick.Label != "" && x-half > taken {
			letter(c, tick.Label, smallText, vg.Point{X: x, Y: c.Min.Y - tickLength - 2}, draw.XCenter, draw.YTop)
			taken = x + half + 3
		}
	}
	letter(c, a.label, labelText, vg.Point{X: c.Center().X, Y: margin}, draw.XCenter, draw.YBottom)
}

// drawBeside draws an upright axis: on the left for side −1, on the right for 1.
func (a *axis) drawBeside(c draw.Canvas, side vg.Length) {
	edge, align := c.Min.X, draw.XRight
	if side > 0 {
		edge, align = c.Max.X, draw.XLeft
	}
	for _, tick := range a.ticks {
		y := c.Y(a.fraction(tick.Value))
		c.StrokeLine2(tickLine(), edge, y, edge+side*lengthOf(tick), y)
		letter(c, tick.Label, smallText, vg.Point{X: edge + side*(tickLength+2), Y: y}, align, draw.YCenter)
	}
	style := lettered(labelText)
	style.XAlign, style.YAlign, style.Rotation = draw.XCenter, draw.YCenter, math.Pi/2
	c.FillText(style, vg.Point{X: edge + side*(a.breadth()-labelText/2), Y: c.Center().Y}, a.label)
}

func tickLine() draw.LineStyle { return draw.LineStyle{Color: black().colour, Width: 0.5} }

func lengthOf(tick plot.Tick) vg.Length {
	if tick.IsMinor() {
		return tickLength / 2
	}
	return tickLength
}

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

// logTicks labels powers of ten, and over a short range their doubles and halves too.
func logTicks(from, to float64) (ticks []plot.Tick) {
	decades := math.Log10(to) - math.Log10(from)
	if decades < 0.8 {
		return roundTicks(from, to)
	}
	stride := math.Ceil(decades / 7)
	for power := math.Floor(math.Log10(from)); power <= math.Log10(to); power++ {
		for digit := 1.0; digit < 10 && (digit == 1 || stride == 1); digit++ {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if decades < 2 && (digit <= 2 || digit == 5) {
				tick.Label = number(tick.Value)
			} else if digit == 1 && math.Mod(power, stride) == 0 {
				tick.Label = fmt.Sprintf("10$^{%s}$", number(power))
			}
			if tick.Value >= from && tick.Value <= to && (tick.Label != "" || stride < 5) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
