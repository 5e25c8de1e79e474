package guided

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/population"
	"membrane/internal/solvers/saddles"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

const (
	levelsPerNat = kernels.LevelUnit / math.Ln2
	tolerance    = 1e-3 // of the saddle point; a worse guide costs time, and no accuracy
	roughK       = 0.05 // the least K at which the master equation's tilt is better than the saddle's
	leeway       = 1.3  // on D: too little of it is worse than too much
	// A real front is never as sharp as the saddle's at large K. Too soft a wall costs
	// time, but one too hard would kill replicas that matter.
	steepestWall = 0.75 * kernels.LevelUnit // for each site
	// rigid is the stiffness that forbids a shift by two sites.
	rigid = kernels.ForbiddenCost * kernels.StiffnessUnit / 4
)

// guide foresees the event's chance from a string n at a time θ before the end, as
//
//	h(n) = max over y of exp(−μ y − y²/(4 D θ)) Π_{i: nᵢ = 1} u(i − y),
//
// where u = (1 − w)/(1 + w) is the saddle point's wall. The shifts y let the membrane
// wander. With one wall, S₂ comes out too high, and with a small error.
type guide struct {
	event
	chain.Tilt
	field  saddles.Field // of the short event
	behind int           // the sites of a window that lie left of 0 at the start
	window int
}

func newGuide(ctx context.Context, engine kernels.SaddleEngine, e event) (*guide, error) {
	x, t := e.short()
	field, err := saddles.Guide(ctx, engine, e.k, float64(x), t, tolerance)
	if err != nil {
		return nil, err
	}
	g := &guide{event: e, field: field, behind: e.fair, window: e.sites}
	g.Tilt = g.tilt()
	if e.sites == 0 {
		// A front that falls behind every wall is dragged along by its window. It must
		// by then be too far back to fail.
		g.behind = e.margin() + 2*int(min(3/g.Mu, 1.5*math.Sqrt(2*g.Diffusion*e.t)))
		g.window = g.behind + x + e.margin()
	}
	return g, nil
}

// tilt is the saddle point's own at short times and small K, and otherwise the chain's.
func (g *guide) tilt() chain.Tilt {
	// To shift the first wall by a site multiplies its mean over fair bits by 1 + w(0).
	t := chain.Tilt{Mu: min(math.Log1p(g.w(0, 0)), units.Entropy)}
	slope := 1 - t.Mu/units.Entropy
	t.Diffusion = 14 * g.k / (1 - slope*slope*(1-7*min(g.k, roughK))) // a fit to the master equation and the populations
	t.Rarity = 2 * g.k / (1 + 2*g.k) * (1 - slope) * (1 - slope)
	if _, short := g.short(); g.k >= roughK {
		saddle := t.Mu
		t = chain.RoughTilt(g.k, float64(g.x)/g.t/units.CriticalSpeed(g.k))
		t.Mu += (saddle - t.Mu) * short / g.t
	}
	return chain.Tilt{Mu: coarse(t.Mu), Diffusion: coarse(leeway * t.Diffusion), Rarity: coarse(t.Rarity)}
}

// coarse keeps ten bits, so that the last ones, which differ between processors, do not show.
func coarse(x float64) float64 {
	if !(x > 1e-9) {
		return 0
	}
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(1024*fraction), exponent-10)
}

// w interpolates the short event's field.
func (g *guide) w(x, t float64) float64 {
	f := g.field
	row := min(max(sort.SearchFloat64s(f.Times, t), 1), len(f.Times)-1)
	place := min(max(x-f.First, 0), float64(len(f.W[0])-1))
	i := min(int(place), len(f.W[0])-2)
	between := func(a, b, share float64) float64 { return math.FMA(share, b-a, a) }
	along := func(w []float32) float64 { return between(float64(w[i]), float64(w[i+1]), place-float64(i)) }
	w := between(along(f.W[row-1]), along(f.W[row]), (t-f.Times[row-1])/(f.Times[row]-f.Times[row-1]))
	return min(max(w, 0), 1)
}

// stretch gives the short event's time for a time t, and how far the wall has travelled
// in the stretch that it leaves out.
func (g *guide) stretch(t float64) (short, travelled float64) {
	x, length := g.short()
	if length == g.t {
		return t, 0
	}
	skipped := min(max(t-length/2, 0), g.t-length)
	return t - skipped, float64(g.x-x) * skipped / (g.t - length)
}

// centre is the place of a window whose wall is not shifted.
func (g *guide) centre(t float64) int {
	if g.sites > 0 {
		return 0
	}
	_, travelled := g.stretch(t)
	return 2 * int(math.Round(travelled/2))
}

// walls gives the wall of a time t at some shifts, in rising order, for a window at the centre.
func (g *guide) walls(t float64, shifts []int) []kernels.GuideWall {
	short, travelled := g.stretch(t)
	most := shifts[len(shifts)-1]
	costs, cost := make([]uint32, g.window+most-shifts[0]), 0.0
	for i := range costs {
		site := i - most - g.behind + g.centre(t)
		if t < g.t {
			w := g.w(float64(site)+0.5-travelled, short)
			cost = min(levelsPerNat*math.Log((1+w)/(1-w)), cost+steepestWall, kernels.ForbiddenCost)
		} else if site >= g.x {
			cost = kernels.ForbiddenCost
		}
		costs[i] = uint32(math.Round(cost))
	}
	walls := make([]kernels.GuideWall, len(shifts))
	for j, shift := range shifts {
		walls[j].Cost = costs[most-shift:][:g.window]
	}
	return walls
}

func series(from, to, step int) (list []int) {
	for y := from; y <= to; y += step {
		list = append(list, y)
	}
	return list
}

// moving is the guide on an endless chain, where each window follows its own wall.
func (g *guide) moving(before, t float64) *kernels.Guide {
	guide := &kernels.Guide{Stiffness: rigid, Centre: int64(g.centre(t))}
	shifts, advance, slack := series(1-kernels.MaxMove, kernels.MaxMove, 2), 0, 0 // at the end every window must reach the centre
	if t < g.t {
		wander, step, half := g.Diffusion*(g.t-t), g.spacing(), g.movingWalls()/2*g.spacing()
		advance, slack = g.centre(t)-g.centre(before), step*int(min(float64(g.slack()), math.Sqrt(wander))/float64(step))
		shifts = series(advance-half+step, advance+half, step)
		guide.Tilt = int64(math.Round(levelsPerNat * g.Mu))
		guide.Stiffness = int64(min(levelsPerNat*kernels.StiffnessUnit/(4*wander), rigid))
	}
	guide.Walls = g.walls(t, shifts)
	for j, shift := range shifts {
		lag := min(max(shift-advance, -slack), slack)
		guide.Walls[j].Move, guide.Walls[j].Bias = shift-lag, guide.Tilt*int64(lag)
	}
	return guide
}

// stillShifts are those of the walls on a chain with ends.
func (e event) stillShifts() []int {
	reach, step := 16+int(min(2*e.spread(), float64(e.sites))), e.spacing()
	return series(-min(reach, e.fair+e.x)/step*step, min(reach, e.cleared()), step)
}

// still is the guide on a chain with ends, which is its own window. A front may also
// run to the end, and leave the last sites to be empty by chance: that is a floor to h.
func (g *guide) still(t float64) *kernels.Guide {
	left := g.t - t
	if left == 0 || g.k == 0 {
		return &kernels.Guide{Walls: g.walls(t, []int{0})}
	}
	shifts, floor := g.stillShifts(), math.Ln2*float64(g.cleared())-g.Rarity*left
	walls := g.walls(t, shifts)
	steepest := 2 * g.Diffusion * left * (math.Ln2 - g.Mu) // from here on a shift costs one bit a site
	for j, shift := range shifts {
		y := min(float64(shift), steepest)
		walls[j].Bias = int64(math.Round(levelsPerNat * (g.Mu*y + y*y/(4*g.Diffusion*left) + math.Ln2*(float64(shift)-y))))
	}
	return &kernels.Guide{Walls: append(walls, kernels.GuideWall{Cost: make([]uint32, g.window), Bias: int64(math.Round(levelsPerNat * floor))})}
}

// course ends with h as the event itself, so ⟨Z⟩ is its chance.
func (g *guide) course(seed uint64) population.Course {
	c := population.Course{Chain: kernels.PopulationChain{Brickwork: g.brickwork, K: g.k, Sites: g.window, Seed: seed}, Draw: g.start()}
	times := g.times()
	for i, t := range times[1:] {
		step := kernels.PopulationStep{Time: t - times[i]}
		if g.sites == 0 {
			step.Guide = g.moving(times[i], t)
		} else {
			step.Guide = g.still(t)
		}
		c.Steps = append(c.Steps, step)
	}
	return c
}

// start draws fair bits weighed by the first wall, and gives h(first) as that weight over
// its mean. On a chain with ends it leaves out the empty string, which never changes.
func (g *guide) start() func(*rand.Rand, []bool) int64 {
	costs := g.walls(0, []int{0})[0].Cost[:g.behind]
	chances, lnMean, lnEmpty := make([]float64, g.behind), 0.0, 0.0
	for i, cost := range costs {
		u := math.Exp(-float64(cost) / levelsPerNat)
		chances[i], lnMean, lnEmpty = u/(1+u), lnMean+math.Log((1+u)/2), lnEmpty-math.Log1p(u)
	}
	if g.sites > 0 {
		lnMean += math.Log(-math.Expm1(lnEmpty))
	}
	return func(random *rand.Rand, occupied []bool) int64 {
		for {
			level := int64(math.Round(levelsPerNat * lnMean))
			for i, chance := range chances {
				if occupied[i] = random.Float64() < chance; occupied[i] {
					level += int64(costs[i])
				}
			}
			if g.sites == 0 || slices.Contains(occupied, true) {
				return level
			}
		}
	}
}
