//go:build cuda

package gpu

import (
	"math"
	"slices"
	"sort"
	"time"
)

// launchCost is about the time that a launch adds, with loading and storing a tile.
const launchCost = 10 * time.Microsecond

// stencil is what planning needs to know of a kernel that keeps a tile in registers.
type stencil struct {
	perThread, mostThreads int  // sites, or for θ pairs
	fp64                   int  // instructions to update one, with the division's share
	latency                int  // the least cycles of a step, for its chain of instructions and its barrier
	mirrored               bool // tiles have halos beyond a member's ends too
}

var (
	thetaStencil  = stencil{perThread: 2, mostThreads: 768, fp64: 61, latency: 600}
	frontStencil  = stencil{perThread: 8, mostThreads: 256, fp64: 6, latency: 250, mirrored: true}
	saddleStencil = stencil{perThread: 1, mostThreads: 1024, fp64: 32, latency: 300}
)

// span is a member's work. Lists of them are in order of falling steps.
type span struct{ sites, steps int }

// tiling is a way to cut members into blocks of threads. It changes the speed, never the bits.
type tiling struct {
	stencil
	threads int
	halo    int // the overlap at each end of a tile, and so the most steps that a launch can make
}

func (t tiling) width() int  { return t.perThread * t.threads }
func (t tiling) stride() int { return t.width() - 2*t.halo }

func (t tiling) tiles(sites int) int {
	if t.mirrored {
		return blocksFor(sites, t.stride())
	}
	return 1 + blocksFor(max(0, sites-t.width()), t.stride())
}

// stepCycles estimates one step of so many tiles on a multiprocessor.
func (t tiling) stepCycles(d Device, tiles int) float64 {
	return float64(max(t.latency, tiles*t.width()*t.fp64/d.FP64Lanes()))
}

// estimate gives the time for some members, and their tiles.
func (t tiling) estimate(d Device, spans []span) (seconds float64, tiles int) {
	for i, s := range spans {
		tiles += t.tiles(s.sites)
		steps := s.steps // those that just the members up to here make
		if i+1 < len(spans) {
			steps -= spans[i+1].steps
		}
		seconds += float64(steps) * t.stepCycles(d, blocksFor(tiles, d.Multiprocessors)) / d.hertz()
	}
	if t.mirrored || tiles > len(spans) {
		seconds += float64(blocksFor(spans[0].steps, t.halo)) * launchCost.Seconds()
	}
	return seconds, tiles
}

// tilings are the choices. A multiprocessor has four schedulers, so a block has
// a multiple of four warps unless it is tiny.
func (s stencil) tilings() (all []tiling) {
	for _, threads := range []int{32, 64, 128, 256, 384, 512, 640, 768, 896, 1024} {
		for _, thirtySeconds := range []int{1, 2, 4, 8, 12} {
			if threads <= s.mostThreads {
				all = append(all, tiling{s, threads, s.perThread * threads * thirtySeconds / 32})
			}
		}
	}
	return all
}

// plan weighs wide tiles and halos, which need few launches, against narrow tiles, which
// spread a few members over all multiprocessors, and narrow halos, which repeat little work.
func (s stencil) plan(d Device, spans []span, mostTiles int) (best tiling) {
	least := math.Inf(1)
	for _, t := range s.tilings() {
		if seconds, tiles := t.estimate(d, spans); seconds < least && tiles <= mostTiles {
			best, least = t, seconds
		}
	}
	return best
}

// round is a launch. It takes the tiles from…to−1 through up to so many steps, after those
// that are done, from one copy of the fields to the other; swapped says which is the source.
type round struct {
	from, to    int
	done, steps int
	swapped     bool
}

// run queues the launches. Tiles leave the grid in pairs of rounds, the second
// of which may only copy, so that every result ends in the first copy.
func (t tiling) run(d Device, spans []span, launch func(round) error) error {
	var steps []int // of each tile
	for _, s := range spans {
		steps = append(steps, slices.Repeat([]int{s.steps}, t.tiles(s.sites))...)
	}
	perLaunch, perRound := max(1, int(d.launchCycles()/t.stepCycles(d, 1))), t.halo
	if !t.mirrored && len(steps) == len(spans) { // no halo limits a member that is one tile
		perRound = min(blocksFor(steps[0], 2), perLaunch)
	}
	for done := 0; done < steps[0]; done += 2 * perRound {
		tiles := sort.Search(len(steps), func(i int) bool { return steps[i] <= done })
		for half := range 2 {
			err := inParts(tiles, d.Multiprocessors*max(1, perLaunch/perRound), func(from, to int) error {
				return launch(round{from, to, done + half*perRound, perRound, half == 1})
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// fp64Rate is the peak number of FP64 instructions a second, over all threads.
func (d Device) fp64Rate() float64 { return float64(d.Multiprocessors*d.FP64Lanes()) * d.hertz() }
