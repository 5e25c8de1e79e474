package plots

import (
	"cmp"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
)

// byCoupling visits each K's points that have numbers, in order of v.
func byCoupling(p *panel, all []chain.Point, visit func(s style, label string, curve []chain.Point)) {
	all = only(all, func(at chain.Point) bool { return !at.Status.Failed() })
	slices.SortFunc(all, func(a, b chain.Point) int { return cmp.Compare(a.A, b.A) })
	couplings := p.family("$K$", each(all, func(at chain.Point) float64 { return at.K }))
	for _, k := range couplings.values {
		s, label := couplings.of(k)
		visit(s, label, only(all, func(at chain.Point) bool { return at.K == k }))
	}
}

// ChainTension draws each K's g over the universal curve, with a ring where it ends at v_B.
func ChainTension(all []chain.Point) Figure {
	p := tensionPanel("", each(all, func(at chain.Point) float64 { return at.A }))
	p.y.low = math.NaN() // the curves differ by little
	addUniversal(p)
	byCoupling(p, all, func(s style, label string, curve []chain.Point) {
		bound := each(only(curve, func(at chain.Point) bool { return at.Status == work.Converged }),
			func(at chain.Point) point { return point{at.A, at.G.Value, at.G.Err} })
		butterfly := curve[0].Butterfly.Value
		ends := []point{{x: butterfly, y: butterfly}, {x: -butterfly, y: butterfly}}
		if dense(each(curve, func(at chain.Point) float64 { return at.A }), 0.06) && len(bound) > 3 {
			bound = append(bound, only(ends, func(end point) bool { return end.x > curve[0].A && end.x < curve[len(curve)-1].A })...)
			slices.SortFunc(bound, byX)
			p.curve(label, s.solid(), bound)
		} else {
			p.marks(label, style{colour: s.colour}, bound)
		}
		p.add(series{mark: s.ring(), points: ends, aside: true})
	})
	p.add(series{label: "$v = v_B$", mark: black().ring()})
	addAsymptotes(p)
	return figure(p)
}

// ChainCorrections draws two departures from the limit K → 0: that of E(0) against its
// spin-wave value, and the parabola in which g meets its asymptote at v_B.
func ChainCorrections(all []chain.Point) Figure {
	static := newPanel("$K$", "(1 − $E$(0)/2$K$) / $K$", "")
	static.x.log = true
	static.marks("the chain", nth(0), each(only(all, func(at chain.Point) bool { return at.A == 0 }), func(at chain.Point) point {
		deficit := chain.StaticDeficit(at.K, at.G)
		return point{at.K, deficit.Value, deficit.Err}
	}))
	spinWaves := func(k float64) point { return point{x: k, y: chain.SpinWaveDeficit} }
	static.guide("spin waves: "+number(chain.SpinWaveDeficit), grey().dotted(), spinWaves(1e-9), spinWaves(1e9))
	static.y.high = 1.15 * chain.SpinWaveDeficit
	for _, at := range static.data() {
		static.y.high = max(static.y.high, 1.05*(at.y+at.err))
	}

	approach := newPanel("($v_B$ − |$v$|)/$v_c$", "$g$ − |$v$|/$v_c$", "")
	approach.x.log, approach.y.log = true, true
	byCoupling(approach, all, func(s style, label string, curve []chain.Point) {
		points := each(curve, func(at chain.Point) point {
			return point{at.Butterfly.Value - math.Abs(at.A), at.G.Value - math.Abs(at.A), at.G.Err}
		})
		approach.marks(label, s, only(points, func(at point) bool { return at.x > 0.01 && at.y > 3*at.err }))
	})
	approach.law("slope 2", grey().dotted(), 0.005, 1, func(x float64) float64 { return 3 * x * x })
	return figure(static, approach)
}
