package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colour is the i-th of Okabe and Ito's colours, which stay apart for
// colour-blind readers.
func colour(i int) color.Color {
	rgb := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	c := rgb[i%len(rgb)]
	return color.RGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: 255}
}

// solid is the line of the i-th series, dashed its companion, and guide the line
// of a law or an asymptote.
func solid(i int) draw.LineStyle { return draw.LineStyle{Color: colour(i), Width: 1.1} }

func dashed(i int) draw.LineStyle {
	return draw.LineStyle{Color: colour(i), Width: 1.1, Dashes: []vg.Length{3.5, 2}}
}

func guide() draw.LineStyle {
	return draw.LineStyle{Color: color.Gray{Y: 70}, Width: 0.7, Dashes: []vg.Length{1.2, 1.6}}
}

// points pairs x with y and leaves out what is not finite.
func points(x, y []float64) plotter.XYs {
	var xys plotter.XYs
	for i := range x {
		if isFinite(x[i]) && isFinite(y[i]) {
			xys = append(xys, plotter.XY{X: x[i], Y: y[i]})
		}
	}
	return xys
}

// addLine draws a curve. An empty label keeps it out of the legend.
func addLine(p *plot.Plot, label string, style draw.LineStyle, xys plotter.XYs) {
	line := &plotter.Line{XYs: xys, LineStyle: style}
	if len(xys) > 0 {
		p.Add(line)
	}
	if label != "" {
		p.Legend.Add(label, line)
	}
}

// addMarks draws the i-th series as dots. An empty label keeps it out of the legend.
func addMarks(p *plot.Plot, label string, i int, xys plotter.XYs) {
	marks := &plotter.Scatter{XYs: xys, GlyphStyle: draw.GlyphStyle{Color: colour(i), Radius: 1.5, Shape: draw.CircleGlyph{}}}
	if len(xys) > 0 {
		p.Add(marks)
	}
	if label != "" {
		p.Legend.Add(label, marks)
	}
}

// mostCurves is the number of members whose curves one panel can tell apart.
const mostCurves = 4

// spreadOut picks at most mostCurves of the items, with the first and the last.
func spreadOut[T any](items []T) []T {
	if len(items) <= mostCurves {
		return items
	}
	few := make([]T, mostCurves)
	for i := range few {
		few[i] = items[i*(len(items)-1)/(mostCurves-1)]
	}
	return few
}
