// Package run takes a declared job from its values to its report, with the run
// folder, checkpoints, shards and merging alike for every job and every caller.
package run

import (
	"context"
	"slices"

	"membrane/internal/report"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// Job declares a job. The command, the Go function and the Python function follow from it.
type Job struct {
	Name        string
	Summary     string // one line, for the list of commands
	Description string
	Example     string // a whole command line
	Params      []param.Param
	Columns     string // of its table, with spaces between; new ones go last

	Backend    bool   // Solve needs a backend; otherwise it gets nil
	Resumable  bool   // Solve honours the Ledger and the Shard of its Env
	DefaultOut string // the run folder when none is named; usually none

	// Prepare validates the job and does no work. Any error is bad input, and is
	// reported before a folder is made or touched. Arrays says that they are wanted.
	Prepare func(v param.Values, arrays bool) (Plan, error)
}

// Plan is a validated job.
type Plan struct {
	Demand    work.Demand
	NoBackend bool // these values need none, though the job may

	// Solve gives what is finished, with an error too, and may then give nil.
	// In a shard it gives that shard's part, which may be nothing.
	Solve func(context.Context, kernels.Backend, work.Env) (*report.Report, error)
}

// MaxThreads is the most threads that a job takes.
const MaxThreads = 4096

// AllParams lists the job's own parameters, and then those that say where and
// how it runs, which are no part of it.
func (j Job) AllParams() []param.Param {
	shared := []param.Param{{Name: "backend", Kind: param.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "no effect on this command"}}
	if j.Backend {
		shared[0].Help = "where to compute"
		shared = append(shared, param.Param{Name: "devices", Kind: param.Text, Help: "the GPUs to use, as a `LIST` such as 0,2 (default: all)"})
	}
	shared = append(shared, commonParams(j.DefaultOut)...)
	if j.Resumable {
		shared = append(shared,
			param.Param{Name: "checkpoint-every", Kind: param.Duration, Help: "with {out}, the time between checkpoints, such as 10m (default: 30s, or longer if that would cost over 1%)"},
			param.Param{Name: "shard", Kind: param.Text, Help: "do only part `I/N` of the job, I from 0; slurm reads it from a job array, and slurm:0-7 names the whole array"})
	}
	return Extend(j.Params, shared)
}

// commonParams are those that merging takes too.
func commonParams(defaultOut string) []param.Param {
	return []param.Param{
		{Name: "threads", Kind: param.Int, Help: "CPU threads (default: every core)"},
		{Name: "out", Kind: param.Path, Default: defaultOut, Help: "save results, arrays and plots in the folder `DIR`"},
		{Name: "no-plots", Kind: param.Bool, Help: "with {out}, draw no plots"},
	}
}

// Extend adds the parameters whose names are not taken.
func Extend(own, more []param.Param) []param.Param {
	all := slices.Clone(own)
	for _, p := range more {
		if _, taken := param.Find(own, p.Name); !taken {
			all = append(all, p)
		}
	}
	return all
}
