package plots

import (
	"math"
	"slices"

	"membrane/internal/report/table"
	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/units"
)

// longestWaves keeps one wave for each K, the one that ran longest.
func longestWaves(waves []fronts.Wave) (longest []fronts.Wave) {
	for _, w := range waves {
		if i := slices.IndexFunc(longest, func(held fronts.Wave) bool { return held.K == w.K }); i < 0 {
			longest = append(longest, w)
		} else if w.T > longest[i].T {
			longest[i] = w
		}
	}
	return longest
}

func couplingOfWave(w fronts.Wave) float64 { return w.K }

// frontPanels are for z and for ρ.
func frontPanels(xLabel, title string) (ofZ, ofRho *panel) {
	return newPanel(xLabel, "$z$", title), newPanel(xLabel, "$ρ$ = (1 − $z$)/2", title)
}

func addProfile(ofZ, ofRho *panel, name string, values []float64, value float64, rho []point) {
	ofZ.family(name, values)
	s, label := ofRho.family(name, values).of(value)
	ofRho.curve(label, s.solid(), rho)
	ofZ.curve("", s.solid(), each(rho, func(at point) point { return point{x: at.x, y: 1 - 2*at.y} }))
}

// FrontShapes shows each K's last profile around its position, in z and in ρ.
func FrontShapes(waves []fronts.Wave) Figure {
	waves = longestWaves(waves)
	ofZ, ofRho := frontPanels("$(x − x_{front})/l$", "")
	for _, w := range waves {
		last, position := w.Profiles[len(w.Profiles)-1], w.Positions[len(w.Positions)-1]
		var rho []point
		for j, x := range last.X {
			if y := (x - position) * w.K; y > -10 && y < 6 {
				rho = append(rho, point{x: y, y: last.Rho[j]})
			}
		}
		addProfile(ofZ, ofRho, "$K$", each(waves, couplingOfWave), w.K, rho)
	}
	return figure(ofZ, ofRho)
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
	age := func(profile fronts.Profile) float64 { return table.Round(profile.Time/units.Time(w.K), 2) }

	ofZ, ofRho := frontPanels("$x/l$", titleOfK(w.K))
	for _, profile := range profiles {
		// Beyond the window, a profile is flat.
		rho := []point{{x: left * w.K, y: profile.Rho[0]}}
		for j, x := range profile.X {
			if x > left {
				rho = append(rho, point{x: x * w.K, y: profile.Rho[j]})
			}
		}
		if rho = append(rho, point{x: right * w.K}); w.Start == fronts.OTOC {
			mirror := each(rho, func(at point) point { return point{x: -at.x, y: at.y} })
			slices.Reverse(mirror)
			rho = append(mirror, rho...)
		}
		addProfile(ofZ, ofRho, "$t/τ$", each(profiles, age), age(profile), rho)
	}
	return figure(ofZ, ofRho)
}

// FrontLags shows how far each wave falls behind its scheme's final speed, beside
// Bramson's law, which is drawn through the last point of the longest run.
func FrontLags(waves []fronts.Wave) Figure {
	waves = longestWaves(waves)
	p := newPanel("$t/τ$", "$(x_{front} − v t)$ × decay rate", "")
	p.x.log = true
	couplings := p.family("$K$", each(waves, couplingOfWave))
	var first, last point
	for _, w := range waves {
		var lag []point
		for j, t := range w.Times[1:] {
			ballistic := w.SchemeSpeed * units.CriticalSpeed(w.K) * t
			lag = append(lag, point{x: t / units.Time(w.K), y: w.Decay * (w.Positions[j+1] - ballistic)})
		}
		s, label := couplings.of(w.K)
		if p.curve(label, s.solid(), lag); lag[len(lag)-1].x > last.x {
			first, last = lag[0], lag[len(lag)-1]
		}
	}
	p.law("Bramson’s −(3/2) ln $t$", grey().dotted(), first.x, last.x, func(t float64) float64 { return last.y + 1.5*math.Log(last.x/t) })
	return figure(p)
}

func titleOfK(k float64) string { return "$K$ = " + number(k) }
