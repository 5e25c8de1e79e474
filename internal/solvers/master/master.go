// Package master solves the master equation of the string process on a short
// chain, with no sampling.
//
// The generator Q is symmetric. With Λ the sum of all clock rates, M = 1 + Q/Λ has
// its spectrum in [−1, 1], and exp(Qt) = Σ c_k(Λt) T_k(M) in Chebyshev polynomials.
// That takes about 9√(Λt) products with M, and one pass serves every time.
package master

import (
	"context"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/support/pool"
)

const (
	// MaxSites is the longest chain.
	MaxSites = 24
	// maxTicks limits Λt, beyond which rounding in the recurrence could pass 1e-10.
	maxTicks = 1e7
	// rate is the strings times sites that a core takes through the recurrence in a second.
	rate = 5e8
)

// Job follows each chain to each of the times, which must rise.
type Job struct {
	Chains []Chain
	Times  []float64
}

// Chain is a chain and its start: the sites in Occupied, and fair bits on the others
// from FairFrom to FairTo−1.
type Chain struct {
	K                float64
	Sites            int
	Occupied         []int
	FairFrom, FairTo int
	// Paired starts instead from every union of the pairs (2j, 2j+1), with equal weights.
	Paired bool
	// Intervals asks for Profile.Ends.
	Intervals bool
}

// clocks is Λ/4.
func (c Chain) clocks() float64 {
	return float64(c.Sites-1) + float64(c.K*c.K*float64(max(0, c.Sites-3)))
}

// Validate refuses a chain or a time that is out of reach.
func (j Job) Validate() error {
	for _, c := range j.Chains {
		if c.Sites > MaxSites {
			return work.BadInput("master holds all 2^sites strings and takes at most %d sites, not %d", MaxSites, c.Sites)
		}
		if limit := maxTicks / (4 * c.clocks()); j.end() > limit {
			return work.BadInput("t = %g is beyond %.3g, the longest time that master follows on this chain", j.end(), limit)
		}
	}
	return nil
}

func (j Job) end() float64 { return j.Times[len(j.Times)-1] }

// sectors lists the parities that a chain's start has.
func (j Job) sectors(c Chain) []*sector {
	terms := len(coefficients(4 * c.clocks() * j.end()))
	if c.FairFrom < c.FairTo {
		return []*sector{{Chain: c, terms: terms}, {Chain: c, terms: terms, parity: 1}}
	}
	return []*sector{{Chain: c, terms: terms, parity: len(c.Occupied) % 2}}
}

// Demand is that of a valid job.
func (j Job) Demand() work.Demand {
	d := work.Demand{Rate: rate, Smaller: "use fewer sites", Faster: "each site fewer halves that"}
	var vectors float64
	for _, c := range j.Chains {
		profile := 8 * float64(c.profileLength())
		for _, s := range j.sectors(c) {
			d.Work, d.Records = d.Work+s.Left(), d.Records+float64(s.terms)*profile
			vectors = max(vectors, float64(s.bytes()))
		}
		d.Bytes += float64(len(j.Times)) * profile
	}
	d.Records += vectors
	d.Bytes += d.Records
	return d
}

// Evolve gives profiles[c][n] for the chain c at the time n. With an error, or in a
// shard, a chain has only the times that are finished.
func Evolve(ctx context.Context, j Job, env work.Env) (profiles [][]Profile, _ error) {
	costs := make([]int64, len(j.Chains)) // alike, since nothing else would stay the same as a job grows
	sectors := make([][]*sector, len(j.Chains))
	for c, taken := range env.Shard.Takes(costs) {
		if taken {
			sectors[c] = j.sectors(j.Chains[c])
		}
	}
	_, err := work.Run(ctx, env.Whole(), work.Plan[*sector]{
		Demand: j.Demand(), Members: slices.Concat(sectors...), Room: 1,
		Open: func() (work.Stepper[*sector], error) { return stepper{pool.New(env.Workers())}, nil },
	})
	profiles = make([][]Profile, len(j.Chains))
	for c, parities := range sectors {
		for _, t := range j.Times {
			if p, ok := sumSeries(parities, t); ok {
				profiles[c] = append(profiles[c], p)
			}
		}
	}
	return profiles, err
}

// sumSeries gives a chain's profile at a time, if its sectors have the terms for it.
// Rounding drifts mostly along the steady state, and dividing by the total
// probability takes that out.
func sumSeries(parities []*sector, t float64) (Profile, bool) {
	if len(parities) == 0 {
		return Profile{}, false
	}
	chain := parities[0]
	weights := coefficients(4 * chain.clocks() * t)
	weights = weights[:min(len(weights), chain.terms)]
	if slices.ContainsFunc(parities, func(s *sector) bool { return s.reached() < len(weights) }) {
		return Profile{}, false
	}
	sums := make([]float64, chain.profileLength())
	for k, weight := range weights {
		for i := range sums {
			var moment float64
			for _, s := range parities {
				moment += s.moments[k*len(sums)+i]
			}
			sums[i] += float64(weight * moment)
		}
	}
	p, total := chain.profileIn(sums), 0.0
	for _, x := range p.LeftEnd {
		total += x
	}
	for i := range sums {
		sums[i] = min(1, max(0, sums[i]/total))
	}
	return p, true
}

// coefficients gives c_k(x) = (2 − δ_k0) exp(−x) I_k(x) while they matter, from
// the continued fraction for I_k/I_(k−1) and from Σ c_k = 1.
func coefficients(x float64) []float64 {
	c := make([]float64, 40+int(14*math.Sqrt(x)))
	for k := len(c) - 2; k > 0; k-- {
		c[k] = x / (float64(2*k) + float64(x*c[k+1]))
	}
	c[0], c[1] = 1, 2*c[1]
	total := c[0]
	for k := 1; k < len(c); k++ {
		c[k] = float64(c[k] * c[k-1])
		total += c[k]
	}
	for k := range c {
		c[k] /= total
	}
	return c[:slices.IndexFunc(c, func(weight float64) bool { return weight < 1e-17 })]
}
