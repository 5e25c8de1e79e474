package ensemble

import (
	"math"
	"math/big"
	"math/bits"

	"membrane/kernels"
)

// Estimate is a value and its standard error, which is 0 for one not sampled.
type Estimate struct{ Value, Err float64 }

// MeanOf treats the values as independent.
func MeanOf(values []float64) Estimate {
	n, sum, scatter := float64(len(values)), 0.0, 0.0
	for _, x := range values {
		sum += x
	}
	for _, x := range values {
		scatter += float64((x - sum/n) * (x - sum/n))
	}
	return Estimate{sum / n, math.Sqrt(scatter / (n * (n - 1)))}
}

// Widen allows for the uncertainty of a variance that comes from the scatter of few blocks,
// as Student's t does. Where the blocks' values are skewed, one that comes out low has a
// low scatter too; skew is then the relative error, and otherwise 0.
func Widen(variance float64, blocks int64, skew float64) float64 {
	return variance * (1 + 3/float64(blocks) + 2*min(1, skew))
}

func square(x float64) float64 { return float64(x * x) }

// count is two sums over blocks: of a block's number of replicas with some property,
// and of its square.
type count struct{ sum, squares int64 }

// A kernels.TallyProfile is a siteCounts for each site, and then a sizeCount.
type (
	siteCounts struct{ occupied, unlike, leftEnd, rightEnd count }
	sizeCount  struct {
		sum     int64
		squares [3]int64 // by digit
	}
)

// tally is the sums of one time.
//
// Replicas in a block share their clocks, so a rare event comes to a clump of them at
// once, and the scatter between blocks shows only the clumps that were met. Each error
// allows for those that the run may have missed. The allowance fades as counts grow.
type tally struct {
	t                float64
	blocks, replicas int64
	sums             []int64

	clump     float64 // the most replicas that a missed event is likely to add to a count
	sizeClump float64 // and the most sites to the size
}

// These, and the constants in largestClump, are calibrated against Master: see TestLongErrorBars.
const (
	// With so many clumps added in quadrature, a Poisson count is beyond three errors
	// about once in a thousand at worst, and beyond six once in five million.
	missedClumps = 3
	missedBlocks = 7  // a variance is at least that of so many blocks with clumps of the full size
	surelyMet    = 16 // a run does not miss an event that it expects much more often
)

// windowClock gives the mean ticks of a window's clock by the time t, and the replicas that one inverts.
func windowClock(rule *kernels.StringRule, t float64) (ticks, inverted float64) {
	return math.Ldexp(4*rule.K*rule.K, rule.Thinning) * t, math.Ldexp(float64(rule.Replicas), -rule.Thinning)
}

// largestClump bounds the clumps at the time t. A tick of a bond's clock moves half of
// a block. Later ticks split a clump up, though on a short chain those of the other
// kind have few states to spread it over.
func largestClump(rule *kernels.StringRule, t float64) float64 {
	unsplit := func(splits float64) float64 { return 1 / (1 + splits*splits) }
	windowTicks, inverted := windowClock(rule, t)
	bySwaps, byInversions := unsplit(0.5*bondTicks*t), unsplit(0.625*windowTicks)
	short := min(1, math.Pow(4/float64(rule.Sites), 3))
	return max(1, float64(rule.Replicas)/2*bySwaps*max(byInversions, short), inverted*byInversions*short)
}

// Missed is the error, in replicas, of a count at the time t whose blocks show no scatter.
func Missed(rule *kernels.StringRule, t float64) float64 { return missedClumps * largestClump(rule, t) }

// newTally bounds the clumps. Swaps leave the size alone, so its clumps count until the
// run is sure to have met some.
func newTally(rule *kernels.StringRule, t float64, blocks int64, sums []int64) tally {
	windowTicks, inverted := windowClock(rule, t)
	clump, unmet := largestClump(rule, t), square(surelyMet/(windowTicks*float64(blocks)))
	return tally{
		t: t, blocks: blocks, replicas: blocks * int64(rule.Replicas), sums: sums,
		clump: clump, sizeClump: 2 * min(inverted, max(clump, inverted*unmet)),
	}
}

// mean estimates a quantity for one replica from its total and that total's variance.
func (t tally) mean(total int64, variance float64) Estimate {
	if t.t == 0 {
		variance = 0
	}
	return Estimate{float64(total) / float64(t.replicas), math.Sqrt(variance) / float64(t.replicas)}
}

// chance estimates the share of replicas that are counted. The variance's terms nearly
// cancel, so they are subtracted as integers of 128 bits.
func (t tally) chance(c count) Estimate {
	high, low := bits.Mul64(uint64(t.blocks), uint64(c.squares))
	squareHigh, squareLow := bits.Mul64(uint64(c.sum), uint64(c.sum))
	low, borrow := bits.Sub64(low, squareLow, 0)
	variance := (float64(float64(high-squareHigh-borrow)*0x1p64) + float64(low)) / float64(t.blocks-1)

	// The variance over the rarer outcome's count is the size of the clumps that were met.
	// The bound enters as two more of them. Even a common outcome can owe most of its
	// variance to a few blocks, such as those whose clocks have not ticked: hence the floor,
	// which is never below the variance of independent replicas.
	rarer := float64(min(c.sum, t.replicas-c.sum))
	clump := max(1, (variance+2*t.clump*t.clump)/(rarer+2*t.clump))
	share := rarer / float64(t.replicas)
	floor := max(1, missedBlocks*t.clump/float64(t.blocks)) * rarer * (1 - share)
	skew := (1 - 2*share) * math.Sqrt(variance) / max(1, rarer)
	return t.mean(c.sum, Widen(max(floor, variance+square(missedClumps*clump)), t.blocks, skew))
}

// size estimates the number of occupied sites.
func (t tally) size(c sizeCount) Estimate {
	squares, sum := new(big.Int), big.NewInt(c.sum)
	for digit, part := range c.squares {
		squares.Add(squares, new(big.Int).Lsh(big.NewInt(part), uint(kernels.SizeDigit*digit)))
	}
	scatter, _ := squares.Mul(squares, big.NewInt(t.blocks)).Sub(squares, sum.Mul(sum, sum)).Float64()
	return t.mean(c.sum, Widen(scatter/float64(t.blocks-1)+square(missedClumps*t.sizeClump), t.blocks, 0))
}
