package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/ensemble"
)

// PurityJob asks for the operator purity with cuts at Cut and Cut+X. SamplerMaster also
// takes intervals, and the state after a quench, whose region is the sites below X.
type PurityJob struct {
	Sampling
	K     float64   `param:"k,zero"`
	Sites int       `param:"sites"` // 0: an endless chain
	Cut   *int      `param:"cut"`   // sites left of the first cut; nil: half of them
	X     []int     `param:"x,required"`
	Times []float64 `param:"t,required"`

	Ks         []float64 `param:"k"`          // several K, in place of K
	Observable string    `param:"observable"` // ObservableOperator or ObservableState
	Widths     []int     `param:"width"`      // intervals of so many sites, from Cut and Cut+X, or for a state from X
	Method     string    `param:"method"`     // MethodPlain, or MethodGuided for a purity too small to sample
	Error      float64   `param:"error"`      // of S2, which MethodGuided reaches in place of taking Replicas
}

// OperatorPurity is the result for one K, width, time and X, of a state too.
type OperatorPurity struct {
	X          int
	T          float64
	Purity, S2 Estimate
	// Bound means that no replica hit. Purity is then an upper bound and S2 a lower
	// one, and the errors are NaN.
	Bound    bool
	Replicas int64

	K     float64
	Width int // 0 for one cut
	// Status is empty for MethodPlain. Unless it is that or StatusConverged, the estimates are NaN.
	Status string
}

// Purity returns a result for each K, width, time and X; the last varies fastest.
func Purity(ctx context.Context, job PurityJob, options Options) ([]OperatorPurity, error) {
	results, err := solve[[]ensemble.Purity](ctx, run.Call{Job: jobs.Purity()}, job, options)
	return each(results, func(r ensemble.Purity) OperatorPurity {
		return OperatorPurity{
			X: r.X, T: r.T, Purity: Estimate(r.Purity), S2: Estimate(r.S2), Bound: r.Bound, Replicas: r.Replicas,
			K: r.K, Width: r.Width, Status: string(r.Status),
		}
	}), err
}
