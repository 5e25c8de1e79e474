// Package jobs declares every job once: its parameters, defaults, columns, arrays
// and plots. One file holds one job.
package jobs

import (
	"fmt"
	"strings"

	"membrane/gpu"
	"membrane/internal/run"
	"membrane/internal/run/folder"
)

// All lists the jobs in the order of the help.
func All() []run.Job {
	return []run.Job{
		Relax(), Tension(), Constants(), Predict(), Front(), Saddle(), Strings(), Butterfly(), Purity(),
		Figures(), Bench(), Devices(), Selftest(),
	}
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
