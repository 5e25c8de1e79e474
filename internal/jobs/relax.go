package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/walls"
	"membrane/kernels"
)

// Relax declares the job of that name.
func Relax() run.Job {
	return run.Job{
		Name:    "relax",
		Summary: "the line tension g(v/v_c) on the lattice, for a batch of velocities",
		Description: "Finds the bound pair of domain walls for each K and v, by the paper's θ update or by Newton's method, " +
			"and prints g, its slope, the energy E = s v_c g and the walls' separation in units of l = 1/K. " +
			"At |v| ≥ v_c there is no bound state and g = |v|/v_c. A wall that fails shows its reason and no figures.\n\n" +
			"Here K is only the grid spacing of the continuum equations, in units of l, so g depends on it through grid error alone. " +
			"For the line tension of the real chain at a finite K, use {tension()} with {k}.",
		Example:   "membrane relax --k 0.02 --v 0:0.9:0.1 --out tension",
		Backend:   true,
		Resumable: true,
		Params: []param.Param{
			{Name: "k", Kind: param.FloatList, Default: "0.02", Help: "grid spacings K = Δ_I/Δ₀, in units of l", Resume: param.MayGrow},
			{Name: "v", Kind: param.FloatList, Default: "0:0.9:0.1", Help: "velocities v/v_c, of either sign", Resume: param.MayGrow},
			{Name: "method", Kind: param.Choice, Default: "explicit", Choices: []string{"explicit", "newton"}, Help: "the θ update, or its fixed point directly"},
			{Name: "dt", Kind: param.Float, Positive: true, Help: "time step (default: 96% of the stable limit, about 0.12)"},
			{Name: "tol", Kind: param.Float, Positive: true, Help: fmt.Sprintf("stop when c = K t Σ|dθ/dt| is falling and below this (default: %g)", walls.DefaultTolerance)},
			{Name: "half-width", Kind: param.Float, Positive: true, Help: "half-width of the box, in units of l = 1/K (default: 8 beyond the wall)"},
			{Name: "max-steps", Kind: param.Int, Positive: true, Help: "most steps for a wall (default: 20 times the number expected)", Resume: param.MayGrow},
			{Name: "past-critical", Kind: param.Bool, Help: "run the walls with |v| ≥ v_c too, to show the walls drifting apart"},
			{Name: "duration", Kind: param.Float, Positive: true, Help: fmt.Sprintf("how long they drift, in units of τ = 1/K² (default: %g)", walls.DefaultDuration)},
		},
		Columns: "k v_over_vc status g slope energy separation sites steps dt y_file theta_file phi_file c_file",
		Prepare: prepareRelax,
	}
}

func prepareRelax(v param.Values, arrays bool) (run.Plan, error) {
	if v.Has("duration") && !v.Bool("past-critical") {
		return run.Plan{}, work.BadInput("{duration} sets how long {past-critical} runs: add that, or leave this out")
	}
	job := walls.Job{
		K: v.Floats("k"), V: v.Floats("v"), Method: walls.Method(v.Text("method")),
		Dt: v.Float("dt"), Tolerance: v.Float("tol"), HalfWidth: v.Float("half-width"), MaxSteps: v.Int64("max-steps"),
		PastCritical: v.Bool("past-critical"), Duration: v.Float("duration"), Profiles: arrays,
	}
	return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
		results, err := walls.Solve(ctx, backend, job, env)
		return relaxReport(results), err
	})
}

func relaxReport(results []walls.Result) *report.Report {
	out := report.New(results)
	for i := range results {
		r := &results[i]
		var y, theta, phi, c string
		suffix := fmt.Sprintf("_k%g_v%g", r.K, r.V)
		if r.HasProfile() {
			y = out.AddArray("y"+suffix, r.Y)
			theta, phi = out.AddArray("theta"+suffix, r.Theta, y), out.AddArray("phi"+suffix, r.Phi, y)
		}
		if r.HasHistory() {
			c = out.AddSeries("c"+suffix, report.Held(r.History), "t", "c")
		}
		out.AddRow(r.K, r.V, string(r.Status), r.G, r.Slope, r.Energy, r.Separation, r.Sites, r.Steps, r.Dt, y, theta, phi, c)
		if r.Status.Failed() {
			out.Failed = true
			continue
		}
		out.Plots["tension"] = func() report.Plot { return plots.LatticeTension(results) }
		if r.HasProfile() {
			out.Plots["profiles"] = func() report.Plot { return plots.WallProfiles(results) }
		}
		if r.HasHistory() {
			out.Plots["convergence"] = func() report.Plot { return plots.Convergence(results) }
		}
	}
	return out
}
