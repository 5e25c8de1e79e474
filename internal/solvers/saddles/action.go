package saddles

import "math"

// Parts are the three terms of the action. With N = 1 + z w,
//
//	Hamiltonian = ∫ dt Σ 4 Δz Δw/(Nᵢ Nᵢ₊₁) + 16 K² z w (1 − z²)(1 − w²)/N⁴
//	Berry       = ½ Σ ∫ (w dz − z dw)/N
//	Boundary    = −½ Σ ln[N(0) N(T) / ((1 + z(0)²)(1 + w(T)²))]
type Parts struct{ Hamiltonian, Berry, Boundary float64 }

// Sum is the action.
func (p Parts) Sum() float64 { return p.Hamiltonian + p.Berry + p.Boundary }

func (p Parts) plus(q Parts, times float64) Parts {
	return Parts{p.Hamiltonian + times*q.Hamiltonian, p.Berry + times*q.Berry, p.Boundary + times*q.Boundary}
}

// fields reads z and w from histories that are laid out as w is.
type fields struct {
	grid
	w, back   []float32 // back is z with time reversed
	reflected bool      // and with space reversed, and made dual
}

// fields takes back only for a problem of two passes.
func (p problem) fields(g grid, w, back []float32) fields {
	if p.passes() == 1 {
		back = w
	}
	return fields{g, w, back, p.endless()}
}

// dual exchanges the two ground states, 0 and 1.
func dual(w float64) float64 { return (1 - w) / (1 + w) }

func (g *grid) value(history []float32, row, site int) float64 {
	switch i := site - g.firstW[row]; {
	case i < 0:
		return 0
	case i >= g.band:
		return 1
	default:
		return float64(history[row*g.band+i])
	}
}

func (f *fields) z(row, site int) float64 {
	if row = len(f.firstW) - 1 - row; f.reflected {
		return dual(f.value(f.back, row, f.chain-1-site))
	}
	return f.value(f.back, row, site)
}

// instant is z and w at one time.
type instant struct{ z, w []float64 }

func (a *instant) read(f *fields, row, from, to int) {
	a.z, a.w = a.z[:0], a.w[:0]
	for site := from; site < to; site++ {
		a.z, a.w = append(a.z, f.z(row, site)), append(a.w, f.value(f.w, row, site))
	}
}

// action integrates to fourth order in the intervals. The action is stationary,
// so the first-order error of the sweep enters it only squared. Only w's band has
// a share in the integrals: on its left w is 0, and on its right both fields are 1.
func (f *fields) action(k float64) (parts Parts) {
	var first, middle, last instant
	for row := 0; row < len(f.intervals); row += 2 {
		from, to := f.firstW[row], f.firstW[row+2]+f.band
		first.read(f, row, from, to)
		middle.read(f, row+1, from, to)
		last.read(f, row+2, from, to)
		parts.Hamiltonian += duration(f.intervals[row]) / 3 * (first.energy(k) + 4*middle.energy(k) + last.energy(k))
		parts.Berry += (4*(first.berry(middle)+middle.berry(last)) - first.berry(last)) / 3
	}
	for from := 0; from < f.chain; from += f.band {
		first.read(f, 0, from, min(from+f.band, f.chain))
		last.read(f, len(f.intervals), from, min(from+f.band, f.chain))
		parts.Boundary += boundary(first.z, first.w) + boundary(last.w, last.z)
	}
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
	for i, z := range a.z {
		w, next := a.w[i], min(i+1, len(a.z)-1)
		if local, bond := z*w*(1-z*z)*(1-w*w), (a.z[next]-z)*(a.w[next]-w); local != 0 || bond != 0 {
			n := 1 + z*w
			sum += 4*bond/(n*(1+a.z[next]*a.w[next])) + 16*k*k*local/(n*n*n*n)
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
