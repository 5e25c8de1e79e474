package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/ensemble"
	"membrane/kernels"
)

// Butterfly declares the job of that name.
func Butterfly() run.Job {
	return run.Job{
		Name:    "butterfly",
		Summary: "the butterfly velocity and the front's diffusion constant at finite K",
		Description: "Follows the last site of long Majorana strings in a moving window, discards the transient, and runs until v_B/v_c " +
			"has the standard error asked for. The variance of the front's place grows as 2 × diffusion × t.",
		Example:   "membrane butterfly --k 0.05,0.02,0.01 --sampler brickwork --error 0.001 --out speed",
		Backend:   true,
		Resumable: true,
		Params: []param.Param{
			{Name: "k", Kind: param.FloatList, Default: "1,0.5,0.2,0.1,0.05", Help: "interaction strengths K = Δ_I/Δ₀", Resume: param.MayGrow},
			{Name: "sampler", Kind: param.Choice, Default: "exact", Choices: []string{"exact", "brickwork"},
				Help: "exact samples the continuous-time law; brickwork is approximate, and the one for K below 0.02"},
			{Name: "error", Kind: param.Float, Default: fmt.Sprint(ensemble.DefaultError), Help: "standard error of v_B/v_c at which to stop", Resume: param.MayFall},
			seedParam(),
			{Name: "replicas", Kind: param.Int, Default: fmt.Sprint(ensemble.DefaultFronts),
				Help: fmt.Sprintf("fronts side by side, rounded up to at least %d whole blocks; raise it to fill a GPU or many cores", ensemble.MinBlocks)},
			{Name: "depth", Kind: param.Float, Default: fmt.Sprint(ensemble.DefaultDepth), Help: "depth of the window behind the front, in units of l = 1/K"},
		},
		Columns: "k v_over_vc v_over_vc_err diffusion diffusion_err v_b v_b_err replicas time transient sampler",
		Prepare: func(v param.Values, _ bool) (run.Plan, error) {
			job := ensemble.ButterflyJob{Sampling: sampling(v), K: v.Floats("k"), Error: v.Float("error"), Depth: v.Float("depth")}
			return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
				results, err := ensemble.Butterflies(ctx, backend, job, env)
				return butterflyReport(results), err
			})
		},
	}
}

func butterflyReport(results []ensemble.Butterfly) *report.Report {
	out := report.New(results)
	for _, b := range results {
		out.AddRow(b.K, b.Ratio.Value, b.Ratio.Err, b.Diffusion.Value, b.Diffusion.Err, b.Speed.Value, b.Speed.Err,
			b.Replicas, b.Time, b.Transient, b.Sampler.Label())
	}
	out.Plots["butterfly"] = func() report.Plot { return plots.ButterflySpeeds(results) }
	return out
}
