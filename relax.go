package membrane

import (
	"context"

	"membrane/internal/run/work"
	"membrane/internal/solvers/walls"
	"membrane/kernels"
)

// RelaxJob asks for the line tension on the lattice at every pair of a K and a
// V. The other fields are chosen automatically when left at zero.
type RelaxJob struct {
	K, V      []float64 // V is v/v_c
	Method    string    // "explicit", the θ update, or "newton"
	Dt        float64
	Tolerance float64 // on c = K t Σ|θ̇|
	HalfWidth float64 // of the box, in units of l
	MaxSteps  int64
	Profiles  bool // return θ and φ too
}

// Wall is the bound state at one K and V. A figure that it does not have is NaN.
type Wall struct {
	K, V   float64
	Status string // "converged", "unbound", or the reason for failure

	G, Slope   float64 // the line tension g, and dg/dV
	Energy     float64 // the action per unit time
	Separation float64 // in units of l

	Sites, Steps int64
	Theta, Phi   []float64 // on the sites −n…n
}

// Relax returns a Wall for each K and, within it, each V. A member that fails
// says so in its Status and is no error. With an error, such as the end of ctx,
// Relax returns the members that are finished.
func Relax(ctx context.Context, job RelaxJob, options Options) ([]Wall, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]walls.Result, error) {
		return walls.Solve(ctx, backend, walls.Job{
			K: job.K, V: job.V, Method: walls.Method(job.Method), Dt: job.Dt, Tolerance: job.Tolerance,
			HalfWidth: job.HalfWidth, MaxSteps: job.MaxSteps, Profiles: job.Profiles,
		}, env)
	})
	var found []Wall
	for _, r := range results {
		found = append(found, Wall{
			K: r.K, V: r.V, Status: string(r.Status), G: r.G, Slope: r.Slope, Energy: r.Energy, Separation: r.Separation,
			Sites: r.Sites, Steps: r.Steps, Theta: r.Theta(), Phi: r.Phi(),
		})
	}
	return found, err
}
