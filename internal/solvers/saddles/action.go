package saddles

import (
	"math"

	"membrane/kernels"
)

// Parts are the three terms of the action. With N = 1 + z w,
//
//	Hamiltonian = ∫ dt Σ 4 Δz Δw/(Nᵢ Nᵢ₊₁) + 16 K² z w (1 − z²)(1 − w²)/N⁴
//	Berry       = ½ Σ ∫ (w dz − z dw)/N
//	Boundary    = −½ Σ ln[N(0) N(T) / ((1 + z(0)²)(1 + w(T)²))]
type Parts struct{ Hamiltonian, Berry, Boundary float64 }

// Sum is the action.
func (p Parts) Sum() float64 { return p.Hamiltonian + p.Berry + p.Boundary }

// fields reads z and w from a history of w, through their symmetry.
type fields struct {
	guess []float32
	sites int
}

// dual exchanges the two ground states, 0 and 1.
func dual(w float64) float64 { return (1 - w) / (1 + w) }

func (f fields) at(row, site int) (z, w float64) {
	i := row*f.sites + site
	return dual(float64(f.guess[len(f.guess)-1-i])), float64(f.guess[i])
}

// instant is z and w at one time.
type instant struct{ z, w []float64 }

func (f fields) read(row int, to instant) {
	for i := range f.sites {
		to.z[i], to.w[i] = f.at(row, i)
	}
}

// action integrates to fourth order in the intervals. The action is stationary,
// so the first-order error of the sweep enters it only squared.
func (p problem) action(f fields, intervals []kernels.Interval) Parts {
	newInstant := func() instant { return instant{make([]float64, f.sites), make([]float64, f.sites)} }
	first, middle, last := newInstant(), newInstant(), newInstant()
	f.read(0, first)
	parts := Parts{Boundary: boundary(first.z, first.w)}
	energy := first.energy(p.k)
	for row := 0; row < len(intervals); row += 2 {
		f.read(row+1, middle)
		f.read(row+2, last)
		before := energy
		energy = last.energy(p.k)
		parts.Hamiltonian += duration(intervals[row]) / 3 * (before + 4*middle.energy(p.k) + energy)
		parts.Berry += (4*(first.berry(middle)+middle.berry(last)) - first.berry(last)) / 3
		first, last = last, first
	}
	parts.Boundary += boundary(first.w, first.z)
	return parts
}

// boundary is the term of one end of time, at which one field is fixed.
func boundary(fixed, free []float64) (sum float64) {
	for i, value := range fixed {
		sum -= math.Log((1+value*free[i])/(1+value*value)) / 2
	}
	return sum
}

func (a instant) energy(k float64) (sum float64) {
	for i := range len(a.z) - 1 {
		z, w := a.z[i], a.w[i]
		if local, bond := z*w*(1-z*z)*(1-w*w), (a.z[i+1]-z)*(a.w[i+1]-w); local != 0 || bond != 0 {
			n := 1 + z*w
			sum += 4*bond/(n*(1+a.z[i+1]*a.w[i+1])) + 16*k*k*local/(n*n*n*n)
		}
	}
	return sum
}

// berry is the Berry term along straight lines to a later instant, by the midpoint rule.
func (a instant) berry(b instant) (sum float64) {
	for i, z := range a.z {
		if area := a.w[i]*b.z[i] - z*b.w[i]; area != 0 {
			sum += 2 * area / (4 + (z+b.z[i])*(a.w[i]+b.w[i]))
		}
	}
	return sum
}
