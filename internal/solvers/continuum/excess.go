package continuum

import (
	"context"
	"fmt"
	"math"

	"membrane/internal/run/work"
)

// excessCurve interpolates ln(g − a), so that a grid of any size costs a fixed
// number of bound states. With a = cos α, ln(g − a) + π cot α is smooth and
// bounded right up to the light cone; it is a polynomial on each panel of α.
type excessCurve struct {
	basis  *basis
	edges  []float64
	panels [][]float64
}

func newExcessCurve(ctx context.Context) (excessCurve, error) {
	// At the first edge g − a is exp(−3000): no factor can lift it into a float64.
	c := excessCurve{basis: newBasis(14), edges: []float64{1e-3, 0.2, 0.45, 0.8, 1.2, math.Pi / 2}}
	for i, to := range c.edges[1:] {
		var values []float64
		for _, t := range c.basis.nodes {
			angle := c.edges[i] + t*(to-c.edges[i])
			s := Speed{math.Cos(angle), 2 * math.Pow(math.Sin(angle/2), 2)}
			row := Collocation.solve(ctx, s)
			if err := ctx.Err(); err != nil {
				return c, err
			}
			if row.Status != work.Converged {
				return c, fmt.Errorf("no bound state was found at v/v_c = %g", s.A)
			}
			values = append(values, row.LogExcess+math.Pi/math.Tan(angle))
		}
		c.panels = append(c.panels, values)
	}
	return c, nil
}

// at returns ln(g − |a|) for 0 < 1 − |a| ≤ 1, or −∞ where it is below −3000.
func (c excessCurve) at(gap float64) float64 {
	angle := 2 * math.Asin(math.Sqrt(gap/2))
	if angle < c.edges[0] {
		return math.Inf(-1)
	}
	i := 0
	for i < len(c.panels)-1 && angle > c.edges[i+1] {
		i++
	}
	return c.basis.at(c.panels[i], (angle-c.edges[i])/(c.edges[i+1]-c.edges[i])) - math.Pi/math.Tan(angle)
}
