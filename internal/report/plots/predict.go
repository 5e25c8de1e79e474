package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"membrane/internal/solvers/continuum"
)

// Predictions draws the operator's S₂ and the OTOC's action against X for a
// few of the grid's times, or against T if the grid has more times than places.
// The curves are smooth over the grid's range, whatever its spacing.
func Predictions(p *continuum.Predictor) Figure {
	const samples, maxCurves = 401, 5
	along, across := slices.Compact(slices.Sorted(slices.Values(p.X))), slices.Compact(slices.Sorted(slices.Values(p.T)))
	alongName, acrossName, at := "$X$", "$T$", p.At
	if len(along) < len(across) {
		along, across, alongName, acrossName = across, along, acrossName, alongName
		at = func(t, x float64) continuum.Prediction { return p.At(x, t) }
	}
	if len(along) > 1 {
		along = floats.Span(make([]float64, samples), along[0], along[len(along)-1])
	}

	entropy, action := newPlot(alongName, "$S_2$ of the operator"), newPlot(alongName, "the membrane’s OTOC action")
	curves := min(maxCurves, len(across))
	for i := range curves {
		fixed := across[i*(len(across)-1)/max(1, curves-1)]
		operator, state, otoc := make([]float64, len(along)), make([]float64, len(along)), make([]float64, len(along))
		for j, place := range along {
			point := at(place, fixed)
			operator[j], state[j], otoc[j] = point.Operator, point.State, point.OTOCAction
		}
		addSeries(entropy, "", i, points(along, operator))
		addSeries(action, fmt.Sprintf("%s = %s", acrossName, number(fixed)), i, points(along, otoc))
		label := ""
		if i == 0 {
			label = "of a quenched state"
		}
		addLine(entropy, label, dashed(i), points(along, state))
	}
	entropy.Y.Min, action.Y.Min = 0, 0
	padY(entropy, 0, 0.15)
	padY(action, 0, 0.05)
	if alongName == "$T$" {
		action.Legend.Left, action.Legend.XOffs = true, 6
	}
	return Panels(entropy, action)
}
