package membrane

import (
	"context"

	"membrane/internal/run/work"
	"membrane/internal/solvers/saddles"
	"membrane/kernels"
)

// SaddleJob asks for the saddle point at every pair of an X and a T, in lattice
// units. The fields after those are chosen automatically when left at zero.
type SaddleJob struct {
	K          float64 // may be 0
	X, T       []float64
	Observable string // "operator" or "state"
	Refine     int    // divides every time step
	Tolerance  float64
	MaxSweeps  int
	Pictures   bool // return z and z̄ too
}

// SaddlePoint is the solution at one X and T. Its action is S₂ = −ln purity.
type SaddlePoint struct {
	X, T   float64
	Status string // "converged", or the reason why the figures below are NaN

	Action                       float64
	Hamiltonian, Berry, Boundary float64 // its parts

	// With Pictures, the fields: a row of len(Places) values for each of the Times.
	Places, Times []float64
	Z, ZBar       []float64
}

// Saddle returns a SaddlePoint for each T and, within it, each X. A member that
// fails says so in its Status and is no error. With an error, such as the end of
// ctx, Saddle returns the members that are finished.
func Saddle(ctx context.Context, job SaddleJob, options Options) ([]SaddlePoint, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]saddles.Result, error) {
		return saddles.Solve(ctx, backend, saddles.Job{
			K: job.K, X: job.X, T: job.T, Observable: saddles.Observable(job.Observable),
			Refine: job.Refine, Tolerance: job.Tolerance, MaxSweeps: job.MaxSweeps, Pictures: job.Pictures,
		}, env)
	})
	var points []SaddlePoint
	for _, r := range results {
		picture, _ := r.Picture()
		points = append(points, SaddlePoint{
			X: r.X, T: r.T, Status: r.Status,
			Action: r.Parts.Sum(), Hamiltonian: r.Parts.Hamiltonian, Berry: r.Parts.Berry, Boundary: r.Parts.Boundary,
			Places: picture.X, Times: picture.T, Z: picture.Z, ZBar: picture.ZBar,
		})
	}
	return points, err
}
