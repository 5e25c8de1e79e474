package continuum

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"membrane/internal/solvers/units"
)

// Iterated shooting is the paper's method near v_c: hold w fixed, shoot z from
// the far right, and take z's mirror image as the next w. It checks collocation,
// so it has its own variable, h = −ln(1 − z), and its own equation and integrals.

const (
	coarseStep, fineStep = 1.0 / 16, 1.0 / 32
	// runUp is how far outside a wall the shots start and the integrals end.
	// Errors and integrands die off there as exp(−6 distance).
	runUp = 6
	// tailStart is the height from which a free front is grown.
	tailStart = 1e-4

	maxReflections = 20
	// settledSeparation ends the reflections.
	settledSeparation = 1e-8
)

// sample is h and its slope at one place.
type sample struct{ x, h, slope float64 }

type shooter struct{ v, step float64 }

// shoot solves for the bound state at a speed close to v_c.
func shoot(ctx context.Context, s Speed) (result, uncertainty Observables, ok bool) {
	v := math.Abs(s.A) * units.Speed
	coarse, _, coarseOK := shooter{v, coarseStep}.solve(ctx, s)
	fine, kink, fineOK := shooter{v, fineStep}.solve(ctx, s)
	uncertainty = fine.errorFrom(coarse)
	// Two steps can agree by chance, so the scheme's order sets a floor.
	unseen := kink + math.Pow(fineStep, 4)
	uncertainty.Separation += unseen
	uncertainty.LogExcess += unseen
	uncertainty.G += unseen * math.Exp(fine.LogExcess)
	uncertainty.Slope += unseen * (1 - fine.Slope)
	return fine, uncertainty, coarseOK && fineOK
}

// solve also returns the relative kink at the wall in z. Behind that wall no
// shot stays on course for long, and w is so small that a free front takes over.
func (s shooter) solve(ctx context.Context, speed Speed) (result Observables, kink float64, ok bool) {
	reach := math.Pi/tailsAt(speed).Wavenumber + 20 // well past the wall in z
	free := s.freeFront(0)
	behind := free[:len(free)-1]
	profile := spline(shooter{units.Speed, s.step}.freeFront(reach))
	previous := math.Inf(1)
	for i := 0; i < maxReflections && ctx.Err() == nil; i++ {
		ahead := s.bestShot(profile, reach)
		wall, found := centreOnWall(ahead)
		if !found {
			break
		}
		separation := -wall
		kink = math.Abs(spline(ahead).PredictDerivative(0)/spline(free).PredictDerivative(0) - 1)
		first := slices.IndexFunc(ahead, func(p sample) bool { return p.x > s.step/2 })
		profile = spline(slices.Concat(behind, ahead[first:]))
		if math.Abs(separation-previous) < settledSeparation {
			return s.measure(speed, profile, separation), kink, true
		}
		previous = separation
	}
	return result, kink, false
}

// curvature is h″.
func (s shooter) curvature(h, slope, w float64) float64 {
	rest := math.Exp(-h)
	z := 1 - rest
	n := 1 + z*w
	return slope*(slope*(1+2*w*rest/n)-s.v/4) + 4*z*(1+z)*(1-3*w*w-3*w*z+w*w*w*z)/(n*n*n)
}

// advance takes one Runge–Kutta step, given w at its start, middle and end.
func (s shooter) advance(p sample, dx float64, w [3]float64) sample {
	k1 := s.curvature(p.h, p.slope, w[0])
	k2 := s.curvature(p.h+dx/2*p.slope, p.slope+dx/2*k1, w[1])
	k3 := s.curvature(p.h+dx/2*(p.slope+dx/2*k1), p.slope+dx/2*k2, w[1])
	k4 := s.curvature(p.h+dx*(p.slope+dx/2*k2), p.slope+dx*k3, w[2])
	return sample{p.x + dx, p.h + dx*(p.slope+dx/6*(k1+k2+k3)), p.slope + dx/6*(k1+2*k2+2*k3+k4)}
}

// freeFront is the solution for w = 0, with its wall at 0, to a length past the wall.
func (s shooter) freeFront(length float64) []sample {
	p := sample{0, tailStart, tailStart * (math.Sqrt(s.v*s.v+256) - s.v) / 8}
	front := []sample{p}
	for past := 0.0; past <= length; {
		p = s.advance(p, s.step, [3]float64{})
		front = append(front, p)
		if p.h > -math.Log(1-wallHeight) {
			past += s.step
		}
	}
	centreOnWall(front)
	return front
}

// bestShot solves for z, from left to right, beside the mirror image of
// profile, whose wall is at 0.
func (s shooter) bestShot(profile *interp.PiecewiseCubic, reach float64) []sample {
	steps := int((runUp + reach) / s.step)
	w := make([]float64, 2*steps+1)
	for i := range w {
		rest := math.Exp(-profile.Predict(float64(i)*s.step/2 - runUp))
		w[i] = rest / (2 - rest)
	}
	farSlope := (math.Sqrt(s.v*s.v+256) + s.v) / 8
	path := make([]sample, 0, steps)
	// From too low a start z dives below 0; from too high a one it turns back up.
	dives := func(h float64) bool {
		p := sample{runUp, h, farSlope}
		for path = path[:0]; len(path) < steps && p.h > 0 && p.slope > 0; {
			i := 2 * len(path)
			path = append(path, p)
			p = s.advance(p, -s.step, [3]float64(w[i:]))
		}
		return p.h <= 0
	}
	dives(bisect(0, farSlope*(runUp+reach), dives))
	slices.Reverse(path)
	return path
}

// centreOnWall moves a rising path so that θ = π/4 at 0, and returns where that was.
func centreOnWall(path []sample) (wall float64, found bool) {
	height := -math.Log(1 - wallHeight)
	above := slices.IndexFunc(path, func(p sample) bool { return p.h > height })
	if above < 1 {
		return 0, false
	}
	piece := spline(path[above-1 : above+1])
	wall = bisect(path[above-1].x, path[above].x, func(x float64) bool { return piece.Predict(x) < height })
	for i := range path {
		path[i].x -= wall
	}
	return wall, true
}

func spline(path []sample) *interp.PiecewiseCubic {
	x, h, slope := make([]float64, len(path)), make([]float64, len(path)), make([]float64, len(path))
	for i, p := range path {
		x[i], h[i], slope[i] = p.x, p.h, p.slope
	}
	var curve interp.PiecewiseCubic
	curve.FitWithDerivatives(x, h, slope)
	return &curve
}

// measure integrates E − s v = H − v ∫ w z′/N over the whole line, in units of
// (1 − z) w at the centre.
func (s shooter) measure(speed Speed, profile *interp.PiecewiseCubic, separation float64) Observables {
	centre := separation / 2
	logUnit := -2 * profile.Predict(centre)
	var excess, deficit float64
	for steps, i := int((centre+runUp)/s.step), 0; i <= 2*steps; i++ {
		y := float64(i-steps) * s.step
		h, mirror := profile.Predict(centre+y), profile.Predict(centre-y)
		z, share := -math.Expm1(-h), 1/(2-math.Exp(-mirror))
		w := math.Exp(-mirror) * share
		n := 1 + z*w
		overlap := s.step * share * math.Exp(-h-mirror-logUnit)                                          // (1 − z) w dy
		zRate, wRate := profile.PredictDerivative(centre+y), 2*share*profile.PredictDerivative(centre-y) // z′/(1 − z), w′/w
		excess += overlap * (4*zRate*wRate/(n*n) + 16*z*(1+z)*(1-w*w)/(n*n*n*n) - s.v*zRate/n)
		deficit += overlap * zRate / n
	}
	return observe(speed, math.Log(excess)+logUnit, deficit*math.Exp(logUnit), separation)
}
