package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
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
	job := struct {
		Delta0 float64 `param:"delta0,zero"`
		DeltaI float64 `param:"delta-i,zero"`
	}{delta0, deltaI}
	found, err := solve[[]jobs.Scales](context.Background(), run.Call{Job: jobs.Constants()}, job, Options{})
	if err != nil {
		return Scales{}, err
	}
	c := found[0]
	return Scales{c.CriticalSpeed(), c.EntanglementSpeed(), c.Length(), c.Time(), continuum.StaticTension, c.Curvature}, nil
}
