package main

import (
	"context"
	"fmt"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

func butterflyCommand() command.Command {
	return command.Command{
		Name:    "butterfly",
		Summary: "the butterfly velocity and the front's diffusion constant at finite K",
		Description: "Follows the last site of long Majorana strings in a moving window, discards the transient, and runs until v_B/v_c " +
			"has the standard error asked for. The variance of the front's place grows as 2 × diffusion × t.",
		Example:   "membrane butterfly --k 0.05,0.02,0.01 --sampler brickwork --error 0.001 --out speed",
		Backend:   true,
		Resumable: true,
		Params: []command.Param{
			{Name: "k", Kind: command.FloatList, Default: "1,0.5,0.2,0.1,0.05", Help: "interaction strengths K = Δ_I/Δ₀", Resume: command.MayGrow},
			{Name: "sampler", Kind: command.Choice, Default: "exact", Choices: []string{"exact", "brickwork"},
				Help: "exact samples the continuous-time law; brickwork is approximate, and the one for K below 0.02"},
			{Name: "error", Kind: command.Float, Default: fmt.Sprint(ensemble.DefaultError), Help: "standard error of v_B/v_c at which to stop", Resume: command.MayFall},
			seedParam(),
			{Name: "replicas", Kind: command.Int, Default: fmt.Sprint(ensemble.DefaultFronts),
				Help: fmt.Sprintf("fronts side by side, rounded up to at least %d whole blocks; raise it to fill a GPU or many cores", ensemble.MinBlocks)},
			{Name: "depth", Kind: command.Float, Default: fmt.Sprint(ensemble.DefaultDepth), Help: "depth of the window behind the front, in units of l = 1/K"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			job := ensemble.ButterflyJob{Sampling: sampling(v), K: v.Floats("k"), Error: v.Float("error"), Depth: v.Float("depth")}
			return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
				results, err := ensemble.Butterflies(ctx, backend, job, env)
				return butterflyReport(results), err
			}, job.Validate()
		},
	}
}

func butterflyReport(results []ensemble.Butterfly) command.Report {
	var rows [][]any
	for _, b := range results {
		rows = append(rows, []any{
			b.K, b.Ratio.Value, b.Ratio.Err, b.Diffusion.Value, b.Diffusion.Err, b.Speed.Value, b.Speed.Err,
			b.Replicas, b.Time, b.Transient, b.Sampler.Label(),
		})
	}
	return command.Report{
		Table: table.Of([]string{
			"k", "v_over_vc", "v_over_vc_err", "diffusion", "diffusion_err", "v_b", "v_b_err", "replicas", "time", "transient", "sampler",
		}, rows),
		Plots: map[string]func() (command.Plot, error){
			"butterfly": func() (command.Plot, error) { return plots.ButterflySpeeds(results), nil },
		},
	}
}
