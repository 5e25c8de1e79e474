package membrane

import (
	"context"

	"membrane/internal/solvers/continuum"
)

// Scales are the membrane's constants for one chain. Lengths are in sites, and
// times in the units of its couplings.
type Scales struct {
	CriticalSpeed     float64 // v_c
	EntanglementSpeed float64 // v_c g(0)
	Length, Time      float64 // l and τ
	G0, Curvature     float64 // g = G0 + Curvature (v/v_c)² + …
}

// Constants returns the scales of the chain with the noise strengths Δ₀ and Δ_I.
func Constants(delta0, deltaI float64) (Scales, error) {
	c := continuum.Couplings{Delta0: delta0, DeltaI: deltaI}
	if err := c.Validate(); err != nil {
		return Scales{}, err
	}
	curvature, err := continuum.Curvature()
	if err != nil {
		return Scales{}, err
	}
	return Scales{c.CriticalSpeed(), c.EntanglementSpeed(), c.Length(), c.Time(), continuum.StaticTension, curvature}, nil
}

// PredictJob asks for the membrane's predictions at every pair of an X, in
// sites, and a T, in the units of the noise strengths Δ₀ and Δ_I.
type PredictJob struct {
	Delta0, DeltaI float64
	X, T           []float64
}

// Prediction holds the terms that grow with X and T.
type Prediction struct {
	X, T       float64
	Inside     bool    // the light cone: |X| < v_c T
	S2         float64 // of the evolution operator, with cuts X apart
	StateS2    float64 // of half the chain after a quench
	OTOCAction float64 // of the membrane's saddle point, which is not the whole OTOC
}

// Predict returns a Prediction for each X and, within it, each T. It warns
// through options.Note where the job lies outside the theory's range.
func Predict(ctx context.Context, job PredictJob, options Options) ([]Prediction, error) {
	grid := continuum.Grid{Couplings: continuum.Couplings{Delta0: job.Delta0, DeltaI: job.DeltaI}, X: job.X, T: job.T}
	predictor, err := continuum.NewPredictor(ctx, grid, options.env())
	if err != nil {
		return nil, err
	}
	found := make([]Prediction, 0, len(job.X)*len(job.T))
	for _, x := range job.X {
		if err := ctx.Err(); err != nil {
			return found, err
		}
		for _, t := range job.T {
			p := predictor.At(x, t)
			found = append(found, Prediction{x, t, p.Inside, p.Operator, p.State, p.OTOCAction})
		}
	}
	return found, nil
}
