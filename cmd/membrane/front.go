package main

import (
	"context"
	"fmt"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/fronts"
	"membrane/kernels"
)

// mostPictured is how many members of a list get a plot of their own.
const mostPictured = 12

func frontCommand() command.Command {
	return command.Command{
		Name:    "front",
		Summary: "the travelling wave: its shape, its speed and its logarithmic lag",
		Description: `Follows dz/dt = 4 z'' - 16 K^2 z (1 - z^2), and fits the front's position with
x(t) = v t + b ln t + c0 + c1/sqrt(t) + c2/t over the last three quarters of the run.
v_over_vc is that v over v_c = 16 sqrt(2) K; it should equal scheme_v_over_vc, the exact
speed of the difference scheme. log_coefficient is b times the tail's decay_rate, and tends to -3/2.`,
		Example: "membrane front --k 0.02,0.05 --init otoc --out otoc-front",
		Backend: true, Resumable: true,
		Params: []command.Param{
			{Name: "k", Kind: command.FloatList, Default: "0.02", Resume: command.MayGrow, Help: "interaction strengths K"},
			{Name: "t", Kind: command.FloatList, Resume: command.MayGrow, Help: "times to run to, in lattice units; a fit needs 5/K^2, or 10/K^2 with otoc (default: 20/K^2 for each K)"},
			{Name: "init", Kind: command.Choice, Default: "step", Choices: []string{string(fronts.Step), string(fronts.OTOC)}, Help: "a step in z, or the OTOC's two flipped sites"},
			{Name: "dt", Kind: command.Float, Help: "time step (default: 0.1, or less where K needs it)"},
		},
		Prepare: func(v command.Values) (command.Run, error) {
			job := fronts.Job{K: v.Floats("k"), T: v.Floats("t"), Dt: v.Float("dt"), Start: fronts.Start(v.Text("init"))}
			if v.Has("dt") && job.Dt == 0 {
				return nil, work.BadInput("dt = 0 must be positive")
			}
			return func(ctx context.Context, backend kernels.Backend, env work.Env) (command.Report, error) {
				waves, err := fronts.Solve(ctx, backend, job, env)
				return frontReport(waves), err
			}, job.Validate()
		},
	}
}

func frontReport(waves []fronts.Wave) command.Report {
	report := command.Report{Arrays: map[string]command.Array{}, Plots: map[string]func() (command.Plot, error){}}
	var rows [][]any
	for i, w := range waves {
		rows = append(rows, []any{w.K, w.T, string(w.Status), w.Speed, w.SchemeSpeed, w.LogCoefficient, w.Decay, w.Dt})
		report.Failed = report.Failed || w.Status.Failed()

		name := fmt.Sprintf("_k%v_t%v", w.K, w.T)
		report.Arrays["position"+name], report.Arrays["profiles"+name] = frontArrays(w)
		if i < mostPictured {
			report.Plots["birth"+name] = func() (command.Plot, error) { return plots.FrontBirth(w), nil }
		}
	}
	if len(waves) > 0 {
		report.Plots["shape"] = func() (command.Plot, error) { return plots.FrontShapes(waves), nil }
		report.Plots["lag"] = func() (command.Plot, error) { return plots.FrontLags(waves), nil }
	}
	report.Table = table.Of([]string{"k", "t", "status", "v_over_vc", "scheme_v_over_vc", "log_coefficient", "decay_rate", "dt"}, rows)
	return report
}

// frontArrays has rows of (t, x) and of (t, x, z, ρ).
func frontArrays(w fronts.Wave) (position, profiles command.Array) {
	position.Columns, profiles.Columns = 2, 4
	for i, t := range w.Times {
		position.Values = append(position.Values, t, w.Positions[i])
	}
	for _, profile := range w.Profiles {
		add := func(x, rho float64) { profiles.Values = append(profiles.Values, profile.Time, x, 1-2*rho, rho) }
		for i := len(profile.X) - 1; i >= 0 && w.Start == fronts.OTOC; i-- {
			add(-profile.X[i], profile.Rho[i])
		}
		for i, x := range profile.X {
			add(x, profile.Rho[i])
		}
	}
	return position, profiles
}
