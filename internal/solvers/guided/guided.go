// Package guided gives the operator's S₂ where the purity is far too small to sample,
// from populations that the saddle point guides toward the rare event.
package guided

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"membrane/internal/run/work"
	"membrane/internal/solvers/chain"
	"membrane/internal/solvers/ensemble"
	"membrane/internal/solvers/population"
	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// Job asks for S₂ of the operator, cut at Cut and at Cut + X, for each K, time and X.
type Job struct {
	K, Times   []float64
	X          []int
	Sites, Cut int     // no Sites means an endless chain
	Error      float64 // the standard error of S₂ to reach
	Brickwork  bool
	Seed       uint64
}

// Result is S₂ at one K, time and X.
type Result struct {
	K, T     float64
	X        int
	Status   work.Status
	S2       chain.Estimate
	Replicas int64 // in all populations; 0 where the purity is certain
}

// Engine runs the saddle point and the populations.
type Engine interface {
	kernels.SaddleEngine
	kernels.PopulationEngine
}

// DefaultError is the usual Error.
const DefaultError = 0.02

const (
	leastError     = 1e-4 // a level is 1.7e-4
	mostBrickworkK = 1    // above it, one step of brickwork outruns the walls
	mostSites      = 4096
	mostSteps      = 1e5

	leastPopulations = 32
	mostReplicas     = 1 << 18
	// mostCleared is the most sites whose emptying by chance the guide is known to follow.
	mostCleared = 24
)

// Validate refuses a job that is meaningless or out of reach.
func (j Job) Validate() error {
	switch {
	case len(j.K) == 0 || len(j.Times) == 0 || len(j.X) == 0:
		return work.BadInput("the list of K, of times or of X is empty")
	case !(j.Error >= leastError) || math.IsInf(j.Error, 0):
		return work.BadInput("{error} is %v, but must be finite and at least %v", j.Error, leastError)
	case j.Sites != 0 && (j.Sites < 2 || j.Sites > mostSites):
		return work.BadInput("{sites} is %d, but {method=guided} takes from 2 to %d; leave it out for an endless chain", j.Sites, mostSites)
	case j.Brickwork && j.Sites%2 == 1:
		return work.BadInput("guided brickwork needs an even number of {sites}, since the mirror image of %d has its layers in the other order: use {sampler=exact}", j.Sites)
	case j.Sites != 0:
		ends := []float64{float64(slices.Min(j.X)), float64(slices.Max(j.X))}
		if err := (region.Layout{Sites: j.Sites, Cut: &j.Cut}).Check(ends); err != nil {
			return err
		}
	}
	if err := work.CheckMemory(1000*j.rows(), smaller); err != nil {
		return err // before the rows are listed
	}
	for _, r := range j.results() {
		if err := j.check(r); err != nil {
			return err
		}
	}
	return nil
}

func (j Job) check(r Result) error {
	switch e := j.event(r); {
	case !(r.K >= 0 && r.K <= chain.MostK):
		return work.BadInput("K = %v must lie between 0 and %d", r.K, chain.MostK)
	case !(r.T >= 0) || math.IsInf(r.T, 0):
		return work.BadInput("the time t = %v must be finite and not negative", r.T)
	case j.Brickwork && r.K > mostBrickworkK:
		return work.BadInput("K = %v is above %d, the limit of guided brickwork: use {sampler=exact}", r.K, mostBrickworkK)
	case j.Brickwork && math.Mod(r.T, kernels.BrickworkStep) != 0:
		return work.BadInput("t = %v is not a multiple of brickwork's step of %v: round it, or use {sampler=exact}", r.T, kernels.BrickworkStep)
	case e.x < 0 || e.x > math.MaxInt32:
		return work.BadInput("X = %d is beyond the limit of ±%d", r.X, math.MaxInt32)
	case !e.certain() && e.steps() > mostSteps:
		return work.BadInput("t = %v at K = %v needs %.2g rounds of resampling, and the limit is %g: {tension()} gives the rate at which S₂ grows", r.T, r.K, e.steps(), mostSteps)
	}
	return nil
}

const smaller = "ask for fewer rows or a shorter time"

func (j Job) rows() float64 { return float64(len(j.K)) * float64(len(j.Times)) * float64(len(j.X)) }

// results lists the rows to fill, with X changing fastest and K slowest.
func (j Job) results() (results []Result) {
	for _, k := range j.K {
		for _, t := range j.Times {
			for _, x := range j.X {
				results = append(results, Result{K: k, T: t, X: x})
			}
		}
	}
	return results
}

// event uses that the two sides of a cut have the same purity.
func (j Job) event(r Result) event {
	e := event{k: r.K, t: r.T, x: max(r.X, -r.X), sites: j.Sites, brickwork: j.Brickwork}
	if j.Sites != 0 && r.X > 0 {
		e.fair = j.Cut
	} else if j.Sites != 0 {
		e.fair = j.Sites - j.Cut
	}
	return e
}

// plan lists a series for each row that is not certain, and that row.
func (j Job) plan(engine kernels.SaddleEngine) (all []population.Series, rows []int, demand work.Demand) {
	var course float64 // the bytes of the largest
	seen := map[event]bool{}
	var distinct []population.Series
	for row, r := range j.results() {
		if e := j.event(r); !e.certain() {
			s := j.series(engine, e)
			all, rows, course = append(all, s), append(rows, row), max(course, e.steps()*(12*float64(s.Sites)+1000))
			if !seen[e] {
				seen[e], distinct = true, append(distinct, s)
			}
		}
	}
	demand = population.Demand(distinct)
	demand.Bytes, demand.Rows = demand.Bytes+course, j.rows()
	demand.Smaller, demand.Faster = smaller, "the cost goes as 1/{error}²"
	return all, rows, demand
}

// Demand counts work as the populations do.
func (j Job) Demand() work.Demand {
	_, _, demand := j.plan(nil)
	return demand
}

func (j Job) series(engine kernels.SaddleEngine, e event) population.Series {
	c, walls := kernels.PopulationChain{Brickwork: e.brickwork, K: e.k, Sites: e.sites}, e.movingWalls()
	if x, _ := e.short(); e.sites == 0 {
		c.Sites = x + 2*e.margin()
	} else {
		walls = len(e.stillShifts())
	}
	// The variance of ln Z is a few times steps/replicas.
	steps, replicas := e.steps(), 512
	for float64(replicas) < 10*steps && replicas < mostReplicas {
		replicas *= 2
	}
	return population.Series{
		Name: e.key(), Marks: 1, Least: leastPopulations, Replicas: replicas, MostReplicas: mostReplicas, Sites: c.Sites,
		Work: steps * population.StepWork(c, e.t/steps, walls), Expected: 3 * steps / float64(replicas) / (j.Error * j.Error),
		Excess: func(s population.Sample) float64 { return e.entropy(s).Err / j.Error },
		Prepare: func(ctx context.Context) (population.Course, error) {
			g, err := newGuide(ctx, engine, e)
			if err != nil {
				return population.Course{}, err
			}
			return g.course(j.Seed), nil
		},
	}
}

// Solve returns the rows of this shard in the job's order. With an error it returns
// those that are finished.
func Solve(ctx context.Context, engine Engine, job Job, env work.Env) (finished []Result, _ error) {
	if err := job.Validate(); err != nil {
		return nil, err
	}
	results := job.results()
	all, rows, demand := job.plan(engine)
	samples, err := population.Run(ctx, engine, env, demand, all)
	for i, sample := range samples {
		r := &results[rows[i]]
		e := job.event(*r)
		r.S2, r.Replicas = e.entropy(sample), int64(sample.Replicas)*int64(len(sample.LnZ))
		var doubt string
		if r.Status, doubt = e.verdict(sample); r.Status.Failed() {
			r.S2 = chain.Unknown()
			env.Notef("%s at K = %v, X = %d, t = %v: %s", r.Status, r.K, r.X, r.T, doubt)
		} else if r.S2.Err > job.Error {
			env.Notef("at K = %v, X = %d, t = %v the limit of %d populations leaves an error above {error}", r.K, r.X, r.T, population.MostPopulations)
		}
	}
	for _, r := range results {
		if e := job.event(r); e.certain() && env.Shard.Index == 0 {
			r.Status, r.S2.Value = work.Converged, units.Entropy*float64(e.x)
		}
		if r.Status != "" {
			finished = append(finished, r)
		}
	}
	return finished, err
}

// entropy is S₂, with the empty string that the populations leave out.
func (e event) entropy(s population.Sample) chain.Estimate {
	sampled := s.LnMean()
	sampled.Err *= math.Sqrt(ensemble.Widen(1, int64(len(s.LnZ)), sampled.Err))
	// Where nearly every replica succeeds, the scatter cannot show a clump that was not met.
	rule := kernels.NewStringRule(kernels.StringChain{Brickwork: e.brickwork, K: e.k, Sites: cmp.Or(e.sites, mostSites)})
	sampled.Err = math.Hypot(sampled.Err, ensemble.Missed(rule, e.t)/float64(s.Replicas)/float64(len(s.LnZ)))
	sampled.Err = math.Hypot(sampled.Err, 0.5/levelsPerNat) // nor the rounding of the start's level
	lnChance := sampled.Value
	if e.sites > 0 {
		lnChance = floats.LogSumExp([]float64{sampled.Value, -math.Ln2 * float64(e.fair)})
	}
	return chain.Estimate{Value: units.Entropy*float64(e.x) - lnChance, Err: sampled.Err * math.Exp(sampled.Value-lnChance)}
}

func (e event) verdict(s population.Sample) (_ work.Status, doubt string) {
	if doubt := s.Collapse(); doubt != "" {
		return work.Collapsed, doubt
	}
	s2 := e.entropy(s)
	byChance := math.Exp(s2.Value - units.Entropy*float64(e.x+2*e.cleared())) // their share of the purity
	if e.cleared() > mostCleared && byChance > s2.Err/10 {
		return work.PastLimit, fmt.Sprintf("S₂ is near its last value on this chain, which the guide follows only if the second cut is within %d sites of the end; {saddle()} has no such limit", mostCleared)
	}
	return work.Converged, ""
}
