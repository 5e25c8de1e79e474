package jobs

import (
	"context"
	"fmt"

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
		Description: `Solves for z, which runs forward from a sharp wall at 0, and z-bar, which runs backward
from a sharp wall at X at time T. The action is the second Renyi entropy, -ln purity, for small K:
the sum of the columns hamiltonian, berry and boundary. A state's does not depend on X.`,
		Example: "membrane saddle --k 0.05 --x 0:160:20 --t 100 --out membrane-and-fronts",
		Backend: true, Resumable: true,
		Params: []param.Param{
			{Name: "k", Kind: param.Float, Default: "0.05", Help: "interaction strength K; 0 is the free chain"},
			{Name: "x", Kind: param.FloatList, Default: "0,40,160", Resume: param.MayGrow, Help: "positions X of the final cut, in whole sites"},
			{Name: "t", Kind: param.FloatList, Default: "100", Resume: param.MayGrow, Help: "times T, in lattice units"},
			{Name: "observable", Kind: param.Choice, Default: "operator", Choices: []string{string(saddles.Operator), string(saddles.State)}, Help: "entanglement of the evolution operator, or of a state after a quench"},
			{Name: "refine", Kind: param.Int, Positive: true, Default: "1", Help: "divide every time step by this, to check or sharpen a result"},
			{Name: "tol", Kind: param.Float, Positive: true, Default: fmt.Sprint(saddles.DefaultTolerance), Help: "stop when a sweep asks for no larger change in z-bar"},
			{Name: "max-sweeps", Kind: param.Int, Positive: true, Default: fmt.Sprint(saddles.DefaultMaxSweeps), Resume: param.MayGrow, Help: "give a member up after so many sweeps"},
		},
		Columns: "k x t status action hamiltonian berry boundary sweeps residual",
		Prepare: func(v param.Values, arrays bool) (run.Plan, error) {
			job := saddles.Job{
				K: v.Float("k"), X: v.Floats("x"), T: v.Floats("t"), Observable: saddles.Observable(v.Text("observable")),
				Refine: v.Int("refine"), Tolerance: v.Float("tol"), MaxSweeps: v.Int("max-sweeps"), Pictures: arrays,
			}
			return run.Plan{Solve: func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
				results, err := saddles.Solve(ctx, backend, job, env)
				return saddleReport(results), err
			}}, job.Validate()
		},
	}
}

func saddleReport(results []saddles.Result) *report.Report {
	out := report.New(results)
	suffix := func(r saddles.Result) string { return fmt.Sprintf("_x%v_t%v", r.X, r.T) }
	var pictured []saddles.Result
	for _, r := range results {
		out.AddRow(r.K, r.X, r.T, string(r.Status), r.Parts.Sum(), r.Parts.Hamiltonian, r.Parts.Berry, r.Parts.Boundary, r.Sweeps, r.Residual)
		out.Failed = out.Failed || r.Status != saddles.Converged
		if picture, ok := r.Picture(); ok {
			pictured = append(pictured, r)
			t, x := out.AddArray("t"+suffix(r), report.Held(picture.T)), out.AddArray("x"+suffix(r), report.Held(picture.X))
			out.AddArray("z"+suffix(r), report.Held(picture.Z), t, x)
			out.AddArray("zbar"+suffix(r), report.Held(picture.ZBar), t, x)
		}
	}
	if len(pictured) == 0 {
		return out
	}
	// The few that get a plot are spread evenly over the list, its ends included.
	for i := range mostPictured {
		r := pictured[i*(len(pictured)-1)/(mostPictured-1)]
		out.Plots["fields"+suffix(r)] = func() report.Plot { return plots.SaddleFields(r) }
	}
	var points []plots.EntropyPoint
	for _, r := range results {
		if r.Status == saddles.Converged {
			points = append(points, plots.EntropyPoint{X: r.X, T: r.T, S2: r.Parts.Sum()})
		}
	}
	layout := region.Layout{Observable: region.Observable(results[0].Observable)}
	out.Plots["action"] = func() report.Plot { return plots.Entropies(results[0].K, layout, points) }
	return out
}
