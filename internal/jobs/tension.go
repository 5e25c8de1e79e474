package jobs

import (
	"fmt"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/population"
	"membrane/internal/support/lists"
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
		Summary: "the line tension g(v/v_c): universal in the limit K → 0, or of the chain at any K",
		Description: fmt.Sprintf(`At K = 0, solves the continuum equations for the bound state of the two walls. slope is dg/d(v/v_c),
log_excess is ln(g − |v|/v_c), and separation is in units of l. Each has an estimate of its error.

Collocation holds down to a gap 1 − |v|/v_c of %g. Shooting is the paper's method and a check on
collocation; it holds from |v|/v_c = %g to a gap of %g. A smaller gap has the status %s.
At |v| ≥ v_c the walls are unbound, and g = |v|/v_c.

At K > 0, gives the chain's own g from the large deviations of a string's front. It is unbound from the
chain's v_B on, which is well below v_c. master extrapolates the master equation seen from the front,
and is the default from K = %g up. population samples guided populations, and takes any K from %g.`,
			continuum.Collocation.MinGap(), continuum.MinShootSpeed, continuum.Shoot.MinGap(), work.PastLimit, leastMasterK, population.LeastK),
		Example:   "membrane tension --gap 1e-2,1e-4,1e-8 --out near-critical",
		Backend:   true,
		Resumable: true,
		Params: []param.Param{
			{Name: "v", Kind: param.FloatList, Resume: param.MayGrow,
				Help: "velocities v/v_c (default: " + collocationVelocities + ", or " + shootVelocities + " for shoot)"},
			{Name: "gap", Kind: param.FloatList, Resume: param.MayGrow, InPlaceOf: "v", Help: "values of 1 − v/v_c, in place of {v}"},
			{Name: "method", Kind: param.Choice, Choices: tensionMethods(), Usual: string(continuum.Collocation),
				Help: "collocation or shoot for K = 0, master or population for K > 0 (default: K decides)"},
			{Name: "k", Kind: param.FloatList, Default: "0", Resume: param.MayGrow, Help: "interaction strengths K = Δ_I/Δ₀; 0 is the limit"},
			{Name: "error", Kind: param.Float, Positive: true, Resume: param.Free,
				Help: fmt.Sprintf("for K > 0, the error of g to reach (default: %g for population; for master %g, or what some seconds give)", population.DefaultError, chain.DefaultError)},
			{Name: "sampler", Kind: param.Choice, Default: "exact", Choices: []string{"exact", "brickwork"},
				Help: "of the populations: exact samples the continuous-time law; brickwork is approximate, with steps of 0.25"},
			seedParam(),
		},
		Columns: "v_over_vc status g slope log_excess separation gap g_err slope_err log_excess_err separation_err wall_file " +
			"k method v_b_over_vc v_b_over_vc_err sampler",
		Prepare: prepareTension,
	}
}

func prepareTension(v param.Values, _ bool) (run.Plan, error) {
	velocities := v.Floats("v")
	if !v.Has("v") && !v.Has("gap") {
		text := collocationVelocities
		if v.Text("method") == string(continuum.Shoot) {
			text = shootVelocities
		}
		velocities, _ = lists.Floats(text)
	}
	var speeds []continuum.Speed
	for _, a := range velocities {
		speeds = append(speeds, continuum.AtVelocity(a))
	}
	for _, gap := range v.Floats("gap") {
		speeds = append(speeds, continuum.AtGap(gap))
	}
	parts, err := tensionParts(v, speeds)
	if err != nil {
		return run.Plan{}, err
	}
	return tensionPlan(v.Floats("k"), parts), nil
}

func tensionReport(rows []TensionRow) *report.Report {
	out := report.New(rows)
	var limit []continuum.Row
	var points []chain.Point
	for _, r := range rows {
		wall := ""
		if r.K > 0 {
			points = append(points, r.point())
		} else if limit = append(limit, r.Row); r.Status == work.Converged {
			wall = addWall(out, r.Speed)
			if r.Gap < 0.9 { // these two are about walls that stand apart
				out.Plots["separation"] = func() report.Plot { return plots.Separation(limit) }
				out.Plots["excess_over_size"] = func() report.Plot { return plots.ExcessOverSize(limit) }
				out.Plots["excess"] = func() report.Plot { return plots.Excess(limit) }
			}
		}
		out.AddRow(r.A, string(r.Status), r.G, r.Slope, r.LogExcess, r.Separation, r.Gap,
			table.Round(r.Error.G, 2), table.Round(r.Error.Slope, 2), table.Round(r.Error.LogExcess, 2), table.Round(r.Error.Separation, 2), wall,
			r.K, r.Method, r.Butterfly.Value, table.Round(r.Butterfly.Err, 2), r.Sampler)
		out.Failed = out.Failed || r.Status.Failed()
		if r.K > 0 && r.A == 0 && r.Status == work.Converged && r.K != points[0].K {
			out.Plots["corrections"] = func() report.Plot { return plots.ChainCorrections(points) }
		}
	}
	out.Plots["tension"] = func() report.Plot { return plots.UniversalTension(limit) }
	if len(points) > 0 {
		out.Plots["tension"] = func() report.Plot { return plots.ChainTension(points) }
	}
	return out
}

// addWall adds the bound state's array, and returns its file.
func addWall(out *report.Report, s continuum.Speed) string {
	name := fmt.Sprintf("wall_v%g", s.A)
	if s != continuum.AtVelocity(s.A) { // v/v_c has too few digits to tell this gap from others
		name += fmt.Sprintf("_gap%g", s.Gap)
	}
	return out.AddSeries(name, func() []float64 { return continuum.Profile(s) }, "y", "theta", "phi")
}
