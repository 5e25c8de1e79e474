package ensemble

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/master"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// PurityJob asks for the operator purity with cuts at Cut and Cut+X, for each X and
// time. It is 2^(X/2) times the chance that fair bits on the sites from Cut on,
// and zeros before, leave no one below Cut+X.
//
// For X > 0 that chance is under 2^−X. But a cut's two sides have the same purity,
// so the samplers take the mirror image, with −X, whose chance is 2^X times greater.
type PurityJob struct {
	Sampling
	K     float64
	Sites int  // 0: an endless chain, or a short one for Master
	Cut   *int // nil: the middle; without Sites it has no effect
	X     []int
	Times []float64
}

// Purity is the result for one X and time.
type Purity struct {
	X      int
	T      float64
	Purity Estimate
	S2     Estimate // −ln Purity
	// Bound means that there were no hits. Purity is then an upper bound and S2 a
	// lower one, with 95% confidence, and the errors are NaN.
	Bound          bool
	Hits, Replicas int64 // 0 for Master
}

// finite gives the chain of a job that has ends.
func (j PurityJob) finite() (sites, cut int) {
	switch {
	case j.Sites == 0:
		return masterSites, masterSites / 2
	case j.Cut == nil:
		return j.Sites, j.Sites / 2
	}
	return j.Sites, *j.Cut
}

func (j PurityJob) endless() bool { return j.Sites == 0 && j.Sampler != Master }

func (j PurityJob) solved() master.Chain {
	sites, cut := j.finite()
	return master.Chain{K: j.K, Sites: sites, FairFrom: cut}
}

// cutChain is the chain on which −|X| is sampled.
type cutChain struct{ sites, cut int }

// chainFor depends on no other member of the job's lists, so neither does a result.
// On an endless chain, times share an ensemble if they share the next power of two.
func (j PurityJob) chainFor(x int, t float64) cutChain {
	if !j.endless() {
		sites, cut := j.finite()
		if x > 0 {
			cut = sites - cut
		}
		return cutChain{sites, cut}
	}
	horizon := 1.0
	for horizon < t {
		horizon *= 2
	}
	// The right end keeps the fair bits fair, so only an echo from it could matter.
	cut := padding(j.chain(j.K), horizon)
	return cutChain{cut + reach(j.K, horizon, 20)/2 + 4, cut}
}

func (j PurityJob) surveys() (all []survey) {
	var chains []cutChain
	times := map[cutChain][]float64{}
	for _, t := range distinct(j.Times) {
		for _, x := range []int{slices.Min(j.X), slices.Max(j.X)} {
			c := j.chainFor(x, t)
			if times[c] == nil {
				chains = append(chains, c)
			}
			times[c] = append(times[c], t)
		}
	}
	for _, c := range chains {
		chain := j.chain(j.K)
		chain.Sites, chain.FairFrom, chain.FairTo, chain.Tally = c.sites, c.cut, c.sites, kernels.TallyClear
		all = append(all, j.survey(fmt.Sprintf("purity sites=%d cut=%d", c.sites, c.cut), chain, distinct(times[c])))
	}
	return all
}

// Validate refuses a job that is ill formed or out of reach.
func (j PurityJob) Validate() error {
	if err := cmp.Or(j.check(j.K), j.checkTimes(j.Times), checkSites(j.Sites), j.checkCuts()); err != nil {
		return err
	}
	if err := work.CheckMemory(200*float64(len(j.X))*float64(len(j.Times)), "shorten the lists of X and t"); err != nil {
		return err
	}
	if j.Sampler == Master {
		return j.solved().Check(slices.Max(j.Times))
	}
	for _, s := range j.surveys() {
		if err := s.check(); err != nil {
			return err
		}
	}
	return nil
}

func (j PurityJob) checkCuts() error {
	if len(j.X) == 0 {
		return work.BadInput("the list of X is empty")
	}
	sites, cut := j.finite()
	if cut < 0 || cut > sites {
		return work.BadInput("the cut %d is off the chain, whose cuts are 0 to %d", cut, sites)
	}
	for _, x := range j.X {
		if x < -maxSites || x > maxSites {
			return work.BadInput("X = %d is beyond the limit of ±%d", x, maxSites)
		}
		if !j.endless() && (cut+x < 0 || cut+x > sites) {
			return work.BadInput("X = %d puts the second cut at %d, off the chain, whose cuts are 0 to %d", x, cut+x, sites)
		}
	}
	return nil
}

// Purities gives the results in the job's order, time by time. With an error, or
// in a shard, it gives those that have replicas enough for an error bar.
func Purities(ctx context.Context, engine kernels.StringEngine, j PurityJob, env work.Env) ([]Purity, error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	if j.Sites == 0 && j.Cut != nil {
		env.Notef("without --sites the chain is built round the cut, so --cut has no effect")
	}
	var read purityReader
	var err error
	if j.Sampler == Master {
		read, err = j.solve(ctx, env)
	} else {
		read, err = j.sample(ctx, engine, env)
	}
	var results []Purity
	for _, t := range j.Times {
		for _, x := range j.X {
			if p, ok := read(x, t); ok {
				p.X, p.T = x, t
				results = append(results, p)
			}
		}
	}
	if slices.ContainsFunc(results, func(p Purity) bool { return p.Replicas > 0 && p.Hits < 10 }) {
		env.Notef("warning: some purities rest on fewer than 10 hits, and those with none are upper bounds; raise --replicas")
	}
	return results, err
}

type purityReader func(x int, t float64) (p Purity, found bool)

// scaled is the purity 2^(x/2)·chance. S₂ stays right where the purity underflows.
func scaled(x int, chance Estimate) Purity {
	factor := math.Ldexp(1, x>>1)
	if x&1 == 1 {
		factor *= math.Sqrt2
	}
	s2 := float64(units.Entropy*float64(-x)) - math.Log(chance.Value)
	return Purity{Purity: Estimate{factor * chance.Value, factor * chance.Err}, S2: Estimate{s2, chance.Err / chance.Value}}
}

func (j PurityJob) solve(ctx context.Context, env work.Env) (purityReader, error) {
	chain, times := j.solved(), distinct(j.Times)
	if j.Sites == 0 {
		env.Notef("warning: master uses %d sites, whose ends matter once the front nears them; set --sites, or use --sampler exact for an endless chain", chain.Sites)
	}
	var profiles []master.Profile
	var err error
	if env.Shard.Index == 0 {
		profiles, err = master.Evolve(ctx, chain, times, env)
	}
	return func(x int, t float64) (Purity, bool) {
		n, _ := slices.BinarySearch(times, t)
		if n >= len(profiles) {
			return Purity{}, false
		}
		chance := 0.0
		for _, p := range profiles[n].First[chain.FairFrom+x:] {
			chance += p
		}
		return scaled(x, Estimate{Value: min(1, chance)}), true
	}, err
}

func (j PurityJob) sample(ctx context.Context, engine kernels.StringEngine, env work.Env) (purityReader, error) {
	type member struct {
		cutChain
		t float64
	}
	surveys, found := j.surveys(), map[member]look{}
	var done, total float64
	for _, s := range surveys {
		total += s.work()
	}
	j.announce(env, total)
	surveys[0].warnOfFewTicks(env)
	var err error
	for _, s := range surveys {
		var looks []look
		looks, err = s.sample(ctx, engine, within(env, done, s.work(), total))
		done += s.work()
		for n, l := range looks {
			found[member{cutChain{s.rule.Sites, s.rule.FairFrom}, s.times[n]}] = l
		}
		if err != nil {
			break
		}
	}
	return func(x int, t float64) (Purity, bool) {
		chain := j.chainFor(x, t)
		l := found[member{chain, t}]
		if l.blocks < 2 {
			return Purity{}, false
		}
		x = min(x, -x)
		l.certain = t == 0
		index := 2 * max(0, chain.cut+x)
		chance, hits := l.fraction(index), l.sums[index]
		if hits == 0 {
			chance = Estimate{3 / float64(l.replicas()), math.NaN()} // exp(−3) is 5%
		}
		p := scaled(x, chance)
		p.Bound, p.Hits, p.Replicas = hits == 0, hits, l.replicas()
		return p, true
	}, err
}
