package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/fronts"
	"membrane/kernels"
)

// Front declares the job of that name.
func Front() run.Job {
	return run.Job{
		Name:    "front",
		Summary: "the travelling wave: its shape, its speed and its logarithmic lag",
		Description: `Follows dz/dt = 4 z'' - 16 K^2 z (1 - z^2), and fits the front's position with
x(t) = v t + b ln t + c0 + c1/sqrt(t) + c2/t over the last three quarters of the run.
v_over_vc is that v over v_c = 16 sqrt(2) K; it should equal scheme_v_over_vc, the exact
speed of the difference scheme. log_coefficient is b times the tail's decay_rate, and tends to -3/2.`,
		Example: "membrane front --k 0.02,0.05 --init otoc --out otoc-front",
		Backend: true, Resumable: true,
		Params: []param.Param{
			{Name: "k", Kind: param.FloatList, Default: "0.02", Resume: param.MayGrow, Help: "interaction strengths K"},
			{Name: "t", Kind: param.FloatList, Resume: param.MayGrow, Help: "times to run to, in lattice units, each rounded up to a whole step; a fit needs 5/K^2, or 10/K^2 with otoc (default: 20/K^2 for each K)"},
			{Name: "init", Kind: param.Choice, Default: "step", Choices: []string{string(fronts.Step), string(fronts.OTOC)}, Help: "a step in z, or the OTOC's two flipped sites"},
			{Name: "dt", Kind: param.Float, Positive: true, Help: "time step (default: 0.1, or less where K needs it)"},
		},
		Columns: "k t status v_over_vc scheme_v_over_vc log_coefficient decay_rate dt position_file profiles_file",
		Prepare: func(v param.Values, _ bool) (run.Plan, error) {
			job := fronts.Job{K: v.Floats("k"), T: v.Floats("t"), Dt: v.Float("dt"), Start: fronts.Start(v.Text("init"))}
			return planOf(job, func(ctx context.Context, backend kernels.Backend, env work.Env) (*report.Report, error) {
				waves, err := fronts.Solve(ctx, backend, job, env)
				return frontReport(waves), err
			})
		},
	}
}

func frontReport(waves []fronts.Wave) *report.Report {
	out := report.New(waves)
	for i, w := range waves {
		suffix := fmt.Sprintf("_k%v_t%v", w.K, w.Asked)
		out.AddRow(w.K, w.T, string(w.Status), w.Speed, w.SchemeSpeed, w.LogCoefficient, w.Decay, w.Dt,
			out.AddSeries("position"+suffix, func() []float64 { return frontPositions(w) }, "t", "x"),
			out.AddSeries("profiles"+suffix, func() []float64 { return frontProfiles(w) }, "t", "x", "z", "rho"))
		out.Failed = out.Failed || w.Status != work.Converged
		if i < mostPictured {
			out.Plots["birth"+suffix] = func() report.Plot { return plots.FrontBirth(w) }
		}
		out.Plots["shape"] = func() report.Plot { return plots.FrontShapes(waves) }
		out.Plots["lag"] = func() report.Plot { return plots.FrontLags(waves) }
	}
	return out
}

func frontPositions(w fronts.Wave) (rows []float64) {
	for i, t := range w.Times {
		rows = append(rows, t, w.Positions[i])
	}
	return rows
}

func frontProfiles(w fronts.Wave) (rows []float64) {
	for _, profile := range w.Profiles {
		add := func(x, rho float64) { rows = append(rows, profile.Time, x, 1-2*rho, rho) }
		for i := len(profile.X) - 1; i >= 0 && w.Start == fronts.OTOC; i-- {
			add(-profile.X[i], profile.Rho[i])
		}
		for i, x := range profile.X {
			add(x, profile.Rho[i])
		}
	}
	return rows
}
