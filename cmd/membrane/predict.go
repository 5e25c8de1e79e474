package main

import (
	"context"

	"membrane/internal/cli"
	"membrane/internal/report/plots"
	"membrane/internal/report/table"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/kernels"
)

func predictCommand() command.Command {
	return command.Command{
		Name:    "predict",
		Summary: "the membrane's entanglement and OTOC action over X and T",
		Description: `regime says whether a point is inside or outside the light cone |X| = v_c T. s2 is the entanglement
of the evolution operator with cuts X apart, and s2_state that of half the chain after a quench.
Terms that do not grow with X or T are left out; saddle includes them.

exp(−otoc_action) is the contribution of the membrane's saddle point to the OTOC. At small Δ_I/Δ₀
the whole OTOC is far larger inside the light cone; strings samples it.`,
		Example: "membrane predict --delta0 2 --delta-i 0.05 --x -3000:3000:100 --t 400,800 --out cone",
		Params: append(couplingParams(),
			command.Param{Name: "x", Kind: command.FloatList, Default: "0:5000:500", Help: "distances, in sites"},
			command.Param{Name: "t", Kind: command.FloatList, Default: "2500,5000,10000", Help: "times, in the units of the couplings"},
		),
		Prepare: func(v command.Values) (command.Run, error) {
			grid := continuum.Grid{Couplings: couplingsOf(v), X: v.Floats("x"), T: v.Floats("t")}
			return func(ctx context.Context, _ kernels.Backend, env work.Env) (command.Report, error) {
				predictor, err := continuum.NewPredictor(ctx, grid, env)
				if err != nil {
					return command.Report{}, err
				}
				return command.Report{Table: predictionTable(predictor), Plots: map[string]func() (command.Plot, error){
					"predictions": func() (command.Plot, error) { return plots.Predictions(predictor), nil },
				}}, nil
			}, grid.Validate()
		},
	}
}

func predictionTable(p *continuum.Predictor) table.Table {
	return table.Table{
		Columns: []string{"x", "t", "regime", "s2", "otoc_action", "s2_state"},
		Rows: func(yield func([]any) bool) {
			for _, x := range p.X {
				for _, t := range p.T {
					point, regime := p.At(x, t), "outside"
					if point.Inside {
						regime = "inside"
					}
					if !yield([]any{x, t, regime, point.Operator, point.OTOCAction, point.State}) {
						return
					}
				}
			}
		},
	}
}
