package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/ensemble"
)

// PurityJob asks for the operator purity with cuts at Cut and Cut+X.
type PurityJob struct {
	Sampling
	K     float64   `param:"k,zero"`
	Sites int       `param:"sites"` // 0: an endless chain
	Cut   *int      `param:"cut"`   // sites left of the first cut; nil: half of them
	X     []int     `param:"x,required"`
	Times []float64 `param:"t,required"`
}

// OperatorPurity is the result for one X and time.
type OperatorPurity struct {
	X          int
	T          float64
	Purity, S2 Estimate
	// Bound means that no replica hit. Purity is then an upper bound and S2 a lower
	// one, with 95% confidence, and the errors are NaN.
	Bound    bool
	Replicas int64
}

// Purity returns a result for each time and, within it, each X.
func Purity(ctx context.Context, job PurityJob, options Options) ([]OperatorPurity, error) {
	results, err := solve[[]ensemble.Purity](ctx, run.Call{Job: jobs.Purity()}, job, options)
	return each(results, func(r ensemble.Purity) OperatorPurity {
		return OperatorPurity{X: r.X, T: r.T, Purity: Estimate(r.Purity), S2: Estimate(r.S2), Bound: r.Bound, Replicas: r.Replicas}
	}), err
}
