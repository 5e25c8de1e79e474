package plots

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"membrane/internal/solvers/saddles"
	"membrane/internal/solvers/units"
)

// SaddleFields shows z and z̄ over space and time, with both walls on each. The
// walls run side by side in a bound membrane, and far apart as free fronts. The
// result must have a picture.
func SaddleFields(r saddles.Result) Figure {
	picture, _ := r.Picture()
	xLabel, tLabel := "$x$", "$t$"
	if r.K*r.K*r.T > 0.01 {
		xLabel, tLabel = "$x/l$", "$t/τ$"
		picture.X, picture.T = scaled(picture.X, r.K), scaled(picture.T, r.K*r.K)
	}
	scale := heatScale{0, 1}
	panel := func(name string, field []float64) *plot.Plot {
		p := newPlot(xLabel, tLabel)
		p.Title.Text = fmt.Sprintf("%s at $K$ = %s, $X$ = %s, $T$ = %s", name, number(r.K), number(r.X), number(r.T))
		addHeatmap(p, picture.X, picture.T, field, scale)
		addLine(p, "", solid(1), wallPath(picture, picture.Z))
		addLine(p, "", dashed(1), wallPath(picture, picture.ZBar))
		return p
	}
	return heatPanels("$z$ (solid wall), $~z$ (dashed)", scale, panel("$z$", picture.Z), panel("$~z$", picture.ZBar))
}

// wallPath follows the point where a field's angle is π/4.
func wallPath(picture saddles.Picture, field []float64) (path plotter.XYs) {
	const middle = math.Sqrt2 - 1
	for row, t := range picture.T {
		values := field[row*len(picture.X):][:len(picture.X)]
		if i := slices.IndexFunc(values, func(v float64) bool { return v >= middle }); i > 0 {
			back := (values[i] - middle) / (values[i] - values[i-1])
			path = append(path, plotter.XY{X: picture.X[i] - back*(picture.X[i]-picture.X[i-1]), Y: t})
		}
	}
	return path
}

// SaddleActions shows the action against X for each T, with the law s|X| that
// holds outside the light cone; or, if the times are more, against T for each X.
func SaddleActions(results []saddles.Result) Figure {
	byTime, byCut := map[float64]plotter.XYs{}, map[float64]plotter.XYs{}
	for _, r := range results {
		if r.Status == saddles.Converged {
			byTime[r.T] = append(byTime[r.T], plotter.XY{X: r.X, Y: r.Parts.Sum()})
			byCut[r.X] = append(byCut[r.X], plotter.XY{X: r.T, Y: r.Parts.Sum()})
		}
	}
	curves, along, fixed := byTime, "$X$", "$T$"
	if len(byTime) > len(byCut) {
		curves, along, fixed = byCut, fixed, along
	}
	p := newPlot(along, "action $S_2$")
	p.Legend.Left, p.Legend.XOffs = true, 10
	for i, value := range slices.Sorted(maps.Keys(curves)) {
		curve, label := curves[value], ""
		slices.SortFunc(curve, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		if len(curves) <= mostNamedCurves {
			label = fixed + " = " + number(value)
		}
		addLine(p, "", solid(i), curve)
		addMarks(p, label, i, curve)
	}
	if len(byTime) <= len(byCut) && len(byCut) > 1 && results[0].Observable == saddles.Operator {
		var law plotter.XYs
		for _, x := range []float64{p.X.Min, min(max(0, p.X.Min), p.X.Max), p.X.Max} {
			law = append(law, plotter.XY{X: x, Y: units.Entropy * math.Abs(x)})
		}
		addLine(p, "$s$|$X$|", guide(), law)
	}
	p.Y.Min, p.Y.Max = 0, 1.25*max(p.Y.Max, 0)
	return Panels(p)
}
