// Package jobs declares every job once: its parameters, defaults, columns, arrays
// and plots. One file holds one job.
package jobs

import (
	"context"
	"fmt"
	"strings"

	"membrane/gpu"
	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/folder"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// All lists the jobs in the order of the help.
func All() []run.Job {
	return []run.Job{
		Relax(), Tension(), Constants(), Predict(), Front(), Saddle(), Strings(), Butterfly(), Purity(),
		Figures(), Bench(), Devices(), Selftest(),
	}
}

// solverJob is a job as its solver takes it.
type solverJob interface {
	Validate() error
	Demand() work.Demand // of a valid job
}

// planOf refuses an invalid job, and otherwise plans to solve it.
func planOf(job solverJob, solve func(context.Context, kernels.Backend, work.Env) (*report.Report, error)) (run.Plan, error) {
	if err := job.Validate(); err != nil {
		return run.Plan{}, err
	}
	return run.Plan{Demand: job.Demand(), Solve: solve}, nil
}

// mostPictured is how many rows of a table get a plot of their own.
const mostPictured = 12

// suffixOfK tells apart the files of a job that has several K.
func suffixOfK(k float64, count int) string {
	if count == 1 {
		return ""
	}
	return fmt.Sprintf("_k%v", k)
}

// Version names the release, the toolchain and the backends that are built in.
func Version() string {
	build, built := folder.ThisBuild(), "cpu"
	if gpu.Built {
		built = "cpu,cuda"
	}
	return strings.TrimSpace(fmt.Sprintln(build.Version, build.Platform, build.Go, built, build.Revision))
}
