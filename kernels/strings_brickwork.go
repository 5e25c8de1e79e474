package kernels

import "math/bits"

// brickworkBit finds a site in lane 0 of the cells.
func brickworkBit(site int) (word int, shift uint) {
	return site>>7*cellWords + site&1*oddAt, uint(site >> 1 & 63)
}

// cellStart is the first site of the cell that holds a site.
func cellStart(site int) int { return site &^ (StringCell - 1) }

// lowBits has its lowest n bits set, for any n.
func lowBits(n int) uint64 { return 1<<uint(max(0, n)) - 1 }

func (r *StringRule) startBrickwork(body []uint64, number int64) {
	for first := 0; first < r.Sites; first += StringCell {
		cell := body[first/StringCell*cellWords:]
		c, from, to := (*coins)(cell[cellCoinsAt:]), r.FairFrom-first, r.FairTo-first
		for lane := range lanes {
			c.set(lane, r.stream(number, (first-r.Origin)/StringCell, lane))
			cell[lane] = c.next(lane) & lowBits((to+1)>>1) &^ lowBits((from+1)>>1)
			cell[oddAt+lane] = c.next(lane) & lowBits(to>>1) &^ lowBits(from>>1)
		}
	}
	for _, site := range r.Ones {
		word, shift := brickworkBit(site)
		for lane := range lanes {
			body[word+lane] |= 1 << shift
		}
	}
}

// advanceBrickwork deals a Poisson number of inversions out to the steps.
func (r *StringRule) advanceBrickwork(block []uint64, from, to, steps int, rate uint64) {
	inversions := block[countsAt:][:steps]
	clock := (*stream)(block[clockAt:])
	for range poissonTable(r.Poisson).draw(max(0, to-from-3), rate, clock) {
		step, _ := clock.below(steps)
		inversions[step]++
	}
	r.Steps(block, block[headerWords+from/StringCell*cellWords:], to-from, inversions)
	clear(inversions)
}

// brickworkSteps makes a step for each count of inversions, on the first so many
// sites of the cells. Every lane has its inversions at the same places.
func brickworkSteps(header, cells []uint64, sites int, inversions []uint64) {
	clock := (*stream)(header[clockAt:])
	for _, count := range inversions {
		for lane := range lanes {
			swapLayers(cells, sites, lane)
		}
		for range count {
			site, _ := clock.below(sites - 3)
			invertWindow(cells, site)
		}
	}
}

// swapLayers swaps the even bonds and then the odd ones, in one pass: a cell's odd
// bonds follow the even bonds of the next.
func swapLayers(cells []uint64, sites, lane int) {
	var even, odd, oddCoins, carry uint64 // of the cell before
	at := lane
	for left := sites; left > 0; left, at = left-StringCell, at+cellWords {
		c := (*coins)(cells[at-lane+cellCoinsAt:])
		e, o := cells[at], cells[at+oddAt]
		flip := (e ^ o) & c.next(lane) & lowBits(left>>1)
		e, o = e^flip, o^flip
		if at > lane {
			flip = (odd ^ (even>>1 | e<<63)) & oddCoins
			cells[at-cellWords], cells[at-cellWords+oddAt] = even^(flip<<1|carry), odd^flip
			carry = flip >> 63
		}
		even, odd, oddCoins = e, o, c.next(lane)&lowBits((left-1)>>1)
	}
	flip := (odd ^ even>>1) & oddCoins
	cells[at-cellWords], cells[at-cellWords+oddAt] = even^(flip<<1|carry), odd^flip
}

func invertWindow(cells []uint64, site int) {
	var flip [lanes]uint64
	for i := range 4 {
		word, shift := brickworkBit(site + i)
		for lane := range lanes {
			flip[lane] ^= cells[word+lane] >> shift & 1
		}
	}
	for i := range 4 {
		word, shift := brickworkBit(site + i)
		for lane := range lanes {
			cells[word+lane] ^= flip[lane] << shift
		}
	}
}

func brickworkSupport(body []uint64, from, to int) (int, int) {
	occupied := func(cell int) (even, odd uint64) {
		return anyLane(body[cell*cellWords:]), anyLane(body[cell*cellWords+oddAt:])
	}
	first, last := from/StringCell, (to-1)/StringCell
	for from = to; first <= last; first++ {
		if even, odd := occupied(first); even|odd != 0 {
			from = first*StringCell + min(2*bits.TrailingZeros64(even), 2*bits.TrailingZeros64(odd)+1)
			break
		}
	}
	for ; first <= last; last-- {
		if even, odd := occupied(last); even|odd != 0 {
			return from, last*StringCell + max(2*bits.Len64(even)-1, 2*bits.Len64(odd))
		}
	}
	return 0, 0
}

// shiftBrickwork moves each replica down by its own even distance.
func shiftBrickwork(body []uint64, end int, distances []int) {
	words := (end + StringCell - 1) / StringCell * cellWords
	at := func(i int) uint64 {
		if i < words {
			return body[i]
		}
		return 0
	}
	for lane, distance := range distances {
		gap, shift := brickworkBit(distance)
		for _, half := range [...]int{lane, oddAt + lane} {
			for i := half; i < words; i += cellWords {
				body[i] = at(i+gap)>>shift | at(i+gap+cellWords)<<(64-shift)
			}
		}
	}
}
