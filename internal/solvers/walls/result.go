package walls

import (
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// Result is one member's outcome. A number that it does not have is NaN.
type Result struct {
	K, V   float64 // V is v/v_c
	Status work.Status

	G, Slope   float64 // g and dg/da
	Energy     float64 // E = s v_c g, the action per unit time
	Separation float64 // in units of l

	Sites, Steps int64
	Dt           float64

	// History holds t and c = K t Σ|θ̇| for each check in turn, if the job keeps profiles.
	History []float64
	fields  kernels.Folded
}

// Theta returns θ on the sites −n…n, or nil if it was not kept.
func (r Result) Theta() []float64 { return unfold(r.fields.Theta, r.fields.Phi) }

// Phi returns φ on the sites −n…n, or nil if it was not kept.
func (r Result) Phi() []float64 { return unfold(r.fields.Phi, r.fields.Theta) }

// Y returns y/l for the sites −n…n.
func (r Result) Y() []float64 {
	y := make([]float64, r.Sites)
	for i := range y {
		y[i] = r.K * float64(int64(i)-r.Sites/2)
	}
	return y
}

// HasProfile reports whether the member has fields for a job to keep.
func (r Result) HasProfile() bool { return r.Sites > 0 && r.Status != work.NoWall }

// HasHistory reports whether it has a history to keep.
func (r Result) HasHistory() bool { return r.Dt > 0 && r.Steps >= firstCheck }

// result gives the numbers that a finished member has earned.
func (m *member) result() Result {
	nan := math.NaN()
	r := Result{K: m.k, V: m.speed, Status: m.status, G: nan, Slope: nan, Energy: nan, Separation: nan, Dt: nan, Steps: m.steps, History: m.history, fields: m.fields}
	if m.half > 0 {
		r.Sites = int64(m.sites())
	}
	if m.dt > 0 {
		r.Dt = m.dt
	}
	switch scale := units.Entropy * units.CriticalSpeed(m.k); m.status {
	case work.Unbound:
		r.G, r.Slope, r.Energy = m.speed, 1, scale*m.speed
	case work.Converged:
		r.Energy = math.FMA(m.velocity(), m.momentum, m.energy)
		r.G, r.Slope = r.Energy/scale, m.momentum/units.Entropy
	}
	if !m.status.Failed() && m.half > 0 {
		r.Separation = m.between
	}
	return r
}

// at returns the result for a velocity of either sign.
func (r Result) at(v float64) Result {
	if v < 0 {
		r.V, r.Slope = v, -r.Slope
		r.fields.Theta, r.fields.Phi = r.fields.Phi, r.fields.Theta
	}
	return r
}
