package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/ensemble"
)

// ButterflyJob asks for the butterfly velocity at each K.
type ButterflyJob struct {
	Sampling
	K     []float64 `param:"k,required"`
	Error float64   `param:"error"` // the standard error of v_B/v_c at which to stop
	Depth float64   `param:"depth"` // of the window behind the front, in units of l
}

// ButterflySpeed is the result for one K. At K = 0 its estimates are NaN.
type ButterflySpeed struct {
	K         float64
	V         Estimate // v_B/v_c
	Diffusion Estimate // D, where the variance of the front's place grows as 2Dt
	Replicas  int64
}

// Butterfly returns a result for each K.
func Butterfly(ctx context.Context, job ButterflyJob, options Options) ([]ButterflySpeed, error) {
	results, err := solve[[]ensemble.Butterfly](ctx, run.Call{Job: jobs.Butterfly()}, job, options)
	return each(results, func(r ensemble.Butterfly) ButterflySpeed {
		return ButterflySpeed{K: r.K, V: Estimate(r.Ratio), Diffusion: Estimate(r.Diffusion), Replicas: r.Replicas}
	}), err
}
