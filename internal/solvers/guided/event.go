package guided

import (
	"fmt"
	"math"
	"slices"

	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// drop is about how far ln Z falls in a step, at rest.
const drop = 0.5

// event is that fair bits left of 0 leave no site occupied from x ≥ 0 on, after a time t.
// The purity is 2^(−x/2) times its chance. A negative X is the mirror image of this,
// in which the front goes the way that it would by itself.
type event struct {
	k, t      float64
	x         int
	fair      int // on a chain with ends, the sites left of 0
	sites     int // 0 for an endless chain
	brickwork bool
}

func (e event) key() string {
	key := fmt.Sprintf("k=%v guided x=%d t=%v", e.k, e.x, e.t)
	if e.sites > 0 {
		key += fmt.Sprintf(" sites=%d cut=%d", e.sites, e.fair)
	}
	return key
}

// cleared is the number of sites that must end up empty, on a chain with ends.
func (e event) cleared() int { return e.sites - e.fair - e.x }

// certain reports whether the event fails with a chance below 1e-12.
func (e event) certain() bool {
	speed := units.CriticalSpeed(e.k) * (1 + e.k/2) // above v_B
	return e.t == 0 || e.sites > 0 && min(e.fair, e.cleared()) == 0 || float64(e.x) > math.FMA(speed, e.t, 8*e.spread()+32)
}

// rate is near E(0) at any K. It sets the pace of resampling.
func (e event) rate() float64 { return 1.7 * e.k * math.Sqrt(math.FMA(e.k, e.k, 1)) }

// spread is about how far a free front, or a free particle, strays by the end.
func (e event) spread() float64 { return math.Sqrt(math.FMA(20, e.rate(), 8) * e.t) }

// short is the event whose saddle point is computed. In a longer time the wall only
// travels further with the same shape, so that stretch is left out.
func (e event) short() (x int, t float64) {
	t = min(e.t, units.Time(e.k)/2)
	return int(math.Round(float64(e.x) * t / e.t)), t
}

// margin is the number of sites that a window has outside the short event's cuts.
func (e event) margin() int { return e.slack() + 2*int(8+min(3/e.k, 7*math.Sqrt(e.t))) }

// spacing is that of the shifted walls: even, and about 0.5/√K.
func (e event) spacing() int { return 2 * int(min(max(math.Round(0.25/math.Sqrt(e.k)), 1), 5)) }

// slack is how far a wall may stray before its window follows. Where inversions are
// common, replicas that share clocks are strongly correlated if they are centred alike.
func (e event) slack() int {
	if e.brickwork || e.k < 0.1 {
		return 0
	}
	return 6
}

// movingWalls is the number of shifts that a window tries in a step.
func (e event) movingWalls() int { return 8 + 8*min(e.slack(), 1) }

// times are those of the steps, from 0 to t. In each, ln Z falls by about as much: at
// the rate E in the middle, and as the root of the time to either end.
func (e event) times() []float64 {
	times := []float64{0}
	for at := 0.0; at < e.t/2; times = append(times, at) {
		at += min(drop/e.rate(), math.Sqrt(at+0.02))
	}
	half := len(times) - 1
	for i := range times {
		times[i] *= e.t / 2 / times[half]
	}
	for i := half - 1; i >= 0; i-- {
		times = append(times, e.t-times[i])
	}
	if e.brickwork {
		for i, t := range times {
			times[i] = math.Round(t/kernels.BrickworkStep) * kernels.BrickworkStep
		}
	}
	return slices.Compact(times)
}

// steps is about the length of times, for any t.
func (e event) steps() float64 {
	return math.FMA(e.t, e.rate()/drop, 2+min(3*math.Sqrt(e.t), 2*drop/e.rate()))
}
