package newton

import (
	"context"
	"math"

	"gonum.org/v1/gonum/interp"

	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
)

const (
	// A lattice with K up to fineK starts from the solution at about coarseK,
	// which is so close that a few steps finish the work. Between loose walls
	// the two lattices drift apart, and the sketch is the better start.
	fineK, coarseK = 1e-3, 1e-2
	// startBytes bounds the memory of that start, for each site of the fine lattice.
	startBytes = 32
)

// sketchFor uses the lattice's own rates: near the critical speed the
// separation is π over the wavenumber, and the continuum's would be far off.
func sketchFor(k, a float64) continuum.Sketch {
	vc, critical := units.CriticalSpeed(k), CriticalSpeed(k)
	v := a * vc
	return continuum.NewSketch(continuum.Tails{
		Decay:      math.Atanh(v/8) / k,
		Wavenumber: math.Atan2(vc*math.Sqrt((critical-a)*(critical+a)), max(0, 8-32*k*k)) / k,
		Outer:      math.Asinh(math.Sqrt((256*k*k*(1+k*k)+v*v)/(64-v*v))) / k,
	}, a/critical)
}

// start sets the logits that the iteration begins with.
func (l *lattice) start(ctx context.Context, a float64) error {
	half := len(l.theta) - 1
	theta, phi := l.sketch.Logit, func(y float64) float64 { return -l.sketch.Logit(-y) }
	if width := float64(half) * l.k; l.k <= fineK && width >= 1 && l.sketch.Wall < looseWall {
		// The coarse lattice has the same box and the same gap to its own critical speed.
		coarseHalf := math.Ceil(width / coarseK)
		k := width / coarseHalf
		coarse, _, err := solveLogits(ctx, k, a/CriticalSpeed(l.k)*CriticalSpeed(k), int(coarseHalf))
		if err != nil {
			return err
		}
		theta, phi = coarse.curve(coarse.theta), coarse.curve(coarse.phi)
	}
	for j := range l.theta {
		if err := poll(ctx, j); err != nil {
			return err
		}
		y, bend := float64(j-half)*l.k, l.bend(j)
		l.theta[j], l.phi[j] = theta(y)+bend, phi(y)+bend
	}
	l.phi[half] = -l.theta[half]
	return nil
}

// bend is what the fixed end adds to the logit of a linear tail at index j.
func (l *lattice) bend(j int) float64 {
	return math.Log(-math.Expm1(-2 * l.sketch.Outer * l.k * float64(j)))
}

// curve interpolates a field's logits, less the bend, as a function of y/l.
func (l *lattice) curve(logits []float64) func(float64) float64 {
	half := len(logits) - 1
	ys, values := make([]float64, half+1), make([]float64, half+1)
	for j, logit := range logits {
		ys[j], values[j] = float64(j-half)*l.k, logit-l.bend(j)
	}
	values[0] = 3*(values[1]-values[2]) + values[3] // at the end itself both terms are infinite
	var spline interp.AkimaSpline
	_ = spline.Fit(ys, values) // it has no error to return
	return spline.Predict
}
