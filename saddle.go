package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/saddles"
)

// SaddleJob asks for the saddle point at every pair of an X and a T, in lattice units.
type SaddleJob struct {
	K          float64   `param:"k,zero"`
	X          []float64 `param:"x,required"`
	T          []float64 `param:"t,required"`
	Observable string    `param:"observable"` // ObservableOperator or ObservableState
	Refine     int       `param:"refine"`     // divides every time step
	Tolerance  float64   `param:"tol"`
	MaxSweeps  int       `param:"max-sweeps"`
	Pictures   bool      // return z and z̄ too
}

// SaddlePoint is the solution at one X and T. Its action is S₂ = −ln purity.
type SaddlePoint struct {
	X, T   float64
	Status string // StatusConverged, or the reason why the numbers below are NaN

	Action                       float64
	Hamiltonian, Berry, Boundary float64 // its parts

	// With Pictures, the fields: a row of len(Places) values for each of the Times.
	Places, Times []float64
	Z, ZBar       []float64
}

// Saddle returns a SaddlePoint for each T and, within it, each X.
func Saddle(ctx context.Context, job SaddleJob, options Options) ([]SaddlePoint, error) {
	results, err := solve[[]saddles.Result](ctx, run.Call{Job: jobs.Saddle(), Arrays: job.Pictures}, job, options)
	return each(results, func(r saddles.Result) SaddlePoint {
		picture, _ := r.Picture()
		return SaddlePoint{
			X: r.X, T: r.T, Status: string(r.Status),
			Action: r.Parts.Sum(), Hamiltonian: r.Parts.Hamiltonian, Berry: r.Parts.Berry, Boundary: r.Parts.Boundary,
			Places: picture.X, Times: picture.T, Z: picture.Z, ZBar: picture.ZBar,
		}
	}), err
}
