package population

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/interp"

	"membrane/internal/solvers/continuum"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// tilt is the populations that measure Λ(μ) at one K, where ⟨exp(−μx)⟩ ~ exp(−ΛT)
// and x is the place of the front. Its rules of thumb set the variance, not the
// answer, except for the window and the length of a stretch.
type tilt struct {
	k         float64
	levels    int64 // μ, as a kernels.Guide's Tilt
	brickwork bool
	seed      uint64
}

const (
	fullTilt = kernels.LevelUnit / 2 // μ = s, where the slope is 0
	// stretches is the number of marks. The first few are the start's transient.
	stretches = 8
	// The window reaches so many lengths to each side, so many sites more, and further
	// for a moving wall. The error in g is about exp(−4·reach/length), and less in motion.
	windowLengths, windowSites = 2.75, 10
)

// share is μ/s, or 1 − slope.
func (t tilt) share() float64 { return float64(t.levels) / fullTilt }

// guideShare is the share of the continuum wall that guides. The front's few leading
// particles hold it back as a further tilt of 0.8 K would.
func (t tilt) guideShare() float64 {
	return min(1, t.share()+float64(cutoff(t.k)*(1-t.share())))
}

func cutoff(k float64) float64 { return 0.8 * k / units.Entropy }

// length is l, widened by the lattice.
func (t tilt) length() float64 { return units.Length(t.k) + 1.5 }

// spacing is that of the guide's walls. The best place for a wall jitters by about √l.
func (t tilt) spacing() int { return int(math.Round(math.Sqrt(t.length() * (2 - t.share())))) }

// slack is how far a wall may stray before its window follows. Where inversions are
// common, replicas that share clocks are strongly correlated if they are centred alike.
func (t tilt) slack() int {
	if t.brickwork || t.k < 0.1 {
		return 0
	}
	return 2 * t.spacing()
}

func (t tilt) walls() int {
	if t.k < 0.1 {
		return 8
	}
	return 16
}

func (t tilt) chain() kernels.PopulationChain {
	separation := float64(-0.82 * math.Log(t.guideShare()))
	half := float64((windowLengths+separation/4)*t.length()) + windowSites
	return kernels.PopulationChain{Brickwork: t.brickwork, K: t.k, Sites: 2 * (int(half) + t.slack()), Seed: t.seed}
}

// churn is the rate at which weights spread at μ = s.
func (t tilt) churn() float64 { return t.k * math.FMA(8, t.k, 5) }

// interval is the time between resamplings. It keeps about half of the replicas effective, or more.
func (t tilt) interval() float64 {
	time := (2.2 - t.share()) / t.churn()
	if t.brickwork {
		return math.Ceil(time/kernels.BrickworkStep) * kernels.BrickworkStep
	}
	return time
}

// relaxation is the slowest rate at which the front forgets its start, at any tilt.
func (t tilt) relaxation() float64 { return 8 * t.k * t.k }

// stretchSteps makes a stretch half a relaxation time or more.
func (t tilt) stretchSteps() int {
	return int(math.Ceil(max(0.5/t.relaxation(), 20/t.churn()) / t.interval()))
}

func (t tilt) stretch() float64 { return float64(t.stretchSteps()) * t.interval() }

// variance is roughly that of the last ln Z, times the replicas.
func (t tilt) variance() float64 {
	sharing := 1.0 // of clocks, which correlates the replicas
	if !t.brickwork {
		sharing += min(25*t.k, 3)
	}
	return sharing * stretches * t.stretch() * t.churn() * t.share() * t.share() / math.Sqrt(math.Sqrt(t.share()))
}

// series aims at an error in f, the quantity that a curve fits.
func (t tilt) series(target float64) Series {
	replicas := 256 * int(1+2.5*t.variance()/256) // for a spread of 0.6 in ln Z
	single := math.Sqrt(t.variance()/float64(replicas)/stretches/(stretches-leastDiscarded)) / t.unit()
	return Series{
		Name: fmt.Sprintf("k=%v tilt=%d", t.k, t.levels), Prepare: t.course, Marks: stretches,
		Least: 16, Replicas: replicas, MostReplicas: 16 * replicas,
		Excess:   func(s Sample) float64 { return t.measure(s).excess(target) },
		Work:     float64(stretches*t.stretchSteps()) * StepWork(t.chain(), t.interval(), t.walls()),
		Expected: single * single / (target * target), Sites: t.chain().Sites,
	}
}

// saddle is the continuum wall in the strings' terms. At a distance behind its centre, in
// lengths, z is the odds that a site is occupied and w is the guide's factor if it is.
type saddle struct{ lnZ, lnW interp.PiecewiseLinear }

func (t tilt) saddle() (s saddle, _ error) {
	// This fit inverts the continuum's slope to 1%, with u = a/√(1 − a²).
	log := -math.Log(t.guideShare())
	u := log / (3.6 - math.Exp(-1.3*log))
	rows := continuum.Profile(continuum.AtVelocity(math.Abs(u) / math.Hypot(1, u)))
	if rows == nil {
		return s, fmt.Errorf("no continuum wall was found to guide K = %v", t.k)
	}
	var y, lnZ, lnW []float64
	for row := range slices.Chunk(rows, 3) {
		logOdds := func(angle float64) float64 { return math.Log(max(math.Tan(angle/2), 0x1p-24)) }
		y, lnW, lnZ = append(y, row[0]), append(lnW, min(0, logOdds(row[1]))), append(lnZ, logOdds(row[2]))
	}
	if err := s.lnZ.Fit(y, lnZ); err != nil {
		return s, err
	}
	return s, s.lnW.Fit(y, lnW)
}

// behind is a site's distance, in lengths, from a wall that is shifted from the window's middle.
func (t tilt) behind(site, shift int) float64 {
	return (float64(t.chain().Sites/2+shift-site) - 0.5) / t.length()
}

// guide is the saddle's w at several shifts, raised to the power that gives it this tilt.
func (t tilt) guide(s saddle) *kernels.Guide {
	guide, sites := &kernels.Guide{Tilt: t.levels}, t.chain().Sites
	scale := -t.share() / t.guideShare() * kernels.LevelUnit / math.Ln2
	for j := range t.walls() {
		shift := (j - t.walls()/2 + int(math.Round(1-t.share()))) * t.spacing()
		move := shift - max(-t.slack(), min(shift, t.slack()))
		move = max(1-kernels.MaxMove, min(move, kernels.MaxMove-1))
		if t.brickwork {
			move &^= 1
		}
		wall := kernels.GuideWall{Cost: make([]uint32, sites), Move: move, Bias: t.levels * int64(shift-move)}
		for site := range sites {
			wall.Cost[site] = uint32(math.Round(scale * s.lnW.Predict(t.behind(site, shift))))
			// To drop a particle that has run ahead would refund its cost, and lower Λ.
			if site >= sites+move {
				wall.Cost[site] = kernels.ForbiddenCost
			}
		}
		guide.Walls = append(guide.Walls, wall)
	}
	return guide
}

// course starts from the saddle's density, so the transient is slight.
func (t tilt) course(context.Context) (Course, error) {
	s, err := t.saddle()
	if err != nil {
		return Course{}, err
	}
	guide, chances := t.guide(s), make([]uint32, t.chain().Sites)
	for site := range chances {
		y := t.behind(site, 0)
		chances[site] = uint32(0x1p32 / (1 + math.Exp(-s.lnZ.Predict(y)-s.lnW.Predict(y))))
	}
	draw := func(random *rand.Rand, occupied []bool) int64 {
		var coins uint64
		for site, chance := range chances {
			if coins >>= 32; site%2 == 0 {
				coins = random.Uint64()
			}
			occupied[site] = uint32(coins) < chance
		}
		return level(guide, occupied)
	}
	steps := slices.Repeat([]kernels.PopulationStep{{Time: t.interval(), Guide: guide}}, stretches*t.stretchSteps())
	return Course{t.chain(), steps, draw}, nil
}

// CourseAtRest is the course that measures g(0), for benchmarks.
func CourseAtRest(k float64, brickwork bool) (Course, error) {
	return tilt{k: k, levels: fullTilt, brickwork: brickwork}.course(context.Background())
}

// level is that of a window at place 0, under a guide with no stiffness.
func level(guide *kernels.Guide, occupied []bool) int64 {
	ones := make([]int32, 0, len(occupied))
	for site, set := range occupied {
		if set {
			ones = append(ones, int32(site))
		}
	}
	least := int64(math.MaxInt64)
	for _, wall := range guide.Walls {
		sum := wall.Bias + guide.Tilt*int64(wall.Move)
		for _, site := range ones {
			sum += int64(wall.Cost[site])
		}
		least = min(least, sum)
	}
	return least
}
