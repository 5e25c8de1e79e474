package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/work"
)

// TensionJob asks for the line tension at each K, at each V and then at each Gap.
// Those two are read as the decimals that they print as.
type TensionJob struct {
	V   []float64 `param:"v"`   // v/v_c
	Gap []float64 `param:"gap"` // 1 − v/v_c, for speeds too close to v_c to write as V
	// Method is MethodCollocation, or MethodShoot for |V| ≥ 0.9, at K = 0, and MethodMaster
	// or MethodPopulation at K > 0. Where it does not apply, K decides.
	Method string `param:"method"`

	K       []float64 `param:"k"`       // 0, the default, is the universal limit
	Error   float64   `param:"error"`   // of G, to reach at K > 0
	Sampler string    `param:"sampler"` // of the populations: SamplerExact, or SamplerBrickwork, which is approximate
	Seed    uint64    `param:"seed"`    // of the populations
}

// BoundState is the line tension at one K and speed. A number that it does not have is NaN.
type BoundState struct {
	V, Gap float64 // v/v_c and 1 − |v|/v_c
	Status string  // StatusConverged, StatusUnbound, or the reason for failure

	G, Slope   float64 // the line tension g, and dg/dV
	LogExcess  float64 // ln(g − |V|)
	Separation float64 // in units of l, at K = 0

	GErr, SlopeErr, LogExcessErr, SeparationErr float64 // estimates of the absolute errors

	K         float64
	Method    string
	Butterfly Estimate // v_B/v_c, from which on it is unbound
}

// Tension returns a BoundState for each K and speed, with the speed changing fastest.
func Tension(ctx context.Context, job TensionJob, options Options) ([]BoundState, error) {
	if len(job.V)+len(job.Gap) == 0 {
		return nil, work.BadInput("V and Gap are both empty, so there is no velocity to solve for")
	}
	rows, err := solve[[]jobs.TensionRow](ctx, run.Call{Job: jobs.Tension()}, job, options)
	return each(rows, func(r jobs.TensionRow) BoundState {
		return BoundState{
			V: r.A, Gap: r.Gap, Status: string(r.Status),
			G: r.G, Slope: r.Slope, LogExcess: r.LogExcess, Separation: r.Separation,
			GErr: r.Error.G, SlopeErr: r.Error.Slope, LogExcessErr: r.Error.LogExcess, SeparationErr: r.Error.Separation,
			K: r.K, Method: r.Method, Butterfly: Estimate(r.Butterfly),
		}
	}), err
}
