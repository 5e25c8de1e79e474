package main

import (
	"context"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

func purityCommand() command.Command {
	return command.Command{
		Name:    "purity",
		Summary: "the operator purity and S₂ on the lattice, at any K",
		Description: "Gives the noise-averaged purity of the evolution operator, cut at one place at time 0 and X sites further on at time t, " +
			"and S₂ = −ln purity. Where no replica hits, kind is upper_bound: the purity is then an upper bound and S₂ a lower one, with 95% confidence.",
		Example:   "membrane purity --k 0.05 --x 0:20:5 --t 10,20,40 --replicas 1000000",
		Backend:   true,
		Resumable: true,
		Params: append([]command.Param{
			{Name: "k", Kind: command.Float, Default: "0.05", Help: "interaction strength K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: command.Int, Help: "length of the chain (default: endless; 20 for master)"},
			{Name: "cut", Kind: command.Int, Help: "number of sites left of the first cut, with --sites (default: half)"},
			{Name: "x", Kind: command.IntList, Default: "0", Help: "distances of the second cut from the first, of either sign"},
			{Name: "t", Kind: command.FloatList, Default: "0:40:5", Help: "times, in lattice units"},
		}, samplingParams()...),
		Prepare: preparePurity,
	}
}

func preparePurity(v command.Values) (command.Run, error) {
	if err := checkTypedSites(v); err != nil {
		return nil, err
	}
	job := ensemble.PurityJob{Sampling: sampling(v), K: v.Float("k"), Sites: v.Int("sites"), X: v.Ints("x"), Times: v.Floats("t")}
	if v.Has("cut") {
		job.Cut = new(v.Int("cut"))
	}
	return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
		results, err := ensemble.Purities(ctx, backend, job, env)
		return purityReport(job, results), err
	}, job.Validate()
}

func purityReport(job ensemble.PurityJob, results []ensemble.Purity) command.Report {
	var rows [][]any
	for _, p := range results {
		kind := "value"
		if p.Bound {
			kind = "upper_bound"
		}
		rows = append(rows, []any{p.X, p.T, p.Purity.Value, p.Purity.Err, p.S2.Value, p.S2.Err, kind, p.Hits, p.Replicas, job.Sampler.Label()})
	}
	report := command.Report{Table: table.Of([]string{"x", "t", "purity", "purity_err", "s2", "s2_err", "kind", "hits", "replicas", "sampler"}, rows)}
	if len(results) > 0 {
		report.Facts = map[string]any{"replicas_used": results[0].Replicas}
		report.Plots = map[string]func() (command.Plot, error){
			"s2": func() (command.Plot, error) { return plots.SampledEntropy(job, results), nil },
		}
	}
	return report
}
