package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"membrane/internal/solvers/walls"
)

// LatticeTension draws g(v/v_c) for each K, with its asymptote.
func LatticeTension(results []walls.Result) Figure {
	p := newPlot("$v/v_c$", "$g$")
	byK := map[float64]plotter.XYs{}
	var ks []float64
	from, to := 0.0, 1.0
	for _, r := range results {
		if r.Status.Failed() {
			continue
		}
		if byK[r.K] == nil {
			ks = append(ks, r.K)
		}
		byK[r.K] = append(byK[r.K], plotter.XY{X: r.V, Y: r.G})
		if to = max(to, r.V); r.V < 0 {
			from = min(from, -1, r.V)
		}
	}
	for i, k := range ks {
		curve := byK[k]
		slices.SortFunc(curve, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
		addLine(p, "", solid(i), curve)
		addMarks(p, "$K$ = "+number(k), i, curve)
	}
	addLine(p, "$|v|/v_c$", guide(), plotter.XYs{{X: from, Y: -from}, {}, {X: to, Y: to}})
	p.Y.Max *= 1.05
	p.Legend.Left, p.Legend.XOffs = true, 5
	if from < 0 {
		p.Legend.XOffs = 0.28 * columnWidth // the middle is free
	}
	return Panels(p)
}

// WallProfiles draws θ and φ for a few members, spread over those that have an answer.
func WallProfiles(results []walls.Result) Figure {
	p := newPlot("$y/l$", "$θ$ (solid), $φ$ (dashed)")
	shown := fewMembers(results, walls.Result.HasProfile)
	reach := 0.0
	for _, r := range shown {
		reach = max(reach, math.Ceil(r.Separation/2+4))
	}
	for i, r := range shown {
		addLine(p, memberLabel(r, shown), solid(i), wallCurve(r.Theta(), r.K, reach))
		addLine(p, "", dashed(i), wallCurve(r.Phi(), r.K, reach))
	}
	if slices.ContainsFunc(shown, func(r walls.Result) bool { return r.V == 0 }) {
		var static plotter.XYs
		for y := -reach; y <= reach; y += reach / 100 {
			static = append(static, plotter.XY{X: y, Y: math.Atan(math.Exp(2 * y))})
		}
		addLine(p, "arctan exp(2$y/l$)", guide(), static)
	}
	p.X.Min, p.X.Max = -reach, reach
	angleAxis(&p.Y)
	p.Legend.Top, p.Legend.YOffs = false, 8
	return Panels(p)
}

// Convergence draws the history of c for a few members.
func Convergence(results []walls.Result) Figure {
	p := newPlot("$t/τ$", "$c = K t$ Σ|d$θ$/d$t$|")
	shown := fewMembers(results, func(r walls.Result) bool { return len(r.History) > 0 })
	for i, r := range shown {
		var curve plotter.XYs
		for check := range slices.Chunk(r.History, 2) {
			if check[1] > 0 {
				curve = append(curve, plotter.XY{X: check[0] * r.K * r.K, Y: check[1]})
			}
		}
		addLine(p, memberLabel(r, shown), solid(i), curve)
	}
	p.X.Min = 0
	logarithmic(&p.Y)
	return Panels(p)
}

func fewMembers(results []walls.Result, usable func(walls.Result) bool) []walls.Result {
	return spreadOut(slices.DeleteFunc(slices.Clone(results), func(r walls.Result) bool { return r.Status.Failed() || !usable(r) }))
}

// memberLabel names K only where the members shown differ in it.
func memberLabel(r walls.Result, shown []walls.Result) string {
	label := "$v/v_c$ = " + number(r.V)
	if slices.ContainsFunc(shown, func(other walls.Result) bool { return other.K != r.K }) {
		return fmt.Sprintf("$K$ = %s, %s", number(r.K), label)
	}
	return label
}

// wallCurve samples a field on the sites −n…n against y/l, out to reach.
func wallCurve(field []float64, k, reach float64) plotter.XYs {
	const mostPoints = 600
	half := len(field) / 2
	last := min(half, int(reach/k))
	var curve plotter.XYs
	for i := -last; i <= last; i += 1 + 2*last/mostPoints {
		curve = append(curve, plotter.XY{X: float64(i) * k, Y: field[half+i]})
	}
	return curve
}

// angleAxis runs from 0 to π/2.
func angleAxis(axis *plot.Axis) {
	axis.Min, axis.Max = -0.05, math.Pi/2+0.05
	axis.Tick.Marker = plot.ConstantTicks{
		{Value: 0, Label: "0"}, {Value: math.Pi / 8}, {Value: math.Pi / 4, Label: "π/4"},
		{Value: 3 * math.Pi / 8}, {Value: math.Pi / 2, Label: "π/2"},
	}
}
