package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/saddles"
)

// SaddleJob asks for the saddle point at every pair of an X and a T, in lattice units.
// A state's region is the sites below X, or X to X + width − 1. The operator's is the
// sites below Cut, or Cut to Cut + width − 1, and has moved by X at time T.
type SaddleJob struct {
	K          float64   `param:"k,zero"`
	X          []float64 `param:"x,required"`
	T          []float64 `param:"t,required"`
	Observable string    `param:"observable"` // ObservableOperator or ObservableState
	Refine     int       `param:"refine"`     // divides every time step
	Tolerance  float64   `param:"tol"`
	MaxSweeps  int       `param:"max-sweeps"`
	Pictures   bool      // return z and z̄ too

	Ks     []float64 `param:"k"`     // several K, in place of K
	Sites  int       `param:"sites"` // 0: an endless chain
	Cut    *int      `param:"cut"`   // nil: half of the sites
	Widths []int     `param:"width"` // none: a single cut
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

	K      float64
	Width  int    // 0 for a single cut
	Saddle string // the one of least action, such as SaddleWalls, or the one that failed
}

// Saddle returns a SaddlePoint for each K, width, T and X; the last varies fastest.
func Saddle(ctx context.Context, job SaddleJob, options Options) ([]SaddlePoint, error) {
	results, err := solve[[]saddles.Result](ctx, run.Call{Job: jobs.Saddle(), Arrays: job.Pictures}, job, options)
	return each(results, func(r saddles.Result) SaddlePoint {
		picture := r.Picture()
		return SaddlePoint{
			K: r.K, X: r.X, T: r.T, Width: r.Width, Status: string(r.Status), Saddle: string(r.Shape),
			Action: r.Parts.Sum(), Hamiltonian: r.Parts.Hamiltonian, Berry: r.Parts.Berry, Boundary: r.Parts.Boundary,
			Places: picture.X, Times: picture.T, Z: picture.Z, ZBar: picture.ZBar,
		}
	}), err
}
