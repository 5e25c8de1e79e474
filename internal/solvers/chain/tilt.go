package chain

import (
	"membrane/internal/solvers/units"
	"membrane/internal/support/pool"
)

// Tilt describes the histories in which the front is held to one velocity.
type Tilt struct {
	Mu        float64
	Diffusion float64 // of the front about its path: −Λ″(μ)/2
	Rarity    float64 // their chance falls at this rate, Λ − μ v
}

// RoughTilt is the tilt at v/v_c = a ≥ 0, from a depth that takes milliseconds. It is
// good to 5% at K = 0.05 and far better at a larger K, which is enough for a guide.
func RoughTilt(k, a float64) Tilt {
	const depth, step = 11, 1e-3
	m, s := &member{k: k}, stepper{threads: pool.New(1)}
	for m.depth() <= depth {
		s.step(m)
	}
	c := newCurve(k, m.decays)
	slope := c.slopeAt(a)
	decay, reached := c.tilted(slope)
	_, before := c.tilted(slope - step)
	return Tilt{
		Mu:        units.Entropy * (1 - slope),
		Diffusion: (reached - before) / step * units.CriticalSpeed(k) / (2 * units.Entropy),
		Rarity:    max(0, decay-(1-slope)*reached) * c.scale(),
	}
}
