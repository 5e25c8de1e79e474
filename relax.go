package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/walls"
)

// RelaxJob asks for the line tension on the lattice at every pair of a K and a V.
type RelaxJob struct {
	K         []float64 `param:"k,required"`
	V         []float64 `param:"v,required"` // v/v_c
	Method    string    `param:"method"`     // MethodExplicit, the θ update, or MethodNewton
	Dt        float64   `param:"dt"`
	Tolerance float64   `param:"tol"`        // on c = K t Σ|θ̇|
	HalfWidth float64   `param:"half-width"` // of the box, in units of l
	MaxSteps  int64     `param:"max-steps"`
	Profiles  bool      // return θ and φ too

	PastCritical bool    `param:"past-critical"` // let walls with |V| ≥ 1 drift apart
	Duration     float64 `param:"duration"`      // for so long, in units of τ
}

// Wall is the bound state at one K and V. A number that it does not have is NaN.
type Wall struct {
	K, V   float64
	Status string // StatusConverged, StatusUnbound, or the reason for failure

	G, Slope   float64 // the line tension g, and dg/dV
	Energy     float64 // the action per unit time
	Separation float64 // in units of l

	Sites, Steps int64
	Theta, Phi   []float64 // on the sites −n…n
}

// Relax returns a Wall for each K and, within it, each V.
func Relax(ctx context.Context, job RelaxJob, options Options) ([]Wall, error) {
	results, err := solve[[]walls.Result](ctx, run.Call{Job: jobs.Relax(), Arrays: job.Profiles}, job, options)
	return each(results, func(r walls.Result) Wall {
		return Wall{
			K: r.K, V: r.V, Status: string(r.Status), G: r.G, Slope: r.Slope, Energy: r.Energy, Separation: r.Separation,
			Sites: r.Sites, Steps: r.Steps, Theta: r.Theta(), Phi: r.Phi(),
		}
	}), err
}
