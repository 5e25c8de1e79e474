package chain

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"membrane/internal/support/pool"
)

const (
	// chunk is the number of states in one task. Sums are taken by chunk and then
	// over the chunks in order, so the threads do not change them.
	chunk = 1 << 11

	settled   = 1e-14 // a change of the eigenvalue, in the generator's unit, that counts as none
	calmSteps = 3     // in a row, with no more change than that
	mostSteps = 400   // 150 do at any K and depth
)

// lanczos finds a generator's leading eigenvalue by the two-sided Lanczos
// recurrence, which holds two pairs of vectors and no basis.
type lanczos struct {
	*generator
	now, before []pair    // the last two vectors, not normalised
	overlaps    []float64 // left · right of each vector so far
	diagonal    []float64 // of the tridiagonal matrix
	partial     []float64 // a sum for each chunk
	eigenvalue  float64
	calm        int // steps in a row in which the eigenvalue has stood still
}

func newLanczos(g *generator) *lanczos {
	states := 1 << g.depth
	l := &lanczos{
		generator: g, now: make([]pair, states), before: make([]pair, states),
		overlaps: []float64{float64(states)}, partial: make([]float64, (states+chunk-1)/chunk),
	}
	for b := range l.now {
		l.now[b] = pair{1, 1}
	}
	return l
}

// sum adds up what task returns for each chunk of states.
func (l *lanczos) sum(threads *pool.Pool, task func(from, to int) float64) float64 {
	threads.Run(len(l.partial), func(_, i int) { l.partial[i] = task(i*chunk, min((i+1)*chunk, len(l.now))) })
	return floats.Sum(l.partial)
}

func (l *lanczos) step(threads *pool.Pool) {
	n, now, next := len(l.diagonal), l.now, l.before
	coupling := l.overlaps[n] / l.overlaps[max(0, n-1)]
	diagonal := l.sum(threads, func(from, to int) (sum float64) {
		for b := from; b < to; b++ {
			next[b] = l.row(now, b).plus(next[b].scaled(-coupling))
			sum += now[b].left * next[b].right
		}
		return sum
	}) / l.overlaps[n]
	overlap := l.sum(threads, func(from, to int) (sum float64) {
		for b := from; b < to; b++ {
			next[b] = next[b].plus(now[b].scaled(-diagonal))
			sum += next[b].left * next[b].right
		}
		return sum
	})
	l.now, l.before = next, now
	l.diagonal, l.overlaps = append(l.diagonal, diagonal), append(l.overlaps, overlap)
	previous := l.eigenvalue
	l.eigenvalue = l.root()
	if l.calm++; !(math.Abs(l.eigenvalue-previous) < settled) {
		l.calm = 0
	}
}

// decay is Λ once the recurrence has ended, or NaN if it never settled.
func (l *lanczos) decay() (rate float64, ended bool) {
	if l.calm >= calmSteps {
		return -l.eigenvalue * l.unit, true
	}
	return math.NaN(), len(l.diagonal) == mostSteps
}

// root is the tridiagonal matrix's leading eigenvalue, by Newton's method from 0, which
// lies above it. The determinant is the product of the pivots of x − matrix.
func (l *lanczos) root() float64 {
	x := 0.0
	for range 200 {
		var logSlope, pivot, pivotSlope float64 = 0, 1, 0
		for i, d := range l.diagonal {
			c := 0.0
			if i > 0 {
				c = l.overlaps[i] / l.overlaps[i-1] / pivot
			}
			pivot, pivotSlope = x-d-c, 1+c*pivotSlope/pivot
			if pivot == 0 && i == len(l.diagonal)-1 {
				return x
			}
			logSlope += pivotSlope / pivot
		}
		x -= 1 / logSlope
		if !(math.Abs(1/logSlope) > settled/100) {
			break
		}
	}
	return x
}
