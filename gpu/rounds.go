//go:build cuda

package gpu

import "sort"

// rounds is the way that tiles with halos go through many steps. A round takes
// every tile from one copy of the fields to the other.
type rounds struct {
	steps    []int // that each tile must make, in falling order
	perRound int   // most steps in a round
	fp64     int   // instructions in a step of one tile
	launch   func(first, tiles, done int, swapped bool) error
}

// stepsPerLaunch is the number of steps, of one tile on each multiprocessor,
// that fill launchTime.
func (d *device) stepsPerLaunch(fp64 int) int {
	return max(1, int(launchTime.Seconds()*d.hertz())/max(stepLatency, fp64/d.FP64Lanes()))
}

// run queues the launches. Tiles leave the grid in pairs of rounds, the second
// of which may only copy, so that every result ends in the first copy.
func (r rounds) run(d *device) error {
	most := d.Multiprocessors * max(1, d.stepsPerLaunch(r.fp64)/r.perRound)
	for done := 0; done < r.steps[0]; done += 2 * r.perRound {
		tiles := sort.Search(len(r.steps), func(i int) bool { return r.steps[i] <= done })
		for half := range 2 {
			for first := 0; first < tiles; first += most {
				if err := r.launch(first, min(most, tiles-first), done+half*r.perRound, half == 1); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
