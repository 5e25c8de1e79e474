package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot"

	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/walls"
)

func gridOfWall(r walls.Result) float64  { return r.K }
func speedOfWall(r walls.Result) float64 { return r.V }

func answered(results []walls.Result) []walls.Result {
	return only(results, func(r walls.Result) bool { return !r.Status.Failed() })
}

// LatticeTension draws g(v/v_c) on each grid over its limit. Grids differ too little
// for that to tell them apart, so with several there is a panel of their errors.
func LatticeTension(results []walls.Result) Figure {
	if results = answered(results); len(results) == 0 {
		return figure()
	}
	ks, speeds := distinct(each(results, gridOfWall)), distinct(each(results, speedOfWall))
	p := tensionPanel("on a grid of spacing $K l$", speeds)
	addUniversal(p)
	grids := p.family("$K$", spreadOut(ks, mostCurves))
	for _, k := range grids.values {
		s, label := grids.of(k)
		p.marks(label, s, each(only(results, func(r walls.Result) bool { return r.K == k }), func(r walls.Result) point { return point{x: r.V, y: r.G} }))
	}
	addAsymptotes(p)
	if len(ks) == 1 {
		return figure(p)
	}
	errors := newPanel("$K$", "$g$ − $g$($K$ → 0)", "the grid’s error")
	velocities := errors.family("$v/v_c$", spreadOut(speeds, mostCurves))
	for _, v := range velocities.values {
		s, label := velocities.of(v)
		limit := continuum.Tension(v)
		errors.samples(label, s, each(only(results, func(r walls.Result) bool { return r.V == v }), func(r walls.Result) point { return point{x: r.K, y: r.G - limit} }))
	}
	return figure(p, errors)
}

// fewWalls picks walls that differ in one thing: the speed on the finest grid, or else the grid.
func fewWalls(p *panel, results []walls.Result, usable func(walls.Result) bool) (shown []walls.Result, styleOf func(walls.Result) (style, string)) {
	if results = only(answered(results), usable); len(results) == 0 {
		return nil, nil
	}
	finest := slices.Min(each(results, gridOfWall))
	name, value := "$v/v_c$", speedOfWall
	if speeds := distinct(each(results, speedOfWall)); len(speeds) == 1 && slices.Max(each(results, gridOfWall)) > finest {
		name, value, p.title = "$K$", gridOfWall, "$v/v_c$ = "+number(speeds[0])
	} else {
		results, p.title = only(results, func(r walls.Result) bool { return r.K == finest }), titleOfK(finest)
	}
	curves := p.family(name, spreadOut(distinct(each(results, value)), 4))
	for _, v := range curves.values {
		shown = append(shown, results[slices.Index(each(results, value), v)])
	}
	return shown, func(r walls.Result) (style, string) { return curves.of(value(r)) }
}

// WallProfiles draws θ and φ for a few walls.
func WallProfiles(results []walls.Result) Figure {
	p := newPanel("$y/l$", "$θ$ (solid), $φ$ (dashed)", "")
	shown, styleOf := fewWalls(p, results, walls.Result.HasProfile)
	reach := 0.0
	for _, r := range shown {
		reach = max(reach, math.Ceil(r.Separation/2+4))
	}
	for _, r := range shown {
		s, label := styleOf(r)
		p.curve(label, s.solid(), wallCurve(r.Theta(), r.K, reach))
		p.curve("", s.dashed(), wallCurve(r.Phi(), r.K, reach))
	}
	if slices.Contains(each(shown, speedOfWall), 0) {
		p.law("arctan exp(2$y/l$)", black().dotted(), -reach, reach, func(y float64) float64 { return math.Atan(math.Exp(2 * y)) }).line.Width = 1.8
	}
	p.x.span(-reach, reach)
	p.y.span(-0.05, math.Pi/2+0.05)
	p.y.ticks = []plot.Tick{{Label: "0"}, {Value: math.Pi / 8}, {Value: math.Pi / 4, Label: "π/4"}, {Value: 3 * math.Pi / 8}, {Value: math.Pi / 2, Label: "π/2"}}
	return figure(p)
}

// Convergence draws the history of c for a few walls.
func Convergence(results []walls.Result) Figure {
	p := newPanel("$t/τ$", "$c = K t$ Σ|d$θ$/d$t$|", "")
	p.x.low, p.y.log = 0, true
	shown, styleOf := fewWalls(p, results, func(r walls.Result) bool { return len(r.History) > 0 })
	for _, r := range shown {
		var curve []point
		for check := range slices.Chunk(r.History, 2) {
			if check[1] > 0 {
				curve = append(curve, point{x: check[0] * r.K * r.K, y: check[1]})
			}
		}
		s, label := styleOf(r)
		p.curve(label, s.solid(), curve)
	}
	return figure(p)
}

// wallCurve samples a field on the sites −n…n against y/l, out to reach.
func wallCurve(field []float64, k, reach float64) (curve []point) {
	const mostPoints = 600
	half := len(field) / 2
	last := min(half, int(reach/k))
	for i := -last; i <= last; i += 1 + 2*last/mostPoints {
		curve = append(curve, point{x: float64(i) * k, y: field[half+i]})
	}
	return curve
}
