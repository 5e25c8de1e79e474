package saddles

import (
	"fmt"
	"math"

	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/units"
)

// problem is one saddle point of the operator, with X ≥ 0. Its chain has left
// sites, the first cut, width sites and a second cut unless width is 0, then x
// sites and right sites. z starts as 1 after the first cut and up to the second,
// and w ends as the same moved by x. Sizes are floats, so that any job can be
// measured before it is refused.
type problem struct {
	k, x, t, refine    float64
	left, width, right float64

	// The stretches that have closed halfway through, in the first guess.
	leftCloses, insideCloses, rightCloses bool
}

// endlessCut is the problem of one wall, far from all else.
func endlessCut(k, x, t, refine float64) problem {
	p := problem{k: k, x: x, t: t, refine: refine}
	p.left, p.right = p.margin(), p.margin()
	return p
}

// endless problems have w(x, t) = dual(z(X − x, T − t)), and are solved on a band.
func (p problem) endless() bool { return p == endlessCut(p.k, p.x, p.t, p.refine) }

// passes is 1 where w follows from z by symmetry, which at X = 0 is
// w(x, t) = z(x, T − t). Otherwise a sweep has a second pass, backward through z.
func (p problem) passes() int {
	if p.x == 0 || p.endless() {
		return 1
	}
	return 2
}

func (p problem) Key() string {
	key := fmt.Sprintf("k=%v x=%v t=%v", p.k, p.x, p.t)
	if p.endless() {
		return key
	}
	closed := map[bool]string{true: "*"}
	return fmt.Sprintf("%s sites=%v%s|%v%s|%v%s", key, p.left, closed[p.leftCloses], p.width, closed[p.insideCloses], p.right, closed[p.rightCloses])
}

// margin is the number of sites beyond which a wall feels nothing. The action
// feels an end at a distance m as exp(−4m/l), or early on as exp(−m²/8T).
func (p problem) margin() float64 { return 8 + math.Ceil(min(6/math.Abs(p.k), 14*math.Sqrt(p.t))) }

func (p problem) sites() float64 { return p.left + p.width + p.x + p.right }

// motion is how the walls of z and w cross the chain, in sites and lattice time.
type motion struct {
	speed      float64 // X/T, or a free front's if that is less
	fraction   float64 // of a free front's speed: a = v/v_c
	separation float64 // of the two walls; beyond the light cone, a bound on a front's lag
}

func (p problem) motion() motion {
	if p.k*p.k*p.t < 1e-9 || p.x == 0 {
		return motion{}
	}
	// Rounded, these two have the same bits on every machine.
	free, _ := fronts.SchemeFront(p.k, p.timeStep())
	free = float64(float32(free))
	// Near v_c the walls part as a front lags behind an absorbing edge.
	reached := float64(float32(4 * math.Cbrt(p.t*p.k*p.k)))

	speed := min(p.x/p.t, free)
	return motion{speed, speed / free, min(steadySeparation(speed/free), reached) / p.k}
}

// steadySeparation fits the bound state's separation, in units of l, within 2%.
func steadySeparation(a float64) float64 {
	return math.FMA(math.Pi/4, 1/math.Sqrt(1-a)-1, a*math.FMA(2.3, a*a*a*a, 2.83))
}

// reach is how far z's band extends behind and ahead of the straight line between
// the cuts. A moving wall trails a tail that is √(1 + 2a²) + √2 a times the static one.
func (p problem) reach() (behind, ahead float64) {
	m := p.motion()
	tail := math.FMA(math.Sqrt2, m.fraction, math.Sqrt(math.FMA(2*m.fraction, m.fraction, 1)))
	return math.Ceil(math.FMA(tail, p.margin(), m.separation)), p.margin() + math.Ceil(m.separation)
}

// bandWidth is the number of sites that a row of the history holds.
func (p problem) bandWidth() float64 {
	if !p.endless() {
		return p.sites()
	}
	behind, ahead := p.reach()
	return min(p.sites(), behind+ahead)
}

// instantAction is the action at T = 0: s for each site that the region gains or loses.
func (p problem) instantAction() float64 {
	if p.width == 0 {
		return units.Entropy * p.x
	}
	return units.Entropy * 2 * min(p.x, p.width)
}

// Cost shares out the rows among shards, so it must never change. It does not know of the band.
func (p problem) Cost() int64 {
	if p.t == 0 {
		return 0
	}
	return int64(min(math.Ceil(p.t/p.timeStep())*p.sites()*math.FMA(20, p.t*p.k*p.k, 16), 1e18))
}

const (
	mixingWork     = 12  // site updates that take as long as mixing one value of a history
	expectedSweeps = 20  // roughly
	sitesPerCore   = 384 // fewer do not repay a thread
)

// sweepWork is the work of one sweep, in site updates.
func (p problem) sweepWork() float64 {
	if p.t == 0 {
		return 0
	}
	return (float64(p.passes())*math.Ceil(p.t/p.timeStep()) + mixingWork*p.rows()) * p.bandWidth()
}

func (p problem) expectedWork() float64 { return expectedSweeps * p.sweepWork() }

// bytes is the memory of a search: the histories, a slab, and one row of the whole chain.
func (p problem) bytes() float64 {
	if p.t == 0 {
		return 0
	}
	rows := float64(2*depth+1+p.passes())*p.rows() + 2*min(p.rows(), float64(p.slabRows()))
	return 4*rows*p.bandWidth() + 8*p.sites()
}

func (p problem) describeHistory() string {
	return fmt.Sprintf("the largest history has %.3g times × %.3g sites", p.rows(), p.bandWidth())
}
