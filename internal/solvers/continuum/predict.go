package continuum

import (
	"context"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
)

// MaxGrid is the most points in a grid: a gigabyte of text, and some seconds to print it.
const MaxGrid = 10_000_000

// Grid asks for the membrane's predictions at every pair of a distance, in
// sites, and a time, in the units of the couplings.
type Grid struct {
	Couplings
	X, T []float64
}

// Validate refuses a grid that cannot be evaluated.
func (g Grid) Validate() error {
	if err := g.Couplings.Validate(); err != nil {
		return err
	}
	if points := float64(len(g.X)) * float64(len(g.T)); points == 0 || points > MaxGrid {
		return work.BadInput("the grid of X and T has %.0f points, but must have from 1 to %d", points, MaxGrid)
	}
	for _, x := range g.X {
		if !isFinite(x) {
			return work.BadInput("X is %g, but must be finite", x)
		}
	}
	for _, t := range g.T {
		if !(t >= 0) {
			return work.BadInput("T is %g, but must be 0 or more", t)
		}
		if !isFinite(g.CriticalSpeed() * t) {
			return work.BadInput("T is %g, which puts the light cone out of floating-point range", t)
		}
	}
	return nil
}

// Prediction holds the terms that grow with X and T, at one point.
type Prediction struct {
	Inside     bool    // the light cone: |X| < v_c T
	Operator   float64 // S₂ of the evolution operator, with cuts X apart
	State      float64 // S₂ of half the chain after a quench
	OTOCAction float64 // of the membrane's saddle point
}

// Predictor evaluates the points of a grid.
type Predictor struct {
	Grid
	excess excessCurve
}

// NewPredictor solves for the line tension, and warns where the grid lies
// outside the theory's range.
func NewPredictor(ctx context.Context, grid Grid, env work.Env) (*Predictor, error) {
	if err := grid.Validate(); err != nil {
		return nil, err
	}
	grid.Warn(env)
	// The slack lets a T typed as τ pass, however τ was rounded.
	if earliest := slices.Min(grid.T); earliest < grid.Time()*(1-1e-12) {
		env.Notef("T = %g is below τ = %.6g: the membrane has not formed yet, and the boundaries' share of S₂, which is left out, is not small; {saddle()} includes it",
			earliest, grid.Time())
	}
	excess, err := newExcessCurve(ctx)
	if err != nil {
		return nil, err
	}
	return &Predictor{grid, excess}, nil
}

// At uses E T = s|X| + (g − |a|) s v_c T, so the OTOC's action keeps its
// relative accuracy however small it is.
func (p *Predictor) At(x, t float64) Prediction {
	distance, cone := math.Abs(x), p.CriticalSpeed()*t
	result := Prediction{Inside: distance < cone, State: p.EntropyRate() * t}
	if result.Inside {
		result.OTOCAction = math.Exp(p.excess.at((cone-distance)/cone) + math.Log(units.Entropy*cone))
	}
	result.Operator = units.Entropy*distance + result.OTOCAction
	return result
}

// Cut is the cheapest membrane round a region.
type Cut struct {
	S2    float64      // NaN if the region leaves the chain
	Shape region.Shape // then ""
}

// MinimalCut weighs the walls that run through time against the stretches that close.
func (p *Predictor) MinimalCut(layout region.Layout, x float64, width int, t float64) Cut {
	r := layout.At(x, width)
	if !r.Fits() {
		return Cut{S2: math.NaN()}
	}
	wall, site := p.EntropyRate()*t, units.Entropy
	if layout.Observable != region.State {
		wall, site = p.At(x, t).Operator, 2*site // a stretch closes at both ends of time
	}
	best := r.MinimalCut(wall, site)
	return Cut{best.Cost(wall, site), best.Shape}
}
