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
	switch err := j.check(j.K); {
	case err != nil:
		return err
	case j.Sampler == Master:
		return work.BadInput("master's chain is too short for a travelling front: use {sampler=exact} or brickwork")
	case !(j.Error > 0) || math.IsInf(j.Error, 0):
		return work.BadInput("the error %g must be positive and finite", j.Error)
	case !(j.Depth >= 4 && j.Depth <= 1000):
		return work.BadInput("the depth %g must lie between 4 and 1000; a shallower window slows the front", j.Depth)
	}
	for _, k := range j.K {
		if k > 0 && (j.Depth+8)/k > maxSites-1000 {
			return work.BadInput("K = %g needs a window of more than the limit of %d sites", k, maxSites)
		}
	}
	return checkWork(j.Demand())
}

// Demand is that of a valid job. A finished front keeps its blocks in its record, so
// that it can go on to a smaller error.
func (j ButterflyJob) Demand() work.Demand {
	d := j.demand("use fewer replicas or fewer values of K, or {sampler=brickwork}", "a larger {error} or K is quicker, and so is {sampler=brickwork} at small K")
	const blockSums = 160 // bytes: its moves, and their copies in the backend and in a reading
	var largest float64
	for _, f := range j.fronts(work.Shard{}) {
		bytes := float64(f.blocks) * (8*float64(f.rule.Words) + blockSums)
		largest, d.Records = max(largest, bytes), d.Records+bytes
		addBlocks(&d, f.rule, f.blocks, f.blockWork())
	}
	d.Bytes, d.Rows = largest, float64(len(j.K))
	return d
}

// Butterflies gives the results in the job's order. With an error, or in a shard,
// it gives those that are finished.
func Butterflies(ctx context.Context, engine kernels.StringEngine, j ButterflyJob, env work.Env) (results []Butterfly, _ error) {
	if err := j.Validate(); err != nil {
		return nil, err
	}
	found := map[float64]Butterfly{}
	if slices.Contains(j.K, 0) && env.Shard.Index == 0 {
		env.Notef("at K = 0 strings only diffuse: v_B and v_c are both 0, and their ratio is left blank")
		none := Estimate{math.NaN(), math.NaN()}
		found[0] = Butterfly{Ratio: none, Diffusion: none}
	}
	j.warnOfBrickwork(env)
	fronts := j.fronts(env.Shard)
	if j.Sampler == Exact && slices.ContainsFunc(fronts, func(f *front) bool { return f.rule.K < 0.02 && f.Left() > 60 }) {
		env.Notef("below K = 0.02, {sampler=brickwork} is far quicker, and its bias is within about 0.1%%")
	}
	err := run(ctx, engine, env, j.Demand(), fronts)
	for _, f := range fronts {
		if b, done := f.result(); done {
			found[b.K] = b
		}
	}
	for _, k := range j.K {
		if b, ok := found[k]; ok {
			b.Sampler = j.Sampler
			results = append(results, b)
		}
	}
	return results, err
}

// fronts lists a shard's members, the quickest first. Costs leave out the error, so
// that to tighten it moves no member to another shard.
func (j ButterflyJob) fronts(shard work.Shard) []*front {
	var all []*front
	for _, k := range slices.Backward(distinct(j.K)) {
		if k > 0 {
			all = append(all, j.front(k))
		}
	}
	return work.Share(shard, all, func(f *front) int64 { return int64(f.rule.Sites) * int64(f.round()) })
}
