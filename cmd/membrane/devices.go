package main

import (
	"context"
	"fmt"

	"membrane/cpu"
	"membrane/gpu"
	"membrane/internal/cli"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/kernels"
)

func devicesCommand() command.Command {
	return command.Command{
		Name:    "devices",
		Summary: "list the CPU and the GPUs that this binary can use",
		Description: "The index is what --devices takes, and counts only the GPUs that CUDA_VISIBLE_DEVICES leaves. " +
			"fp64_ratio is the speed of double precision beside single; the θ update runs in double.",
		Example: "membrane devices",
		Params: []command.Param{
			{Name: "backend", Kind: command.Choice, Choices: []string{"auto", "cpu", "cuda"}, Default: "auto", Help: "what to list; auto is all that there is"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			return func(_ context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
				rows, err := deviceRows(v.Text("backend"), env)
				columns := []string{"backend", "index", "name", "memory_mib", "fp64_ratio", "multiprocessors", "compute_capability", "watchdog"}
				return command.Report{Table: table.Of(columns, rows)}, err
			}, nil
		},
	}
}

func deviceRows(backend string, env work.Env) (rows [][]any, err error) {
	if backend != "cuda" {
		processor := cpu.New(cpu.Options{Threads: env.Threads})
		rows = append(rows, []any{"cpu", nil, processor.Info().Detail, nil, nil, nil, nil, nil})
		if err := processor.Close(); err != nil || backend == "cpu" {
			return rows, err
		}
	}
	devices, err := gpu.List()
	if err != nil && backend != "cuda" {
		env.Notef("no GPU: %v", err)
		return rows, nil
	}
	for _, d := range devices {
		rows = append(rows, []any{
			"cuda", d.Index, d.Name, d.Memory >> 20, fmt.Sprintf("1/%d", d.FP64Ratio), d.Multiprocessors,
			fmt.Sprintf("%d.%d", d.Major, d.Minor), d.Watchdog,
		})
	}
	return rows, err
}
