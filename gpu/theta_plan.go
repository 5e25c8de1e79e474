//go:build cuda

package gpu

import (
	"slices"
	"time"
)

const (
	pairsPerThread = 2  // as in theta_advance
	fp64PerPair    = 61 // with the division's share
	// stepLatency is about the least number of cycles that a step takes, for its
	// chain of dependent instructions and its barrier.
	stepLatency = 400
	// launchCost is about the time that a launch adds, with loading and storing a tile.
	launchCost = 10 * time.Microsecond
)

// tiling is a way to cut members into blocks, named by the threads in a block.
// It changes the speed, never the bits.
type tiling int

func (t tiling) width() int { return pairsPerThread * int(t) }

// halo is the overlap at each end of a tile, and so the most steps that a launch
// can make. An eighth of the work is done twice.
func (t tiling) halo() int { return t.width() / 16 }

// tiles is the number of blocks for the indices 0…centre.
func (t tiling) tiles(centre int) int {
	return 1 + blocksFor(max(0, centre+1-t.width()), t.width()-2*t.halo())
}

// stepSeconds estimates the time in which the device makes one step of so many tiles.
func (t tiling) stepSeconds(d Device, tiles int) float64 {
	cycles := blocksFor(tiles, d.Multiprocessors) * t.width() * fp64PerPair / d.FP64Lanes()
	return float64(max(cycles, stepLatency)) / d.hertz()
}

// rounds schedules rows in order of falling steps. If each is one tile, no halo limits a launch.
func (t tiling) rounds(d *device, rows []thetaRow) rounds {
	plan := rounds{perRound: t.halo(), fp64: t.width() * fp64PerPair}
	for _, row := range rows {
		plan.steps = append(plan.steps, slices.Repeat([]int{int(row.steps)}, t.tiles(int(row.centre)))...)
	}
	if len(plan.steps) == len(rows) {
		plan.perRound = min(blocksFor(plan.steps[0], 2), d.stepsPerLaunch(plan.fp64))
	}
	return plan
}

// seconds estimates the time for rows in order of falling steps.
func (t tiling) seconds(d Device, rows []thetaRow) float64 {
	var total float64
	tiles := 0
	for i, row := range rows {
		tiles += t.tiles(int(row.centre))
		steps := row.steps // those that just the rows up to here make
		if i+1 < len(rows) {
			steps -= rows[i+1].steps
		}
		total += float64(steps) * t.stepSeconds(d, tiles)
	}
	if tiles > len(rows) {
		total += float64(rows[0].steps) / float64(t.halo()) * launchCost.Seconds()
	}
	return total
}

// tilings are the choices. A multiprocessor has four schedulers, so a block has
// a multiple of four warps unless it is tiny.
func tilings() []tiling { return []tiling{32, 64, 128, 256, 384, 512, 640, 768, 896, 1024} }

// bestTiling weighs wide tiles, which need few launches, against narrow ones,
// which spread a few members evenly over all multiprocessors.
func bestTiling(d Device, rows []thetaRow) tiling {
	var best tiling
	var least float64
	for _, t := range tilings() {
		if seconds := t.seconds(d, rows); best == 0 || seconds < least {
			best, least = t, seconds
		}
	}
	return best
}
