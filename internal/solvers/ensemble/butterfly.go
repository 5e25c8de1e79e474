package ensemble

import (
	"context"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// ButterflyJob measures the front's speed for each K. Its replicas run side by
// side until the standard error of v_B/v_c is at most Error.
type ButterflyJob struct {
	Sampling
	K     []float64
	Error float64
	Depth float64 // of the window behind the front, in units of l
}

// The usual values of a ButterflyJob's Replicas, Error and Depth.
const (
	DefaultFronts = 256
	DefaultError  = 0.002
	DefaultDepth  = 12
)

// Butterfly is the result for one K. At K = 0 no front travels: Speed is 0, and
// Ratio and Diffusion are NaN.
type Butterfly struct {
	K         float64
	Sampler   Sampler
	Ratio     Estimate // v_B/v_c
	Speed     Estimate // v_B, in sites per unit time
	Diffusion Estimate // D, where the variance of the front's place grows as 2Dt
	Replicas  int64
	Time      float64 // measured in each replica
	Transient float64 // discarded before that
}

// Validate refuses a job that is ill formed or out of reach.
func (j ButterflyJob) Validate() error {
	switch {
	case len(j.K) == 0:
		return work.BadInput("the list of K is empty")
	case j.Sampler == Master:
		return work.BadInput("master's chain is too short for a travelling front: use --sampler exact or brickwork")
	case !(j.Error > 0) || math.IsInf(j.Error, 0):
		return work.BadInput("the error %g must be positive and finite", j.Error)
	case !(j.Depth >= 4 && j.Depth <= 1000):
		return work.BadInput("the depth %g must lie between 4 and 1000; a shallower window slows the front", j.Depth)
	}
	bytes := 0.0
	for _, k := range distinct(j.K) {
		if err := j.check(k); err != nil {
			return err
		}
		if k == 0 {
			continue
		}
		if (j.Depth+8)/k > maxSites-1000 {
			return work.BadInput("K = %g needs a window of more than the limit of %d sites", k, maxSites)
		}
		f := j.front(k)
		if err := checkWork(f.work(j.Error), "raise --error or K, or use --sampler brickwork"); err != nil {
			return err
		}
		bytes += 4 * 8 * float64(f.blocks) * float64(f.rule.Words)
	}
	return work.CheckMemory(bytes, "use fewer replicas or fewer values of K, or --sampler brickwork")
}

// Butterflies gives the results in the job's order. With an error, or in a shard,
// it gives those that are finished.
func Butterflies(ctx context.Context, engine kernels.StringEngine, j ButterflyJob, env work.Env) ([]Butterfly, error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	found := map[float64]Butterfly{}
	if slices.Contains(j.K, 0) && env.Shard.Index == 0 {
		env.Notef("at K = 0 strings only diffuse: v_B and v_c are both 0, and their ratio is left blank")
		none := Estimate{math.NaN(), math.NaN()}
		found[0] = Butterfly{Ratio: none, Diffusion: none}
	}
	fronts := j.frontsOf(env.Shard)
	var done, total float64
	for _, f := range fronts {
		total += f.work(j.Error)
	}
	j.announce(env, total)
	if j.Sampler == Exact && total > 60 && fronts[len(fronts)-1].rule.K < 0.02 {
		env.Notef("below K = 0.02, --sampler brickwork is far quicker, and its bias is within about 0.1%%")
	}
	var err error
	for _, f := range fronts {
		var b Butterfly
		if b, err = f.measure(ctx, engine, j.Error, within(env, done, f.work(j.Error), total)); err != nil {
			break
		}
		found[b.K], done = b, done+f.work(j.Error)
	}
	var results []Butterfly
	for _, k := range j.K {
		if b, ok := found[k]; ok {
			b.Sampler = j.Sampler
			results = append(results, b)
		}
	}
	return results, err
}

// frontsOf lists a shard's members, the quickest first. Costs leave out the
// error, so that to tighten it moves no member to another shard.
func (j ButterflyJob) frontsOf(shard work.Shard) (fronts []*front) {
	ks := slices.DeleteFunc(distinct(j.K), func(k float64) bool { return k == 0 })
	slices.Reverse(ks)
	cost := func(k float64) int64 {
		f := j.front(k)
		return int64(f.rule.Sites) * int64(f.round())
	}
	for _, k := range work.Share(shard, ks, cost) {
		fronts = append(fronts, j.front(k))
	}
	return fronts
}
