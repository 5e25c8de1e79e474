package main

import (
	"context"

	"membrane/internal/backends"
	"membrane/internal/backends/selftest"
	"membrane/internal/cli"
	"membrane/internal/run/work"
	"membrane/kernels"
)

func selftestCommand() command.Command {
	return command.Command{
		Name:    "selftest",
		Summary: "check that every backend gives the same bits on this machine",
		Description: "Runs every kernel on each instruction set of the CPU, on each GPU and on all GPUs together, and compares " +
			"every bit with portable Go. It exits with 1 if any differs. Paste its output into a bug report.",
		Example: "membrane selftest --format table",
		Params: []command.Param{
			{Name: "backend", Kind: command.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "what to test; auto is all that there is"},
			{Name: "devices", Kind: command.Text, Help: "the GPUs to test, as a `LIST` such as 0,2 (default: all)"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			devices, err := backends.ParseDevices(v.Text("backend"), v.Text("devices"))
			choice := selftest.Choice{Backend: v.Text("backend"), Devices: devices}
			return func(ctx context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
				result, err := selftest.Run(ctx, choice, env)
				return command.Report{Table: result}, err
			}, err
		},
	}
}
