package fronts

import (
	"fmt"
	"math"
	"strconv"

	"membrane/internal/solvers/units"
)

const leastSamples = 400

// plan is one member's parameters, and the sizes that follow from them. The
// chain is a window that moves with the front.
type plan struct {
	k, t, dt float64
	otoc     bool
}

func (p plan) Key() string { return fmt.Sprintf("k=%v t=%v", p.k, p.t) }

// steps rounds T up to a whole number of steps.
func (p plan) steps() int { return max(1, int(math.Ceil(p.t/p.dt*(1-1e-14)))) }

// reached is the time after the last step: T itself, if that is within rounding.
func (p plan) reached() float64 {
	if t := p.timeOf(p.samples()); t > p.t*(1+2e-14) {
		decimal, _ := strconv.ParseFloat(fmt.Sprintf("%.15g", t), 64) // 3 × 0.1 is 0.3
		return decimal
	}
	return p.t
}

// samples is how often the position is taken and the window moved: at least once every τ.
func (p plan) samples() int { return min(p.steps(), max(leastSamples, int(p.t/units.Time(p.k)))) }

func (p plan) stepOf(sample int) int {
	whole, rest := p.steps()/p.samples(), p.steps()%p.samples()
	return sample*whole + sample*rest/p.samples()
}

func (p plan) timeOf(sample int) float64 { return float64(p.stepOf(sample)) * p.dt }

// spread is the number of sites in so many lengths l, or, early on, all that
// diffusion can have reached.
func (p plan) spread(lengths float64) int { return 8 + int(min(lengths/p.k, 30*math.Sqrt(p.t))) }

// behind is the window's length behind the front, where ½ − ρ falls as exp(−0.64 y/l).
func (p plan) behind() int { return p.spread(24) }

// sites is the window's whole length. Ahead of the front it holds the way to the
// next sample, and the zone in which the tail diffuses: an end at a distance L
// is felt as exp(−L²/4t).
func (p plan) sites() int {
	travel := 1.5 * units.CriticalSpeed(p.k) * max(p.dt, min(p.t/leastSamples, units.Time(p.k)))
	zone := 10 * math.Sqrt(min(p.t, longestFit*units.Time(p.k)))
	return p.behind() + int(travel) + int(zone) + p.spread(8)
}

// Cost is the number of site updates.
func (p plan) Cost() int64 { return int64(p.steps()) * int64(p.sites()) }
