package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/continuum"
)

// chainColours leaves black to the limit K → 0.
const chainColours = 6

// byCoupling groups the points that have numbers, from the largest K down, each in order of v.
func byCoupling(all []chain.Point) (curves [][]chain.Point) {
	all = slices.DeleteFunc(slices.Clone(all), func(p chain.Point) bool { return p.Status.Failed() })
	slices.SortFunc(all, func(p, q chain.Point) int { return cmp.Or(cmp.Compare(q.K, p.K), cmp.Compare(p.A, q.A)) })
	for i, p := range all {
		if i == 0 || p.K != all[i-1].K {
			curves = append(curves, nil)
		}
		curves[len(curves)-1] = append(curves[len(curves)-1], p)
	}
	return curves
}

// couplingStyle gives the i-th of n curves its colour and line, and its label if the legend has room.
func couplingStyle(i, n int, k float64) (label string, shade int, line draw.LineStyle) {
	if line = solid(i % chainColours); i/chainColours%2 == 1 {
		line = dashed(i % chainColours)
	}
	if n <= 9 || i == 0 || i == n-1 {
		label = "$K$ = " + number(k)
	}
	return label, i % chainColours, line
}

// ChainTension draws each K's g over the universal curve, with a ring where it ends at v_B.
func ChainTension(all []chain.Point) Figure {
	p, curves := newPlot("$v/v_c$", "$g$"), byCoupling(all)
	from, to := 0.0, 0.0 // a little past the widest light cone
	for _, point := range slices.Concat(curves...) {
		if to = max(to, point.Butterfly.Value+0.08); point.A < 0 {
			from = -1
		}
	}
	to = cmp.Or(to, 1)
	from *= to
	universal := make(plotter.XYs, 61)
	for i := range universal {
		a := from + (to-from)*float64(i)/float64(len(universal)-1)
		universal[i] = plotter.XY{X: a, Y: continuum.Tension(a)}
	}
	addLine(p, "$K$ → 0", solid(chainColours), universal)

	var rings []plot.Plotter
	ring := draw.GlyphStyle{Color: colour(chainColours), Radius: 2.4, Shape: draw.RingGlyph{}}
	for i, curve := range curves {
		label, shade, line := couplingStyle(i, len(curves), curve[0].K)
		var bound measured
		for _, point := range curve {
			if point.Status == work.Converged {
				bound.add(point.A, point.G.Value, point.G.Err)
			}
		}
		butterfly := curve[0].Butterfly.Value
		ends := plotter.XYs{{X: butterfly, Y: butterfly}}
		if from < 0 {
			ends = append(ends, plotter.XY{X: -butterfly, Y: butterfly})
		}
		if len(bound.XYs) < 8 {
			addMeasured(p, label, shade, bound)
		} else {
			spanned := slices.DeleteFunc(slices.Clone(ends), func(end plotter.XY) bool { return end.X < curve[0].A || end.X > curve[len(curve)-1].A })
			addLine(p, label, line, slices.SortedFunc(slices.Values(append(spanned, bound.XYs...)), func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) }))
		}
		marks := &plotter.Scatter{XYs: ends, GlyphStyle: ring}
		marks.Color = colour(shade)
		rings = append(rings, marks)
	}
	p.Legend.Add("$v_B$", &plotter.Scatter{GlyphStyle: ring})
	padY(p, 0.06, 0)
	low := p.Y.Min
	addLaw(p, "|$v$|/$v_c$", []float64{from, 0, to}, math.Abs)
	p.Add(rings...)
	p.Y.Min = low
	p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, 6, 0.5
	if from < 0 {
		p.Legend.XOffs = columnWidth * 0.33
	}
	return Panels(p)
}

// ChainCorrections draws two departures from the limit K → 0: that of E(0) against its
// spin-wave value, and the parabola in which g meets its asymptote at v_B.
func ChainCorrections(all []chain.Point) Figure {
	curves := byCoupling(all)
	return Panels(staticPanel(curves), approachPanel(curves))
}

func staticPanel(curves [][]chain.Point) *plot.Plot {
	p := newPlot("$K$", "(1 − $E$(0)/2$K$) / $K$")
	var m measured
	for _, curve := range curves {
		if i := slices.IndexFunc(curve, func(p chain.Point) bool { return p.A == 0 }); i >= 0 {
			deficit := chain.StaticDeficit(curve[i].K, curve[i].G)
			m.add(curve[i].K, deficit.Value, deficit.Err)
		}
	}
	addMeasured(p, "the chain", 0, m)
	logarithmic(&p.X)
	addLaw(p, "spin waves, "+number(chain.SpinWaveDeficit), []float64{p.X.Min, p.X.Max}, func(float64) float64 { return chain.SpinWaveDeficit })
	padY(p, 0.05, 0.05)
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.YOffs = false, true, 6, 3
	return p
}

func approachPanel(curves [][]chain.Point) *plot.Plot {
	p := newPlot("($v_B$ − |$v$|)/$v_c$", "$g$ − |$v$|/$v_c$")
	for i, curve := range curves {
		var xys plotter.XYs
		for _, point := range curve {
			if a := math.Abs(point.A); point.G.Value-a > 3*point.G.Err && point.Butterfly.Value-a > 0.01 {
				xys = append(xys, plotter.XY{X: point.Butterfly.Value - a, Y: point.G.Value - a})
			}
		}
		if label, _, line := couplingStyle(i, len(curves), curve[0].K); len(xys) > 1 {
			addLine(p, label, line, xys)
		}
	}
	logarithmic(&p.X)
	addLaw(p, "a square", []float64{p.X.Min, p.X.Max / 3}, func(x float64) float64 { return 3 * x * x })
	logarithmic(&p.Y)
	p.Legend.Top, p.Legend.YOffs, p.Legend.Padding = false, 3, 0.5
	return p
}
