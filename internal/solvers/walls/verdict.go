package walls

import (
	"fmt"
	"math"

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
)

// stopReason applies the stopping rules to a member's history. It returns "" if
// the member should go on.
func (m *member) stopReason(s state) Status {
	if n := len(s.history); n >= 2 {
		t, c := s.history[n-2], s.history[n-1]
		if !(c <= m.k*t*m.sites()*math.Pi/m.dt) {
			return BlowUp // on average a site moves further in a step than its whole range
		}
		if n >= 4 && !m.unbound() && t >= earliest*units.Time(m.k) {
			falling := c <= s.history[n-3]
			if falling && c < m.tolerance {
				return Converged
			}
			// Rounding leaves each site a rate of about spacing/dt, and c then grows as t.
			if !falling && c < m.k*t*m.sites()*spacing*(1/m.dt+16) {
				return PinnedByRounding
			}
		}
	}
	switch {
	case s.steps < m.lastStep:
		return ""
	case m.capped:
		return StepCap
	}
	return Unbound
}

// judge looks at the fields of a member that has stopped, since a met stopping
// rule does not prove a bound state. It returns the status, with advice for a failure.
func (m *member) judge(s state, reason Status) (Status, string) {
	switch {
	case m.half == 0 && m.unbound():
		return Unbound, ""
	case m.half == 0:
		return PinnedByBox, fmt.Sprintf("at this K the lattice has no bound state from |v|/v_c = %.9g on, so only the box could hold a wall. "+
			"Use a smaller K, or `membrane tension`", newton.CriticalSpeed(m.k))
	case reason == NoWall:
		return NoWall, "Newton's method found no wall. Use a wider box or a smaller K"
	case reason == BlowUp || !inRange(s.fields):
		return BlowUp, "θ left the range 0…π/2. Use a smaller K, so that |v| stays under 8 sites per unit time, or a smaller dt"
	case reason != StepCap && m.feelsBox(s.fields):
		return PinnedByBox, fmt.Sprintf("the box, of half-width %.3g l, holds the wall in place. "+
			"Widen it, or leave --half-width out; it is in units of l = 1/K", m.half*m.k)
	case reason == StepCap:
		return StepCap, fmt.Sprintf("stopped at the cap of %d steps%s. Raise --max-steps, or use --method newton", s.steps, lastCheck(s))
	case reason == PinnedByRounding:
		return PinnedByRounding, fmt.Sprintf("rounding has stopped the wall%s, above the tolerance of %g. "+
			"Raise --tol, or use --method newton", lastCheck(s), m.tolerance)
	case m.dt > 0 && m.feelsRounding(s.fields):
		return PinnedByRounding, "the walls are so far apart that rounding of their leading tails holds them. " +
			"Below v_c use --method newton or `membrane tension`; above it, a shorter --duration"
	}
	return reason, ""
}

func lastCheck(s state) string {
	if len(s.history) == 0 {
		return ""
	}
	return fmt.Sprintf(" with c = %.2g", s.history[len(s.history)-1])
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
