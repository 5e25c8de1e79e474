package jobs

import (
	"context"
	"fmt"

	"membrane/cpu"
	"membrane/gpu"
	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// Devices declares the job of that name.
func Devices() run.Job {
	return run.Job{
		Name:    "devices",
		Summary: "list the CPU and the GPUs that this binary can use",
		Description: "The index is what {devices} takes, and counts only the GPUs that CUDA_VISIBLE_DEVICES leaves. " +
			"fp64_ratio is the speed of double precision beside single; the θ update runs in double.",
		Example: "membrane devices",
		Params: []param.Param{
			{Name: "backend", Kind: param.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "what to list; auto is all that there is"},
		},
		Columns: "backend index name memory_mib fp64_ratio multiprocessors compute_capability watchdog",
		Prepare: func(v param.Values, _ bool) (run.Plan, error) {
			return run.Plan{Solve: func(_ context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
				out := report.New(nil)
				return out, addDevices(out, v.Text("backend"), env)
			}}, nil
		},
	}
}

func addDevices(out *report.Report, backend string, env work.Env) error {
	if backend != "cuda" {
		processor := cpu.New(cpu.Options{Threads: env.Threads})
		out.AddRow("cpu", nil, processor.Info().Detail, nil, nil, nil, nil, nil)
		if err := processor.Close(); err != nil || backend == "cpu" {
			return err
		}
	}
	devices, err := gpu.List()
	if err != nil && backend != "cuda" {
		env.Notef("no GPU: %v", err)
		return nil
	}
	for _, d := range devices {
		out.AddRow("cuda", d.Index, d.Name, d.Memory>>20, fmt.Sprintf("1/%d", d.FP64Ratio), d.Multiprocessors, fmt.Sprintf("%d.%d", d.Major, d.Minor), d.Watchdog)
	}
	return err
}
