package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"membrane/internal/solvers/continuum"
)

// fewPoints is the most points that are drawn as dots and not as a curve.
const fewPoints = 24

// addSeries sorts the i-th series by x, and draws it as a curve or as dots.
func addSeries(p *plot.Plot, label string, i int, xys plotter.XYs) {
	slices.SortFunc(xys, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	if len(xys) <= fewPoints {
		addMarks(p, label, i, xys)
	} else {
		addLine(p, label, solid(i), xys)
	}
}

// addLaw draws a function of x as a guide.
func addLaw(p *plot.Plot, label string, xs []float64, law func(float64) float64) {
	ys := make([]float64, len(xs))
	for i, x := range xs {
		ys[i] = law(x)
	}
	addLine(p, label, guide(), points(xs, ys))
}

func rowPoints(rows []continuum.Row, point func(continuum.Row) (x, y float64)) plotter.XYs {
	xs, ys := make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		xs[i], ys[i] = point(row)
	}
	return points(xs, ys)
}

func tensionPanel(rows []continuum.Row) *plot.Plot {
	p := newPlot("$v/v_c$", "$g$")
	addSeries(p, "$K$ → 0", 0, rowPoints(rows, func(r continuum.Row) (x, y float64) { return r.A, r.G }))
	from, to := min(p.X.Min, 0), max(p.X.Max, 0)
	if from < 0 {
		from = min(from, -1)
	}
	if to > 0 || from == 0 {
		to = max(to, 1)
	}
	addLaw(p, "|$v$|/$v_c$", []float64{from, 0, to}, math.Abs)
	p.Legend.Left, p.Legend.XOffs = true, 6
	if from < 0 {
		p.Legend.Top, p.Legend.YOffs = false, 3
	}
	return p
}

// UniversalTension draws g against v/v_c, with the line that it joins at v_c.
func UniversalTension(rows []continuum.Row) Figure { return Panels(tensionPanel(rows)) }

// Separation draws the size of the bound state against 1 − |v|/v_c, with its law.
func Separation(rows []continuum.Row) Figure {
	p := newPlot("1 − |$v$|/$v_c$", "separation / $l$")
	xys := rowPoints(rows, func(r continuum.Row) (x, y float64) { return r.Gap, r.Separation })
	xys = slices.DeleteFunc(xys, func(xy plotter.XY) bool { return xy.Y < 0.1 })
	addSeries(p, "bound state", 0, xys)
	law := func(gap float64) float64 { return math.Pi / 4 / math.Sqrt(gap) }
	// The law holds up to a constant, which the point closest to v_c supplies.
	if len(xys) > 1 && xys[0].X <= 1e-3 {
		constant := xys[0].Y - law(xys[0].X)
		var shifted plotter.XYs
		for _, xy := range xys {
			if xy.Y > constant+1 {
				shifted = append(shifted, plotter.XY{X: xy.X, Y: xy.Y - constant})
			}
		}
		addSeries(p, fmt.Sprintf("less %.2f", constant), 1, shifted)
	}
	logarithmic(&p.X)
	addLaw(p, "(π/4)(1 − |$v$|/$v_c$)$^{−1/2}$", []float64{p.X.Min, p.X.Max}, law)
	logarithmic(&p.Y)
	return Panels(p)
}

// Excess draws ln(g − |a|) with its leading law, and beside it what is left when
// the exponent is taken out, with the paper's guess that this grows as the
// logarithm of the separation.
func Excess(rows []continuum.Row) Figure {
	law := newPlot("(1 − |$v$|/$v_c$)$^{−1/2}$", "ln($g$ − |$v$|/$v_c$)")
	addSeries(law, "bound state", 0, rowPoints(rows, func(r continuum.Row) (x, y float64) { return 1 / math.Sqrt(r.Gap), r.LogExcess }))
	addLaw(law, "slope −π/√2", []float64{0, law.X.Max}, func(x float64) float64 { return -math.Pi / math.Sqrt2 * x })

	padY(law, 0.05, 0)

	prefactor := newPlot("1 − |$v$|/$v_c$", "ln prefactor")
	rest := func(r continuum.Row) float64 { return r.LogExcess + math.Pi/math.Sqrt(2*r.Gap) }
	addSeries(prefactor, "bound state", 0, rowPoints(rows, func(r continuum.Row) (x, y float64) { return r.Gap, rest(r) }))
	apart := slices.DeleteFunc(slices.Clone(rows), func(r continuum.Row) bool { return !(r.Separation > 5) })
	if len(apart) > 1 {
		slices.SortFunc(apart, func(a, b continuum.Row) int { return cmp.Compare(b.Gap, a.Gap) })
		addLine(prefactor, "if it grew as the separation", guide(), rowPoints(apart, func(r continuum.Row) (x, y float64) {
			return r.Gap, rest(apart[0]) + math.Log(r.Separation/apart[0].Separation)
		}))
	}
	logarithmic(&prefactor.X)
	padY(prefactor, 0.1, 0.3)
	return Panels(law, prefactor)
}

// padY widens the y axis by fractions of its range, to clear the data of the frame and the legend.
func padY(p *plot.Plot, below, above float64) {
	if span := p.Y.Max - p.Y.Min; isFinite(span) {
		p.Y.Min, p.Y.Max = p.Y.Min-below*span, p.Y.Max+above*span
	}
}
