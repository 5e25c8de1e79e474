package main

import (
	"context"
	"fmt"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/walls"
	"membrane/kernels"
)

func relaxCommand() command.Command {
	return command.Command{
		Name:    "relax",
		Summary: "the line tension g(v/v_c) on the lattice, for a batch of velocities",
		Description: "Finds the bound pair of domain walls for each K and v, by the paper's θ update or by Newton's method, " +
			"and prints g, its slope, the energy E = s v_c g and the walls' separation in units of l = 1/K. " +
			"At |v| ≥ v_c there is no bound state and g = |v|/v_c. A member that fails shows its reason and no figures.",
		Example:   "membrane relax --k 0.02 --v 0:0.9:0.1 --out tension",
		Backend:   true,
		Resumable: true,
		Params: []command.Param{
			{Name: "k", Kind: command.FloatList, Default: "0.02", Help: "interaction strengths K = Δ_I/Δ₀", Resume: command.MayGrow},
			{Name: "v", Kind: command.FloatList, Default: "0:0.9:0.1", Help: "velocities v/v_c, of either sign", Resume: command.MayGrow},
			{Name: "method", Kind: command.Choice, Default: "explicit", Choices: []string{"explicit", "newton"}, Help: "the θ update, or its fixed point directly"},
			{Name: "dt", Kind: command.Float, Help: "time step (default: 96% of the stable limit, about 0.12)"},
			{Name: "tol", Kind: command.Float, Help: fmt.Sprintf("stop when c = K t Σ|dθ/dt| is falling and below this (default: %g)", walls.DefaultTolerance)},
			{Name: "half-width", Kind: command.Float, Help: "half-width of the box, in units of l = 1/K (default: 8 beyond the wall)"},
			{Name: "max-steps", Kind: command.Int, Help: "most steps for a member (default: 20 times the number expected)", Resume: command.MayGrow},
			{Name: "past-critical", Kind: command.Bool, Help: "run members with |v| ≥ v_c too, to show the walls drifting apart"},
			{Name: "duration", Kind: command.Float, Help: fmt.Sprintf("how long they drift, in units of τ = 1/K² (default: %g)", walls.DefaultDuration)},
		},
		Prepare: prepareRelax,
	}
}

func prepareRelax(v command.Values) (command.Run, error) {
	// In a job 0 means automatic, which a typed 0 does not.
	for _, name := range []string{"dt", "tol", "half-width", "duration"} {
		if v.Has(name) && v.Float(name) <= 0 {
			return nil, fmt.Errorf("--%s must be positive, not %g", name, v.Float(name))
		}
	}
	if v.Has("max-steps") && v.Int64("max-steps") <= 0 {
		return nil, fmt.Errorf("--max-steps must be positive, not %d", v.Int64("max-steps"))
	}
	if v.Has("duration") && !v.Bool("past-critical") {
		return nil, fmt.Errorf("--duration sets how long --past-critical runs: add that flag, or leave this one out")
	}
	job := walls.Job{
		K: v.Floats("k"), V: v.Floats("v"), Method: walls.Method(v.Text("method")),
		Dt: v.Float("dt"), Tolerance: v.Float("tol"), HalfWidth: v.Float("half-width"), MaxSteps: v.Int64("max-steps"),
		PastCritical: v.Bool("past-critical"), Duration: v.Float("duration"), Profiles: v.Out() != "",
	}
	return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
		results, err := walls.Solve(ctx, backend, job, env)
		return relaxReport(results), err
	}, job.Validate()
}

func relaxReport(results []walls.Result) command.Report {
	report := command.Report{Arrays: map[string]command.Array{}, Plots: map[string]func() (command.Plot, error){}}
	draw := func(name string, figure func([]walls.Result) plots.Figure) {
		report.Plots[name] = func() (command.Plot, error) { return figure(results), nil }
	}
	var rows [][]any
	for _, r := range results {
		rows = append(rows, []any{r.K, r.V, string(r.Status), r.G, r.Slope, r.Energy, r.Separation, r.Sites, r.Steps, r.Dt})
		suffix := fmt.Sprintf("_k%g_v%g", r.K, r.V)
		if r.HasProfile() {
			report.Arrays["theta"+suffix] = command.Array{Values: r.Theta()}
			report.Arrays["phi"+suffix] = command.Array{Values: r.Phi()}
		}
		if len(r.History) > 0 {
			report.Arrays["c"+suffix] = command.Array{Values: r.History, Columns: 2}
		}
		if r.Status.Failed() {
			report.Failed = true
			continue
		}
		draw("tension", plots.LatticeTension)
		if r.HasProfile() {
			draw("profiles", plots.WallProfiles)
		}
		if len(r.History) > 0 {
			draw("convergence", plots.Convergence)
		}
	}
	report.Table = table.Of([]string{"k", "v_over_vc", "status", "g", "slope", "energy", "separation", "sites", "steps", "dt"}, rows)
	return report
}
