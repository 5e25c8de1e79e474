package membrane

import (
	"cmp"
	"context"

	"membrane/internal/solvers/continuum"
)

// TensionJob asks for the universal line tension, the limit K → 0, at each V and
// then at each Gap. Both are read as the decimals that they print as.
type TensionJob struct {
	V      []float64 // v/v_c
	Gap    []float64 // 1 − v/v_c, for speeds too close to v_c to write as V
	Method string    // "collocation", the default, or "shoot" for |V| ≥ 0.9
}

// BoundState is the continuum's solution at one speed. A figure that it does not have is NaN.
type BoundState struct {
	V, Gap float64 // v/v_c and 1 − |v|/v_c
	Status string  // "converged", "unbound", or the reason for failure

	G, Slope   float64 // the line tension g, and dg/dV
	LogExcess  float64 // ln(g − |V|)
	Separation float64 // in units of l

	GErr, SlopeErr, LogExcessErr, SeparationErr float64 // estimates of the absolute errors
}

// Tension returns a BoundState for each speed. One that fails says so in its
// Status and is no error. If ctx ends, Tension returns those that are finished.
// It runs on the CPU whatever the backend.
func Tension(ctx context.Context, job TensionJob, options Options) ([]BoundState, error) {
	inner := continuum.Job{Method: cmp.Or(continuum.Method(job.Method), continuum.Collocation)}
	for _, v := range job.V {
		inner.Speeds = append(inner.Speeds, continuum.AtVelocity(v))
	}
	for _, gap := range job.Gap {
		inner.Speeds = append(inner.Speeds, continuum.AtGap(gap))
	}
	rows, err := continuum.Solve(ctx, inner, options.env())
	var found []BoundState
	for _, r := range rows {
		found = append(found, BoundState{
			V: r.A, Gap: r.Gap, Status: string(r.Status),
			G: r.G, Slope: r.Slope, LogExcess: r.LogExcess, Separation: r.Separation,
			GErr: r.Error.G, SlopeErr: r.Error.Slope, LogExcessErr: r.Error.LogExcess, SeparationErr: r.Error.Separation,
		})
	}
	return found, err
}
