package master

import "math/bits"

// Profile holds probabilities by site i.
type Profile struct {
	Occupied []float64
	Unlike   []float64 // that i and i+1 differ
	LeftEnd  []float64 // that the string begins on i; i = Sites stands for the empty string
	RightEnd []float64 // that it ends on i
	Ends     []float64 // at i·Sites + j, that it begins on i and ends on j; only with Chain.Intervals
}

func (c Chain) profileLength() int {
	if c.Intervals {
		return (4+c.Sites)*c.Sites + 1
	}
	return 4*c.Sites + 1
}

// profileIn names the parts of a flat profile.
func (c Chain) profileIn(flat []float64) Profile {
	take := func(n int) (part []float64) {
		part, flat = flat[:n], flat[n:]
		return part
	}
	return Profile{take(c.Sites), take(c.Sites), take(c.Sites + 1), take(c.Sites), take(len(flat))}
}

// Within is the chance that no site outside from…to−1 is occupied. Unless that reaches
// the chain's right end, it needs Ends.
func (p Profile) Within(from, to int) (chance float64) {
	sites := len(p.Occupied)
	for left := from; left < to; left++ {
		if to == sites {
			chance += p.LeftEnd[left]
			continue
		}
		for _, x := range p.Ends[left*sites:][:to] {
			chance += x
		}
	}
	return min(1, chance+p.LeftEnd[sites])
}

// profile gives a vector's Profile, flat. It goes by the marginals of the chain's
// two halves, which overlap on one site, so the work for each string is constant.
func (s *sector) profile(p []float64) []float64 {
	flat, middle := make([]float64, s.profileLength()), s.Sites/2
	out := s.profileIn(flat)
	low, high := make([]float64, 2<<middle), make([]float64, 1<<(s.Sites-middle))
	for i, weight := range p {
		x := s.stringAt(i)
		low[x&uint(len(low)-1)] += weight
		high[x>>middle] += weight
		left, right := min(bits.TrailingZeros(x), s.Sites), bits.Len(x)-1
		out.LeftEnd[left] += weight
		if x != 0 {
			out.RightEnd[right] += weight
			if s.Intervals {
				out.Ends[left*s.Sites+right] += weight
			}
		}
	}
	add := func(marginal []float64, from, to int) {
		for x, weight := range marginal {
			for site := from; site < to; site++ {
				pair := x >> (site - from) & 3
				if pair&1 == 1 {
					out.Occupied[site] += weight
				}
				if (pair == 1 || pair == 2) && site+1 < s.Sites {
					out.Unlike[site] += weight
				}
			}
		}
	}
	add(low, 0, middle)
	add(high, middle, s.Sites)
	return flat
}
