// Package command turns the declaration of a command into a program: flags and
// parameter files in, a table and a run folder out, with progress, signals and
// exit codes alike for every command.
package command

import (
	"context"

	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// Command declares one command.
type Command struct {
	Name        string
	Summary     string // one line, for the list of commands
	Description string
	Example     string // a whole command line
	Params      []Param

	Backend    bool   // Run needs a backend; otherwise it gets nil
	Resumable  bool   // Run honours the Ledger and the Shard of its Env
	DefaultOut string // the run folder when --out is absent; usually none

	// Prepare validates the job and does no work. Any error is bad input, and
	// is reported before a folder is made or touched.
	Prepare func(Values) (Run, error)
}

// Run does a validated job. With an error, the report holds what is finished.
// In a shard it holds that shard's share, which may be nothing.
type Run func(ctx context.Context, backend kernels.Backend, env work.Env) (Report, error)

// Report is what a run found. Only Table is printed; the rest goes to the run
// folder, under the map keys, which are file names without an extension.
type Report struct {
	Table  table.Table
	Tables map[string]table.Table
	Texts  map[string]string // one that --format names is printed in place of Table
	Arrays map[string]Array
	Plots  map[string]func() (Plot, error) // called only with --out, for a whole job
	Facts  map[string]any                  // for run.json
	Failed bool                            // some member did not converge
}

// Plot is a figure that can write its own files.
type Plot interface {
	Save(pathWithoutExtension string) error
}

// Array is a vector, or a matrix stored row after row.
type Array struct {
	Values  []float64
	Columns int // 0 for a vector
}

// OpenBackend opens the backend that the shared flags name.
type OpenBackend func(name string, threads int, devices string, note func(string)) (kernels.Backend, error)
