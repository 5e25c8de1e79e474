package jobs

import (
	"context"
	"iter"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/kernels"
)

// Predict declares the job of that name.
func Predict() run.Job {
	return run.Job{
		Name:    "predict",
		Summary: "the membrane's entanglement and OTOC action over X and T",
		Description: `regime says whether a point is inside or outside the light cone |X| = v_c T. s2 is the entanglement
of the evolution operator with cuts X apart, and s2_state that of half the chain after a quench.
Terms that do not grow with X or T are left out; saddle includes them.

exp(−otoc_action) is the contribution of the membrane's saddle point to the OTOC. At small Δ_I/Δ₀
the whole OTOC is far larger inside the light cone; strings samples it.`,
		Example: "membrane predict --delta0 2 --delta-i 0.05 --x -3000:3000:100 --t 400,800 --out membrane-law",
		Params: append(couplingParams(),
			param.Param{Name: "x", Kind: param.FloatList, Default: "0:5000:500", Help: "distances, in sites"},
			param.Param{Name: "t", Kind: param.FloatList, Default: "2500,5000,10000", Help: "times, in the units of the couplings"},
		),
		Columns: "x t regime s2 otoc_action s2_state k",
		Prepare: preparePredict,
	}
}

// Prediction is one row.
type Prediction struct {
	K, X, T float64
	continuum.Prediction
}

func preparePredict(v param.Values, _ bool) (run.Plan, error) {
	chains, xs, ts := chainsOf(v), v.Floats("x"), v.Floats("t")
	gridOf := func(c couplings) continuum.Grid { return continuum.Grid{Couplings: c.Couplings, X: xs, T: ts} }
	for _, c := range chains {
		if err := gridOf(c).Validate(); err != nil {
			return run.Plan{}, err
		}
	}
	return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (_ *report.Report, err error) {
		predictors := make([]*continuum.Predictor, len(chains))
		for i, c := range chains {
			if predictors[i], err = continuum.NewPredictor(ctx, gridOf(c), env); err != nil {
				return nil, err
			}
		}
		return predictReport(chains, predictors), nil
	}}, nil
}

// predictReport holds no rows, since there may be millions.
func predictReport(chains []couplings, predictors []*continuum.Predictor) *report.Report {
	var points iter.Seq[Prediction] = func(yield func(Prediction) bool) {
		for i, p := range predictors {
			for _, x := range p.X {
				for _, t := range p.T {
					if !yield(Prediction{chains[i].k, x, t, p.At(x, t)}) {
						return
					}
				}
			}
		}
	}
	out := report.New(points)
	out.Rows = func(yield func([]any) bool) {
		for p := range points {
			regime := "outside"
			if p.Inside {
				regime = "inside"
			}
			if !yield([]any{p.X, p.T, regime, p.Operator, p.OTOCAction, p.State, p.K}) {
				return
			}
		}
	}
	for i, p := range predictors[:min(len(predictors), mostPictured)] {
		out.Plots["predictions"+suffixOfK(chains[i].k, len(chains))] = func() report.Plot { return plots.Predictions(p) }
	}
	return out
}
