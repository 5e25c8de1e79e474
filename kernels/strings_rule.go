package kernels

import "math"

// A block begins with a header, in words. Its body follows: for the exact
// sampler, a word in each lane for each site, a replica a bit; for brickwork,
// cells, a replica a lane, and one spare cell. For TallyFronts three rows with a
// word for each replica end it: the sites dropped so far, the front's place at
// the last measurement, and its last move.
const (
	clockAt     = 0 // the stream that picks the events
	supportAt   = 4 // two words: the first site that any replica occupies, and the last plus 1
	coinsAt     = 8 // the exact sampler's coins
	countsAt    = 8 // in their place, room for brickwork's inversions in each step
	headerWords = 40

	// A cell holds its even sites, its odd sites, and its coins.
	oddAt, cellCoinsAt, cellWords = lanes, 2 * lanes, 6 * lanes

	// BrickworkStep is the time that one brickwork step takes.
	BrickworkStep = 0.25
	// mostSteps is the number of brickwork steps in the longest epoch.
	mostSteps = headerWords - countsAt
)

// StringRule defines the samplers on one chain, block by block.
//
// Time passes in epochs. In each, events fall only within Margin of the block's
// support, since on an empty stretch they do nothing. The chance that a replica
// would have crossed the margin within an epoch is below 2^−72.
type StringRule struct {
	StringChain
	Replicas int     // in a block
	Words    int     // in a block
	Epoch    float64 // a power of two
	Margin   int
	Poisson  []uint64 // the table that counts of events are drawn from

	// The exact sampler's clocks tick at the rate 8 on a bond and 4K²·2^Thinning on
	// a window. A replica accepts a swap on one fair coin, and an inversion on
	// Thinning coins: more coins leave the replicas less correlated.
	Thinning int
	Quartic  uint64 // 2^64 times the chance that an event is an inversion

	// Events and Steps are the inner loops, which a backend may replace by twins.
	Events func(header, window []uint64, events int, quartic uint64, thinning int)
	Steps  func(header, window []uint64, sites int, inversions []uint64)

	siteRate float64 // events for each site and unit time
}

// NewStringRule works out a chain's constants.
func NewStringRule(c StringChain) *StringRule {
	r := &StringRule{StringChain: c, Poisson: sharedPoissonTable(), Events: exactEvents, Steps: brickworkSteps}
	quartic := float64(4 * c.K * c.K)
	if c.Brickwork {
		r.Replicas, r.Words = lanes, headerWords+cellWords*((c.Sites+StringCell-1)/StringCell+1)
		r.siteRate, r.Epoch = quartic, mostSteps*BrickworkStep
		for r.Epoch > BrickworkStep && quartic*r.Epoch > 0.5 {
			r.Epoch /= 2
		}
		r.Margin = 2*int(r.Epoch/BrickworkStep) + escapeMargin(0, quartic*r.Epoch)
	} else {
		r.Replicas, r.Words = 64*lanes, headerWords+lanes*c.Sites
		r.Thinning, r.Epoch = 1, 1
		for r.Thinning < 6 && math.Ldexp(quartic, r.Thinning+1) <= 1.0/8 {
			r.Thinning++
		}
		for quartic*r.Epoch > 0.25 {
			r.Epoch /= 2
		}
		ticks := math.Ldexp(quartic, r.Thinning)
		r.siteRate = 8 + ticks
		r.Quartic = uint64(math.Ldexp(ticks/r.siteRate, 64))
		r.Margin = escapeMargin(4*r.Epoch, quartic*r.Epoch)
	}
	if c.Tally == TallyFronts {
		r.Words += 3 * r.Replicas
	}
	return r
}

// escapeMargin bounds how far a string's end advances, given the mean numbers
// of hops by one site, and of inversions that move it by each of 1, 2 and 3. By
// Chernoff, Prob(advance ≥ m) ≤ exp(hops (z−1) + inversions (z+z²+z³−3))/z^m. Three
// more sites hold the rest of a window.
func escapeMargin(hops, inversions float64) int {
	least := math.Inf(1)
	for bits := 1; bits <= 6; bits++ {
		z := 1 << bits
		exponent := float64(hops*float64(z-1)) + float64(inversions*float64(z+z*z+z*z*z-3))
		least = min(least, (72+exponent/math.Ln2)/float64(bits))
	}
	return int(math.Ceil(least)) + 3
}

// Span describes a time of at most an epoch: its brickwork steps, and its mean
// number of events for each site, in fixed point.
func (r *StringRule) Span(time float64) (steps int, rate uint64) {
	return int(time / BrickworkStep), uint64(math.Ldexp(r.siteRate*time, rateBits))
}

// SlotLength is the number of sums in one tally of a batch with so many blocks.
func (r *StringRule) SlotLength(blocks int) int {
	switch r.Tally {
	case TallyProfile:
		return siteSums*r.Sites + 4
	case TallyClear:
		return 2 * (r.Sites + 1)
	}
	return 3 * blocks
}

// Start makes the block with the given number.
func (r *StringRule) Start(block []uint64, number int64) {
	clear(block)
	*(*stream)(block[clockAt:]) = r.stream(number, 0, lanes)
	if r.Brickwork {
		r.startBrickwork(block[headerWords:], number)
	} else {
		r.startExact(block, number)
	}
	r.findSupport(block, 0, r.Sites)
}

func (r *StringRule) stream(block int64, cell, lane int) stream {
	return philox(uint64(block), uint64(cell), uint64(lane), uint64(r.Replicas), r.Seed, math.Float64bits(math.Abs(r.K)))
}

// Advance runs a block for a time of at most an epoch.
func (r *StringRule) Advance(block []uint64, time float64) {
	from, to := support(block)
	if from == to {
		return
	}
	from, to = max(0, from-r.Margin), min(r.Sites, to+r.Margin)
	steps, rate := r.Span(time)
	if r.Brickwork {
		from, to = cellStart(from), min(r.Sites, cellStart(to+StringCell-1))
		r.advanceBrickwork(block, from, to, steps, rate)
	} else {
		events := poissonTable(r.Poisson).draw(to-from-1, rate, (*stream)(block[clockAt:]))
		r.Events(block, block[headerWords+lanes*from:headerWords+lanes*to], events, r.Quartic, r.Thinning)
	}
	r.findSupport(block, from, to)
}

// support is the shortest range of sites, from…to−1, outside which a block is empty.
func support(block []uint64) (from, to int) {
	return int(block[supportAt]), int(block[supportAt+1])
}

// findSupport records the support, given a range that holds it. An empty
// block has the support 0, 0.
func (r *StringRule) findSupport(block []uint64, from, to int) {
	if r.Brickwork {
		from, to = brickworkSupport(block[headerWords:], from, to)
	} else {
		from, to = exactSupport(block[headerWords:], from, to)
	}
	if from >= to {
		from, to = 0, 0
	}
	block[supportAt], block[supportAt+1] = uint64(from), uint64(to)
}
