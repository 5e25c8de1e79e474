package ensemble

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// PurityJob asks for the averaged purity of a region, for each K, width, time and X.
// Only Master takes a state or widths. Without Sites the chain is endless, or for Master
// a short one, and Cut has no effect.
//
// The operator's purity at one cut is 2^(X/2) times the chance that fair bits on the
// sites from Cut on leave none below Cut+X.
type PurityJob struct {
	Sampling
	region.Layout
	K     []float64
	X     []int
	Times []float64
}

// Point is a row of a PurityJob.
type Point struct {
	K, T     float64
	X, Width int // Width is 0 for a region that reaches to an end
}

// Purity is the result at one point.
type Purity struct {
	Point
	Purity Estimate
	S2     Estimate // −ln Purity
	// Bound means that there were no hits. Purity is then an upper bound and S2 a
	// lower one, and the errors are NaN.
	Bound          bool
	Hits, Replicas int64 // 0 for Master
	// Status is that of guided populations. Plain sampling cannot fail, and has none.
	Status work.Status
}

// Points visits the job's rows in order.
func (j PurityJob) Points(yield func(Point) bool) {
	for _, k := range j.K {
		for _, width := range j.AllWidths() {
			for _, t := range j.Times {
				for _, x := range j.X {
					if !yield(Point{K: k, T: t, X: x, Width: width}) {
						return
					}
				}
			}
		}
	}
}

// Validate refuses a job that is ill formed or out of reach.
func (j PurityJob) Validate() error {
	if err := cmp.Or(j.check(j.K), j.checkTimes(j.Times), checkSites(j.Sites), j.checkRegions()); err != nil {
		return err
	}
	if j.Sampler == Master {
		job, _ := j.solved()
		return job.Validate()
	}
	return j.checkSeries(j.sampled())
}

// Demand is that of a valid job.
func (j PurityJob) Demand() (d work.Demand) {
	if j.Sampler == Master {
		job, _ := j.solved()
		d = job.Demand()
	} else {
		d = j.seriesDemand(j.sampled())
	}
	d.Rows = float64(len(j.K)) * float64(len(j.AllWidths())) * float64(len(j.Times)) * float64(len(j.X))
	return d
}

// Warn tells what holds of the job by any method.
func (j PurityJob) Warn(env work.Env) {
	j.warnOfBrickwork(env)
	if j.Sites == 0 && j.Cut != nil {
		env.Notef("without {sites} the chain is built round the cut, so {cut} has no effect")
	}
}

// Purities gives the results in the order of Points. With an error, or in a shard, it
// gives those that have replicas enough for an error bar.
func Purities(ctx context.Context, engine kernels.StringEngine, j PurityJob, env work.Env) (results []Purity, err error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	j.Warn(env)
	var read purityReader
	if j.Sampler == Master {
		read, err = j.solve(ctx, env)
	} else {
		read, err = j.measure(ctx, engine, env)
	}
	for point := range j.Points {
		if p, ok := read(point); ok {
			p.Point = point
			results = append(results, p)
		}
	}
	if slices.ContainsFunc(results, func(p Purity) bool { return p.Replicas > 0 && p.Hits < 10 }) {
		env.Notef("warning: some purities rest on fewer than 10 hits, and those with none are upper bounds. " +
			"Each unit of S₂ takes e times the {replicas}; {method=guided} has no such limit")
	}
	return results, err
}

type purityReader func(Point) (p Purity, found bool)

// scaled is the purity 2^(x/2)·chance. S₂ stays right where the purity underflows.
func scaled(x int, chance Estimate) Purity {
	factor := math.Ldexp(1, x>>1)
	if x&1 == 1 {
		factor *= math.Sqrt2
	}
	s2 := float64(units.Entropy*float64(-x)) - math.Log(chance.Value)
	return Purity{Purity: Estimate{factor * chance.Value, factor * chance.Err}, S2: Estimate{s2, chance.Err / chance.Value}}
}

// cutChain is the chain on which −|X| is sampled. For X > 0 the chance is under 2^−X,
// but a cut's two sides have the same purity, and the mirror image's chance is 2^X
// times greater.
type cutChain struct {
	k          float64
	sites, cut int
}

// chainFor depends on no other member of the job's lists, so neither does a result.
// On an endless chain, times share an ensemble if they share the next power of two.
func (j PurityJob) chainFor(p Point) cutChain {
	if j.Sites > 0 {
		cut, _ := j.sitesOf(Point{})
		if p.X > 0 {
			cut = j.Sites - cut
		}
		return cutChain{p.K, j.Sites, cut}
	}
	horizon := 1.0
	for horizon < p.T {
		horizon *= 2
	}
	// The right end keeps the fair bits fair, so only an echo from it could matter.
	cut := padding(j.chain(p.K), horizon)
	return cutChain{p.K, cut + reach(p.K, horizon, 20)/2 + 4, cut}
}

func (j PurityJob) sampled() (all []*series) {
	var chains []cutChain
	times := map[cutChain][]float64{}
	j.Times, j.X = distinct(j.Times), []int{slices.Min(j.X), slices.Max(j.X)}
	for p := range j.Points {
		c := j.chainFor(p)
		if times[c] == nil {
			chains = append(chains, c)
		}
		times[c] = append(times[c], p.T)
	}
	for _, c := range chains {
		chain := j.chain(c.k)
		chain.Sites, chain.FairFrom, chain.FairTo, chain.Tally = c.sites, c.cut, c.sites, kernels.TallyClear
		all = append(all, j.series(fmt.Sprintf("purity sites=%d cut=%d", c.sites, c.cut), chain, distinct(times[c])))
	}
	return all
}

func (j PurityJob) measure(ctx context.Context, engine kernels.StringEngine, env work.Env) (purityReader, error) {
	type place struct {
		cutChain
		t float64
	}
	all, tallies := j.sampled(), map[place]tally{}
	err := j.sample(ctx, engine, env, j.Demand(), all)
	for _, e := range all {
		for _, t := range e.tallies() {
			tallies[place{cutChain{e.rule.K, e.rule.Sites, e.rule.FairFrom}, t.t}] = t
		}
	}
	return func(point Point) (Purity, bool) {
		chain, x := j.chainFor(point), min(point.X, -point.X)
		t, found := tallies[place{chain, point.T}]
		if !found {
			return Purity{}, false
		}
		emptyBelow := viewAs[count](t.sums)
		hits := emptyBelow[max(0, chain.cut+x)]
		chance := t.chance(hits)
		if hits.sum == 0 {
			chance = Estimate{3 / float64(t.replicas), math.NaN()} // exp(−3) is 5%
		}
		p := scaled(x, chance)
		p.Bound, p.Hits, p.Replicas = hits.sum == 0, hits.sum, t.replicas
		return p, true
	}, err
}
