package fronts

import (
	"math"
	"slices"
)

// MeanField follows dρ/dt = 4ρ″ + 32K²ρ(1 − ρ)(1 − 2ρ) from a string on the closed chain
// first…last, well enough for a picture. It gives ρ at the places x for each of the rising
// times, or nothing if that would take over a second or so.
func MeanField(k float64, start []int, first, last int, times []float64) (x []float64, rho [][]float64) {
	sites, growth := float64(last-first+1), 32*k*k
	cells := int(math.Ceil(sites / max(1, min(0.15/k, math.Sqrt(times[0])/2))))
	dx := sites / float64(cells)
	longest := min(0.05*dx*dx, 0.02/growth)
	if float64(cells)*times[len(times)-1]/longest > 3e8 {
		return nil, nil
	}
	now, next := make([]float64, cells), make([]float64, cells)
	for i := range cells {
		x = append(x, float64(first)-0.5+(float64(i)+0.5)*dx)
	}
	for _, site := range start {
		place := min(max((float64(site)-x[0])/dx, 0), float64(cells-1))
		cell, beyond := math.Modf(place)
		now[int(cell)] += (1 - beyond) / dx
		now[min(int(cell)+1, cells-1)] += beyond / dx
	}
	reached := 0.0
	for _, t := range times {
		steps := math.Ceil((t - reached) / longest)
		dt := (t - reached) / steps
		for range int(steps) {
			for i, r := range now {
				bend := (now[max(i-1, 0)] - 2*r + now[min(i+1, cells-1)]) / (dx * dx)
				if next[i] = r + dt*(4*bend+growth*r*(1-r)*(1-2*r)); next[i] < 1e-200 {
					next[i] = 0 // subnormal numbers are slow
				}
			}
			now, next = next, now
		}
		reached, rho = t, append(rho, slices.Clone(now))
	}
	return x, rho
}
