package walls

import (
	"fmt"
	"math"

	"membrane/internal/run/work"
	"membrane/internal/solvers/newton"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	// spacing is that of float64 near π/2.
	spacing = 0x1p-52
	// earliest is the time, in units of τ, before which c is small only because t
	// is. No wall forms sooner than 0.5 τ.
	earliest = 0.1
	// A box is too small if it shifts g by more than mostBoxError, or if a wall is
	// within leastClearance, in units of l, of its end.
	mostBoxError, leastClearance = 2e-9, 2.5
	// mostSplit bounds |θ + φ − π/2| at the centre. The kernel steps the two apart, and
	// their sum keeps to rounding unless K is so large that its errors grow.
	mostSplit = 1e-9
)

// stopReason applies the stopping rules to a member's history. It returns "" if
// the member should go on.
func (m *member) stopReason() work.Status {
	if m.byNewton() {
		return work.Converged
	}
	if n := len(m.history); n >= 2 {
		t, c := m.history[n-2], m.history[n-1]
		if !(c <= m.k*t*m.sites()*math.Pi/m.dt) {
			return work.BlowUp // on average a site moves further in a step than its whole range
		}
		if n >= 4 && !m.unbound() && t >= earliest*units.Time(m.k) {
			falling := c <= m.history[n-3]
			if falling && c < m.tolerance {
				return work.Converged
			}
			// Rounding leaves each site a rate of about spacing/dt, and c then grows as t.
			if !falling && c < m.k*t*m.sites()*spacing*(1/m.dt+16) {
				return work.PinnedByRounding
			}
		}
	}
	switch {
	case m.steps < m.lastStep:
		return ""
	case m.capped:
		return work.StepCap
	}
	return work.Unbound
}

// judge looks at the fields of a member that has stopped, since a met stopping
// rule does not prove a bound state. It returns the status, with advice for a failure.
func (m *member) judge() (work.Status, string) {
	switch reason := m.stopReason(); {
	case m.half == 0 && m.unbound():
		return work.Unbound, ""
	case m.half == 0:
		return work.PinnedByBox, fmt.Sprintf("at this K the lattice has no bound state from |v|/v_c = %.9g on, so only the box could hold a wall. "+
			"Use a smaller K, or {tension()}", newton.CriticalSpeed(m.k))
	case len(m.fields.Theta) == 0:
		return work.NoWall, "Newton's method found no stable wall. Use a wider box or a smaller K"
	case reason == work.BlowUp || !inRange(m.fields):
		return work.BlowUp, "θ left the range 0…π/2. Use a smaller K, so that |v| stays under 8 sites per unit time, or a smaller dt"
	case math.Abs(m.fields.Theta[int(m.half)]+m.fields.Phi[int(m.half)]-math.Pi/2) > mostSplit:
		return work.NotConverged, "at this K the update is unstable at the centre, where θ + φ has left π/2. Use {method=newton} or a smaller K"
	case reason != work.StepCap && m.feelsBox(m.fields):
		return work.PinnedByBox, fmt.Sprintf("the box, of half-width %.3g l, holds the wall in place. "+
			"Widen it, or leave {half-width} out; it is in units of l = 1/K", m.half*m.k)
	case reason == work.StepCap:
		return work.StepCap, fmt.Sprintf("stopped at the cap of %d steps%s. Raise {max-steps}, or use {method=newton}", m.steps, m.lastCheck())
	case reason == work.PinnedByRounding:
		return work.PinnedByRounding, fmt.Sprintf("rounding has stopped the wall%s, above the tolerance of %g. "+
			"Raise {tol}, or use {method=newton}", m.lastCheck(), m.tolerance)
	case !m.byNewton() && m.feelsRounding(m.fields):
		return work.PinnedByRounding, "the walls are so far apart that rounding of their leading tails holds them. " +
			"Below v_c use {method=newton} or {tension()}; above it, a shorter {duration}"
	default:
		return reason, ""
	}
}

func (m *member) lastCheck() string {
	if len(m.history) == 0 {
		return ""
	}
	return fmt.Sprintf(" with c = %.2g", m.history[len(m.history)-1])
}

func inRange(f kernels.Folded) bool {
	const slack = 1e-6
	for i := range f.Theta {
		if !(min(f.Theta[i], f.Phi[i]) >= -slack && max(f.Theta[i], f.Phi[i]) <= math.Pi/2+slack) {
			return false
		}
	}
	return true
}

// feelsBox estimates the box's shift of g from the energy density at its end,
// θ′φ′, which falls off over l/4 or less.
func (m *member) feelsBox(f kernels.Folded) bool {
	shift := f.Theta[1] * f.Phi[1] / (4 * m.k) / (units.Entropy * units.CriticalSpeed(m.k))
	return shift > mostBoxError || m.half*m.k-separation(m.k, f)/2 < leastClearance
}

// feelsRounding follows rounding at the centre to the wall. Where π/2 − θ is so
// small that its growth in a step rounds to nothing, it stays, and feeds a tail
// that grows toward the wall at the smaller root of 4λ² − vλ + 32 = 0.
func (m *member) feelsRounding(f kernels.Folded) bool {
	const mostAtWall = 1e-3
	stuck := spacing / (32 * m.k * m.k * m.dt)
	growth := units.Speed / 8 * (m.speed - math.Sqrt(max(0, m.speed*m.speed-1)))
	return math.Log(stuck)+growth*separation(m.k, f)/2 > math.Log(mostAtWall)
}
