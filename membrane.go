// Package membrane computes entanglement growth and operator spreading in noisy
// Majorana chains, after Swann and Nahum. Each function does the job of the
// command of the same name, and each field of a job is the flag that its tag names.
//
// A field left at zero takes the command's default, with the exceptions that the
// tags show: a "required" list must not be empty, and a "zero" is taken as it is.
//
// A row that fails says so in its Status and is no error. With an error, such as
// the end of the context, a function also returns the results that it has so far.
//
// The lattice spacing and Δ₀ are 1, and K = Δ_I/Δ₀. Lengths scale as l = 1/K, times
// as τ = 1/K², and the critical speed is v_c = 16√2 K.
package membrane

import (
	"context"
	"time"

	"membrane/internal/backends"
	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/work"
)

// ErrBadInput matches, through errors.Is, the refusal of a job.
var ErrBadInput = work.ErrBadInput

// Options say where a job runs and what it saves. They never change its numbers.
// The zero value takes every core, or the GPUs if they are faster, and saves nothing.
type Options struct {
	Backend string `param:"backend"` // BackendAuto, BackendCPU or BackendCUDA
	Threads int    `param:"threads"` // at most 4096 are used

	// Progress and Note, if set, hear of the work done and of warnings and advice.
	Progress func(done, total float64)
	Note     func(text string)

	Devices []int `param:"devices"` // the GPUs to use; none means all

	// Out is a run folder for the table, the arrays, the plots and checkpoints. A job
	// that is stopped, or that grows, goes on from what the folder holds.
	Out             string        `param:"out"`
	NoPlots         bool          `param:"no-plots"`
	CheckpointEvery time.Duration `param:"checkpoint-every"`
	// Shard is "I/N" to do only part I of N, counted from 0, or "slurm". See Merge.
	Shard string `param:"shard"`
}

// Merge joins the run folders of all the shards of a job into options.Out. To call
// the job's function with that Out then gives the whole result at once.
func Merge(ctx context.Context, shards []string, options Options) error {
	if options.Out == "" {
		return work.BadInput("Merge needs a folder in Out")
	}
	call, err := run.Merge(shards, jobs.All())
	if err != nil {
		return spelling(fieldsOf(options)).Respell(err)
	}
	_, err = solve[any](ctx, call, struct{}{}, options)
	return err
}

// solve runs a call with the values in the fields of job and options, and returns
// the solver's results.
func solve[R any](ctx context.Context, call run.Call, job any, options Options) (results R, err error) {
	options.Threads = min(max(options.Threads, 0), run.MaxThreads)
	if options.Shard != "" && !call.Job.Resumable {
		return results, work.BadInput("Shard is set, but this job always runs in one piece")
	}
	fields := fieldsOf(job, options)
	words := spelling(fields)
	if call.Given, err = bind(call.Job.AllParams(), fields); err != nil {
		return results, err
	}
	call.Open, call.OnProgress = backends.Open, options.Progress
	if options.Note != nil {
		call.OnNote = func(text string) { options.Note(words.Spell(text)) }
	}
	found, err := call.Run(ctx)
	results, _ = found.Results.(R)
	return results, words.Respell(err)
}

// each converts a solver's results into ours.
func each[From, To any](results []From, convert func(From) To) (converted []To) {
	for _, r := range results {
		converted = append(converted, convert(r))
	}
	return converted
}
