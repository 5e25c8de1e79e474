package newton

import (
	"math"

	"membrane/internal/solvers/blocktri"
)

// angle holds the sine and cosine of arctan exp(logit), each to full relative accuracy.
type angle struct{ sin, cos float64 }

func angleOf(logit float64) angle {
	small := math.Exp(-math.Abs(logit))
	large := 1 / math.Sqrt(1+small*small)
	if logit < 0 {
		return angle{small * large, large}
	}
	return angle{large, small * large}
}

// stretch is dθ/du = sin θ cos θ, where u = ln tan θ.
func (a angle) stretch() float64 { return a.sin * a.cos }

// cos2 is cos 2θ.
func (a angle) cos2() float64 { return (a.cos - a.sin) * (a.cos + a.sin) }

// bond is the step from a site to a neighbour, in units of the site's stretch.
type bond struct {
	step       float64 // (θ± − θ)/stretch
	byNeighbor float64 // its derivative by the neighbour's logit
	byShift    float64 // and by a shift of both logits
}

// bondTo takes the neighbour's tan θ as (1 + growth) times the site's own.
func (a angle) bondTo(growth float64) bond {
	sin2 := a.sin * a.sin
	step := growth / (1 + sin2*growth)
	if tangent := step * a.stretch(); math.Abs(tangent) > 1e-8 {
		step *= math.Atan(tangent) / tangent
	}
	spread := sin2 * growth * (2 + growth)
	excess := (growth - spread) / (1 + spread) // the ratio of the two stretches, less 1
	return bond{step, 1 + excess, excess - step*a.cos2()}
}

// equation is one field's θ̇/stretch at a site, with its derivatives by logits.
type equation struct {
	value              float64
	byLeft, byRight    float64
	byShift, byPartner float64
}

// rate evaluates the update of θ, with φ as its partner. The update of φ is the
// same with the two exchanged and v reversed.
func rate(k, v float64, own, partner angle, leftGrowth, rightGrowth float64) equation {
	left, right := own.bondTo(leftGrowth), own.bondTo(rightGrowth)
	slope := (right.step - left.step) / 2
	stretch := own.stretch()

	t := (own.sin*partner.cos - own.cos*partner.sin) / (1 + own.cos*partner.cos + own.sin*partner.sin)
	secant2 := 1 + t*t
	sin2, cos2 := 2*partner.stretch(), partner.cos2()
	force := 16 * k * k * (t*sin2 - cos2)
	bend := 4 * stretch * slope * slope

	bySlope := v + 8*stretch*slope*t
	byLeft, byRight := 4-bySlope/2, 4+bySlope/2
	byAngle := (bend + 2*t*force + 16*k*k*secant2*sin2) * secant2 / 2 // through T alone
	return equation{
		value:     v*slope + 4*(right.step+left.step) + bend*t + secant2*force,
		byLeft:    byLeft * left.byNeighbor,
		byRight:   byRight * right.byNeighbor,
		byShift:   byLeft*left.byShift + byRight*right.byShift + bend*t*own.cos2() + byAngle*stretch,
		byPartner: (32*k*k*secant2*(t*cos2+sin2) - byAngle) * partner.stretch(),
	}
}

// linearise fills in Newton's equations for the corrections at index j ≥ 1.
func (l *lattice) linearise(j int, row *blocktri.Row) {
	u, p := l.theta, l.phi
	theta, phi := angleOf(u[j]), angleOf(p[j])
	if j == len(u)-1 {
		// The centre has θ + φ = π/2, and its right neighbour is the mirror of φ on its left.
		e := rate(l.k, l.v, theta, phi, math.Expm1(u[j-1]-u[j]), math.Expm1(p[j]-p[j-1]))
		*row = blocktri.Row{
			Lower: blocktri.Mat{{e.byLeft, -e.byRight}},
			Sum:   blocktri.Mat{{e.byShift, e.byPartner}, {1, 1}},
			Right: blocktri.Vec{-e.value, -(u[j] + p[j])},
		}
		return
	}
	e := rate(l.k, l.v, theta, phi, math.Expm1(u[j-1]-u[j]), math.Expm1(u[j+1]-u[j]))
	f := rate(l.k, -l.v, phi, theta, math.Expm1(p[j-1]-p[j]), math.Expm1(p[j+1]-p[j]))
	*row = blocktri.Row{
		Lower: blocktri.Mat{{e.byLeft, 0}, {0, f.byLeft}},
		Upper: blocktri.Mat{{e.byRight, 0}, {0, f.byRight}},
		Sum:   blocktri.Mat{{e.byShift, e.byPartner}, {f.byPartner, f.byShift}},
		Right: blocktri.Vec{-e.value, -f.value},
	}
}
