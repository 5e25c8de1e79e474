package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"membrane/bench"
)

// Speeds draws a row for each workload, with a mark at each contender's median rate.
func Speeds(measurements []bench.Measurement) Figure {
	var contenders []string
	var rows plot.ConstantTicks
	marks := map[string]plotter.XYs{}
	for _, m := range measurements {
		if m.Speedup == 0 {
			continue // not a kernel's rate
		}
		// Each workload starts with the same contender.
		if !slices.Contains(contenders, m.Contender) {
			contenders = append(contenders, m.Contender)
		}
		if m.Contender == contenders[0] {
			rows = append(rows, plot.Tick{Value: -float64(len(rows)), Label: fmt.Sprintf("%s, %d sites × %d", m.Kernel, m.Sites, m.Batch)})
		}
		marks[m.Contender] = append(marks[m.Contender], plotter.XY{X: m.Median(), Y: rows[len(rows)-1].Value})
	}

	p := newPlot("site updates, or replicas × sites × time, per second", "")
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = rows, 0.4-float64(len(rows)), 0.6
	grid := plotter.NewGrid()
	grid.Vertical.Width, grid.Horizontal.Width = 0.15, 0.15
	p.Add(grid)
	legend := p.Legend
	legend.Left = true
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}}
	for i, name := range contenders {
		series := &plotter.Scatter{XYs: marks[name], GlyphStyle: draw.GlyphStyle{Color: colour(i), Radius: 2.5, Shape: shapes[i%len(shapes)]}}
		p.Add(series)
		legend.Add(name, series)
	}
	logarithmic(&p.X)

	const legendWidth, rowHeight = 55 * vg.Millimeter, 4.5 * vg.Millimeter
	height := rowHeight*vg.Length(max(len(rows), len(contenders))) + 16*vg.Millimeter
	return Figure{2.4 * columnWidth, height, func(c draw.Canvas) {
		drawPlot(p, draw.Crop(c, 0, -legendWidth, 0, 0))
		legend.Draw(draw.Crop(c, c.Size().X-legendWidth+2*margin, 0, 0, 0))
	}}
}
