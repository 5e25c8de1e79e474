package jobs

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"membrane/internal/report"
	"membrane/internal/report/plots"
	"membrane/internal/run"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/region"
	"membrane/kernels"
)

// Predict declares the job of that name.
func Predict() run.Job {
	return run.Job{
		Name:    "predict",
		Summary: "the membrane's entanglement and OTOC action over X and T",
		Description: `regime says whether a point is inside or outside the light cone |X| = v_c T. s2 is the entanglement
of the evolution operator with cuts X apart, and s2_state that of the sites below X after a quench.
On a finite chain, or for an interval, each is the minimal cut that saddle and saddle_state name. Terms
that do not grow with X or T are left out; the job saddle includes them.

exp(−otoc_action) is the contribution of the membrane's saddle point to the OTOC. At small Δ_I/Δ₀
the whole OTOC is far larger inside the light cone; strings samples it.`,
		Example: "membrane predict --delta0 2 --delta-i 0.05 --x -3000:3000:100 --t 400,800 --out membrane-law",
		Params: slices.Concat(couplingParams(), []param.Param{
			{Name: "x", Kind: param.FloatList, Default: "0:5000:500", Help: "distances by which the operator's cuts move, and places of a state's cut, in sites"},
			{Name: "t", Kind: param.FloatList, Default: "2500,5000,10000", Help: "times, in the units of the couplings"},
			observableParam("", "whose entanglement s2 is; its region must then fit the chain (default: the operator's, and empty where only the state's region fits)"),
		}, regionParams()),
		Columns: "x t regime s2 otoc_action s2_state k width saddle saddle_state",
		Prepare: preparePredict,
	}
}

// Prediction is one row.
type Prediction struct {
	K, X, T      float64
	Width        int
	Inside       bool
	OTOCAction   float64
	Asked, State continuum.Cut
}

// predictedRegions are those of the columns s2 and s2_state.
type predictedRegions struct{ asked, state region.Layout }

// check lets an X pass that suits either, unless the observable was named.
func (r predictedRegions) check(xs []float64) (mixed bool, _ error) {
	if r.asked.Observable != "" || r.asked.Sites == 0 {
		return false, r.asked.Check(xs)
	}
	if err := r.asked.Validate(); err != nil {
		return false, err
	}
	if r.asked.Cut != nil {
		if err := r.asked.Check([]float64{0}); err != nil {
			return false, err
		}
	}
	width := slices.Max(r.asked.AllWidths())
	for i, x := range xs {
		operator, state := r.asked.At(x, width).Fits(), r.state.At(x, width).Fits()
		if !operator && !state {
			return false, cmp.Or(r.state.Check(xs[i:i+1]), r.asked.Check(xs[i:i+1]))
		}
		mixed = mixed || operator != state
	}
	return mixed, nil
}

func preparePredict(v param.Values, _ bool) (run.Plan, error) {
	chains, xs, ts := chainsOf(v), v.Floats("x"), v.Floats("t")
	gridOf := func(c couplings) continuum.Grid { return continuum.Grid{Couplings: c.Couplings, X: xs, T: ts} }
	for _, c := range chains {
		if err := gridOf(c).Validate(); err != nil {
			return run.Plan{}, err
		}
	}
	regions := predictedRegions{asked: layoutOf(v)}
	regions.state = region.Layout{Observable: region.State, Sites: regions.asked.Sites, Widths: regions.asked.Widths}
	if rows := float64(len(chains)*len(regions.asked.AllWidths())) * float64(len(xs)*len(ts)); rows > continuum.MaxGrid {
		return run.Plan{}, work.BadInput("the lists of {k}, {width}, {x} and {t} make %.0f rows, and the limit is %d", rows, continuum.MaxGrid)
	}
	mixed, err := regions.check(xs)
	return run.Plan{Solve: func(ctx context.Context, _ kernels.Backend, env work.Env) (_ *report.Report, err error) {
		if mixed {
			env.Notef("X moves the operator's cut, but is the place of the state's: s2 or s2_state is empty where its region leaves the chain")
		}
		predictors := make([]*continuum.Predictor, len(chains))
		for i, c := range chains {
			if predictors[i], err = continuum.NewPredictor(ctx, gridOf(c), env); err != nil {
				return nil, err
			}
		}
		return predictReport(chains, predictors, regions), nil
	}}, err
}

// predictReport holds no rows, since there may be millions.
func predictReport(chains []couplings, predictors []*continuum.Predictor, regions predictedRegions) *report.Report {
	var points iter.Seq[Prediction] = func(yield func(Prediction) bool) {
		for i, p := range predictors {
			for _, width := range regions.asked.AllWidths() {
				for j := range len(p.X) * len(p.T) {
					x, t := p.X[j/len(p.T)], p.T[j%len(p.T)]
					point := p.At(x, t)
					asked, state := p.MinimalCut(regions.asked, x, width, t), p.MinimalCut(regions.state, x, width, t)
					if !yield(Prediction{chains[i].k, x, t, width, point.Inside, point.OTOCAction, asked, state}) {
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
			if !yield([]any{p.X, p.T, regime, p.Asked.S2, p.OTOCAction, p.State.S2, p.K, p.Width, string(p.Asked.Shape), string(p.State.Shape)}) {
				return
			}
		}
	}
	for i, p := range predictors[:min(len(predictors), mostPictured)] {
		suffix := suffixOfK(chains[i].k, len(chains))
		if regions.asked.Sites == 0 && len(regions.asked.Widths) == 0 {
			out.Plots["predictions"+suffix] = func() report.Plot { return plots.Predictions(p) }
			continue
		}
		out.Plots["s2"+suffix] = func() report.Plot { return plots.MinimalCuts(p, regions.asked) }
		out.Plots["s2_state"+suffix] = func() report.Plot { return plots.MinimalCuts(p, regions.state) }
	}
	return out
}
