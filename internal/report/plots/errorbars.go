package plots

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// measured is points with symmetric errors in y.
type measured struct {
	plotter.XYs
	plotter.YErrors
}

// add leaves out a point that is not finite.
func (m *measured) add(x, y, err float64) {
	if isFinite(x) && isFinite(y) && isFinite(err) {
		m.XYs = append(m.XYs, plotter.XY{X: x, Y: y})
		m.YErrors = append(m.YErrors, struct{ Low, High float64 }{err, err})
	}
}

// addMeasured draws the i-th series as dots with error bars.
func addMeasured(p *plot.Plot, label string, i int, m measured) {
	if len(m.XYs) > 0 {
		p.Add(&plotter.YErrorBars{XYs: m.XYs, YErrors: m.YErrors, LineStyle: draw.LineStyle{Color: colour(i), Width: 0.6}, CapWidth: 3})
	}
	addMarks(p, label, i, m.XYs)
}
