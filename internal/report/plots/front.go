package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/units"
)

// mostNamedCurves is how many curves a legend can name, each in a colour of its own.
const mostNamedCurves = 7

// FrontShapes shows each wave's last profile around its position, in z and in ρ.
func FrontShapes(waves []fronts.Wave) Figure {
	const label = "$(x − x_{front})/l$"
	ofZ, ofRho := newPlot(label, "$z$"), newPlot(label, "$ρ$")
	ofZ.Legend.Left, ofZ.Legend.XOffs = true, 6
	for i, w := range waves {
		last, position := w.Profiles[len(w.Profiles)-1], w.Positions[len(w.Positions)-1]
		var rho plotter.XYs
		for j, x := range last.X {
			if y := (x - position) * w.K; y > -10 && y < 6 {
				rho = append(rho, plotter.XY{X: y, Y: last.Rho[j]})
			}
		}
		addLine(ofZ, waveName(waves, i), solid(i), zOfRho(rho))
		addLine(ofRho, "", solid(i), rho)
	}
	return frontPanels(ofZ, ofRho)
}

// FrontBirth shows a wave's early profiles, in z and in ρ: a step that rounds off
// and sets out, or the OTOC's two outgoing waves.
func FrontBirth(w fronts.Wave) Figure {
	var profiles []fronts.Profile
	for i, profile := range w.Profiles[1:] {
		if i < 2 || profile.Time <= 2*units.Time(w.K) {
			profiles = append(profiles, profile)
		}
	}
	profiles = profiles[max(0, len(profiles)-5):]
	last := profiles[len(profiles)-1]
	left, right := min(w.Profiles[0].X[0]/4, 0), last.X[len(last.X)-1]

	ofZ, ofRho := newPlot("$x/l$", "$z$"), newPlot("$x/l$", "$ρ$")
	ofZ.Title.Text = "$K$ = " + number(w.K)
	ofRho.Title.Text = ofZ.Title.Text
	for i, profile := range profiles {
		// Beyond the window, a profile is flat.
		rho := plotter.XYs{{X: left * w.K, Y: profile.Rho[0]}}
		for j, x := range profile.X {
			if x > left {
				rho = append(rho, plotter.XY{X: x * w.K, Y: profile.Rho[j]})
			}
		}
		rho = append(rho, plotter.XY{X: right * w.K})
		if w.Start == fronts.OTOC {
			for _, point := range slices.Clone(rho) {
				rho = slices.Insert(rho, 0, plotter.XY{X: -point.X, Y: point.Y})
			}
		}
		addLine(ofZ, "", solid(i), zOfRho(rho))
		addLine(ofRho, fmt.Sprintf("$t$ = %.2g $τ$", profile.Time/units.Time(w.K)), solid(i), rho)
	}
	ofRho.X.Max += 0.4 * (ofRho.X.Max - ofRho.X.Min) // room for the legend
	return frontPanels(ofZ, ofRho)
}

// FrontLags shows how far each wave falls behind its scheme's final speed, beside
// Bramson's law, which is drawn through the last point of the longest run.
func FrontLags(waves []fronts.Wave) Figure {
	p := newPlot("$t/τ$", "$λ (x − v t)$")
	var law plotter.XYs
	for i, w := range waves {
		var lag plotter.XYs
		for j, t := range w.Times[1:] {
			ballistic := w.SchemeSpeed * units.CriticalSpeed(w.K) * t
			lag = append(lag, plotter.XY{X: t / units.Time(w.K), Y: w.Decay * (w.Positions[j+1] - ballistic)})
		}
		addLine(p, waveName(waves, i), solid(i), lag)
		if first, last := lag[0], lag[len(lag)-1]; law == nil || last.X > law[1].X {
			law = plotter.XYs{{X: first.X, Y: last.Y + 1.5*math.Log(last.X/first.X)}, last}
		}
	}
	addLine(p, "−(3/2) ln $t$", guide(), law)
	logarithmic(&p.X)
	p.Legend.XOffs = -10
	return Panels(p)
}

func waveName(waves []fronts.Wave, i int) string {
	if len(waves) > mostNamedCurves {
		return ""
	}
	return fmt.Sprintf("$K$ = %s, $T$ = %.3g $τ$", number(waves[i].K), waves[i].T/units.Time(waves[i].K))
}

func frontPanels(ofZ, ofRho *plot.Plot) Figure {
	ofZ.Y.Min, ofZ.Y.Max = min(ofZ.Y.Min, 0)-0.03, 1.03
	ofRho.Y.Min, ofRho.Y.Max = -0.015, max(ofRho.Y.Max, 0.5)+0.015
	return Panels(ofZ, ofRho)
}

func zOfRho(rho plotter.XYs) plotter.XYs {
	z := slices.Clone(rho)
	for i := range z {
		z[i].Y = 1 - 2*z[i].Y
	}
	return z
}

func scaled(values []float64, factor float64) []float64 {
	products := make([]float64, len(values))
	for i, value := range values {
		products[i] = value * factor
	}
	return products
}
