package kernels

import "math/bits"

func (r *StringRule) startExact(block []uint64, number int64) {
	c, body := (*coins)(block[coinsAt:]), block[headerWords:]
	for lane := range lanes {
		c.set(lane, r.stream(number, 0, lane))
		for site := r.FairFrom; site < r.FairTo; site++ {
			body[lanes*site+lane] = c.next(lane)
		}
		for _, site := range r.Ones {
			body[lanes*site+lane] = ^uint64(0)
		}
	}
}

// exactEvents applies events at uniform places in a window of sites. An
// inversion that would stick out of the window does nothing.
func exactEvents(header, window []uint64, events int, quartic uint64, thinning int) {
	clock, c := (*stream)(header[clockAt:]), (*coins)(header[coinsAt:])
	bonds := len(window)/lanes - 1
	for range events {
		site, kind := clock.below(bonds)
		if kind >= quartic {
			w := (*[2 * lanes]uint64)(window[lanes*site:])
			for lane := range lanes {
				flip := (w[lane] ^ w[lanes+lane]) & c.next(lane)
				w[lane] ^= flip
				w[lanes+lane] ^= flip
			}
		} else if site+2 < bonds {
			w := (*[4 * lanes]uint64)(window[lanes*site:])
			for lane := range lanes {
				flip := w[lane] ^ w[lanes+lane] ^ w[2*lanes+lane] ^ w[3*lanes+lane]
				for range thinning {
					flip &= c.next(lane)
				}
				for i := lane; i < len(w); i += lanes {
					w[i] ^= flip
				}
			}
		}
	}
}

func anyLane(words []uint64) uint64 { return words[3] | words[2] | words[1] | words[0] }

func exactSupport(body []uint64, from, to int) (int, int) {
	for from < to && anyLane(body[lanes*from:]) == 0 {
		from++
	}
	for from < to && anyLane(body[lanes*(to-1):]) == 0 {
		to--
	}
	return from, to
}

// shiftExact moves each replica down by its own distance, one binary digit at a time.
func shiftExact(body []uint64, end int, distances []int) {
	all := 0
	for _, distance := range distances {
		all |= distance
	}
	for ; all != 0; all &= all - 1 {
		digit := bits.TrailingZeros(uint(all))
		var moving [lanes]uint64
		for replica, distance := range distances {
			moving[replica/64] |= uint64(distance>>digit&1) << (replica % 64)
		}
		words, gap := body[:lanes*end], lanes<<digit
		for i, word := range words {
			above := uint64(0)
			if i+gap < len(words) {
				above = words[i+gap]
			}
			words[i] = word ^ (word^above)&moving[i&(lanes-1)]
		}
	}
}
