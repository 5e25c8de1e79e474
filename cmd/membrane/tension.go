package main

import (
	"context"
	"fmt"
	"strconv"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/support/lists"
	"membrane/kernels"
)

// The velocities of each method when none are given.
const (
	collocationVelocities = "0:1:0.05"
	shootVelocities       = "0.9,0.95,0.99,0.999,0.9999"
)

func tensionCommand() command.Command {
	return command.Command{
		Name:    "tension",
		Summary: "the universal line tension g(v/v_c) in the limit K → 0",
		Description: fmt.Sprintf(`Solves the continuum equations for the bound state of the two walls. slope is dg/d(v/v_c),
log_excess is ln(g − |v|/v_c), and separation is in units of l. Each has an estimate of its error.

Collocation holds down to a gap 1 − |v|/v_c of %g. Shooting is the paper's method and a check on
collocation; it holds from |v|/v_c = %g to a gap of %g. A smaller gap has the status %s.
At |v| ≥ v_c the walls are unbound, and g = |v|/v_c.`,
			continuum.Collocation.MinGap(), continuum.MinShootSpeed, continuum.Shoot.MinGap(), work.PastLimit),
		Example:   "membrane tension --gap 1e-2,1e-4,1e-8 --out near-critical",
		Resumable: true,
		Params: []command.Param{
			{Name: "v", Kind: command.FloatList, Resume: command.MayGrow,
				Help: "velocities v/v_c (default: " + collocationVelocities + ", or " + shootVelocities + " for shoot)"},
			{Name: "gap", Kind: command.FloatList, Resume: command.MayGrow, Help: "values of 1 − v/v_c, in place of --v"},
			{Name: "method", Kind: command.Choice, Default: string(continuum.Collocation), Help: "how to solve",
				Choices: []string{string(continuum.Collocation), string(continuum.Shoot)}},
		},
		Prepare: prepareTension,
	}
}

func prepareTension(v command.Values) (command.Run, error) {
	job := continuum.Job{Method: continuum.Method(v.Text("method"))}
	numbers, speedAt := v.Floats("v"), continuum.AtVelocity
	var err error
	switch {
	case v.Has("v") && v.Has("gap"):
		err = work.BadInput("--v and --gap both give the velocities: use one of them")
	case v.Has("gap"):
		numbers, speedAt = v.Floats("gap"), continuum.AtGap
	case v.Has("v"):
	case job.Method == continuum.Shoot:
		numbers, err = lists.Floats(shootVelocities)
	default:
		numbers, err = lists.Floats(collocationVelocities)
	}
	if err != nil {
		return nil, err
	}
	for _, x := range numbers {
		job.Speeds = append(job.Speeds, speedAt(x))
	}
	return func(ctx context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
		rows, err := continuum.Solve(ctx, job, env)
		return tensionReport(rows), err
	}, job.Validate()
}

func tensionReport(rows []continuum.Row) command.Report {
	report := command.Report{Plots: map[string]func() (command.Plot, error){
		"tension": func() (command.Plot, error) { return plots.UniversalTension(rows), nil },
	}}
	var cells [][]any
	for _, r := range rows {
		cells = append(cells, []any{
			r.A, string(r.Status), r.G, r.Slope, r.LogExcess, r.Separation, r.Gap,
			roughly(r.Error.G), roughly(r.Error.Slope), roughly(r.Error.LogExcess), roughly(r.Error.Separation),
		})
		report.Failed = report.Failed || r.Status.Failed()
		if r.Status == work.Converged && r.Gap < 0.9 { // these two are about walls that stand apart
			report.Plots["separation"] = func() (command.Plot, error) { return plots.Separation(rows), nil }
			report.Plots["excess"] = func() (command.Plot, error) { return plots.Excess(rows), nil }
		}
	}
	report.Table = table.Of([]string{
		"v_over_vc", "status", "g", "slope", "log_excess", "separation", "gap",
		"g_err", "slope_err", "log_excess_err", "separation_err",
	}, cells)
	return report
}

// roughly keeps the two digits of an error estimate that mean anything.
func roughly(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	return rounded
}
