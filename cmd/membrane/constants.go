package main

import (
	"context"

	"membrane/internal/cli"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

func couplingParams() []command.Param {
	return []command.Param{
		{Name: "delta0", Kind: command.Float, Default: "1", Help: "Δ₀, the strength of the quadratic noise"},
		{Name: "delta-i", Kind: command.Float, Default: "0.02", Help: "Δ_I, the strength of the quartic noise"},
	}
}

func couplingsOf(v command.Values) continuum.Couplings {
	return continuum.Couplings{Delta0: v.Float("delta0"), DeltaI: v.Float("delta-i")}
}

func constantsCommand() command.Command {
	return command.Command{
		Name:        "constants",
		Summary:     "the membrane's speeds, scales and universal numbers",
		Description: "Lengths are in sites, and times in the units of the couplings. All hold in the limit Δ_I/Δ₀ → 0.",
		Example:     "membrane constants --delta0 2 --delta-i 0.05",
		Params:      couplingParams(),
		Prepare: func(v command.Values) (command.Run, error) {
			c := couplingsOf(v)
			return func(_ context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
				c.Warn(env)
				curvature, err := continuum.Curvature()
				if err != nil {
					return command.Report{}, err
				}
				return command.Report{Table: table.Of([]string{"name", "value", "meaning"}, [][]any{
					{"v_c", c.CriticalSpeed(), "critical speed: the light cone"},
					{"v_e", c.EntanglementSpeed(), "entanglement velocity: v_c g0"},
					{"length", c.Length(), "l: the width of the wall"},
					{"time", c.Time(), "tau: the time that the wall takes to form"},
					{"g0", continuum.StaticTension, "the line tension g at rest"},
					{"curvature", curvature, "c in g = g0 + c (v/v_c)^2 + ..."},
					{"k", c.K(), "delta_i / delta0"},
					{"entropy_density", units.Entropy, "s: the equilibrium entropy of a site"},
					{"entropy_rate", c.EntropyRate(), "E(0) = s v_e: the growth of S2 after a quench"},
				})}, nil
			}, c.Validate()
		},
	}
}
