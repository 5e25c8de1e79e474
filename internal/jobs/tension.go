package jobs

import (
	"context"
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run"
	"membrane/internal/run/param"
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

// Tension declares the job of that name.
func Tension() run.Job {
	return run.Job{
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
		Params: []param.Param{
			{Name: "v", Kind: param.FloatList, Resume: param.MayGrow,
				Help: "velocities v/v_c (default: " + collocationVelocities + ", or " + shootVelocities + " for shoot)"},
			{Name: "gap", Kind: param.FloatList, Resume: param.MayGrow, InPlaceOf: "v", Help: "values of 1 − v/v_c, in place of {v}"},
			{Name: "method", Kind: param.Choice, Default: string(continuum.Collocation), Help: "how to solve",
				Choices: []string{string(continuum.Collocation), string(continuum.Shoot)}},
		},
		Columns: "v_over_vc status g slope log_excess separation gap g_err slope_err log_excess_err separation_err wall_file",
		Prepare: prepareTension,
	}
}

func prepareTension(v param.Values, _ bool) (run.Plan, error) {
	job := continuum.Job{Method: continuum.Method(v.Text("method"))}
	velocities := v.Floats("v")
	if !v.Has("v") && !v.Has("gap") {
		text := collocationVelocities
		if job.Method == continuum.Shoot {
			text = shootVelocities
		}
		velocities, _ = lists.Floats(text)
	}
	for _, a := range velocities {
		job.Speeds = append(job.Speeds, continuum.AtVelocity(a))
	}
	for _, gap := range v.Floats("gap") {
		job.Speeds = append(job.Speeds, continuum.AtGap(gap))
	}
	return run.Plan{Demand: job.Demand(), Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
		rows, err := continuum.Solve(ctx, job, env)
		return tensionReport(rows), err
	}}, job.Validate()
}

func tensionReport(rows []continuum.Row) *report.Report {
	out := report.New(rows)
	out.Plots["tension"] = func() report.Plot { return plots.UniversalTension(rows) }
	for _, r := range rows {
		wall := ""
		if r.Status == work.Converged {
			name := fmt.Sprintf("wall_v%g", r.A)
			if r.Speed != continuum.AtVelocity(r.A) { // v/v_c has too few digits to tell this gap from others
				name += fmt.Sprintf("_gap%g", r.Gap)
			}
			wall = out.AddSeries(name, func() []float64 { return continuum.Profile(r.Speed) }, "y", "theta", "phi")
		}
		out.AddRow(r.A, string(r.Status), r.G, r.Slope, r.LogExcess, r.Separation, r.Gap,
			table.Round(r.Error.G, 2), table.Round(r.Error.Slope, 2), table.Round(r.Error.LogExcess, 2), table.Round(r.Error.Separation, 2), wall)
		out.Failed = out.Failed || r.Status.Failed()
		if r.Status == work.Converged && r.Gap < 0.9 { // these two are about walls that stand apart
			out.Plots["separation"] = func() report.Plot { return plots.Separation(rows) }
			out.Plots["excess"] = func() report.Plot { return plots.Excess(rows) }
		}
	}
	return out
}
