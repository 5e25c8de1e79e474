package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/units"
)

func samplerTitle(p *plot.Plot, k float64, sampler ensemble.Sampler) {
	p.Title.Text = "$K$ = " + number(k)
	if sampler == ensemble.Brickwork {
		p.Title.Text += ", brickwork (approximate)"
	}
}

func inTimeOrder(snapshots []ensemble.Snapshot) []ensemble.Snapshot {
	sorted := slices.SortedFunc(slices.Values(snapshots), func(a, b ensemble.Snapshot) int { return cmp.Compare(a.T, b.T) })
	return slices.CompactFunc(sorted, func(a, b ensemble.Snapshot) bool { return a.T == b.T })
}

// LightCone draws the OTOC in space and time, with the lines of speed 16√2 K from
// the ends of the starting string. It needs at least one snapshot, and all of one K.
func LightCone(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) Figure {
	var bonds, times, values []float64
	for _, s := range inTimeOrder(snapshots) {
		bonds, times = bonds[:0], append(times, s.T)
		for _, x := range s.Sites[:len(s.Sites)-1] {
			bonds, values = append(bonds, float64(x.Site)+0.5), append(values, 1-x.OTOC.Value)
		}
	}
	p, scale := newPlot("site", "$t$"), heatScale{0, 1}
	samplerTitle(p, snapshots[0].K, job.Sampler)
	addHeatmap(p, bonds, times, values, scale)
	x, y := p.X, p.Y
	start, far := job.StartingSites(), units.CriticalSpeed(snapshots[0].K)*y.Max
	first, last := float64(start[0]), float64(start[len(start)-1])
	addLine(p, "", dashed(1), plotter.XYs{{X: first}, {X: first - far, Y: y.Max}})
	addLine(p, "", dashed(1), plotter.XYs{{X: last}, {X: last + far, Y: y.Max}})
	p.X, p.Y = x, y
	p.Title.Text += "; dashed: $v$ = 16√2 $K$"
	return heatPanels("1 − OTOC", scale, p)
}

// DensityProfiles draws the density at a few times.
func DensityProfiles(job ensemble.SpreadJob, snapshots []ensemble.Snapshot) Figure {
	p := newPlot("site", "density")
	samplerTitle(p, snapshots[0].K, job.Sampler)
	shown := inTimeOrder(snapshots)
	if len(shown) > 1 && shown[0].T == 0 {
		shown = shown[1:] // the start would dwarf the rest
	}
	from, to := math.Inf(1), math.Inf(-1)
	for i, s := range spreadOut(shown) {
		var curve plotter.XYs
		for _, x := range s.Sites {
			curve = append(curve, plotter.XY{X: float64(x.Site), Y: x.Density.Value})
			if x.Density.Value > 1e-4 {
				from, to = min(from, float64(x.Site)), max(to, float64(x.Site))
			}
		}
		addLine(p, "$t$ = "+number(s.T), solid(i), curve)
	}
	if pad := 1 + 0.1*(to-from); from <= to {
		p.X.Min, p.X.Max = max(p.X.Min, from-pad), min(p.X.Max, to+pad)
	}
	p.Y.Min, p.Y.Max = 0, 1.1*p.Y.Max
	return Panels(p)
}

// SampledEntropy draws S₂ against time for a few X, or against X at a single time.
// It leaves out bounds.
func SampledEntropy(job ensemble.PurityJob, results []ensemble.Purity) Figure {
	along, across := "$t$", "$X$"
	coordinates := func(r ensemble.Purity) (float64, float64) { return r.T, float64(r.X) }
	if len(job.X) > len(job.Times) {
		along, across = across, along
		coordinates = func(r ensemble.Purity) (float64, float64) { return float64(r.X), r.T }
	}
	curves := map[float64]*measured{}
	var names []float64
	for _, r := range results {
		x, name := coordinates(r)
		if curves[name] == nil {
			curves[name], names = new(measured), append(names, name)
		}
		curves[name].add(x, r.S2.Value, r.S2.Err)
	}
	p := newPlot(along, "$S_2$")
	samplerTitle(p, results[0].K, job.Sampler)
	slices.Sort(names)
	for i, name := range spreadOut(names) {
		addMeasured(p, across+" = "+number(name), i, *curves[name])
	}
	p.Y.Min = 0
	leaveRoom(&p.X)
	leaveRoom(&p.Y)
	p.Legend.Top, p.Legend.YOffs = false, 3
	return Panels(p)
}

// leaveRoom keeps marks off the frame.
func leaveRoom(axis *plot.Axis) {
	if pad := 0.04 * (axis.Max - axis.Min); pad > 0 {
		axis.Min, axis.Max = axis.Min-pad, axis.Max+pad
	}
}

// ButterflySpeeds draws v_B/v_c against K, and for small K against 1/ln²(1/K), with
// the trend of Brunet and Derrida for N = 1/K particles, 1 − π²/(2 ln² N).
func ButterflySpeeds(results []ensemble.Butterfly) Figure {
	const largestSmallK = 0.25
	byK, byLog := newPlot("$K$", "$v_B/v_c$"), newPlot("1/ln$^2$(1/$K$)", "$v_B/v_c$")
	for i, sampler := range []ensemble.Sampler{ensemble.Exact, ensemble.Brickwork} {
		var all, small measured
		for _, r := range results {
			if r.Sampler != sampler {
				continue
			}
			all.add(r.K, r.Ratio.Value, r.Ratio.Err)
			if r.K <= largestSmallK {
				small.add(math.Pow(math.Log(r.K), -2), r.Ratio.Value, r.Ratio.Err)
			}
		}
		if len(all.XYs) > 0 {
			addMeasured(byK, [...]string{"exact", "brickwork (approximate)"}[i], i, all)
			addMeasured(byLog, "", i, small)
		}
	}
	const slope = math.Pi * math.Pi / 2
	addLine(byLog, "Brunet–Derrida", guide(), plotter.XYs{{Y: 1}, {X: 1 / slope}})
	byLog.X.Min, byLog.X.Max, byLog.Y.Min, byLog.Y.Max = 0, 1.05*byLog.X.Max, 0.3, 1
	byK.Y.Min, byK.Y.Max = 0.3, max(1, 1.05*byK.Y.Max)
	logarithmic(&byK.X)
	byK.X.Min, byK.X.Max = byK.X.Min/1.2, byK.X.Max*1.2
	byK.Legend.YOffs, byLog.Legend.YOffs = -7, -7
	return Panels(byK, byLog)
}
