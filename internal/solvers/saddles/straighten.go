package saddles

import (
	"math"

	"membrane/internal/solvers/units"
)

// z's wall follows w's after a lag b = d(separation)/dv, and w's follows z's. So a
// sweep moves a bent membrane x(t) by only ½ b² x″, and a long one would need
// (T/b)² sweeps to straighten. Instead the whole bend is solved for at once.
const (
	longestBend = 70  // in lags; longer bends are solved for only in part, or rounding would pass for one
	largestMove = 0.2 // in l, within which moving a wall is linear

	shapedResidual = 1e-3 // above this, the error of the wall's shape would pass for a bend
)

// straighten adds to the gap a move of the wall at each time, for an endless problem.
func (p problem) straighten(f *fields, gap []float32) {
	m := p.motion()
	if m.fraction > 0.99 || p.t < units.Time(p.k) {
		return
	}
	const step = 1e-4
	// A lag that is too short overshoots, so take a fifth more.
	lag := 1.2 * (steadySeparation(m.fraction+step) - steadySeparation(m.fraction)) / (step * units.Speed) * units.Time(p.k)
	moves := make([]float64, len(f.times))
	_, norm := f.project(p.k, len(moves)/2, f.rowOf(gap, len(moves)/2))
	if !(norm > 0) {
		return
	}
	for row := range moves {
		along, _ := f.project(p.k, row, f.rowOf(gap, row))
		moves[row] = along / norm
	}
	bend := solveBend(f.times, moves, lag)
	largest := largestMove / p.k
	for _, move := range bend {
		largest = max(largest, math.Abs(move))
	}
	for row, move := range bend {
		w, gap, half := f.rowOf(f.w, row), f.rowOf(gap, row), move*(largestMove/p.k/largest)/2
		for i := 1; i < len(w)-1; i++ {
			gap[i] = rounded(float64(gap[i]) + float64(half*float64(w[i+1]-w[i-1])))
		}
	}
}

// project gives the products of w′ with a row's gap and with itself. The sweep is
// symmetric in the measure (∂ż/∂w)/N², so with that weight a change of the wall's
// shape does not pass for a move.
func (f *fields) project(k float64, row int, gap []float32) (along, norm float64) {
	values, first := f.rowOf(f.w, row), f.firstW[row]
	z, after := f.z(row, first), f.z(row, first+1)
	for i := 1; i < len(values)-1; i++ {
		before := z
		z, after = after, f.z(row, first+i+1)
		w, rise := float64(values[i]), float64(values[i+1]-values[i-1])
		zw := float64(z * w)
		n2 := float64((1 + zw) * (1 + zw))
		local, hopping := float64(96*k*k*z*(1-z)*(1+z)*(z+w)*(1-zw)), float64(2*(after-before)*(after-before)*n2)
		weight := rise * (local - hopping) / (n2 * n2 * n2)
		along, norm = along+float64(weight*float64(gap[i])), norm+float64(weight*rise)
	}
	return along, norm / 2
}

// solveBend solves ½ b² (x/L² − x″) = move, with x = 0 at both ends. The
// symmetry of the saddle leaves only bends that are odd about T/2.
func solveBend(times, moves []float64, lag float64) []float64 {
	last := len(times) - 1
	bend, share := make([]float64, last+1), make([]float64, last+1) // share is that of the next bend in each
	for i := 1; i < last; i++ {
		earlier, later := times[i]-times[i-1], times[i+1]-times[i]
		span := (earlier + later) / (2 * lag * lag)
		pivot := (1-share[i-1])/earlier + 1/later + span/(longestBend*longestBend)
		share[i], bend[i] = 1/later/pivot, math.FMA(span, moves[i]-moves[last-i], bend[i-1]/earlier)/pivot
	}
	for i := last - 1; i > 0; i-- {
		bend[i] = math.FMA(share[i], bend[i+1], bend[i])
	}
	return bend
}
