// Package master solves the master equation of the string process on a short
// chain, with no sampling.
//
// The generator Q is symmetric. With Λ the sum of all clock rates, M = 1 + Q/Λ has
// its spectrum in [−1, 1], and exp(Qt) = Σ c_k(Λt) T_k(M) in Chebyshev polynomials.
// That takes about 9√(Λt) products with M, and one pass serves every time.
package master

import (
	"context"
	"fmt"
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
)

// Chain is a chain and its start: fair random bits from the site FairFrom on, and
// ones on Ones, which must lie below it.
type Chain struct {
	K        float64
	Sites    int
	Ones     []int
	FairFrom int
}

// Profile holds probabilities by site i.
type Profile struct {
	One    []float64 // of a one on i
	Unlike []float64 // that i and i+1 differ
	First  []float64 // that the first one is on i; i = Sites stands for no one at all
	Last   []float64 // that the last one is on i
}

func profileIn(sums []float64) Profile {
	n := len(sums) / 4
	return Profile{sums[:n], sums[n : 2*n], sums[2*n : 3*n+1], sums[3*n+1:]}
}

func (c Chain) profileLength() int { return 4*c.Sites + 1 }

// clocks is Λ/4.
func (c Chain) clocks() float64 {
	return float64(c.Sites-1) + float64(c.K*c.K*float64(max(0, c.Sites-3)))
}

// Check refuses a chain or a time that is out of reach.
func (c Chain) Check(time float64) error {
	if c.Sites > MaxSites {
		return work.BadInput("master holds all 2^sites strings and takes at most %d sites, not %d: use --sampler exact", MaxSites, c.Sites)
	}
	if limit := maxTicks / (4 * c.clocks()); time > limit {
		return work.BadInput("t = %g is beyond %.3g, the longest time that master follows on this chain", time, limit)
	}
	return work.CheckMemory(math.Ldexp(3*8, c.Sites), "use fewer sites")
}

// Evolve gives the profile at each of the times, which must rise. With an error
// it returns those that are finished.
func Evolve(ctx context.Context, c Chain, times []float64, env work.Env) ([]Profile, error) {
	threads := pool.New(env.Workers())
	defer threads.Close()
	parities := []int{len(c.Ones) % 2}
	if c.FairFrom < c.Sites {
		parities = []int{0, 1}
	}
	terms := len(coefficients(4 * c.clocks() * times[len(times)-1]))

	var moments []float64
	var err error
	for i, parity := range parities {
		s := sector{Chain: c, parity: parity, threads: threads}
		var part []float64
		part, err = s.moments(ctx, terms, env, func(done int) {
			env.Progress(float64(i*terms+done), float64(len(parities)*terms))
		})
		if err != nil && i+1 < len(parities) {
			return nil, err
		}
		for j := range min(len(part), len(moments)) {
			part[j] += moments[j]
		}
		moments = part
	}

	var profiles []Profile
	for _, t := range times {
		weights := coefficients(4 * c.clocks() * t)
		if err != nil && len(weights)*c.profileLength() > len(moments) {
			break
		}
		profiles = append(profiles, combine(weights, moments, c.profileLength()))
	}
	return profiles, err
}

// combine sums the series. Rounding drifts mostly along the steady state, and
// dividing by the total probability takes that out.
func combine(weights, moments []float64, length int) Profile {
	sums := make([]float64, length)
	for k, weight := range weights[:min(len(weights), len(moments)/length)] {
		for i := range sums {
			sums[i] += float64(weight * moments[k*length+i])
		}
	}
	p, total := profileIn(sums), 0.0
	for _, x := range p.First {
		total += x
	}
	for i := range sums {
		sums[i] = min(1, max(0, sums[i]/total))
	}
	return p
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

// moments gives the profile of T_k(M) times the start, for each k below terms.
//
// Its record is "k=K master parity=P". The floats "moments" are the profiles so far;
// until it is done, "older" and "newer" are the last two vectors of the recurrence.
func (s sector) moments(ctx context.Context, terms int, env work.Env, progress func(done int)) ([]float64, error) {
	key, length := fmt.Sprintf("k=%v master parity=%d", s.K, s.parity), s.profileLength()
	record, resumed := env.Recall(key)
	moments := slices.Clone(record.Floats["moments"])
	older, newer := slices.Clone(record.Floats["older"]), slices.Clone(record.Floats["newer"])
	switch {
	case !resumed:
		older, newer = make([]float64, s.size()), s.start()
		moments = s.profile(newer)
	case record.Done && len(moments) == terms*length:
		return moments, nil
	case len(older) != s.size() || len(newer) != s.size() || len(moments)%length != 0:
		return nil, fmt.Errorf("the checkpoint's record %q does not fit this job", key)
	}
	keep := func() error {
		env.Keep(key, work.Record{Floats: map[string][]float64{
			"moments": slices.Clone(moments), "older": slices.Clone(older), "newer": slices.Clone(newer),
		}})
		return nil
	}
	for k := len(moments) / length; k < terms; k++ {
		if err := env.Pause(ctx, keep); err != nil {
			return moments, err
		}
		s.recur(older, newer, float64(min(k, 2)))
		older, newer = newer, older
		moments = append(moments, s.profile(newer)...)
		progress(k + 1)
	}
	env.Keep(key, work.Record{Done: true, Floats: map[string][]float64{"moments": slices.Clone(moments)}})
	return moments, nil
}
