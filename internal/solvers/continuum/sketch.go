// Package continuum computes the bound state of the two walls in the limit
// K → 0, and what follows from it. Lengths are in units of l and times of τ.
package continuum

import "math"

// Tails holds the rates that the linearised equations give to the wall in θ,
// for a ≥ 0, in units of 1/l.
type Tails struct {
	// Decay and Wavenumber describe π/2 − θ between the two walls, where it goes
	// as exp(−Decay y) sin(Wavenumber y).
	Decay, Wavenumber float64
	// Outside the walls ln tan θ rises at Outer − Decay on the left and at
	// Outer + Decay on the right.
	Outer float64
}

// Sketch is a rough bound state, from which Newton's method converges at any
// speed with no continuation. It joins the three linear solutions so that the
// slope of ln tan θ is continuous.
type Sketch struct {
	Tails
	// Wall is the distance from the centre to either wall.
	Wall float64

	enter, leave float64 // where the middle solution starts and ends
	phase        float64 // of its sine at enter
}

// NewSketch makes the sketch for a speed that is a fraction a of the critical one.
func NewSketch(t Tails, a float64) Sketch {
	phase := math.Atan2(t.Wavenumber, 2*t.Decay-t.Outer)
	middle := (math.Atan2(t.Wavenumber, -t.Outer) - phase) / t.Wavenumber
	// The walls' nonlinear cores take up the rest of the separation, nearly all
	// of it on the slow side. These figures only shorten the iteration.
	cores := a * (5.2 - 2.5*math.Sqrt(1-a*a))
	wall := (middle + cores) / 2
	enter := 0.9*cores - wall
	return Sketch{Tails: t, Wall: wall, enter: enter, leave: enter + middle, phase: phase}
}

// Logit is ln tan θ at y. That of φ is −Logit(−y).
func (s Sketch) Logit(y float64) float64 {
	inside := min(max(y, s.enter), s.leave) - s.enter
	swell := math.Sin(s.phase+s.Wavenumber*inside) / math.Sin(s.phase)
	return (s.Outer-s.Decay)*(min(y, s.enter)+s.Wall) +
		s.Decay*inside - math.Log(swell) +
		(s.Outer+s.Decay)*max(y-s.leave, 0)
}
