package continuum

import (
	"math"

	"membrane/internal/solvers/blocktri"
	"membrane/internal/solvers/units"
)

// The bound state is solved on the half-line y ≤ 0, which holds the wall in z,
// for the logits of z and of w = z̄. With x the distance from the sketch's wall,
//
//	ln z/(1 − z) = A + μ x,        ln w/(1 − w) = B + μ (x − 2 Wall),
//
// where μ = v/8. Between the walls 1 − z and w are exp(∓μ x) times a slow sine
// of wavenumber q. So A and B stay small at any separation, and the equations
// become A″ = A′² + q² and B″ = −B′² − q², in which nothing cancels.

// tailsAt gives the continuum's rates.
func tailsAt(s Speed) Tails {
	decay := math.Abs(s.A) * units.Speed / 8
	return Tails{Decay: decay, Wavenumber: math.Sqrt(8 * s.Gap * (2 - s.Gap)), Outer: math.Sqrt(4 + decay*decay)}
}

// logistic returns 1/(1 + exp(−x)) and its complement, both to full relative accuracy.
func logistic(x float64) (value, complement float64) {
	small := math.Exp(-math.Abs(x))
	large := 1 / (1 + small)
	if x < 0 {
		return small * large, large
	}
	return large, small * large
}

// point is the state at one place.
type point struct {
	z, zRest, w, wRest float64 // z, 1 − z, w, 1 − w
	slope              blocktri.Vec
}

func (s Sketch) pointAt(x float64, value, slope blocktri.Vec) point {
	p := point{slope: slope}
	p.z, p.zRest = logistic(value[0] + s.Decay*x)
	p.w, p.wRest = logistic(value[1] + s.Decay*(x-2*s.Wall))
	return p
}

// reaction is 4 (1 + z)(1 − 3w² − 3wz + w³z)/N³, with its derivatives.
func reaction(z, w float64) (value, byZ, byW float64) {
	n := 1 + z*w
	scale := 4 * (1 + z) / (n * n * n)
	value = scale * (1 - 3*w*w - 3*w*z + w*w*w*z)
	return value,
		value*(1/(1+z)-3*w/n) + scale*w*(w*w-3),
		-value*3*z/n + scale*(3*w*w*z-6*w-3*z)
}

// force gives the equations of motion as A″ + force[0] = 0 and B″ + force[1] = 0,
// with the derivatives by A and B, and that of each by its own field's slope.
func (s Sketch) force(p point) (force blocktri.Vec, byValue blocktri.Mat, bySlope blocktri.Vec) {
	z, w, n := p.z, p.w, 1+p.z*p.w
	a, b := p.slope[0], p.slope[1]
	zRate, wRate := a+s.Decay, b+s.Decay // the slopes of the logits
	zStretch, wStretch := z*p.zRest, w*p.wRest
	q2 := s.Wavenumber * s.Wavenumber

	zReact, zReactByZ, zReactByW := reaction(z, w)
	wReact, wReactByW, wReactByZ := reaction(w, z)
	zBend, wBend := 2*p.zRest/n, 2*w*(1+z)/n
	zSquare, wSquare := 2*zRate*zRate/(n*n), 2*wRate*wRate/(n*n)

	force = blocktri.Vec{
		(8 - zReact) + zBend*zRate*zRate - (a*a + q2),
		(b*b + q2) - wBend*wRate*wRate - (8 + wReact),
	}
	byValue = blocktri.Mat{
		{-(zReactByZ + zSquare*(1+w)) * zStretch, -(zReactByW + zSquare*zStretch) * wStretch},
		{-(wReactByZ + wSquare*wStretch) * zStretch, -(wReactByW + wSquare*(1+z)) * wStretch},
	}
	return force, byValue, blocktri.Vec{2 * (zBend*zRate - a), 2 * (b - wBend*wRate)}
}

// densities returns the integrands of E − s v and of s − P, each added to its
// mirror image and divided by (1 − z) w. Every bracket with a 1 or an 8 in it
// vanishes between the walls.
func (s Sketch) densities(p point) (excess, deficit float64) {
	z, w, n := p.z, p.w, 1+p.z*p.w
	zRate, wRate := p.slope[0]+s.Decay, p.slope[1]+s.Decay
	gradient := z * p.wRest / (n * n)
	potential := 4 * gradient * (1 + z) * (1 + w) / (n * n)
	zBerry, wBerry := z/n, p.wRest/((1+w)*n)
	cores := (gradient-1)*zRate*wRate + (potential - 8) - s.Decay*((zBerry-1)*zRate+(wBerry-1)*wRate)
	return 8 * (p.slope[0]*p.slope[1] + s.Wavenumber*s.Wavenumber + cores), zBerry*zRate + wBerry*wRate
}
