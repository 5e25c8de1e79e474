package jobs

import (
	"context"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

// Purity declares the job of that name.
func Purity() run.Job {
	return run.Job{
		Name:    "purity",
		Summary: "the operator purity and S₂ on the lattice, at any K",
		Description: "Gives the noise-averaged purity of the evolution operator, cut at one place at time 0 and X sites further on at time t, " +
			"and S₂ = −ln purity. Where no replica hits, kind is upper_bound: the purity is then an upper bound and S₂ a lower one, with 95% confidence.",
		Example:   "membrane purity --k 0.05 --x 0:20:5 --t 10,20,40 --replicas 1000000",
		Backend:   true,
		Resumable: true,
		Params: append([]param.Param{
			{Name: "k", Kind: param.Float, Default: "0.05", Help: "interaction strength K = Δ_I/Δ₀; 0 is allowed"},
			{Name: "sites", Kind: param.Int, Help: "length of the chain (default: endless; 20 for master)"},
			{Name: "cut", Kind: param.Int, Help: "number of sites left of the first cut, with {sites} (default: half)"},
			{Name: "x", Kind: param.IntList, Default: "0", Help: "distances of the second cut from the first, of either sign"},
			{Name: "t", Kind: param.FloatList, Default: "0:40:5", Help: "times, in lattice units"},
		}, samplingParams()...),
		Columns: "x t purity purity_err s2 s2_err kind hits replicas sampler",
		Prepare: preparePurity,
	}
}

func preparePurity(v param.Values, _ bool) (run.Plan, error) {
	if err := checkTypedSites(v); err != nil {
		return run.Plan{}, err
	}
	job := ensemble.PurityJob{Sampling: sampling(v), K: v.Float("k"), Sites: v.Int("sites"), X: v.Ints("x"), Times: v.Floats("t")}
	if v.Has("cut") {
		job.Cut = new(v.Int("cut"))
	}
	return run.Plan{Solve: func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		results, err := ensemble.Purities(ctx, backend, job, env)
		return purityReport(job, results), err
	}}, job.Validate()
}

func purityReport(job ensemble.PurityJob, results []ensemble.Purity) *report.Report {
	out := report.New(results)
	for _, p := range results {
		kind := "value"
		if p.Bound {
			kind = "upper_bound"
		}
		out.AddRow(p.X, p.T, p.Purity.Value, p.Purity.Err, p.S2.Value, p.S2.Err, kind, p.Hits, p.Replicas, job.Sampler.Label())
	}
	if len(results) > 0 {
		out.Facts = map[string]any{"replicas_used": results[0].Replicas}
		out.Plots["s2"] = func() report.Plot { return plots.SampledEntropy(job, results) }
	}
	return out
}
