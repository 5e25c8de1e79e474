package plots

import (
	"gonum.org/v1/plot/vg/draw"

	"membrane/internal/report/table"
	"membrane/internal/solvers/continuum"
)

// Predictions draws the operator's S₂ and the OTOC's action against X for each of
// the grid's times, or against T if the grid has more times than places. The curves
// are smooth over the grid's range, whatever its spacing.
func Predictions(p *continuum.Predictor) Figure {
	along, across, alongName, acrossName, at := distinct(p.X), distinct(p.T), "$X$", "$T$", p.At
	if len(along) < len(across) {
		along, across, alongName, acrossName = across, along, acrossName, alongName
		at = func(t, x float64) continuum.Prediction { return p.At(x, t) }
	}
	if len(along) == 1 {
		return figure()
	}
	across = spreadOut(across, mostCurves)
	title := titleOfK(table.Round(p.K(), 12))
	entropy, action := newPanel(alongName, "$S_2$", title), newPanel(alongName, "the membrane’s OTOC action", title)
	entropy.y.low, action.y.low = 0, 0
	entropy.family(acrossName, across)
	curves := action.family(acrossName, across)
	for _, fixed := range across {
		s, label := curves.of(fixed)
		add := func(to *panel, label string, line draw.LineStyle, part func(continuum.Prediction) float64) {
			drawn := to.law(label, line, along[0], along[len(along)-1], func(x float64) float64 { return part(at(x, fixed)) })
			drawn.aside, drawn.cropped = false, false
		}
		add(entropy, "", s.solid(), func(at continuum.Prediction) float64 { return at.Operator })
		add(entropy, "", s.dashed(), func(at continuum.Prediction) float64 { return at.State })
		add(action, label, s.solid(), func(at continuum.Prediction) float64 { return at.OTOCAction })
	}
	entropy.guide("evolution operator", black().solid())
	entropy.guide("half chain after a quench", black().dashed())
	return figure(entropy, action)
}
