package saddles

import (
	"fmt"
	"math"
	"slices"

	"membrane/kernels"
)

// problem is an operator's saddle point with X ≥ 0, and the grid that follows
// from it. Its sizes are floats, so that any job can be measured before it is refused.
type problem struct{ k, x, t, refine float64 }

func (p problem) key() string { return fmt.Sprintf("k=%v x=%v t=%v", p.k, p.x, p.t) }

// margin is the number of sites outside each cut. The action feels an end at a
// distance m as exp(−4m/l), or early on as exp(−m²/8T).
func (p problem) margin() float64 { return 8 + math.Ceil(min(6/math.Abs(p.k), 14*math.Sqrt(p.t))) }

// sites is the chain's length. Site i is at x = i − margin + ½.
func (p problem) sites() float64 { return p.x + p.margin() + p.margin() }

// widest is the longest interval between rows: a front moves by 0.18 l in it.
func (p problem) widest() float64 { return min(p.t/64, 1/(128*p.k*p.k)) / p.refine }

// timeStep is the longest Euler step. It is stable, and slows a free front by under 1%.
func (p problem) timeStep() float64 { return min(0.1, 1/(4000*p.k*p.k)) / p.refine }

// Near a sharp wall, at a time s from it, an interval is firstInterval + grading · s.
const firstInterval, grading = 0.01, 0.08

// rows is an estimate, slightly high, of the number of rows in the history.
func (p problem) rows() float64 {
	graded := math.Log1p(p.widest()*p.refine/firstInterval) / grading * p.refine
	return p.t/p.widest() + 2*graded + 5
}

func (p problem) historyBytes() float64 { return 12 * p.rows() * p.sites() }

func (p problem) sweepUpdates() float64 { return math.Ceil(p.t/p.timeStep()) * p.sites() }

// expectedSweeps is a rough figure for sharing work and for progress.
func (p problem) expectedSweeps() float64 { return math.FMA(20, p.t*p.k*p.k, 16) }

func (p problem) cost() int64 {
	if p.t == 0 {
		return 0
	}
	return int64(min(p.sweepUpdates()*p.expectedSweeps(), 1e18))
}

func (p problem) describeHistory() string {
	return fmt.Sprintf("the largest history has %.3g times × %.3g sites", p.rows(), p.sites())
}

// intervals cuts up the time. The cuts are symmetric about T/2, so that a
// reflection maps rows to rows, and come in equal pairs, for Simpson's rule.
func (p problem) intervals() []kernels.Interval {
	var lengths []float64
	var covered float64
	for covered < p.t/2 {
		length := min(p.widest(), math.FMA(grading, covered, firstInterval)/p.refine)
		lengths, covered = append(lengths, length, length), covered+length+length
	}
	half := make([]kernels.Interval, len(lengths))
	for i, length := range lengths {
		length *= p.t / 2 / covered
		steps := math.Ceil(length / p.timeStep())
		half[i] = kernels.Interval{Steps: int(steps), Dt: length / steps}
	}
	whole := slices.Concat(half, half)
	slices.Reverse(whole[len(half):])
	return whole
}

func duration(interval kernels.Interval) float64 {
	return float64(float64(interval.Steps) * interval.Dt)
}

// rowTimes returns the time of each row.
func rowTimes(intervals []kernels.Interval) []float64 {
	times := make([]float64, len(intervals)+1)
	for i, interval := range intervals {
		times[i+1] = times[i] + duration(interval)
	}
	return times
}

func (p problem) misfit() error {
	return fmt.Errorf("the saved state of the saddle point at %s does not fit this job", p.key())
}
