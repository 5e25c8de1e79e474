package chain

import (
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

// Λ is even in the slope σ and vanishes at σ = ±1, so Λ = (1 − σ²) f(σ²). f varies by a
// few percent, and a polynomial through its values at some nodes gives every velocity.
const nodes = 5

// node is a Chebyshev point of σ² in 0…1.
func node(i int) float64 { return (1 - math.Cos(math.Pi*(float64(i)+0.5)/nodes)) / 2 }

// curve is the line tension at one K.
type curve struct {
	k     float64
	terms [nodes]float64 // of f, in Newton's form
	// The absolute errors of f: from the depth, and from the nodes and rounding.
	depthErr, floorErr float64
}

// newCurve extrapolates Λ at each node, for one depth after another, to an endless depth.
func newCurve(k float64, decays []float64) curve {
	c := curve{k: k}
	for i := range nodes {
		var f []float64
		for j := i; j < len(decays); j += nodes {
			f = append(f, decays[j]/(1-node(i)))
		}
		limit := extrapolate(f, stride(k))
		c.terms[i], c.depthErr = limit.Value, max(c.depthErr, limit.Err)
	}
	for order := 1; order < nodes; order++ {
		for i := nodes - 1; i >= order; i-- {
			c.terms[i] = (c.terms[i] - c.terms[i-1]) / (node(i) - node(i-order))
		}
	}
	lastChebyshev := math.Ldexp(c.terms[nodes-1], 3-2*nodes)
	c.floorErr = math.Abs(lastChebyshev) + 1e-9*c.terms[0]
	return c
}

// stride is the step in depth over which Λ converges evenly. Where inversions
// matter beside hops, it falls in bursts, three sites apart.
func stride(k float64) int {
	if k > 1.0/3 {
		return 3
	}
	return 1
}

// extrapolate sums the rest of a sequence as a geometric series (Aitken's method).
//
// The ratio is not constant: it rises while the depth is below the front's width, and
// then sinks. So the error is the limit's recent drift, continued as the same series.
// Where the ratio turns there is no drift, and the sum is still off by up to 6%.
func extrapolate(x []float64, stride int) Estimate {
	const mostRatio, leastShare = 0.99, 0.1
	aitken := func(last int) (limit, gain float64) {
		step := x[last] - x[last-stride]
		ratio := min(max(step/(x[last-stride]-x[last-2*stride]), 0), mostRatio)
		gain = ratio / (1 - ratio)
		return x[last] + gain*step, gain
	}
	last := len(x) - 1
	limit, gain := aitken(last)
	err := leastShare * math.Abs(limit-x[last])
	for back := 1; back <= min(max(2, stride), last-2*stride); back++ {
		earlier, _ := aitken(last - back)
		err = max(err, math.Abs(limit-earlier)*max(1, gain))
	}
	return Estimate{limit, err}
}

// f is the polynomial and its derivative at u = σ².
func (c curve) f(u float64) (value, derivative float64) {
	for i := nodes - 1; i >= 0; i-- {
		value, derivative = value*(u-node(i))+c.terms[i], derivative*(u-node(i))+value
	}
	return value, derivative
}

// scale is s v_c, the unit of g.
func (c curve) scale() float64 { return units.Entropy * units.CriticalSpeed(c.k) }

// tilted gives Λ/(s v_c) at a slope, and the v/v_c at which g has that slope.
func (c curve) tilted(slope float64) (decay, a float64) {
	u := slope * slope
	f, df := c.f(u)
	return (1 - u) * f / c.scale(), 2 * slope * (f - (1-u)*df) / c.scale()
}

// err is the error of g at rest. That of v_B/v_c is twice as large.
func (c curve) err() float64 { return (c.depthErr + c.floorErr) / c.scale() }

// trusted reports whether the error is small enough to be known itself.
func (c curve) trusted() bool { return c.depthErr+c.floorErr < 0.1*c.terms[0] }

// point is the Legendre transform g = Λ/(s v_c) + σ a, at the slope σ that makes it largest.
func (c curve) point(a float64) Point {
	if !c.trusted() {
		return failedPoint(c.k, a, work.NotConverged)
	}
	_, butterfly := c.tilted(1)
	p := Point{K: c.k, A: a, Status: work.Converged, Butterfly: Estimate{butterfly, 2 * c.err()}}
	speed := math.Abs(a)
	slope := c.slopeAt(speed)
	decay, _ := c.tilted(slope)
	if speed >= butterfly {
		p.Status = work.Unbound
	}
	// An error in f and its derivative shifts a(σ). That moves g through Λ, and by half the product of the shifts.
	shift := 2 * slope * (2 - slope*slope) * c.err()
	slopeErr := max(c.slopeAt(speed+shift)-slope, slope-c.slopeAt(speed-shift))
	p.G = Estimate{decay + slope*speed, (1-slope*slope)*c.err() + shift*slopeErr/2}
	p.Slope = Estimate{slope, slopeErr}
	if a < 0 {
		p.Slope.Value = -slope
	}
	return p
}

func (c curve) slopeAt(a float64) float64 { return SlopeAt(a, c.tilted) }
