package population

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
)

// nodes is the number of tilts at each K.
const nodes = 8

// axis maps 1 − slope² onto −1…1. At small K, f is singular just beyond slope 1, where
// the tilt cancels the cutoff; a logarithm takes that point to infinity.
type axis struct{ offset float64 }

func axisOf(k float64) axis { return axis{2 * cutoff(k)} }

// place also gives its derivative.
func (a axis) place(reach float64) (x, dx float64) {
	span := math.Log1p(1 / a.offset)
	return 2*math.Log1p(reach/a.offset)/span - 1, 2 / span / (reach + a.offset)
}

// tiltLevels lists Chebyshev points of the axis, with its ends. The first moves in
// from μ = 0 to where the guide's integer costs still resolve the wall.
func tiltLevels(k float64) (levels []int64) {
	a, least := axisOf(k), int64(max(2, min(400*k, 8)))
	for i := range nodes - 1 {
		reach := a.offset * math.Expm1(math.Log1p(1/a.offset)*(1-math.Cos(math.Pi*float64(i)/(nodes-1)))/2)
		levels = append(levels, max(least, int64(math.Round(fullTilt*(1-math.Sqrt(1-reach))))))
		least = levels[i] + 1
	}
	return append(levels, fullTilt)
}

// polynomial is f, by its coefficients on an axis.
type polynomial struct {
	axis
	terms []float64
}

// tilted gives Λ/(s v_c) at a slope, and the v/v_c at which g has that slope.
func (p polynomial) tilted(slope float64) (decay, a float64) {
	reach := 1 - slope*slope
	x, dx := p.place(reach)
	var f, df float64
	for i := len(p.terms) - 1; i >= 0; i-- {
		f, df = f*x+p.terms[i], df*x+f
	}
	return reach * f, 2 * slope * (f + reach*df*dx)
}

// outcome is g, its slope and v_B/v_c.
type outcome [3]float64

// legendre is g = Λ/(s v_c) + slope·a, at the slope from 0 to 1 that makes it largest.
func (p polynomial) legendre(a float64) outcome {
	_, butterfly := p.tilted(1)
	slope := chain.SlopeAt(a, p.tilted)
	decay, _ := p.tilted(slope)
	return outcome{decay + slope*a, slope, butterfly}
}

// curve is the fit at one K, with an independent change of it for each source of error.
type curve struct {
	k float64
	polynomial
	changes [][]float64 // of the terms, by one standard error
}

// fitCurve takes one degree more than the readings call for, so that what it leaves out
// is far below their noise. Where there is none to add, the last counts as an error.
func fitCurve(k float64, readings []reading) curve {
	c := curve{k: k, polynomial: polynomial{axis: axisOf(k)}}
	design, values := mat.NewDense(nodes, nodes, nil), mat.NewVecDense(nodes, nil)
	for i, r := range readings {
		x, _ := c.place(r.reach)
		for j := range nodes {
			design.Set(i, j, math.Sqrt(r.weight)*math.Pow(x, float64(j)))
		}
		values.SetVec(i, math.Sqrt(r.weight)*r.f)
	}
	// Column j of Q is the part of x^j that lower powers cannot mimic, and z[j] its significance.
	var qr mat.QR
	var q, r mat.Dense
	var z mat.VecDense
	qr.Factorize(design)
	qr.QTo(&q)
	qr.RTo(&r)
	z.MulVec(q.T(), values)
	count := leastTerms(k)
	for j := count - 1; j < nodes; j++ {
		if math.Abs(z.AtVec(j)) > 3 {
			count = j + 2
		}
	}
	// solve gives the terms that have these parts along the first columns of Q.
	solve := func(part func(j int) float64) []float64 {
		terms := make([]float64, min(count, nodes))
		for j := len(terms) - 1; j >= 0; j-- {
			terms[j] = part(j)
			for higher := j + 1; higher < len(terms); higher++ {
				terms[j] -= r.At(j, higher) * terms[higher]
			}
			terms[j] /= r.At(j, j)
		}
		return terms
	}
	c.terms = solve(z.AtVec)
	transients := mat.NewVecDense(nodes, nil) // which may all have one sign
	for i, reading := range readings {
		transients.SetVec(i, math.Sqrt(reading.weight)*reading.transient)
		c.changes = append(c.changes, solve(func(j int) float64 { return q.At(i, j) * math.Sqrt(reading.weight) * reading.noise }))
	}
	c.changes = append(c.changes, solve(func(j int) float64 { return mat.Dot(q.ColView(j), transients) }))
	if count > nodes {
		c.changes = append(c.changes, solve(func(j int) float64 { return float64(j/(nodes-1)) * z.AtVec(j) }))
	}
	return c
}

// leastTerms grows as the axis lengthens.
func leastTerms(k float64) int {
	switch {
	case k < 0.03:
		return 5
	case k < 0.15:
		return 4
	}
	return 3
}

// errors carries the changes to a velocity below v_B, to first order.
func (c curve) errors(a float64) (errs outcome) {
	const small = 1e-4
	centre := c.legendre(a)
	for _, change := range c.changes {
		moved := polynomial{c.axis, make([]float64, len(change))}
		for j := range change {
			moved.terms[j] = c.terms[j] + small*change[j]
		}
		for i, value := range moved.legendre(a) {
			errs[i] = math.Hypot(errs[i], (value-centre[i])/small)
		}
	}
	return errs
}

func (c curve) point(a float64) chain.Point {
	speed, status := math.Abs(a), work.Converged
	values, errs := c.legendre(speed), c.errors(speed)
	if beyond := speed - values[2]; beyond >= 0 {
		// The true v_B may still lie beyond this velocity.
		doubt := max(0, errs[2]-beyond/3)
		inside := c.legendre(values[2] - doubt)
		status, errs[0], errs[1] = work.Unbound, doubt*(1-inside[1])/2, 1-inside[1]
	}
	if a < 0 {
		values[1] = -values[1]
	}
	estimate := func(i int) chain.Estimate { return chain.Estimate{Value: values[i], Err: errs[i]} }
	return chain.Point{K: c.k, A: a, Status: status, G: estimate(0), Slope: estimate(1), Butterfly: estimate(2)}
}
