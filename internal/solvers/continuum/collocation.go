package continuum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"membrane/internal/solvers/blocktri"
	"membrane/internal/solvers/units"
)

const (
	// The equations are solved with three numbers of Gauss points to an element:
	// to get close cheaply, to estimate the error, and for the result.
	roughPoints, coarsePoints, finePoints = 6, 12, 16

	// margin is the mesh's reach behind the wall, where the integrands fall at least as exp(−2|x|).
	margin = 20
	// Elements are no wider than coreWidth from coreStart to coreEnd, where the
	// equations are nonlinear, and widen by a fraction of their distance from there.
	coreStart, coreEnd, coreWidth, widening = -1, 6, 0.75, 0.4

	maxIterations = 40
	// maxCorrection caps a Newton step's largest change of a logit.
	maxCorrection = 2
)

// wallHeight is z where θ = π/4.
const wallHeight = math.Sqrt2 - 1

// collocation is a piecewise polynomial with a continuous slope on x = −margin…Wall.
type collocation struct {
	Sketch
	basis    *basis
	elements []element
}

// collocate solves for the bound state at a speed with 0 < Gap ≤ 1.
func collocate(s Speed) (result, uncertainty Observables, ok bool) {
	_, levels, ok := converge(s)
	return levels[1], levels[1].errorFrom(levels[0]), ok
}

// converge returns the fine solution, and what the coarse and the fine one measure.
func converge(s Speed) (c collocation, levels [2]Observables, ok bool) {
	c.Sketch = NewSketch(tailsAt(s), math.Abs(s.A))
	c.layMesh()
	c.resample(roughPoints, c.sketched)
	// Rounding shifts a wall in proportion to its distance from the other.
	settled := 1e-7 + 1e-13*c.Wall
	if !c.iterate(1e-2) {
		return c, levels, false
	}
	for i, points := range []int{coarsePoints, finePoints} {
		old := c.basis
		c.resample(points, func(e *element, t float64) blocktri.Vec { return e.at(old, t) })
		if !c.iterate(settled) {
			return c, levels, false
		}
		levels[i] = c.measure(s)
	}
	return c, levels, true
}

func (c *collocation) layMesh() {
	for right := c.Wall; right > -margin; {
		width := max(coreWidth, widening*(coreStart-right), widening/(1+widening)*(right-coreEnd))
		left := right - width
		c.elements = append(c.elements, element{left: left, width: right - left})
		right = left
	}
	slices.Reverse(c.elements)
}

// sketched gives A and B from the sketch, a fraction t along an element.
func (c *collocation) sketched(e *element, t float64) blocktri.Vec {
	logitOfZ := func(logTan float64) float64 {
		z, _ := logistic(logTan) // near enough
		return logTan + math.Log((1+z)/2)
	}
	x := e.left + e.width*t
	return blocktri.Vec{
		logitOfZ(c.Logit(x-c.Wall)) - c.Decay*x,
		-logitOfZ(c.Logit(c.Wall-x)) - math.Ln2 - c.Decay*(x-2*c.Wall),
	}
}

// resample changes the number of Gauss points, and takes the values from source.
func (c *collocation) resample(points int, source func(e *element, t float64) blocktri.Vec) {
	c.basis = newBasis(points)
	for i := range c.elements {
		e := &c.elements[i]
		values := [2][]float64{make([]float64, points+2), make([]float64, points+2)}
		for node, t := range c.basis.nodes {
			value := source(e, t)
			if node == 0 && i > 0 {
				value = c.elements[i-1].value(points + 1) // the same bits on both sides of a joint
			}
			values[0][node], values[1][node] = value[0], value[1]
		}
		e.values, e.response = values, mat.NewDense(2*points, columns, nil)
	}
}

// iterate takes damped Newton steps until one is smaller than tolerance.
func (c *collocation) iterate(tolerance float64) bool {
	size := 2 * (len(c.basis.nodes) - 2)
	matrix, pivots := mat.NewDense(size, size, nil), make([]int, size)
	sweep := blocktri.NewSweep(len(c.elements) + 1)
	joints := make([]blocktri.Vec, len(c.elements)+1)
	for range maxIterations {
		for i := range c.elements {
			if !c.elements[i].condense(c.Sketch, c.basis, matrix, pivots) {
				return false
			}
		}
		c.join(sweep)
		var x blocktri.Vec
		largest := 0.0
		for i := range slices.Backward(joints) {
			x = sweep.Unwind(x)
			joints[i] = x
			largest = max(largest, math.Abs(x[0]), math.Abs(x[1]))
		}
		for i := range c.elements {
			c.elements[i].correct(joints[i], joints[i+1], min(1, maxCorrection/largest))
		}
		if largest < tolerance {
			return true
		}
	}
	return false
}

// join adds the equations for the corrections at the ends of the elements: the
// linear tails' slopes on the far left, no kink at a joint, and symmetry at the centre.
func (c *collocation) join(sweep *blocktri.Sweep) {
	last := len(c.basis.nodes) - 1
	before := endSlope{fixed: blocktri.Vec{c.Outer - 2*c.Decay, c.Outer}}
	for i := range c.elements {
		after := c.elements[i].endSlope(c.basis, 0)
		sweep.Add(&blocktri.Row{
			Lower: before.jump.Minus(before.shift),
			Upper: after.jump,
			Sum:   after.shift.Minus(before.shift),
			Right: before.fixed.Minus(after.fixed),
		})
		before = c.elements[i].endSlope(c.basis, last)
	}
	// At the centre A′ = B′ and A + B = −ln 2.
	lower, centre := before.shift.Minus(before.jump), c.elements[len(c.elements)-1].value(last)
	sweep.Add(&blocktri.Row{
		Lower: blocktri.Mat{lower[0].Minus(lower[1])},
		Sum:   blocktri.Mat{before.shift[0].Minus(before.shift[1]), {1, 1}},
		Right: blocktri.Vec{before.fixed[1] - before.fixed[0], -math.Ln2 - centre[0] - centre[1]},
	})
}

func (c *collocation) measure(s Speed) Observables {
	var excess, deficit float64 // in units of exp(−2 μ Wall)
	for i := range c.elements {
		e := &c.elements[i]
		for node, weight := range c.basis.weights {
			value := e.value(node)
			p := c.pointAt(e.place(c.basis, node), value, e.slope(c.basis, node))
			overlap := e.width * weight * math.Exp(value[1]-value[0]) * p.z * p.wRest // (1 − z) w
			excessDensity, deficitDensity := c.densities(p)
			excess += overlap * excessDensity
			deficit += overlap * deficitDensity
		}
	}
	logUnit := -2 * c.Decay * c.Wall
	return observe(s, math.Log(excess)+logUnit, deficit*math.Exp(logUnit), 2*(c.Wall-c.crossing()))
}

// crossing is the x at which θ = π/4.
func (c *collocation) crossing() float64 {
	below := func(e *element, t float64) bool {
		return c.basis.at(e.values[0], t)+c.Decay*(e.left+e.width*t) < math.Log(wallHeight/(1-wallHeight))
	}
	i := 0
	for i < len(c.elements)-1 && below(&c.elements[i], 1) {
		i++
	}
	e := &c.elements[i]
	return e.left + e.width*bisect(0, 1, func(t float64) bool { return below(e, t) })
}

// bisect returns the last value from low to high that is tooLow, to a part in 2⁶⁰ of the range.
func bisect(low, high float64, tooLow func(float64) bool) float64 {
	for range 60 {
		if middle := (low + high) / 2; tooLow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// observe takes ln(E − s v), s − P and the separation, for a ≥ 0.
func observe(s Speed, logEnergyExcess, deficit, separation float64) Observables {
	logExcess := logEnergyExcess - math.Log(units.Entropy*units.Speed)
	return Observables{
		G:          math.Abs(s.A) + math.Exp(logExcess),
		Slope:      1 - deficit/units.Entropy,
		LogExcess:  logExcess,
		Separation: separation,
	}
}
