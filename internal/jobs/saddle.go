package jobs

import (
	"context"
	"fmt"
	"slices"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/saddles"
	"membrane/kernels"
)

// Saddle declares the job of that name.
func Saddle() run.Job {
	return run.Job{
		Name:    "saddle",
		Summary: "the saddle point at finite X and T: operator or state entanglement",
		Description: `Solves for z, which runs forward from sharp walls at a region's cuts, and z-bar, which runs backward
from those cuts at time T. For the operator they have moved by X; a state's region is the sites below X,
or X to X + width − 1. s2, or action, is the second Renyi entropy, -ln purity, for small K: the sum of
the columns hamiltonian, berry and boundary. Where several saddles compete, saddle names the least.`,
		Example: "membrane saddle --k 0.05 --observable state --sites 400 --x 0:400:20 --t 50,200,600 --out page-curve",
		Backend: true, Resumable: true,
		Params: slices.Concat([]param.Param{
			{Name: "k", Kind: param.FloatList, Default: "0.05", Resume: param.MayGrow, Help: "interaction strengths K; 0 is the free chain"},
			{Name: "x", Kind: param.FloatList, Default: "0,40,160", Resume: param.MayGrow, Help: "distances X by which the operator's cuts move, or places of a state's cut, in whole sites"},
			{Name: "t", Kind: param.FloatList, Default: "100", Resume: param.MayGrow, Help: "times T, in lattice units"},
			observableParam(region.Operator, "entanglement of the evolution operator, or of a state after a quench"),
		}, regionParams(), []param.Param{
			{Name: "refine", Kind: param.Int, Positive: true, Default: "1", Help: "divide every time step by this, to check or sharpen a result"},
			{Name: "tol", Kind: param.Float, Positive: true, Default: fmt.Sprint(saddles.DefaultTolerance), Help: "stop when a sweep asks for no larger change in z-bar"},
			{Name: "max-sweeps", Kind: param.Int, Positive: true, Default: fmt.Sprint(saddles.DefaultMaxSweeps), Resume: param.MayGrow, Help: "give a saddle up after so many sweeps"},
		}),
		Columns: "k x t status action hamiltonian berry boundary sweeps residual s2 width saddle z_file zbar_file x_file t_file",
		Prepare: func(v param.Values, arrays bool) (run.Plan, error) {
			job := saddles.Job{
				Layout: layoutOf(v), K: v.Floats("k"), X: v.Floats("x"), T: v.Floats("t"),
				Refine: v.Int("refine"), Tolerance: v.Float("tol"), MaxSweeps: v.Int("max-sweeps"), Pictures: arrays,
			}
			return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
				results, err := saddles.Solve(ctx, backend, job, env)
				return saddleReport(job, results), err
			})
		},
	}
}

func saddleReport(job saddles.Job, results []saddles.Result) *report.Report {
	out := report.New(results)
	suffix := func(r saddles.Result) string {
		text := fmt.Sprintf("%s_x%v_t%v", suffixOfK(r.K, len(job.K)), r.X, r.T)
		if r.Width > 0 {
			text += fmt.Sprintf("_w%d", r.Width)
		}
		return text
	}
	var pictured []saddles.Result
	for _, r := range results {
		var z, zBar, x, t string
		if r.Pictured() {
			pictured = append(pictured, r)
			t = out.AddArray("t"+suffix(r), func() []float64 { _, times := r.Axes(); return times })
			x = out.AddArray("x"+suffix(r), func() []float64 { places, _ := r.Axes(); return places })
			z = out.AddArray("z"+suffix(r), func() []float64 { return r.Picture().Z }, t, x)
			zBar = out.AddArray("zbar"+suffix(r), func() []float64 { return r.Picture().ZBar }, t, x)
		}
		s2 := r.Parts.Sum()
		out.AddRow(r.K, r.X, r.T, string(r.Status), s2, r.Parts.Hamiltonian, r.Parts.Berry, r.Parts.Boundary, r.Sweeps, r.Residual,
			s2, r.Width, string(r.Shape), z, zBar, x, t)
		out.Failed = out.Failed || r.Status.Failed()
	}
	// The few that get a plot are spread evenly over the list, its ends included.
	for i := 0; i < mostPictured && len(pictured) > 0; i++ {
		r := pictured[i*(len(pictured)-1)/(mostPictured-1)]
		out.Plots["fields"+suffix(r)] = func() report.Plot { return plots.SaddleFields(r) }
	}
	for _, k := range job.K[:min(len(job.K), mostPictured)] {
		out.Plots["action"+suffixOfK(k, len(job.K))] = func() report.Plot { return plots.Entropies(k, job.Layout, saddlePoints(results, k)) }
	}
	return out
}

// saddlePoints lists the rows of one K that have numbers.
func saddlePoints(results []saddles.Result, k float64) (points []plots.EntropyPoint) {
	for _, r := range results {
		if r.K == k && !r.Status.Failed() {
			points = append(points, plots.EntropyPoint{X: r.X, T: r.T, Width: r.Width, S2: r.Parts.Sum()})
		}
	}
	return points
}
