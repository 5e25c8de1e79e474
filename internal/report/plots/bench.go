package plots

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Rate is one contender's speed on one workload.
type Rate struct {
	Workload, Contender string
	PerSecond           float64
}

// Speeds draws a row for each workload, with a mark at each contender's rate.
func Speeds(rates []Rate) Figure {
	var contenders []string
	var rows plot.ConstantTicks
	marks := map[string]plotter.XYs{}
	for _, r := range rates {
		if !slices.Contains(contenders, r.Contender) {
			contenders = append(contenders, r.Contender)
		}
		if len(rows) == 0 || rows[len(rows)-1].Label != r.Workload {
			rows = append(rows, plot.Tick{Value: -float64(len(rows)), Label: r.Workload})
		}
		marks[r.Contender] = append(marks[r.Contender], plotter.XY{X: r.PerSecond, Y: rows[len(rows)-1].Value})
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
