// Package membrane computes entanglement growth and operator spreading in noisy
// Majorana chains, after Swann and Nahum. Each function does the job of the
// command of the same name.
//
// The lattice spacing and Δ₀ are 1, and K = Δ_I/Δ₀. Lengths scale as l = 1/K, times
// as τ = 1/K², and the critical speed is v_c = 16√2 K.
package membrane

import (
	"errors"

	"membrane/internal/backends"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// ErrBadInput matches, through errors.Is, the refusal of a job.
var ErrBadInput = work.ErrBadInput

// Options say where a job runs. They never change its results, and the zero
// value uses a GPU if there is one, and otherwise every core.
type Options struct {
	Backend string // "auto", "cpu" or "cuda"; the last needs the build tag cuda
	Threads int

	// Progress and Note, if set, hear of the work done and of warnings and advice.
	Progress func(done, total float64)
	Note     func(text string)
}

func (o Options) env() work.Env {
	return work.Env{Threads: o.Threads, OnProgress: o.Progress, OnNote: o.Note}
}

// onBackend opens the chosen backend for the length of one solve.
func onBackend[R any](o Options, solve func(kernels.Backend, work.Env) (R, error)) (result R, err error) {
	env := o.env()
	backend, err := backends.Open(o.Backend, o.Threads, "", func(text string) { env.Notef("%s", text) })
	if err != nil {
		return result, err
	}
	result, err = solve(backend, env)
	return result, errors.Join(err, backend.Close())
}
