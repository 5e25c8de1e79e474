package saddles

import (
	"math"
	"slices"

	"membrane/kernels"
)

// grid is where a problem's fields are stored: a row for each end of an interval,
// of band sites. On an endless chain the band moves with the field's wall, and the
// field is 0 on its left and 1 on its right. Otherwise it is the whole chain.
type grid struct {
	intervals []kernels.Interval
	schedule  kernels.Schedule
	times     []float64 // of the rows

	chain, band    int   // sites
	firstZ, firstW []int // the first site of each row's band
}

func (p problem) newGrid() grid {
	g := grid{intervals: p.cutTime(), times: []float64{0}, chain: int(p.sites()), band: int(p.bandWidth())}
	g.schedule = kernels.Saddle{K: p.k, Intervals: g.intervals}.Schedule()
	for i, interval := range g.intervals {
		g.times = append(g.times, g.times[i]+duration(interval))
	}
	speed := p.motion().speed
	behind, _ := p.reach()
	for _, t := range g.times {
		first := max(0, min(int(math.FMA(speed, t, p.left))-int(behind), g.chain-g.band))
		g.firstZ, g.firstW = append(g.firstZ, first), append(g.firstW, g.chain-g.band-first)
	}
	slices.Reverse(g.firstW)
	return g
}

func (g grid) newHistory() []float32 { return make([]float32, len(g.times)*g.band) }

func (g grid) rowOf(history []float32, row int) []float32 { return history[row*g.band:][:g.band] }

// spread fills values with a row of w, from the site from on.
func (g grid) spread(w []float32, row, from int, values []float32) {
	shift := g.firstW[row] - from
	first, end := min(max(shift, 0), len(values)), min(max(shift+g.band, 0), len(values))
	clear(values[:first])
	copy(values[first:end], g.rowOf(w, row)[min(max(-shift, 0), g.band):])
	for i := end; i < len(values); i++ {
		values[i] = 1
	}
}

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

// cutTime cuts up the time. The cuts are symmetric about T/2, so that a
// reflection maps rows to rows, and come in equal pairs, for Simpson's rule.
func (p problem) cutTime() []kernels.Interval {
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
