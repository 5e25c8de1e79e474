package jobs

import (
	"context"

	"membrane/internal/backends"
	"membrane/internal/backends/selftest"
	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// Selftest declares the job of that name.
func Selftest() run.Job {
	return run.Job{
		Name:    "selftest",
		Summary: "check that every backend gives the same bits on this machine",
		Description: "Runs every kernel on each instruction set of the CPU, on each GPU and on all GPUs together, and compares " +
			"every bit with portable Go. It exits with 1 if any differs. Paste its output into a bug report.",
		Example: "membrane selftest --format table",
		Params: []param.Param{
			{Name: "backend", Kind: param.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "what to test; auto is all that there is"},
			{Name: "devices", Kind: param.Text, Help: "the GPUs to test, as a `LIST` such as 0,2 (default: all)"},
		},
		Columns: selftest.Columns,
		Prepare: func(v param.Values, _ bool) (run.Plan, error) {
			devices, err := backends.ParseDevices(v.Text("backend"), v.Text("devices"))
			choice := selftest.Choice{Backend: v.Text("backend"), Devices: devices}
			return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
				result, err := selftest.Run(ctx, choice, env)
				return &report.Report{Table: result}, err
			}}, err
		},
	}
}
