package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"membrane/internal/solvers/continuum"
)

const gapLabel, rootGapLabel = "1 − |$v$|/$v_c$", "(1 − |$v$|/$v_c$)$^{−1/2}$"

// tensionPanel is for g at the velocities given. It has the asymptote and v_c.
func tensionPanel(title string, velocities []float64) *panel {
	p := newPanel("$v/v_c$", "$g$", title)
	p.x.span(min(0, slices.Min(velocities)), max(1, slices.Max(velocities)))
	if p.x.low < 0 {
		p.x.low = min(p.x.low, -1)
		p.upright("", grey().dashed(), -1)
	}
	room := 0.03 * (p.x.high - p.x.low)
	p.x.span(p.x.low-room, p.x.high+room)
	p.y.low = 0
	return p
}

// addAsymptotes goes after the data, so that it comes last in the key.
func addAsymptotes(p *panel) {
	p.guide("|$v$|/$v_c$", grey().dotted(), point{x: p.x.low, y: -p.x.low}, point{}, point{x: p.x.high, y: p.x.high})
	p.upright("$v = v_c$", grey().dashed(), 1)
}

// addUniversal draws the limit K → 0 inside the light cone.
func addUniversal(p *panel) {
	const steps = 50
	var curve []point
	for i := range steps + 1 {
		a := float64(i) / steps
		if curve = append(curve, point{x: a, y: continuum.Tension(a)}); i > 0 && p.x.low < -1 {
			curve = slices.Insert(curve, 0, point{x: -a, y: curve[len(curve)-1].y})
		}
	}
	p.guide("$K$ → 0", black().solid(), curve...).whole()
}

// UniversalTension draws g against v/v_c, with the line that it joins at v_c.
func UniversalTension(rows []continuum.Row) Figure {
	if len(rows) == 0 {
		return figure()
	}
	p := tensionPanel("$K$ → 0", each(rows, func(r continuum.Row) float64 { return r.A }))
	p.samples("line tension", nth(0), each(rows, func(r continuum.Row) point { return point{x: r.A, y: r.G} }))
	addAsymptotes(p)
	return figure(p)
}

// apart is the rows whose walls stand apart, from the one nearest to v_c.
func apart(rows []continuum.Row) []continuum.Row {
	rows = only(rows, func(r continuum.Row) bool { return r.Separation > 0.1 && r.Gap > 0 && isFinite(r.LogExcess) })
	slices.SortFunc(rows, func(a, b continuum.Row) int { return cmp.Compare(a.Gap, b.Gap) })
	return rows
}

func separationLaw(gap float64) float64 { return math.Pi / 4 / math.Sqrt(gap) }

// boundStateSizes gives the paper's l_bs: the separation without the constant up to which it
// is defined. The row nearest to v_c supplies that, if it is near enough.
func boundStateSizes(rows []continuum.Row) (sized []continuum.Row, constant float64) {
	if len(rows) < 2 || rows[0].Gap > 1e-3 {
		return nil, 0
	}
	constant = rows[0].Separation - separationLaw(rows[0].Gap)
	for _, r := range rows {
		if r.Separation -= constant; r.Separation > 1 {
			sized = append(sized, r)
		}
	}
	return sized, constant
}

// Separation draws the size of the bound state against 1 − |v|/v_c, with its law.
func Separation(rows []continuum.Row) Figure {
	if rows = apart(rows); len(rows) == 0 {
		return figure()
	}
	p := newPanel(gapLabel, "length in units of $l$", "$K$ → 0")
	p.x.log, p.y.log = true, true
	size := func(r continuum.Row) point { return point{x: r.Gap, y: r.Separation} }
	p.samples("separation of the walls", nth(0), each(rows, size))
	if sized, constant := boundStateSizes(rows); sized != nil {
		p.samples(fmt.Sprintf("$l_{bs}$ = separation − %.2f", constant), nth(1), each(sized, size))
	}
	p.law("(π/4)"+rootGapLabel, grey().dotted(), rows[0].Gap/2, 1, separationLaw)
	return figure(p)
}

const excessSlope = -math.Pi / math.Sqrt2

// Excess draws ln(g − |a|) with its leading law, and beside it the factor in front of
// that law, with the paper's guess that this grows as the separation.
func Excess(rows []continuum.Row) Figure {
	if rows = apart(rows); len(rows) == 0 {
		return figure()
	}
	law := newPanel(rootGapLabel, "ln($g$ − |$v$|/$v_c$)", "$K$ → 0")
	law.samples("computed", nth(0), each(rows, func(r continuum.Row) point { return point{x: 1 / math.Sqrt(r.Gap), y: r.LogExcess} }))
	law.law("slope −π/√2", grey().dotted(), 0, 2/math.Sqrt(rows[0].Gap), func(x float64) float64 { return excessSlope * x })

	factor := newPanel(gapLabel, "ln $C$", "$g$ − |$v$|/$v_c$ = $C$ exp(−π/√(2(1 − |$v$|/$v_c$)))")
	factor.x.log = true
	logC := func(r continuum.Row) float64 { return r.LogExcess - excessSlope/math.Sqrt(r.Gap) }
	factor.samples("computed", nth(0), each(rows, func(r continuum.Row) point { return point{x: r.Gap, y: logC(r)} }))
	if far := only(rows, func(r continuum.Row) bool { return r.Separation > 5 }); len(far) > 1 {
		first := far[len(far)-1]
		factor.guide("the paper: $C$ = constant × separation", grey().dotted(), each(far, func(r continuum.Row) point {
			return point{x: r.Gap, y: logC(first) + math.Log(r.Separation/first.Separation)}
		})...).whole()
	}
	return figure(law, factor)
}

// ExcessOverSize is the paper's test of that guess: ln ΔE − ln l_bs, with a line whose
// slope is the law's and whose height is fitted. Beside it is what the line leaves.
func ExcessOverSize(rows []continuum.Row) Figure {
	sized, _ := boundStateSizes(apart(rows))
	if sized == nil {
		return figure()
	}
	points := each(sized, func(r continuum.Row) point {
		return point{x: 1 / math.Sqrt(r.Gap), y: r.LogExcess - math.Log(r.Separation)}
	})
	height := stat.Mean(each(points, func(at point) float64 { return at.y - excessSlope*at.x }), nil)
	line := func(x float64) float64 { return height + excessSlope*x }

	p := newPanel(rootGapLabel, "ln Δ$E$ − ln $l_{bs}$", "Δ$E$ in units of $s v_c$, and $l_{bs}$ of $l$")
	p.marks("computed", nth(0), points)
	p.law("slope −π/√2, fitted height "+number(math.Round(100*height)/100), nth(1).solid(), 0, 2*points[0].x, line)
	rest := newPanel(rootGapLabel, "computed − fitted line", "")
	rest.marks("", nth(0), each(points, func(at point) point { return point{x: at.x, y: at.y - line(at.x)} }))
	rest.guide("", nth(1).solid(), point{}, point{x: 2 * points[0].x})
	return figure(p, rest)
}
