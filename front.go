package membrane

import (
	"context"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/solvers/fronts"
)

// FrontJob asks for the travelling wave at each K.
type FrontJob struct {
	K    []float64 `param:"k,required"`
	T    []float64 `param:"t"`    // times to run to, in lattice units
	Init string    `param:"init"` // InitStep or InitOTOC
	Dt   float64   `param:"dt"`
}

// Wave is the travelling wave at one K, fitted with x(t) = v t + b ln t + ….
type Wave struct {
	K, T   float64
	Status string // StatusConverged, or StatusTooShort, when V and LogCoefficient are NaN

	V, SchemeV     float64 // v/v_c as fitted, and as the difference scheme must give it
	LogCoefficient float64 // b times the tail's decay rate; it tends to −3/2

	Times, Positions []float64
	X, Rho           []float64 // ρ = (1 − z)/2 around the right-moving front, at T
}

// Front returns a Wave for each K and, within it, each T.
func Front(ctx context.Context, job FrontJob, options Options) ([]Wave, error) {
	results, err := solve[[]fronts.Wave](ctx, run.Call{Job: jobs.Front()}, job, options)
	return each(results, func(w fronts.Wave) Wave {
		last := w.Profiles[len(w.Profiles)-1]
		return Wave{
			K: w.K, T: w.T, Status: string(w.Status), V: w.Speed, SchemeV: w.SchemeSpeed, LogCoefficient: w.LogCoefficient,
			Times: w.Times, Positions: w.Positions, X: last.X, Rho: last.Rho,
		}
	}), err
}
