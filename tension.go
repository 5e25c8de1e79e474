package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
)

// TensionJob asks for the universal line tension, the limit K → 0, at each V and
// then at each Gap. Both are read as the decimals that they print as.
type TensionJob struct {
	V      []float64 `param:"v"`      // v/v_c
	Gap    []float64 `param:"gap"`    // 1 − v/v_c, for speeds too close to v_c to write as V
	Method string    `param:"method"` // MethodCollocation, or MethodShoot for |V| ≥ 0.9
}

// BoundState is the continuum's solution at one speed. A number that it does not have is NaN.
type BoundState struct {
	V, Gap float64 // v/v_c and 1 − |v|/v_c
	Status string  // StatusConverged, StatusUnbound, or the reason for failure

	G, Slope   float64 // the line tension g, and dg/dV
	LogExcess  float64 // ln(g − |V|)
	Separation float64 // in units of l

	GErr, SlopeErr, LogExcessErr, SeparationErr float64 // estimates of the absolute errors
}

// Tension returns a BoundState for each speed.
func Tension(ctx context.Context, job TensionJob, options Options) ([]BoundState, error) {
	if len(job.V)+len(job.Gap) == 0 {
		return nil, work.BadInput("V and Gap are both empty, so there is no velocity to solve for")
	}
	rows, err := solve[[]continuum.Row](ctx, run.Call{Job: jobs.Tension()}, job, options)
	return each(rows, func(r continuum.Row) BoundState {
		return BoundState{
			V: r.A, Gap: r.Gap, Status: string(r.Status),
			G: r.G, Slope: r.Slope, LogExcess: r.LogExcess, Separation: r.Separation,
			GErr: r.Error.G, SlopeErr: r.Error.Slope, LogExcessErr: r.Error.LogExcess, SeparationErr: r.Error.Separation,
		}
	}), err
}
