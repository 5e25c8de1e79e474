package jobs

import (
	"context"

	"membrane/internal/report"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

func couplingParams() []param.Param {
	return []param.Param{
		{Name: "delta0", Kind: param.Float, Default: "1", Help: "Δ₀, the strength of the quadratic noise"},
		{Name: "delta-i", Kind: param.Float, Default: "0.02", Help: "Δ_I, the strength of the quartic noise"},
		{Name: "k", Kind: param.FloatList, Positive: true, InPlaceOf: "delta-i", Help: "interaction strengths K = Δ_I/Δ₀, in place of {delta-i}"},
	}
}

// couplings is a pair of couplings, with their ratio as it was typed.
type couplings struct {
	continuum.Couplings
	k float64
}

func chainsOf(v param.Values) (chains []couplings) {
	delta0 := v.Float("delta0")
	for _, k := range v.Floats("k") {
		chains = append(chains, couplings{continuum.Couplings{Delta0: delta0, DeltaI: k * delta0}, k})
	}
	if c := (continuum.Couplings{Delta0: delta0, DeltaI: v.Float("delta-i")}); chains == nil {
		return []couplings{{c, c.K()}}
	}
	return chains
}

// Scales are the constants of one chain.
type Scales struct {
	couplings
	Curvature float64
}

// Constants declares the job of that name.
func Constants() run.Job {
	return run.Job{
		Name:    "constants",
		Summary: "the membrane's speeds, scales and universal numbers",
		Description: "Lengths are in sites, and times in the units of the couplings. All hold in the limit Δ_I/Δ₀ → 0.\n" +
			"With {out} it saves β(x), the walls' response to a small velocity, from which the curvature comes.",
		Example: "membrane constants --delta0 2 --delta-i 0.05",
		Params:  couplingParams(),
		Columns: "name value meaning k beta_file x_file",
		Prepare: prepareConstants,
	}
}

func prepareConstants(v param.Values, _ bool) (run.Plan, error) {
	chains := chainsOf(v)
	for _, c := range chains {
		if err := c.Validate(); err != nil {
			return run.Plan{}, err
		}
	}
	demand := work.Demand{Rows: 9 * float64(len(chains)), Smaller: "ask for fewer values of K"}
	return run.Plan{Demand: demand, Solve: func(_ context.Context, _ kernels.Backend, env work.Env) (*report.Report, error) {
		response, err := continuum.LinearResponse()
		if err != nil {
			return nil, err
		}
		var scales []Scales
		for _, c := range chains {
			c.Warn(env)
			scales = append(scales, Scales{c, response.Curvature})
		}
		return constantsReport(scales, response), nil
	}}, nil
}

func constantsReport(scales []Scales, response continuum.Response) *report.Report {
	out := report.New(scales)
	x := out.AddArray("x", report.Held(response.X))
	beta := out.AddArray("beta", report.Held(response.Beta), x)
	for _, c := range scales {
		row := func(name string, value float64, meaning string) { out.AddRow(name, value, meaning, c.k, "", "") }
		row("v_c", c.CriticalSpeed(), "critical speed: the light cone")
		row("v_e", c.EntanglementSpeed(), "entanglement velocity: v_c g0")
		row("length", c.Length(), "l: the width of the wall")
		row("time", c.Time(), "tau: the time that the wall takes to form")
		row("g0", continuum.StaticTension, "the line tension g at rest")
		out.AddRow("curvature", c.Curvature, "c in g = g0 + c (v/v_c)^2 + ...", c.k, beta, x)
		row("k", c.k, "delta_i / delta0")
		row("entropy_density", units.Entropy, "s: the equilibrium entropy of a site")
		row("entropy_rate", c.EntropyRate(), "E(0) = s v_e: the growth of S2 after a quench")
	}
	return out
}
