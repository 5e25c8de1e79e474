package master

import (
	"math"
	"math/bits"

	"membrane/internal/support/pool"
)

// sector is the strings of one parity, which the process conserves. Site i is bit
// i of a string, and a string's index in a vector leaves out bit 0.
type sector struct {
	Chain
	parity  int
	threads *pool.Pool
}

func (s sector) size() int { return 1 << (s.Sites - 1) }

func (s sector) stringAt(index int) uint {
	return uint(index<<1 | (bits.OnesCount(uint(index))+s.parity)&1)
}

func (s sector) start() []float64 {
	ones := uint(0)
	for _, site := range s.Ones {
		ones |= 1 << site
	}
	p, fair := make([]float64, s.size()), s.Sites-s.FairFrom
	for random := range uint(1) << fair {
		if x := ones | random<<s.FairFrom; bits.OnesCount(x)%2 == s.parity {
			p[x>>1] = math.Ldexp(1, -fair)
		}
	}
	return p
}

// recur sets older to factor·M·newer − older.
func (s sector) recur(older, newer []float64, factor float64) {
	chunk := min(len(newer), 1<<12)
	bonds, windows := uint(1)<<(s.Sites-1)-1, uint(1)<<max(0, s.Sites-3)-1
	swap, inversion := 1/s.clocks(), s.K*s.K/s.clocks()
	s.threads.Run(len(newer)/chunk, func(_, task int) {
		for i := task * chunk; i < (task+1)*chunk; i++ {
			x := s.stringAt(i)
			unlike := x ^ x>>1
			change := float64(swap*inflow(newer, i, unlike&bonds, 0b11)) +
				float64(inversion*inflow(newer, i, (unlike^unlike>>2)&windows, 0b1111))
			older[i] = float64(factor*(newer[i]+change)) - older[i]
		}
	})
}

// inflow sums p(neighbour) − p(i) over the moves that flip pattern at each of the places.
func inflow(p []float64, i int, places, pattern uint) (sum float64) {
	for here := p[i]; places != 0; places &= places - 1 {
		sum += p[uint(i)^(places&-places)*pattern>>1] - here
	}
	return sum
}

// profile gives a vector's Profile, flat. It goes by the marginals of the chain's
// two halves, which overlap on one site, so the work for each string is constant.
func (s sector) profile(p []float64) []float64 {
	sums, middle := make([]float64, s.profileLength()), s.Sites/2
	out := profileIn(sums)
	low, high := make([]float64, 2<<middle), make([]float64, 1<<(s.Sites-middle))
	for i, weight := range p {
		x := s.stringAt(i)
		low[x&uint(len(low)-1)] += weight
		high[x>>middle] += weight
		out.First[min(bits.TrailingZeros(x), s.Sites)] += weight
		if x != 0 {
			out.Last[bits.Len(x)-1] += weight
		}
	}
	add := func(marginal []float64, from, to int) {
		for x, weight := range marginal {
			for site := from; site < to; site++ {
				pair := x >> (site - from) & 3
				if pair&1 == 1 {
					out.One[site] += weight
				}
				if (pair == 1 || pair == 2) && site+1 < s.Sites {
					out.Unlike[site] += weight
				}
			}
		}
	}
	add(low, 0, middle)
	add(high, middle, s.Sites)
	return sums
}
