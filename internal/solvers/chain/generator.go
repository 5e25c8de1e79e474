package chain

import (
	"math"
	"math/bits"

	"membrane/internal/solvers/units"
)

// pair holds one entry of a right and of a left vector, which are always worked on together.
type pair struct{ right, left float64 }

func (p pair) plus(q pair) pair      { return pair{p.right + q.right, p.left + q.left} }
func (p pair) times(q pair) pair     { return pair{p.right * q.right, p.left * q.left} }
func (p pair) scaled(c float64) pair { return pair{c * p.right, c * p.left} }

// generator is the strings' Markov generator seen from the front, the last
// occupied site, with a move of the front by d weighed by exp(−μ d).
//
// Bit j of a state is the site j + 1 behind the front. Sites deeper than depth
// are fair: they are averaged over as they come in, and dropped as they leave.
// That keeps detailed balance, so the transpose is the generator at 2s − μ.
type generator struct {
	depth      int
	unit       float64 // of its rates: about a quarter of the spectrum's width, so that Lanczos vectors keep their size
	swap, flip float64 // the rates of a bond and of an odd window, 4 and 4K²
	// ahead[d] and back[d] weigh a move by d and by −d, for μ and for 2s − μ.
	// back includes the chance 2^−d of the bits that come in.
	ahead, back [4]pair
}

// newGenerator takes the tilt as μ = s (1 − slope).
func newGenerator(k, slope float64, depth int) *generator {
	unit := (1 + k*k) * float64(depth+3)
	g := &generator{depth: depth, unit: unit, swap: 4 / unit, flip: 4 * k * k / unit}
	for d := range g.ahead {
		sd := units.Entropy * float64(d)
		g.ahead[d] = pair{math.Exp(-sd * (1 - slope)), math.Exp(-sd * (1 + slope))}
		g.back[d] = pair{g.ahead[d].left, g.ahead[d].right}
	}
	return g
}

// row is entry b of the generator times x: the rate of each event from the state
// b times x where it leads, less their total rate times x[b].
func (g *generator) row(x []pair, b int) pair {
	all, deepest := len(x)-1, len(x)>>1
	unlike := b ^ b>>1        // bit j: the bond from j has one end occupied
	odd := unlike ^ unlike>>2 // bit j: the window from j is odd
	unlike, odd = unlike&(all>>1), odd&(all>>3)
	swaps, flips := bits.OnesCount(uint(unlike)), bits.OnesCount(uint(odd))

	var swapped, flipped pair
	for ; unlike != 0; unlike &= unlike - 1 {
		swapped = swapped.plus(x[b^3*(unlike&-unlike)])
	}
	for ; odd != 0; odd &= odd - 1 {
		flipped = flipped.plus(x[b^15*(odd&-odd)])
	}

	// One bond and three windows reach into the fair sites, and act half of the time.
	edge := x[b^deepest].scaled(0.5)
	swapped = swapped.plus(edge)
	flipped = flipped.plus(edge).plus(x[b^3*(deepest>>1)].plus(x[b^7*(deepest>>2)]).scaled(0.5))

	// The front hops ahead, or the window that ends on it is inverted.
	swapped = swapped.plus(x[b<<1&all].times(g.ahead[1]))
	flipped = flipped.plus(x[(b<<3|0b011)&all].times(g.ahead[3]))
	if b&1 == 0 {
		swapped = swapped.plus(g.retreat(x, b, 1))
		flipped = flipped.plus(x[(b<<2^0b101)&all].times(g.ahead[2]))
		swaps, flips = swaps+1, flips+1
	}
	if (b^b>>1)&1 == 0 {
		flipped = flipped.plus(x[(b<<1^0b110)&all].times(g.ahead[1]))
		flips++
	}
	if (b^b>>1^b>>2)&1 == 0 {
		flipped = flipped.plus(g.retreat(x, b^0b111, 1+bits.TrailingZeros(uint(^b))))
		flips++
	}
	leaving := g.swap*(float64(swaps)+1.5) + g.flip*(float64(flips)+2.5)
	return swapped.scaled(g.swap).plus(flipped.scaled(g.flip)).plus(x[b].scaled(-leaving))
}

// retreat weighs x over the states that the sites b become once the front is d further back.
func (g *generator) retreat(x []pair, b, d int) (sum pair) {
	for next := b >> d; next < len(x); next += len(x) >> d {
		sum = sum.plus(x[next])
	}
	return sum.times(g.back[d])
}
