package continuum

import (
	"math"
	"slices"
)

// pointsPerElement is how finely Profile samples the mesh: every 0.03 l at a wall.
const pointsPerElement = 24

// Profile returns rows of y/l, θ and φ for the bound state at a speed with
// 0 < Gap ≤ 1, or nil if collocation finds none. The points follow the mesh, so
// they are close at the walls and far apart elsewhere.
func Profile(s Speed) []float64 {
	c, _, ok := converge(s)
	if !ok {
		return nil
	}
	var rows [][]float64
	add := func(e *element, t, y float64) {
		p := c.pointAt(e.left+e.width*t, e.at(c.basis, t), [2]float64{})
		theta, phi := 2*math.Atan(p.z), 2*math.Atan(p.w)
		if s.A < 0 {
			theta, phi = phi, theta
		}
		rows = append(rows, []float64{y, theta, phi})
	}
	for i := range c.elements {
		for j := range pointsPerElement {
			e, t := &c.elements[i], float64(j)/pointsPerElement
			add(e, t, e.left+e.width*t-c.Wall)
		}
	}
	add(&c.elements[len(c.elements)-1], 1, 0)
	for _, r := range slices.Backward(rows[:len(rows)-1]) {
		rows = append(rows, []float64{-r[0], math.Pi/2 - r[2], math.Pi/2 - r[1]})
	}
	return slices.Concat(rows...)
}
