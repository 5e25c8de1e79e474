package membrane

import (
	"context"

	"membrane/internal/run/work"
	"membrane/internal/solvers/fronts"
	"membrane/kernels"
)

// FrontJob asks for the travelling wave at each K. The other fields are chosen
// automatically when left at zero.
type FrontJob struct {
	K    []float64
	T    []float64 // times to run to, in lattice units
	Init string    // "step" or "otoc"
	Dt   float64
}

// Wave is the travelling wave at one K, fitted with x(t) = v t + b ln t + ….
type Wave struct {
	K, T   float64
	Status string // "converged", or "too-short", when V and LogCoefficient are NaN

	V, SchemeV     float64 // v/v_c as fitted, and as the difference scheme must give it
	LogCoefficient float64 // b times the tail's decay rate; it tends to −3/2

	Times, Positions []float64
	X, Rho           []float64 // ρ = (1 − z)/2 around the right-moving front, at T
}

// Front returns a Wave for each K and, within it, each T. With an error, such as
// the end of ctx, it returns the members that are finished.
func Front(ctx context.Context, job FrontJob, options Options) ([]Wave, error) {
	results, err := onBackend(options, func(backend kernels.Backend, env work.Env) ([]fronts.Wave, error) {
		return fronts.Solve(ctx, backend, fronts.Job{K: job.K, T: job.T, Start: fronts.Start(job.Init), Dt: job.Dt}, env)
	})
	var waves []Wave
	for _, w := range results {
		last := w.Profiles[len(w.Profiles)-1]
		waves = append(waves, Wave{
			K: w.K, T: w.T, Status: string(w.Status), V: w.Speed, SchemeV: w.SchemeSpeed, LogCoefficient: w.LogCoefficient,
			Times: w.Times, Positions: w.Positions, X: last.X, Rho: last.Rho,
		})
	}
	return waves, err
}
